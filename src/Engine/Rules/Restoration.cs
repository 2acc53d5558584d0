using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>What is possible at some time after a failure in an area, at a level of load.</summary>
/// <param name="StillOut">The loads that wait for supply; any other has it and must keep it.</param>
/// <param name="Running">The islands from before the failure, whose generators need no time to start.</param>
internal readonly record struct Moment(int Area, double Hours, Boundary Workable, double Level, RangeSet StillOut, Island[] Running);

/// <summary>Supplies all that can be supplied around the faults: over closed paths, then through ties, then from generators.</summary>
internal sealed class Restoration(Grid grid, Fragments fragments, SupplySearch supply)
{
    private readonly Islanding _islanding = new(grid, fragments, supply);
    private readonly List<int> _found = [];
    private CapacityPlanner? _planner;

    public Settlement Settle(in Moment moment, Draws draws)
    {
        supply.Begin();
        var footprint = new Footprint(supply.Disturbed(), []);
        var dark = supply.Dark();
        var cutOff = dark.Loads(grid);
        if (supply.ChordsNearby.Count == 0 && grid.GeneratorNodes.Length == 0 && !fragments.HasLostChord)
            return new() { Dark = dark, Out = cutOff, Footprint = footprint };

        supply.FollowClosedChords();
        var beforeTies = supply.Entries.Count == 0 ? cutOff : supply.Dark().Loads(grid);
        var isLimited = grid.LimitedAreas.Contains(moment.Area) && (supply.ChordsNearby.Count > 0 || fragments.HasLostChord);
        var rerouted = cutOff - beforeTies;
        var shed = RangeSet.Empty;
        int[] opened = [];
        if (isLimited)
        {
            (opened, shed) = TransferWithinCapacity(moment, draws);
            var loops = LoopsOf(moment.Area);
            footprint = new(RangeSet.Of(0, grid.NodeCount), loops);
            // Any of the area's loads may now depend on the room that is left in a loop.
            if (loops.Length > 0)
                rerouted = RangeSet.Of(0, grid.Loads.Length) - beforeTies;
        }
        else
        {
            supply.CloseTies(moment.Workable, draws);
        }

        var isChanged = isLimited || supply.Entries.Count > 0;
        dark = isChanged ? supply.Dark() : dark;
        var afterTies = isChanged ? dark.Loads(grid) : cutOff;
        var islands = grid.GeneratorNodes.Length == 0 ? [] : _islanding.Form(moment, draws, ref shed);
        if (islands.Length > 0)
            dark = supply.Dark();
        var unsupplied = islands.Length > 0 ? dark.Loads(grid) : afterTies;
        return new()
        {
            Dark = dark,
            Out = unsupplied | shed,
            ClosedTies = ClosedTies(),
            Opened = opened,
            Islands = islands,
            Rerouted = (rerouted | (afterTies - unsupplied)) - shed,
            Transferred = beforeTies - afterTies,
            Footprint = footprint.Join(Footprint.None with { Points = PointsOf(islands) }),
        };
    }

    private (int[] Opened, RangeSet Shed) TransferWithinCapacity(in Moment moment, Draws draws)
    {
        var (close, open, shed) = (_planner ??= new(grid, fragments, supply)).Plan(moment, draws);
        foreach (var tie in close)
            fragments.Close(tie);
        foreach (var device in open)
            fragments.Remove(device);
        supply.Begin();
        supply.FollowClosedChords();
        return (open, shed);
    }

    private int[] LoopsOf(int area) =>
        [.. grid.ChordEnds.All.Where(end => end.Node > 0 && grid.Area[end.Node] == area && !grid.Edges[end.Edge].IsTie).Select(end => end.Node)];

    private int[] ClosedTies()
    {
        _found.Clear();
        foreach (var (_, chord) in supply.Entries)
        {
            if (chord >= 0 && grid.Edges[chord].IsTie)
                _found.Add(chord);
        }

        return [.. _found];
    }

    private int[] PointsOf(Island[] islands)
    {
        _found.Clear();
        foreach (var (_, chord) in supply.Entries)
            grid.AddEnds(chord, _found);
        foreach (var island in islands)
            _found.AddRange(island.Generators.Select(generator => grid.GeneratorNodes[generator]));
        return [.. _found];
    }
}
