using DistRel.Formats.Documents;
using DistRel.Formats.Importers.Drafts;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>
/// A circuit as a one-line diagram: its branches with their devices, which way they are fed, and the meters' zones.
/// </summary>
internal sealed class DssTopology
{
    // How far back a unit looks for its bank among the branches between the same buses.
    private const int MostInParallel = 32;
    private const int MostInBank = 100;

    private static readonly EndDevice OpenSwitch = new("switch", IsOpen: true);

    private readonly DssCircuit _circuit;
    private readonly Draft _draft;
    private readonly Dictionary<string, DssBranch> _branchOf = [];
    private readonly Dictionary<(string, string), List<DssBranch>> _between = [];
    private readonly OrderedDictionary<string, DssBranch?> _fedBy = [];
    private readonly HashSet<string> _metered = [];
    private readonly HashSet<DssBranch> _heads = [];

    public DssTopology(DssCircuit circuit, Draft draft)
    {
        _circuit = circuit;
        _draft = draft;
        Sources = [.. circuit.Of("vsource").Where(source => source.IsEnabled && !source.IsOpen(1))];
        var controlled = circuit
            .Controls.Where(control => control.IsSwitchControl)
            .Select(control => control.Target)
            .ToHashSet();
        foreach (var unit in DssBranch.UnitsOf(circuit))
            Add(unit, unit is DssLine { IsSwitch: true } || controlled.Contains(unit.Id));
        foreach (var control in circuit.Controls.Where(control => control.IsEnabled))
        {
            if (BranchUnder(control, control.Target) is { } branch && !control.IsSwitchControl)
                branch.Protection = new EndDevice(control.Kind == "relay" ? "breaker" : control.Kind);
        }

        var meters = circuit.Of("energymeter").Where(meter => meter.IsEnabled).ToList();
        _heads.UnionWith(meters.Select(meter => BranchUnder(meter, meter.Text("element") ?? "")).OfType<DssBranch>());
        foreach (var branch in Branches)
        {
            foreach (var unit in branch.Transformers)
                unit.Bank = branch.Transformers;
        }

        CutFalseLoops();
        At = Branches
            .SelectMany(branch => new[] { branch.From, branch.To }, (branch, bus) => (bus, branch))
            .ToLookup(end => end.bus, end => end.branch);
        Trace();
        meters.ForEach(CheckZone);
    }

    public List<DssObject> Sources { get; }
    public List<DssBranch> Branches { get; } = [];

    /// <summary>The branches at each bus, open or closed.</summary>
    public ILookup<string, DssBranch> At { get; }

    /// <summary>Each bus that has supply with the branch that feeds it, from the sources outwards.</summary>
    public IEnumerable<KeyValuePair<string, DssBranch?>> Feeding => _fedBy;

    /// <summary>With no meter, all is counted.</summary>
    public bool IsMetered(string bus) => _heads.Count == 0 || _metered.Contains(bus);

    public bool IsMetered(DssBranch branch) => IsMetered(branch.From) || IsMetered(branch.To);

    public bool IsFedFromItsToEnd(DssBranch branch) => _fedBy.GetValueOrDefault(branch.From) == branch;

    // Single-phase transformers are one bank however they are connected; anything else, if it shares no phase.
    private static bool AreOneBank(DssBranch bank, DssObject unit)
    {
        var own = DssBranch.PhasesOf(unit, bank.From);
        bool Fits(DssObject other)
        {
            var areSinglePhaseUnits =
                unit is not DssLine && other.Kind == unit.Kind && unit.Phases == 1 && other.Phases == 1;
            return areSinglePhaseUnits || !DssBranch.PhasesOf(other, bank.From).Intersect(own).Any();
        }

        return bank.Units.Count < MostInBank && bank.Units.TrueForAll(Fits);
    }

    private static bool IsOpenAt(DssObject unit, string bus) =>
        DssBranch.Terminals(unit).Where(terminal => unit.Bus(terminal) == bus).All(unit.IsOpen);

    // Where each conductor is open at one end or the other, the branch is as open as where one terminal is.
    private static bool IsOpenBetweenItsEnds(DssObject unit) =>
        (unit.OpenConductors(1) | unit.OpenConductors(2)) == (1 << unit.Phases) - 1 && !unit.IsOpen(2);

