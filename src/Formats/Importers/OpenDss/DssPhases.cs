using DistRel.Engine.Model;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>
/// Names each conductor by the phases of the source that feed it. The numbers of a bus's nodes will not do: a line may
/// change them, and both legs of a split-phase secondary hang on one phase of the primary.
/// </summary>
internal sealed class DssPhases
{
    private readonly ILookup<string, (DssObject Unit, int Terminal)> _terminalsAt;
    private readonly Dictionary<(string Bus, string Node), Phases> _names = [];
    private readonly HashSet<(string Bus, string Node)> _live;
    private readonly HashSet<string> _splitPhase = [];

    // The buses beyond a delta winding, which makes each of their phases depend on several of the source's.
    private readonly HashSet<string> _mixed = [];
    private readonly Queue<string> _pending = [];

    public DssPhases(DssTopology topology)
    {
        var units = topology.Branches.SelectMany(branch => branch.Units).Distinct();
        _terminalsAt = units
            .SelectMany(unit => DssBranch.Terminals(unit).Select(terminal => (Unit: unit, Terminal: terminal)))
            .ToLookup(each => each.Unit.Bus(each.Terminal));
        foreach (var source in topology.Sources)
        {
            foreach (var (i, node) in source.Nodes(1)[..source.Phases].Index())
                Name(source.Bus(1), node, Numbered(node) ?? (Phases)(1 << (i % 3)));
        }

        Spread(throughOpen: false);
        _live = [.. _names.Keys];
        // What only a tie can feed is named as it would be fed.
        foreach (var bus in _names.Keys.Select(key => key.Bus).Distinct())
            _pending.Enqueue(bus);
        Spread(throughOpen: true);
    }

    /// <summary>Null for all three, which is a study's default, and for none.</summary>
    public static string? Letters(Phases phases) =>
        phases is Phases.ABC or Phases.None
            ? null
            : string.Concat("ABC".Where((_, i) => phases.HasFlag((Phases)(1 << i))));

    public static int Count(Phases phases) => phases == Phases.None ? 3 : int.PopCount((int)phases);

    /// <summary>The nodes of a terminal that carry a phase. A unit of one phase may stand between two.</summary>
    public static string[] PhaseNodes(DssObject unit, int terminal)
    {
        var nodes = unit.Nodes(terminal);
        var spans = unit is not DssLine && unit.Phases == 1 && nodes.Length > 1 && Numbered(nodes[1]) is not null;
        var spansTwo = unit.Phases == 2 && nodes.Length > 2 && unit.Text("conn") is ['d', ..] or "ll";
        return [.. nodes.Take(unit.Phases + (spans || spansTwo ? 1 : 0)).Where(node => node != "0")];
    }

    /// <summary>Whether a winding of one phase feeds two legs of its own, as a centre-tapped one does.</summary>
    public static bool SplitsPhase(DssTransformer unit, int winding)
    {
        var bus = unit.Bus(winding);
        var legs = unit.Bank.SelectMany(each => each.WindingsAt(bus).SelectMany(n => PhaseNodes(each, n)));
        return unit.Phases == 1 && legs.Distinct().Count() == 2 && !PassesOn(unit);
    }

    /// <summary>Whether its two live conductors are in opposition.</summary>
    public bool IsSplitPhase(string bus) => _splitPhase.Contains(bus);

    public Phases Of(DssObject unit, int terminal) =>
        PhaseNodes(unit, terminal).Aggregate(Phases.None, (all, node) => all | NameOf(unit.Bus(terminal), node));

    /// <summary>Those of a load's phases that have supply; none where it needs whatever reaches its bus.</summary>
    public Phases NeededBy(DssObject load)
    {
        var bus = load.Bus(1);
        var live = PhaseNodes(load, 1).Where(node => !_mixed.Contains(bus) && _live.Contains((bus, node)));
        return live.Aggregate(Phases.None, (all, node) => all | NameOf(bus, node));
    }

