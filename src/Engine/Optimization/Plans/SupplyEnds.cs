using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.Optimization.Plans;

internal static class SupplyEnds
{
    /// <summary>The ids of the components that are fed from their 'to' end while nothing has failed.</summary>
    public static HashSet<string> Reversed(Study study)
    {
        var wiring = new Wiring(study);
        var tree = new SpanningTree(wiring);
        var reversed = wiring.Edges.Where((edge, number) => tree.ParentEdge[edge.From] == number && edge.From > 0);
        return [.. reversed.Select(edge => edge.Element.Id)];
    }
}