    private void Add(DssObject unit, bool isSwitch)
    {
        string[] buses = [.. DssBranch.Terminals(unit).Select(unit.Bus).Distinct()];
        if (buses.Length < 2 || (!unit.IsEnabled && !isSwitch))
        {
            if (!unit.IsEnabled)
                _draft.Ignore("elements that are disabled");
            else if (unit.Kind is "capacitor" or "reactor")
                _draft.Ignore("the failures of shunt capacitors and reactors, which RelCalc leaves out too");
            else
                _draft.Ignore("lines and transformers with all their ends on one bus");
            return;
        }

        var hasStar = buses.Length > 2;
        var branch = new DssBranch(unit, buses[0], hasStar ? $"{unit.Id}.star" : buses[1], unit.Id)
        {
            Fails = unit.IsEnabled,
        };
        if (!unit.IsEnabled || IsOpenBetweenItsEnds(unit) || unit.IsOpen(1))
            branch.FromSwitch = OpenSwitch;
        else if (isSwitch)
            branch.FromSwitch = new EndDevice("switch");
        if (!hasStar && IsOpenAt(unit, buses[1]))
            branch.ToSwitch = OpenSwitch;
        if (!unit.IsEnabled)
            _draft.Assume("switches that are disabled are normally open ties");
        if (JoinsBank(branch, unit))
            return;

        Branches.Add(branch);
        for (var i = 1; hasStar && i < buses.Length; i++)
        {
            var toSwitch = IsOpenAt(unit, buses[i]) ? OpenSwitch : null;
            Branches.Add(
                new DssBranch(unit, branch.To, buses[i], $"{unit.Id}.{i + 1}") { Fails = false, ToSwitch = toSwitch }
            );
        }
    }

    private bool JoinsBank(DssBranch branch, DssObject unit)
    {
        var ends =
            string.CompareOrdinal(branch.From, branch.To) < 0 ? (branch.From, branch.To) : (branch.To, branch.From);
        _between.TryAdd(ends, []);
        var bank = _between[ends]
            .TakeLast(MostInParallel)
            .FirstOrDefault(other => other.IsOpen == branch.IsOpen && AreOneBank(other, unit));
        _branchOf[unit.Id] = bank ?? branch;
        if (bank is null)
        {
            _between[ends].Add(branch);
            return false;
        }

        bank.Units.Add(unit);
        _draft.Assume(
            "single-phase units that join the same buses on other phases are one component with the first, "
                + "and not a second path"
        );
        return true;
    }

    private DssBranch? BranchUnder(DssObject device, string target)
    {
        if (_branchOf.TryGetValue(target, out var branch))
            return branch;
        if (_circuit.Objects.ContainsKey(target))
            _draft.Ignore("devices and meters on something that is not a branch in service");
        else
            _circuit.Warnings.Add(
                "device",
                device,
                $"is left out, since there is no object '{Words.Shorten(target)}' for it to be on"
            );
        return null;
    }

    private void CutFalseLoops()
    {
        foreach (var branch in DssFalseLoops.In(Branches, [.. Sources.Select(source => source.Bus(1))]))
        {
            _draft.Assume(
                $"{Words.Shorten(branch.Id)} stops short of bus '{Words.Shorten(branch.To)}', "
                    + "since no phase runs round the loop that it would close",
                0
            );
            branch.To = $"{branch.Id}.end";
        }
    }

    private void Trace()
    {
        var pending = new Queue<string>(Sources.Select(source => source.Bus(1)).Distinct());
        foreach (var bus in pending)
            _fedBy[bus] = null;
        while (pending.TryDequeue(out var bus))
        {
            foreach (var branch in At[bus].Where(branch => !branch.IsOpen))
            {
                var next = branch.Across(bus);
                if (!_fedBy.TryAdd(next, branch))
                    continue;
                pending.Enqueue(next);
                if (_heads.Contains(branch) || _metered.Contains(bus))
                    _metered.Add(next);
            }
        }
    }

    private void CheckZone(DssObject meter)
    {
        if (meter.Values.ContainsKey("zonelist"))
            _circuit.Warnings.Add(
                "zone",
                meter,
                "has a ZoneList, which is not followed: its zone is all that it feeds"
            );
        if (!_branchOf.TryGetValue(meter.Text("element") ?? "", out var branch))
            return;
        var bus = branch.Units[0].Bus((int)Math.Clamp(meter.Number("terminal") ?? 1, 1, 100));
        if (_fedBy.GetValueOrDefault(bus) == branch)
            _circuit.Warnings.Add(
                "zone",
                meter,
                "looks towards the source, but its zone is taken to be all that its branch feeds"
            );
    }
}
