using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>What is possible at some time after a failure in an area, at a level of load.</summary>
/// <param name="StillOut">The loads that wait for supply; any other has it and must keep it.</param>
/// <param name="Running">The islands from before the failure, whose generators need no time to start.</param>
/// <param name="CountsOnHourlyIslands">
/// Whether hourly islands are taken to carry all that they reach, or nothing.
/// </param>
internal readonly record struct RestorationStep(
    int Area,
    double Hours,
    Boundary Workable,
    double Level,
    RangeSet StillOut,
    Island[] Running,
    bool CountsOnHourlyIslands
);

/// <summary>
/// Supplies all that can be supplied around the faults: over closed paths, then through ties, then from generators.
/// </summary>
internal sealed class Restoration(Grid grid, SplitTree fragments, SupplySearch supply, Islanding islanding)
{
    private readonly List<int> _found = [];
    private CapacityPlanner? _planner;

    public SwitchingState Settle(in RestorationStep moment, Chances chances)
    {
        supply.Begin();
        var involved = new InvolvedNodes(supply.Disturbed(), []);
        var deenergized = supply.Deenergized();
        var cutOff = deenergized.Loads(grid);
        if (supply.ChordsNearby.Count == 0 && grid.GeneratorNodes.Length == 0 && !fragments.HasLostChord)
            return new SwitchingState
            {
                Deenergized = deenergized,
                Out = cutOff,
                Involved = involved,
            };

        supply.FollowClosedChords();
        var beforeTies = supply.Entries.Count == 0 ? cutOff : supply.Deenergized().Loads(grid);
        var isLimited =
            grid.LimitedAreas.Contains(moment.Area) && (supply.ChordsNearby.Count > 0 || fragments.HasLostChord);
        var rerouted = cutOff - beforeTies;
        var shed = RangeSet.Empty;
        int[] opened = [];
        supply.CloseTies(moment.Workable, chances);
        if (isLimited)
        {
            _planner ??= new CapacityPlanner(grid, fragments, supply);
            if (!_planner.AllFit(moment))
                (opened, shed) = TransferWithinCapacity(_planner, moment, chances);
            var loops = LoopsOf(moment.Area);
            involved = new InvolvedNodes(RangeSet.Of(0, grid.NodeCount), loops);
            // Any of the area's loads may now depend on the room that is left in a loop.
            if (loops.Length > 0)
                rerouted = RangeSet.Of(0, grid.Loads.Length) - beforeTies;
        }

        var isChanged = isLimited || supply.Entries.Count > 0;
        deenergized = isChanged ? supply.Deenergized() : deenergized;
        var afterTies = isChanged ? deenergized.Loads(grid) : cutOff;
        var transferred = beforeTies - afterTies;
        var ties = ClosedTies(isAnyLoadTransferred: !transferred.IsEmpty);
        var islands = grid.GeneratorNodes.Length == 0 ? [] : islanding.Form(moment, chances);
        var carried = RangeSet.Empty;
        foreach (var island in islands)
        {
            carried |= island.Loads;
            ties = [.. ties, .. island.Ties];
            involved = involved.Join(InvolvedBy(island));
        }

        return new SwitchingState
        {
            Deenergized = islands.Length > 0 ? supply.Deenergized() : deenergized,
            Out = (afterTies - carried) | shed,
            ClosedTies = ties,
            Opened = opened,
            Islands = islands,
            Rerouted = (rerouted | carried) - shed,
            Transferred = transferred,
            Involved = involved.Join(InvolvedNodes.None with { Points = EntryPoints() }),
        };
    }

    private (int[] Opened, RangeSet Shed) TransferWithinCapacity(
        CapacityPlanner planner,
        in RestorationStep moment,
        Chances chances
    )
    {
        supply.Begin();
        supply.FollowClosedChords();
        var (close, open, shed) = planner.Plan(moment, chances);
        foreach (var tie in close)
            fragments.Close(tie);
        foreach (var device in open)
            fragments.Remove(device);
        supply.Begin();
        supply.FollowClosedChords();
        return (open, shed);
    }

    private int[] LoopsOf(int area) =>
        [
            .. grid
                .ChordEnds.All.Where(end => end.Node > 0 && grid.Area[end.Node] == area && !grid.Edges[end.Edge].IsTie)
                .Select(end => end.Node),
        ];

    private int[] ClosedTies(bool isAnyLoadTransferred)
    {
        if (supply.Entries is [var (_, only)] && isAnyLoadTransferred && grid.Edges[only].IsTie)
            return [only];
        return supply.Entries.Count == 0 ? [] : supply.TiesThatCarryLoad();
    }

    private int[] EntryPoints()
    {
        _found.Clear();
        foreach (var (_, chord) in supply.Entries)
            grid.AddEnds(chord, _found);
        return [.. _found];
    }

    // A standby generator's own part counts as disturbed, since two outages may both call on it.
    private InvolvedNodes InvolvedBy(Island island)
    {
        List<int> points = [.. island.Generators.Select(generator => grid.GeneratorNodes[generator])];
        foreach (var tie in island.Ties)
            grid.AddEnds(tie, points);
        var nodes = RangeSet.Empty;
        foreach (var spare in points.Select(point => grid.DeadTop[point]).Where(top => top > 0))
            nodes |= RangeSet.Of(spare, grid.End[spare]);
        return new InvolvedNodes(nodes, [.. points]);
    }
}