    /// <summary>The conductors of a line, reactor or capacitor that carry a phase from end to end, from 0.</summary>
    public int[] LiveConductors(DssObject unit, bool isTie) =>
        [
            .. Enumerable
                .Range(0, unit.Phases)
                .Where(i => OfConductor(unit, i) != Phases.None && (isTie || IsClosed(unit, i))),
        ];

    public Phases Of(DssBranch branch)
    {
        var phases = Phases.None;
        foreach (var unit in branch.Units)
        {
            phases =
                unit is DssTransformer
                    ? DssBranch.Terminals(unit).Aggregate(phases, (all, terminal) => all | Of(unit, terminal))
                    : LiveConductors(unit, branch.IsOpen).Aggregate(phases, (all, i) => all | OfConductor(unit, i));
        }

        return phases;
    }

    /// <summary>Whether a conductor has one phase at one end and another at the other, as that of a tie may.</summary>
    public bool JoinsDifferentPhases(DssObject unit) =>
        unit is DssLine
        && Enumerable.Range(0, unit.Phases).Any(i => AtEnd(unit, 1, i) != AtEnd(unit, 2, i))
        && Of(unit, 1) != Of(unit, 2);

    private static Phases? Numbered(string node) => node is "1" or "2" or "3" ? (Phases)(1 << (node[0] - '1')) : null;

    private static bool IsClosed(DssObject unit, int conductor) =>
        unit.IsEnabled && !DssBranch.Terminals(unit).Any(terminal => unit.IsOpen(terminal, conductor));

    // As a regulator does, with the same nodes on both sides and about the same voltage.
    private static bool PassesOn(DssObject unit) =>
        unit is DssTransformer { Windings: 2, ServesLowVoltage: false }
        && PhaseNodes(unit, 1).SequenceEqual(PhaseNodes(unit, 2));

    private Phases NameOf(string bus, string node) => _names.GetValueOrDefault((bus, node));

    private Phases AtEnd(DssObject unit, int terminal, int conductor) =>
        NameOf(unit.Bus(terminal), unit.Nodes(terminal)[conductor]);

    private Phases OfConductor(DssObject unit, int conductor) => AtEnd(unit, 1, conductor) | AtEnd(unit, 2, conductor);

    private bool Name(string bus, string node, Phases phases)
    {
        var isNew = node != "0" && phases != Phases.None && _names.TryAdd((bus, node), phases);
        if (isNew)
            _pending.Enqueue(bus);
        return isNew;
    }

    private void Spread(bool throughOpen)
    {
        while (_pending.TryDequeue(out var bus))
        {
            foreach (var (unit, terminal) in _terminalsAt[bus])
            {
                foreach (var other in DssBranch.Terminals(unit).Where(other => unit.Bus(other) != bus))
                    Cross(unit, terminal, other, throughOpen);
            }
        }
    }

    private void Cross(DssObject unit, int from, int to, bool throughOpen)
    {
        var (near, far) = (unit.Bus(from), unit.Bus(to));
        var isOneWinding = unit is DssTransformer { Phases: 1 };
        var nearNodes = isOneWinding ? PhaseNodes(unit, from) : unit.Nodes(from)[..unit.Phases];
        var farNodes = isOneWinding ? PhaseNodes(unit, to) : unit.Nodes(to)[..unit.Phases];
        var joinsAll = isOneWinding && !PassesOn(unit);
        if (joinsAll && Array.Exists(nearNodes, node => NameOf(near, node) == Phases.None))
            return;
        var hasNamed = false;
        foreach (var (i, node) in farNodes.Index())
        {
            var conductor = Math.Min(i, unit.Phases - 1);
            if (throughOpen || (unit.IsEnabled && !unit.IsOpen(from, conductor) && !unit.IsOpen(to, conductor)))
                hasNamed |= Name(far, node, joinsAll ? Of(unit, from) : NameOf(near, nearNodes[i]));
        }

        if (hasNamed && (unit is DssTransformer transformer ? SplitsPhase(transformer, to) : IsSplitPhase(near)))
            _splitPhase.Add(far);
        if (hasNamed && (_mixed.Contains(near) || unit is DssTransformer { MixesPhases: true, Phases: > 1 }))
            _mixed.Add(far);
    }
}
