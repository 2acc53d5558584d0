using DistRel.Engine.Limits;
using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>
/// A healthy part with no source, the generators that run in it, and the ties that are closed for them.
/// </summary>
/// <param name="Loads">Those that it carries; for an hourly island, those that it may carry.</param>
/// <param name="Hourly">Set where what it carries depends on the hour or on a battery's charge.</param>
internal sealed record Island(RangeSet Loads, int[] Generators, int[] Ties, IslandNetwork? Hourly = null)
{
    /// <summary>Set where this is no island, but loads that the grid carries in the hours in which they fit.</summary>
    public HourlyTransfer? Transfer { get; init; }

    public bool IsHourly => Hourly is not null || Transfer is not null;

    public bool IsSameAs(Island other) =>
        Transfer == other.Transfer
        && Loads.Equals(other.Loads)
        && Generators.SequenceEqual(other.Generators)
        && Ties.SequenceEqual(other.Ties);
}

/// <summary>Lets generators carry the healthy parts that no source reaches.</summary>
internal sealed class Islanding(Grid grid, SplitTree fragments, SupplySearch supply)
{
    // For each node that the present search has come to, its block.
    private readonly Dictionary<int, int> _blockOf = [];

    // The edges that it has passed, where phases or a power flow need them.
    private readonly List<int>? _edges = grid.Phases.AreUneven || grid.Study.Settings.UsesPowerFlow ? [] : null;
    private Holdbacks? _holdbacks;

    /// <summary>Null where the study has no power flow.</summary>
    public IslandLimits? Limits { get; } = grid.Study.Settings.UsesPowerFlow ? new(grid) : null;

    /// <summary>
    /// Set when an hourly island is met, whether the moment counts on it or not. The caller clears it.
    /// </summary>
    public bool HasMetHourlyIsland { get; set; }

    public HashSet<int> GeneratorsInUse { get; } = [];

    /// <summary>Those that have been cut off together with some load, whether they could carry it or not.</summary>
    public HashSet<int> GeneratorsNearLoad { get; } = [];

    /// <summary>Energises the islands that carry some load, and returns them.</summary>
    public Island[] Form(RestorationStep moment, Chances chances)
    {
        var ready = ReadyGenerators(moment);
        var islands = new List<Island>();
        while (ready.Count > 0)
        {
            var network = NetworkAround(ready, moment, chances);
            if (network is not null && IslandOf(network, moment) is { } island)
                islands.Add(island);
        }

        foreach (var island in islands)
            Energize(island);
        return [.. islands];
    }

    /// <summary>The loads that islands have not carried, in the steps that name limits, since this was last asked.</summary>
    public Holdback[] TakeHoldbacks()
    {
        var holdbacks = _holdbacks?.ToArray() ?? [];
        _holdbacks = null;
        return holdbacks;
    }

    private List<int> ReadyGenerators(RestorationStep moment)
    {
        var ready = new List<int>();
        foreach (var top in supply.TopsAndSpareParts)
        {
            foreach (var generator in grid.GeneratorsAt.Between(top, grid.End[top]))
            {
                var isUp = !fragments.IsRemoved(grid.Edges.Length + generator);
                if (
                    moment.HasTimeToStart(grid, generator)
                    && isUp
                    && supply.IsSoundAndDeenergized(grid.GeneratorNodes[generator])
                    && !ready.Contains(generator)
                )
                    ready.Add(generator);
            }
        }

        ready.Sort();
        return ready;
    }

    // Takes the first ready generator off the list, with all that it may be joined to. Null where those reach no load.
    private IslandNetwork? NetworkAround(List<int> ready, RestorationStep moment, Chances chances)
    {
        var linkEdges = new SortedSet<int>();
        var blocks = FindBlocks(grid.GeneratorNodes[ready[0]], moment.Workable, linkEdges);
        var generators = ready.FindAll(generator => _blockOf.ContainsKey(grid.GeneratorNodes[generator]));
        ready.RemoveAll(generators.Contains);
        var loads = new List<(int Load, int Block)>();
        foreach (var (node, block) in _blockOf)
        {
            for (var load = grid.LoadsAt.First(node); load < grid.LoadsAt.First(node + 1); load++)
                loads.Add((load, block));
        }

        if (loads.Count == 0)
            return null;
        GeneratorsNearLoad.UnionWith(generators);
        var started = generators.FindAll(generator => chances.Starts(grid, generator));
        var links = linkEdges
            .Select(LinkOf)
            .Where(link => link.From != link.To && Closes(link.Edge, chances))
            .ToArray();
        var edges = RangeSet.Of(
            _edges?.Where(edge => !grid.Edges[edge].IsTie || Array.Exists(links, link => link.Edge == edge)) ?? []
        );
        if (grid.Phases.AreUneven && started.Count > 0)
            LeaveOutUnphased(loads, started, edges, moment.NamesLimits);
        return new IslandNetwork(
            grid,
            blocks,
            links,
            loads,
            [.. started.Select(generator => (generator, _blockOf[grid.GeneratorNodes[generator]]))]
        )
        {
            Edges = edges,
        };
    }

