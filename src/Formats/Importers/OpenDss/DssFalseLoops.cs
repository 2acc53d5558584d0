namespace DistRel.Formats.Importers.OpenDss;

/// <summary>
/// Finds the loops of a one-line diagram that no phase runs round, as where a cable on phase 1 meets one on phase 2.
/// Neither side of such a loop can supply the other, so it is no redundancy.
/// </summary>
internal sealed class DssFalseLoops
{
    private const string AnyPhase = "";
    private static readonly string[] AllPhases = ["1", "2", "3"];

    // Sets of joined buses, for each phase and for the diagram as a whole.
    private readonly Dictionary<(string Bus, string Phase), (string, string)> _parents = [];

    /// <summary>One branch of each such loop, with as few phases as any in it.</summary>
    /// <param name="sources">The buses of the sources.</param>
    public static List<DssBranch> In(IEnumerable<DssBranch> branches, string[] sources)
    {
        var loops = new DssFalseLoops();
        var found = new List<DssBranch>();
        foreach (var bus in sources)
            loops.Join(sources[0], bus, AllPhases);
        var closed = branches.Where(branch => !branch.IsOpen).Select(branch => (branch, Phases: PhasesOf(branch)));
        foreach (var (branch, phases) in closed.OrderByDescending(each => each.Phases.Length))
        {
            bool IsLoopOn(string phase) => loops.Root(branch.From, phase) == loops.Root(branch.To, phase);
            if (IsLoopOn(AnyPhase) && !phases.Any(IsLoopOn))
                found.Add(branch);
            else
                loops.Join(branch.From, branch.To, phases);
        }

        return found;
    }

    // Windings can couple any phase to any other.
    private static string[] PhasesOf(DssBranch branch)
    {
        if (branch.Units.Exists(unit => unit is not DssLine))
            return AllPhases;
        var atFrom = branch.Units.SelectMany(unit => DssBranch.PhasesOf(unit, branch.From));
        var atTo = branch.Units.SelectMany(unit => DssBranch.PhasesOf(unit, branch.To));
        return [.. atFrom.Concat(atTo).Intersect(AllPhases)];
    }

    private void Join(string from, string to, string[] phases)
    {
        foreach (var phase in phases.Append(AnyPhase))
        {
            var a = Root(from, phase);
            var b = Root(to, phase);
            if (a != b)
                _parents[b] = a;
        }
    }

    private (string, string) Root(string bus, string phase)
    {
        var at = (bus, phase);
        while (_parents.TryGetValue(at, out var parent))
        {
            _parents[at] = _parents.GetValueOrDefault(parent, parent);
            at = _parents[at];
        }

        return at;
    }
}
