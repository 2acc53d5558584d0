using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>A branch of an island that is not simply a wire: a tie, a one-way branch, or one with a capacity.</summary>
/// <param name="From">A block, as is <paramref name="To"/>.</param>
internal readonly record struct IslandLink(int Edge, int From, int To, double CapacityKw, bool OneWay, bool IsTie)
{
    public int Across(int block) => block == From ? To : From;
}

/// <summary>
/// The healthy nodes that no source reaches and some generators might, in brief. Nodes between which power flows freely
/// are one block, so most islands are a single block with no links.
/// </summary>
internal sealed class IslandNetwork
{
    /// <param name="loads">Each load, by its number in tree order, with its block.</param>
    public IslandNetwork(
        Grid grid,
        int blocks,
        IslandLink[] links,
        IEnumerable<(int Load, int Block)> loads,
        (int Generator, int Block)[] generators
    )
    {
        Blocks = blocks;
        Links = links;
        Loads = [.. loads.OrderBy(load => grid.ServingRank[load.Load])];
        Generators = generators;
        Grid = grid;
        MixesPhases = generators.DistinctBy(each => grid.Study.Generators[each.Generator].Phases).Count() > 1;
        ShedsLoads = grid.Study.Settings.ShedIslandLoads;
    }

    public Grid Grid { get; }

    /// <summary>Those that may be closed; empty where neither phases nor a power flow need them.</summary>
    public RangeSet Edges { get; init; }

    /// <summary>Whether its generators differ in their phases.</summary>
    public bool MixesPhases { get; }

    /// <summary>Whether its generators are one pool of power, which any of its loads can draw on.</summary>
    public bool IsOneBlock => Blocks == 1 && Generators.Length > 0 && !MixesPhases;

    public int Blocks { get; }
    public IslandLink[] Links { get; }

    /// <summary>In the order in which they are served.</summary>
    public (int Load, int Block)[] Loads { get; }

    /// <summary>Those that are up and have started.</summary>
    public (int Generator, int Block)[] Generators { get; }

    public bool ShedsLoads { get; }

    /// <summary>
    /// The blocks that are energized with this one, through closed links and those ties that pass the test.
    /// </summary>
    public bool[] Downstream(int start, Func<int, bool> isTieClosed)
    {
        var reached = new bool[Blocks];
        reached[start] = true;
        var grew = true;
        while (grew)
        {
            grew = false;
            for (var i = 0; i < Links.Length; i++)
            {
                var link = Links[i];
                var spreads = reached[link.From] ? !reached[link.To] : reached[link.To] && !link.OneWay;
                if (!spreads || (link.IsTie && !isTieClosed(i)))
                    continue;
                reached[link.From] = true;
                reached[link.To] = true;
                grew = true;
            }
        }

        return reached;
    }
}
