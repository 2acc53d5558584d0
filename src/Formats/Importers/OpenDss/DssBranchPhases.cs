using DistRel.Engine.Model;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>
/// The phases that a study gives each branch. They are those of its conductors, but a load that has supply must keep
/// it. So where a load's phase comes by a way that a one-line diagram cannot show, as through a cut loop or a delta
/// winding, the branches that feed its bus are given that phase too.
/// </summary>
internal static class DssBranchPhases
{
    public static Dictionary<DssBranch, Phases> Of(DssCircuit circuit, DssTopology topology, DssPhases phases)
    {
        var own = topology.Branches.ToDictionary(
            branch => branch,
            branch => phases.Of(branch) is not Phases.None and var named ? named : Phases.ABC
        );
        var reaching = Reaching(topology, own);
        var lacking = new Dictionary<string, Phases>();
        foreach (var load in circuit.Of("load").Where(load => load.IsEnabled))
        {
            var bus = load.Bus(1);
            var there = reaching.GetValueOrDefault(bus);
            var needed = phases.NeededBy(load) | (there == Phases.None ? phases.Of(load, 1) : Phases.None);
            var missing = (needed | there) == Phases.None ? Phases.ABC : needed & ~there;
            lacking[bus] = lacking.GetValueOrDefault(bus) | missing;
        }

        foreach (var (bus, branch) in topology.Feeding.Reverse())
        {
            if (branch is null || !lacking.TryGetValue(bus, out var missing))
                continue;
            own[branch] |= missing;
            var above = branch.Across(bus);
            lacking[above] = lacking.GetValueOrDefault(above) | (missing & ~reaching.GetValueOrDefault(above));
        }

        return own;
    }

    private static Dictionary<string, Phases> Reaching(DssTopology topology, Dictionary<DssBranch, Phases> own)
    {
        var reaching = new Dictionary<string, Phases>();
        var pending = new Stack<(string Bus, Phases Phases)>(
            topology.Sources.Select(source => (source.Bus(1), Phases.ABC))
        );
        while (pending.TryPop(out var next))
        {
            var added = next.Phases & ~reaching.GetValueOrDefault(next.Bus);
            if (added == Phases.None)
                continue;
            reaching[next.Bus] = reaching.GetValueOrDefault(next.Bus) | added;
            foreach (var branch in topology.At[next.Bus].Where(branch => !branch.IsOpen))
                pending.Push((branch.Across(next.Bus), added & own[branch]));
        }

        return reaching;
    }
}
