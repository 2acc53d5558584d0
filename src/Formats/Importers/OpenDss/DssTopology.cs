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

    private readonly DssCircuit _circuit;
    private readonly Draft _draft;
    private readonly Dictionary<string, DssBranch> _branchOf = [];
    private readonly Dictionary<string, DssBranch?> _fedBy = [];
    private readonly HashSet<string> _metered = [];
    private readonly HashSet<DssBranch> _heads = [];

    public DssTopology(DssCircuit circuit, Draft draft, Problems problems)
    {
        _circuit = circuit;
        _draft = draft;
        AddBranches();
        foreach (
            var control in circuit
                .Of("relay", "recloser", "fuse", "swtcontrol", "energymeter")
                .Where(control => control.IsEnabled)
        )
        {
            var target = control.Text("switchedobj") ?? control.Text("monitoredobj") ?? control.Text("element") ?? "";
            if (_branchOf.TryGetValue(target, out var branch))
                Attach(control, branch);
            else if (circuit.Objects.ContainsKey(target))
                draft.Ignore("devices and meters on something that is not a branch in service");
            else
                problems.Warn(
                    control.Place,
                    $"{Words.Shorten(control.Id)} is left out, since there is no object '{Words.Shorten(target)}' for it to be on"
                );
        }

        foreach (var branch in DssFalseLoops.In(Branches, circuit))
        {
            draft.Assume(
                $"{Words.Shorten(branch.Id)} stops short of bus '{Words.Shorten(branch.To)}', since no phase runs round the loop that it would close",
                0
            );
            branch.To = $"{branch.Id}.end";
        }

        Trace();
    }

    public List<DssBranch> Branches { get; } = [];

    /// <summary>With no meter, all is counted.</summary>
    public bool IsMetered(string bus) => _heads.Count == 0 || _metered.Contains(bus);

    public bool IsMetered(DssBranch branch) => IsMetered(branch.From) || IsMetered(branch.To);

    public bool IsFedFromItsToEnd(DssBranch branch) => _fedBy.GetValueOrDefault(branch.From) == branch;

    private void AddBranches()
    {
        var controlled = _circuit.Of("swtcontrol").Select(control => control.Text("switchedobj")).ToHashSet();
        var between = new Dictionary<(string, string), List<DssBranch>>();
        foreach (var unit in _circuit.Of("line", "transformer", "autotrans", "reactor", "capacitor"))
        {
            var isSwitch = (unit.Text("switch") is { } flag && DssSyntax.IsYes(flag)) || controlled.Contains(unit.Id);
            string[] buses =
            [
                .. Enumerable
                    .Range(1, 100)
                    .TakeWhile(n => (n <= 2 && unit.Kind == "line") || unit.Text($"bus{n}") is not null)
                    .Select(n => unit.Terminal(n).Bus)
                    .Distinct(),
            ];
            if (buses.Length < 2 || (!unit.IsEnabled && !isSwitch))
            {
                _draft.Ignore(
                    unit.IsEnabled
                        ? "shunt capacitors and reactors, and other elements on one bus, which RelCalc leaves out too"
                        : "elements that are disabled"
                );
                continue;
            }

            var star = buses.Length > 2 ? $"{unit.Id}.star" : buses[1];
            var branch = new DssBranch(unit, buses[0], star, unit.Id) { Fails = unit.IsEnabled };
            branch.FromSwitch =
                isSwitch || unit.OpenTerminals.Contains(1)
                    ? new EndDevice("switch", unit.OpenTerminals.Contains(1) || !unit.IsEnabled)
                    : null;
            branch.ToSwitch = unit.OpenTerminals.Contains(2) ? new EndDevice("switch", IsOpen: true) : null;
            if (!unit.IsEnabled)
                _draft.Assume("switches that are disabled are normally open ties, which can carry any transfer");
            var key =
                string.CompareOrdinal(branch.From, branch.To) < 0 ? (branch.From, branch.To) : (branch.To, branch.From);
            between.TryAdd(key, []);
            if (
                between[key]
                    .TakeLast(MostInParallel)
                    .FirstOrDefault(other => other.IsOpen == branch.IsOpen && AreOneBank(other, unit)) is
                { } bank
            )
            {
                (_branchOf[unit.Id] = bank).Units.Add(unit);
                _draft.Assume(
                    "single-phase units that join the same buses on other phases are one component with the first, and not a second path"
                );
                continue;
            }

            between[key].Add(_branchOf[unit.Id] = branch);
            Branches.Add(branch);
            Branches.AddRange(
                buses
                    .Skip(1)
                    .Where(_ => buses.Length > 2)
                    .Select((bus, i) => new DssBranch(unit, star, bus, $"{unit.Id}.{i + 2}") { Fails = false })
            );
        }
    }

    // Single-phase transformers are one bank however they are connected; anything else, if it shares no phase.
    private bool AreOneBank(DssBranch bank, DssObject unit)
    {
        var own = DssBranch.PhasesOf(unit, bank.From, _circuit).ToList();
        return bank.Units.Count < 100
            && bank.Units.TrueForAll(other =>
                DssBranch.PhasesOf(other, bank.From, _circuit).ToList() is var phases
                && (
                    !phases.Intersect(own).Any()
                    || (unit.Kind != "line" && other.Kind == unit.Kind && phases.Count == 1 && own.Count == 1)
                )
            );
    }

    private void Attach(DssObject control, DssBranch branch)
    {
        if (control.Kind == "energymeter")
        {
            _heads.Add(branch);
            return;
        }

        if (control.Kind != "swtcontrol")
            branch.Protection = new EndDevice(control.Kind == "relay" ? "breaker" : control.Kind);
        if (
            control.Latest("action", "normal", "state") is not { } state
            || DssSyntax.Items(control.Text(state)!).Any(word => word is not ['o' or 't', ..])
        )
            return;
        if (control.Number("switchedterm") == 2)
            branch.ToSwitch = new EndDevice("switch", IsOpen: true);
        else
            branch.FromSwitch = new EndDevice("switch", IsOpen: true);
    }

    private void Trace()
    {
        var at = Branches
            .Where(branch => !branch.IsOpen)
            .SelectMany(branch => new[] { branch.From, branch.To }, (branch, bus) => (bus, branch))
            .ToLookup(end => end.bus, end => end.branch);
        var pending = new Queue<string>(
            _circuit
                .Of("vsource")
                .Where(source => source.IsEnabled)
                .Select(source => source.Terminal(1).Bus)
                .Where(bus => _fedBy.TryAdd(bus, null))
        );
        while (pending.TryDequeue(out var bus))
        {
            foreach (var branch in at[bus].Where(branch => _fedBy.TryAdd(branch.Across(bus), branch)))
            {
                pending.Enqueue(branch.Across(bus));
                if (_heads.Contains(branch) || _metered.Contains(bus))
                    _metered.Add(branch.Across(bus));
            }
        }
    }
}