    private void LeaveOutUnphased(
        List<(int Load, int Block)> loads,
        List<int> generators,
        RangeSet edges,
        bool namesLimits
    )
    {
        var starts = generators.Select(each => (grid.GeneratorNodes[each], grid.Study.Generators[each].Phases));
        var phases = NormalPhases.Spread(grid, starts, edges.Contains, new Phases[grid.NodeCount]);
        bool Lacks((int Load, int Block) each) =>
            (grid.Phases.NeededBy(each.Load) & ~phases[grid.LoadsAt.All[each.Load].Node]) != Phases.None;
        var limit = new Limit(LimitKind.Phase, grid.Edges.Length + generators[0]);
        if (namesLimits)
            (_holdbacks ??= new()).Add(limit, loads.Where(Lacks).Select(each => each.Load));
        loads.RemoveAll(Lacks);
    }

    // Fills _blockOf, and returns the number of blocks.
    private int FindBlocks(int start, Boundary workable, SortedSet<int> linkEdges)
    {
        _blockOf.Clear();
        _edges?.Clear();
        var blocks = 0;
        var beyondLinks = new Queue<int>([start]);
        var inBlock = new Stack<int>();
        while (beyondLinks.TryDequeue(out var first))
        {
            if (!_blockOf.TryAdd(first, blocks))
                continue;
            inBlock.Push(first);
            while (inBlock.TryPop(out var node))
            {
                foreach (var (_, index) in grid.Incidence[node])
                {
                    var edge = grid.Edges[index];
                    var beyond = edge.Across(node);
                    var isPassable =
                        fragments.Conducts(index) || (!fragments.IsRemoved(index) && workable.Includes(edge));
                    if (!isPassable || (!_blockOf.ContainsKey(beyond) && !supply.IsSoundAndDeenergized(beyond)))
                        continue;
                    _edges?.Add(index);
                    if (edge.IsTie || edge.OneWay || double.IsFinite(edge.Element.CapacityKw))
                    {
                        linkEdges.Add(index);
                        beyondLinks.Enqueue(beyond);
                    }
                    else if (_blockOf.TryAdd(beyond, blocks))
                    {
                        inBlock.Push(beyond);
                    }
                }
            }

            blocks++;
        }

        return blocks;
    }

    private IslandLink LinkOf(int index)
    {
        var edge = grid.Edges[index];
        return new IslandLink(
            index,
            _blockOf[edge.From],
            _blockOf[edge.To],
            edge.Element.CapacityKw,
            edge.OneWay,
            edge.IsTie
        );
    }

    private bool Closes(int edge, Chances chances) => fragments.Conducts(edge) || chances.Closes(grid, edge);

    // An island is hourly only if its worst hour and its best differ in whom it carries.
    private Island? IslandOf(IslandNetwork network, RestorationStep moment)
    {
        var worst = new IslandLoading(
            network,
            generator => grid.GeneratorKw[generator].Least,
            load => grid.PeakKw[load] * moment.Level,
            moment.StillOut,
            check: Limits?.For(network, new Demand(moment.Level))
        );
        if (grid.HourlyAreas.Contains(moment.Area))
        {
            var best = new IslandLoading(
                network,
                generator => grid.GeneratorKw[generator].Most,
                load => grid.LeastKw[load] * moment.Level,
                moment.StillOut,
                check: grid.Study.Settings.ChecksLimitsHourly ? null : Limits?.For(network, new Demand(moment.Level))
            );
            if (!best.Served.Equals(worst.Served))
            {
                HasMetHourlyIsland = true;
                return moment.CountsOnHourlyIslands ? HourlyIslandOf(network) : null;
            }
        }

        if (moment.NamesLimits && network.Generators is [var (first, _), ..])
        {
            var limit = worst.Broken ?? new Limit(LimitKind.Capacity, grid.Edges.Length + first);
            (_holdbacks ??= new()).Add(limit, network.Loads.Select(each => each.Load));
        }

        if (worst.Served.IsEmpty)
            return null;
        var (generators, ties) = worst.InUse();
        return new Island(worst.Served, generators, ties);
    }

    // All that the generators reach, as if no load drew anything.
    private static Island HourlyIslandOf(IslandNetwork network)
    {
        var reach = new IslandLoading(network, _ => 0, _ => 0, RangeSet.Empty);
        int[] ties =
        [
            .. network.Links.Where(link => link.IsTie && IsFed(link.From) && IsFed(link.To)).Select(link => link.Edge),
        ];
        return new Island(reach.Served, Array.ConvertAll(network.Generators, each => each.Generator), ties, network);

        bool IsFed(int block) =>
            Array.Exists(network.Generators, each => network.Downstream(each.Block, _ => true)[block]);
    }

    private void Energize(Island island)
    {
        GeneratorsInUse.UnionWith(island.Generators);
        foreach (var generator in island.Generators)
            supply.Energize(grid.GeneratorNodes[generator]);
        foreach (var tie in island.Ties)
        {
            supply.Energize(grid.Edges[tie].From);
            supply.Energize(grid.Edges[tie].To);
        }
    }
}
