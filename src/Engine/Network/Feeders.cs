using DistRel.Engine.Model;

namespace DistRel.Engine.Network;

internal static class Feeders
{
    /// <summary>
    /// Each load's feeder, in tree order: its own, or the first protective device from its source, or that source.
    /// </summary>
    public static string[] OfLoads(Grid grid)
    {
        var head = new Element?[grid.SuppliedCount];
        for (var node = 1; node < head.Length; node++)
        {
            var element = grid.Edges[grid.ParentEdge[node]].Element;
            var above = head[grid.Parent[node]];
            head[node] =
                above is null || (above is Source && element is Component { IsProtective: true }) ? element : above;
        }

        return [.. grid.Loads.Select((load, index) => load.Feeder ?? head[grid.LoadsAt.All[index].Node]!.Id)];
    }
}
