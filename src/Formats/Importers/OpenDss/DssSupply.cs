namespace DistRel.Formats.Importers.OpenDss;

/// <summary>Traces the circuit from its sources, conductor by conductor, as it stands at one moment.</summary>
internal sealed class DssSupply
{
    private const string Ground = "0";

    private readonly ILookup<string, (DssObject Unit, int Terminal)> _terminalsAt;
    private readonly HashSet<(string Bus, string Node)> _live = [];
    private readonly Queue<(string Bus, string Node)> _pending = [];
    private readonly Dictionary<string, DssObject?> _fedBy = [];
    private readonly Dictionary<DssObject, string> _fedAt = [];

    public DssSupply(DssCircuit circuit)
    {
        var terminals = DssBranch
            .UnitsOf(circuit)
            .Where(unit => unit.IsEnabled)
            .SelectMany(unit => DssBranch.Terminals(unit).Select(terminal => (Unit: unit, Terminal: terminal)));
        _terminalsAt = terminals.ToLookup(each => each.Unit.Bus(each.Terminal));
        foreach (var source in circuit.Of("vsource").Where(source => source.IsEnabled))
            Energise(source, 1, Enumerable.Range(0, source.Phases), fedBy: null);
        while (_pending.TryDequeue(out var at))
        {
            foreach (var (unit, terminal) in _terminalsAt[at.Bus])
            {
                // Several conductors may start on one node, as where circuits share their poles.
                foreach (var (conductor, _) in unit.Nodes(terminal).Index().Where(each => each.Item == at.Node))
                    Cross(unit, terminal, conductor);
            }
        }
    }

    public bool Reaches(string bus) => _fedBy.ContainsKey(bus);

    /// <summary>How many of the phases of a load or generator have supply.</summary>
    public int LivePhases(DssObject unit)
    {
        var bus = unit.Bus(1);
        var nodes = unit.Nodes(1);
        // A load of one phase may stand between two nodes, in either order.
        var conductors = Enumerable.Range(0, unit.Phases == 1 ? nodes.Length : unit.Phases);
        var live = conductors.Count(i => _live.Contains((bus, nodes[i])) && !unit.IsOpen(1, unit.Phases == 1 ? 0 : i));
        return Math.Min(live, unit.Phases);
    }

    /// <summary>The bus from which a branch is fed; null for one with no supply.</summary>
    public string? FedAt(DssObject unit) => _fedAt.GetValueOrDefault(unit);

    /// <summary>The branch that feeds a bus; null at a source, and where there is no supply.</summary>
    public DssObject? Feeding(string bus) => _fedBy.GetValueOrDefault(bus);

    /// <summary>A branch, the one that feeds it, and so on up to the source.</summary>
    public IEnumerable<DssObject> Upstream(DssObject unit)
    {
        for (var at = unit; at is not null; at = FedAt(at) is { } bus ? Feeding(bus) : null)
            yield return at;
    }

    private void Cross(DssObject unit, int terminal, int conductor)
    {
        var mixesPhases = unit is DssTransformer { MixesPhases: true };
        if (conductor >= unit.Phases && !mixesPhases)
            return;
        _fedAt.TryAdd(unit, unit.Bus(terminal));
        if (unit.IsOpen(terminal, Math.Min(conductor, unit.Phases - 1)))
            return;
        foreach (var other in DssBranch.Terminals(unit).Where(other => other != terminal))
            Energise(unit, other, mixesPhases ? Enumerable.Range(0, unit.Nodes(other).Length) : [conductor], unit);
    }

    private void Energise(DssObject unit, int terminal, IEnumerable<int> conductors, DssObject? fedBy)
    {
        var bus = unit.Bus(terminal);
        var nodes = unit.Nodes(terminal);
        foreach (var i in conductors.Where(i => !unit.IsOpen(terminal, Math.Min(i, unit.Phases - 1))))
        {
            if (nodes[i] == Ground || !_live.Add((bus, nodes[i])))
                continue;
            _fedBy.TryAdd(bus, fedBy);
            _pending.Enqueue((bus, nodes[i]));
        }
    }
}
