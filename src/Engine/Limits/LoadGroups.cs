using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.PowerFlow;

namespace DistRel.Engine.Limits;

/// <summary>Nodes whose loads bear on each other's limits.</summary>
internal sealed class LoadGroup((int Node, int Edge)[] feeds, RangeSet nodes, int[] loopEnds)
{
    /// <summary>The closed edges that supply it, each with the stiff node that it leaves.</summary>
    public (int Node, int Edge)[] Feeds => feeds;

    /// <summary>Whole subtrees.</summary>
    public RangeSet Nodes => nodes;

    /// <summary>The ends of its closed chords.</summary>
    public int[] LoopEnds => loopEnds;
}

/// <summary>
/// Cuts the network at its stiff nodes, which have no impedance and no limit between them and their source. The groups
/// that remain, most often feeders, can be checked each alone.
/// </summary>
internal sealed class LoadGroups
{
    private readonly LoadGroup?[] _groupOf;

    private LoadGroups(Grid grid)
    {
        var branches = grid.Study.Settings.UsesPowerFlow ? Branches.Of(grid).All : null;
        IsWire = new bool[grid.Edges.Length];
        foreach (var (index, edge) in grid.Edges.Index())
        {
            IsWire[index] =
                double.IsInfinity(edge.Element.CapacityKw)
                && edge is { Phases: Phases.ABC, OneWay: false }
                && (branches is null || (branches[index] is { IsIdeal: true, Ratio: 1 } && !edge.IsTie));
        }

        StiffPu = new double[grid.NodeCount];
        StiffPu[0] = 1;
        for (var node = 1; node < grid.SuppliedCount; node++)
        {
            var index = grid.ParentEdge[node];
            var edge = grid.Edges[index];
            var ratio = branches?[index].Ratio ?? 1;
            if (
                double.IsInfinity(edge.Element.CapacityKw)
                && branches?[index].IsIdeal != false
                && (grid.Phases.At(grid.Parent[node]) & edge.Phases) == grid.Phases.At(node)
            )
                StiffPu[node] = StiffPu[grid.Parent[node]] * (edge.To == node ? ratio : 1 / ratio);
        }

        _groupOf = Groups(grid);
    }

    /// <summary>For each edge, whether it limits nothing and changes nothing.</summary>
    public bool[] IsWire { get; }

    /// <summary>The voltage of each stiff node while it has its normal supply; 0 for any other node.</summary>
    public double[] StiffPu { get; }

    /// <summary>Null for a stiff node.</summary>
    public LoadGroup? this[int node] => _groupOf[node];

    public static LoadGroups Of(Grid grid) => grid.Derived(static grid => new LoadGroups(grid));

    private LoadGroup?[] Groups(Grid grid)
    {
        var groupOf = new LoadGroup?[grid.NodeCount];
        var isFound = new bool[grid.NodeCount];
        for (var first = 1; first < grid.NodeCount; first++)
        {
            if (StiffPu[first] > 0 || isFound[first])
                continue;
            List<int> nodes = [first];
            List<(int Node, int Edge)> feeds = [];
            List<int> loopEnds = [];
            isFound[first] = true;
            for (var next = 0; next < nodes.Count; next++)
            {
                foreach (var (node, edge) in grid.Incidence[nodes[next]])
                {
                    if (grid.Edges[edge].IsTie)
                        continue;
                    var beyond = grid.Edges[edge].Across(node);
                    if (grid.ChildOf(edge) < 0)
                        grid.AddEnds(edge, loopEnds);
                    if (StiffPu[beyond] > 0)
                        feeds.Add((beyond, edge));
                    else if (!isFound[beyond])
                        nodes.Add(beyond);
                    isFound[beyond] = true;
                }
            }

            var group = new LoadGroup([.. feeds], RangeSet.Of(nodes), [.. loopEnds.Distinct()]);
            foreach (var node in nodes)
                groupOf[node] = group;
        }

        return groupOf;
    }
}
