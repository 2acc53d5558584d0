using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>
/// A healthy part with no source, the generators that run in it, and the ties that are closed for them.
/// </summary>
/// <param name="Loads">Those that it carries; for an hourly island, those that it may carry.</param>
/// <param name="Hourly">Set where what it carries depends on the hour or on a battery's charge.</param>
internal sealed record Island(RangeSet Loads, int[] Generators, int[] Ties, IslandNetwork? Hourly = null)
{
    public bool IsSameAs(Island other) =>
        Loads.Equals(other.Loads) && Generators.SequenceEqual(other.Generators) && Ties.SequenceEqual(other.Ties);
}

/// <summary>Lets generators carry the healthy parts that no source reaches.</summary>
internal sealed class Islanding(Grid grid, SplitTree fragments, SupplySearch supply)
{
    // For each node that the present search has come to, its block.
    private readonly Dictionary<int, int> _blockOf = [];

    /// <summary>
    /// Set when an hourly island is met, whether the moment counts on it or not. The caller clears it.
    /// </summary>
    public bool HasMetHourlyIsland { get; set; }

    public HashSet<int> GeneratorsInUse { get; } = [];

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

    private List<int> ReadyGenerators(RestorationStep moment)
    {
        var ready = new List<int>();
        foreach (var top in supply.TopsAndSpareParts)
        {
            foreach (var generator in grid.GeneratorsAt.Between(top, grid.End[top]))
            {
                var hasHadTime =
                    grid.Study.Generators[generator].Start.Mean <= moment.Hours
                    || Array.Exists(moment.Running, island => island.Generators.Contains(generator));
                var isUp = !fragments.IsRemoved(grid.Edges.Length + generator);
                if (
                    hasHadTime
                    && isUp
                    && IsHealthyAndDeenergized(grid.GeneratorNodes[generator])
                    && !ready.Contains(generator)
                )
                    ready.Add(generator);
            }
        }

        ready.Sort();
        return ready;
    }

    private bool IsHealthyAndDeenergized(int node) =>
        fragments.Locate(node) != SplitTree.Dead && !supply.IsEnergized(node);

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
        var started = generators.Where(generator => Starts(generator, chances));
        var links = linkEdges.Select(LinkOf).Where(link => link.From != link.To && Closes(link.Edge, chances));
        return new IslandNetwork(
            grid,
            blocks,
            [.. links],
            loads,
            [.. started.Select(generator => (generator, _blockOf[grid.GeneratorNodes[generator]]))]
        );
    }

    // Fills _blockOf, and returns the number of blocks.
    private int FindBlocks(int start, Boundary workable, SortedSet<int> linkEdges)
    {
        _blockOf.Clear();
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
                    if (!isPassable || (!_blockOf.ContainsKey(beyond) && !IsHealthyAndDeenergized(beyond)))
                        continue;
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

    private bool Closes(int edge, Chances chances) =>
        fragments.Conducts(edge)
        || chances.Works(new Operation(edge, Duty.Close), grid.Edges[edge].Device!.SuccessProbability);

    private bool Starts(int generator, Chances chances) =>
        chances.Works(
            new Operation(grid.Edges.Length + generator, Duty.Start),
            grid.Study.Generators[generator].StartProbability
        );

    // An island is hourly only if its worst hour and its best differ in whom it carries.
    private Island? IslandOf(IslandNetwork network, RestorationStep moment)
    {
        var worst = new IslandLoading(
            network,
            generator => grid.GeneratorKw[generator].Least,
            load => grid.PeakKw[load] * moment.Level,
            moment.StillOut
        );
        if (grid.HourlyAreas.Contains(moment.Area))
        {
            var best = new IslandLoading(
                network,
                generator => grid.GeneratorKw[generator].Most,
                load => grid.LeastKw[load] * moment.Level,
                moment.StillOut
            );
            if (!best.Served.Equals(worst.Served))
            {
                HasMetHourlyIsland = true;
                return moment.CountsOnHourlyIslands ? HourlyIslandOf(network) : null;
            }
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
