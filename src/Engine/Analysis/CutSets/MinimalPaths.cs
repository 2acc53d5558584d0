using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Results;

namespace DistRel.Engine.Analysis.CutSets;

/// <summary>
/// The ways from a source to a load over normally closed components that visit no node twice (Kim, 2015).
/// </summary>
internal static class MinimalPaths
{
    private const int MostPaths = 100;
    private const int MostSteps = 2_000_000;

    /// <summary>
    /// Each path's components from the source down, the shortest path first. A source is named only if it can fail.
    /// </summary>
    public static Listing<string[]> Of(Grid grid, Load load)
    {
        var start = grid.LoadsAt.All[Array.FindIndex(grid.Loads, other => other.Id == load.Id)].Node;
        var buses = grid.Edges.Where(edge => edge.IsBus).ToLookup(edge => edge.To, edge => edge.Element.Id);
        var paths = new List<string[]>();
        var onPath = new bool[grid.NodeCount];
        var trail = new List<(int Node, int Tried)> { (start, 0) };
        IEnumerable<string> NamesAt((int Node, int Tried) step) =>
            Names(grid.Edges[grid.Incidence[step.Node][step.Tried - 1].Edge], buses[step.Node]);
        onPath[start] = true;
        for (var steps = 0; trail.Count > 0 && steps < MostSteps && paths.Count <= MostPaths; steps++)
        {
            var (node, tried) = trail[^1];
            if (tried == grid.Incidence[node].Length)
            {
                onPath[node] = false;
                trail.RemoveAt(trail.Count - 1);
                continue;
            }

            trail[^1] = (node, tried + 1);
            var edge = grid.Edges[grid.Incidence[node][tried].Edge];
            var from = edge.Across(node);
            if (edge.IsTie || onPath[from] || !edge.CarriesFrom(from))
                continue;
            if (from == 0)
            {
                paths.Add([.. Enumerable.Reverse(trail).SelectMany(NamesAt)]);
                continue;
            }

            onPath[from] = true;
            trail.Add((from, 0));
        }

        return new Listing<string[]>(
            [.. paths.OrderBy(path => path.Length).Take(MostPaths)],
            IsComplete: trail.Count == 0
        );
    }

    private static IEnumerable<string> Names(Edge edge, IEnumerable<string> buses) =>
        edge.IsSource && !edge.Element.Failure.FailsPermanently ? buses : buses.Prepend(edge.Element.Id);
}
