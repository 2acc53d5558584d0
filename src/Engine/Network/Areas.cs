using DistRel.Engine.Model;

namespace DistRel.Engine.Network;

/// <summary>
/// Cuts a grid into areas, whose failures never bear on each other. They meet only at the common root, or at firm
/// nodes: busbars that never lose their supply, that no fault reaches, and that can carry anything.
/// </summary>
internal static class Areas
{
    /// <summary>For each node, a node that stands for its area.</summary>
    public static int[] Of(Grid grid)
    {
        var isFirm = FirmNodes(grid);
        var area = grid.Tops(node => grid.Parent[node] == 0 || (isFirm[grid.Parent[node]] && !isFirm[node]));
        int Root(int node)
        {
            while (area[node] != node)
                node = area[node] = area[area[node]];
            return node;
        }

        foreach (var (_, chord) in grid.ChordEnds.All)
        {
            if (!isFirm[grid.Edges[chord].From])
                area[Root(grid.Edges[chord].From)] = Root(grid.Edges[chord].To);
        }

        return [.. Enumerable.Range(0, grid.NodeCount).Select(Root)];
    }

    // Starts from the nodes whose supply is firm, and takes away those that a neighbour's fault could reach.
    private static bool[] FirmNodes(Grid grid)
    {
        var isFirm = new bool[grid.NodeCount];
        isFirm[0] = true;
        for (var node = 1; node < grid.SuppliedCount; node++)
            isFirm[node] = isFirm[grid.Parent[node]] && CarriesAnything(grid, grid.Edges[grid.ParentEdge[node]]);
        var exposed = new Stack<int>();
        void Check(in Edge edge)
        {
            var stopsFaults = edge is { Element: Component { IsProtective: true }, Device.SuccessProbability: >= 1 };
            if (edge.Element.Failure.IsEverDown || (!isFirm[edge.To] && !stopsFaults))
                exposed.Push(edge.From);
            if (edge.Element.Failure.IsEverDown || !isFirm[edge.From])
                exposed.Push(edge.To);
        }

        foreach (ref var edge in grid.Edges.AsSpan())
        {
            if (isFirm[edge.From] || isFirm[edge.To])
                Check(edge);
        }

        while (exposed.TryPop(out var node))
        {
            if (node == 0 || !isFirm[node])
                continue;
            isFirm[node] = false;
            foreach (var (_, edge) in grid.Incidence[node])
            {
                Check(grid.Edges[edge]);
                if (grid.ChildOf(edge) is > 0 and var child)
                    exposed.Push(child);
            }
        }

        return isFirm;
    }

    // A reclosing device would blink all that is below it, for a fault on any one feeder.
    private static bool CarriesAnything(Grid grid, in Edge edge) =>
        !edge.Element.Failure.IsEverDown
        && double.IsInfinity(edge.Element.CapacityKw)
        && edge.Device is not { Reclose.Count: > 0 }
        && (!grid.Study.Settings.UsesPowerFlow || edge.Element.Electrical == Electrical.None);
}
