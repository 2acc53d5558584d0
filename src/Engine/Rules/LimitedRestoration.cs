using DistRel.Engine.Limits;
using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>What the limits make of the supply that closed paths and ties would give.</summary>
/// <param name="AtRisk">Loads that depend on the room that is left in a loop, or on a generator.</param>
/// <param name="Hourly">In a step that counts on hourly limits, the loads whose supply they decide.</param>
internal sealed record LimitedSupply(LimitPlan Plan, InvolvedNodes Involved, RangeSet AtRisk, Island? Hourly)
{
    /// <summary>The generators that run beside the grid.</summary>
    public int[] Relieving { get; init; } = [];

    /// <summary>Whether a tie may be needed for the load to fit, though every load has a way without it.</summary>
    public bool NeedsEveryTie { get; init; }

    public static readonly LimitedSupply Unlimited = new(LimitPlan.None, InvolvedNodes.None, RangeSet.Empty, null);
}

/// <summary>Decides where limits can bind, has them checked there, and carries out the plan that keeps to them.</summary>
internal sealed class LimitedRestoration(Grid grid, SplitTree fragments, SupplySearch supply, Islanding islanding)
{
    private readonly Dictionary<int, int[]> _neededGenerators = NormalLoading.Of(grid).NeededGenerators;
    private readonly Dictionary<int, int[]> _loopsOfArea = [];
    private readonly HashSet<int> _intricateAreas = IntricateAreas.Of(grid);
    private readonly LimitPlanner _planner = new(grid, fragments, supply);

    /// <summary>Takes a search for supply that has closed its ties, and leaves it within the limits.</summary>
    /// <param name="beforeTies">The loads that no closed path supplies.</param>
    public LimitedSupply Keep(in RestorationStep step, RangeSet beforeTies, Chances chances)
    {
        var generators = _neededGenerators.GetValueOrDefault(step.Area, []);
        var hasLostChord = fragments.HasLostChord;
        var isByLoad =
            grid.LimitedAreas.Contains(step.Area)
            && (supply.ChordsNearby.Count > 0 || hasLostChord || generators.Length > 0);
        if (!isByLoad && !(grid.Phases.AreUneven && (hasLostChord || supply.ChordsNearby.Exists(grid.Phases.Bind))))
            return LimitedSupply.Unlimited;

        _planner.Circuit.FindGroups(generators);
        var mayShed = hasLostChord || generators.Length > 0 || supply.ChordsNearby.Exists(IsClosed);
        var limited =
            (mayShed || supply.Entries.Count > 0) && !IsKnownToFit(step, beforeTies)
                ? Plan(step, isByLoad ? step.Demand : null, beforeTies, mayShed, chances)
                : LimitedSupply.Unlimited;
        return WithDependencies(limited, step.Area, mayShed);
    }

    // In an overlap, one tie mostly carries a part of what it carries after one of the failures alone.
    private bool IsKnownToFit(in RestorationStep step, RangeSet beforeTies)
    {
        if (step.Fitting.Length + step.Before.ClosedTies.Length == 0 || _intricateAreas.Contains(step.Area))
            return false;
        if (supply.Entries is not [var (top, tie)])
            return supply.Entries.Count == 0;
        var unsupplied = supply.Deenergized().Loads(grid);
        var carried = RangeSet.Of(grid.LoadsAt.First(top), grid.LoadsAt.First(grid.End[top])) - unsupplied;
        bool Covers(SwitchingState known) =>
            known.ClosedTies is [var only]
            && only == tie
            && (carried - known.Moved).IsEmpty
            && (known.Out - unsupplied).IsEmpty;
        return (step.Withheld & (beforeTies - unsupplied)).IsEmpty
            && (Covers(step.Before) || Array.Exists(step.Fitting, Covers));
    }

    private bool IsClosed(int chord) => !grid.Edges[chord].IsTie || fragments.ClosedTies.Contains(chord);

    private LimitedSupply Plan(
        in RestorationStep step,
        Demand? demand,
        RangeSet beforeTies,
        bool mayShed,
        Chances chances
    )
    {
        var isWithholding = step.Withheld.Overlaps(beforeTies);
        var fits = !isWithholding && _planner.AllFit(step, demand, chances);
        Island? hourly = null;
        if (!fits && demand is { Hour: null } && grid.HourlyLimitAreas.Contains(step.Area))
        {
            islanding.HasMetHourlyIsland = true;
            if (step.CountsOnHourlyIslands)
            {
                _planner.DecideAll(step, chances);
                demand = null;
                fits = _planner.AllFit(step, demand, chances);
                var loads = mayShed ? beforeTies | RangeSet.Of(_planner.Circuit.Loaded.Loads) : beforeTies;
                hourly = new Island(loads, [], []) { Transfer = new(fragments.Save(), step, [.. chances.Made]) };
            }
        }

        var plan = fits ? LimitPlan.None : Replan(step, demand, mayShed, chances);
        int[] relieving = [.. _planner.Circuit.Loaded.Generators];
        islanding.GeneratorsInUse.UnionWith(relieving);
        return LimitedSupply.Unlimited with
        {
            Plan = plan,
            Hourly = hourly,
            Relieving = relieving,
            NeedsEveryTie = !fits || relieving.Length > 0 || _planner.Circuit.Loaded.Circuit.Loops > 0,
        };
    }

    private LimitPlan Replan(in RestorationStep step, Demand? demand, bool mayShed, Chances chances)
    {
        supply.Begin();
        supply.FollowClosedChords();
        var plan = _planner.Plan(step, demand, mayShed, chances);
        Array.ForEach(plan.Close, fragments.Close);
        Array.ForEach(plan.Open, fragments.Remove);
        supply.Begin();
        supply.FollowClosedChords();
        return plan;
    }

    // Any failure in a group that the supply passes through can change what fits.
    private LimitedSupply WithDependencies(LimitedSupply limited, int area, bool mayShed)
    {
        var everyLoad = RangeSet.Of(0, grid.Loads.Length);
        var groups = _planner.Circuit.Groups;
        int[] points = [.. GeneratorNodesOf(groups)];
        // Under capacities, power takes any way round a loop that has room, so the whole area depends on all of them.
        if (grid.CapacityAreas.Contains(area) && LoopsOf(area) is [_, ..] loops)
        {
            var everyNode = RangeSet.Of(0, grid.NodeCount);
            return limited with { Involved = new InvolvedNodes(everyNode, [.. loops, .. points]), AtRisk = everyLoad };
        }

        var nodes = RangeSet.Empty;
        foreach (var group in groups)
        {
            nodes |= group.Nodes;
            points = group.LoopEnds.Length == 0 ? points : [.. points, .. group.LoopEnds];
        }

        var isAtRisk = mayShed && points.Length > 0;
        return limited with { Involved = new InvolvedNodes(nodes, points), AtRisk = isAtRisk ? everyLoad : default };
    }

    private IEnumerable<int> GeneratorNodesOf(List<LoadGroup> groups) =>
        grid.GeneratorNodes.Where(node => groups.Exists(group => group.Nodes.Contains(node)));

    private int[] LoopsOf(int area)
    {
        if (_loopsOfArea.TryGetValue(area, out var ends))
            return ends;
        var closed = grid.ChordEnds.All.Where(end => end.Node > 0 && !grid.Edges[end.Edge].IsTie);
        return _loopsOfArea[area] = [.. closed.Select(end => end.Node).Where(node => grid.Area[node] == area)];
    }
}
