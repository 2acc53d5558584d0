namespace DistRel.Engine.Network;

/// <summary>
/// The shortest closed paths from the sources, and a numbering of the nodes in which every subtree is one range. Parts
/// with no supply in the normal state, such as a line open at both ends, hang from the root by no edge and are numbered
/// last.
/// </summary>
internal sealed class SpanningTree
{
    public SpanningTree(Wiring wiring)
    {
        var count = wiring.NodeNames.Count;
        var closed = Wiring.Incidence(count, wiring.Edges, edge => !wiring.Edges[edge].IsTie);
        var parent = new int[count];
        var seen = new bool[count];
        var order = new List<int>(count);
        ParentEdge = new int[count];
        for (int start = 0, next = 0; start < count; start++)
        {
            if (seen[start])
                continue;
            seen[start] = true;
            ParentEdge[start] = -1;
            for (order.Add(start); next < order.Count; next++)
            {
                foreach (var (node, index) in closed[order[next]])
                {
                    var edge = wiring.Edges[index];
                    var child = edge.Across(node);
                    if (seen[child] || !edge.CarriesFrom(node))
                        continue;
                    seen[child] = true;
                    parent[child] = node;
                    ParentEdge[child] = index;
                    order.Add(child);
                }
            }

            if (start == 0)
                SuppliedCount = order.Count;
        }

        Size = new int[count];
        for (var i = count - 1; i > 0; i--)
            Size[parent[order[i]]] += ++Size[order[i]];
        Size[0]++;

        Number = new int[count];
        var used = new int[count];
        foreach (var node in order.Skip(1))
        {
            Number[node] = Number[parent[node]] + 1 + used[parent[node]];
            used[parent[node]] += Size[node];
        }
    }

    /// <summary>These three are indexed by the wiring's node numbers.</summary>
    public int[] Number { get; }

    public int[] ParentEdge { get; }
    public int[] Size { get; }

    /// <summary>The nodes with a <see cref="Number"/> below this one have supply in the normal state.</summary>
    public int SuppliedCount { get; }
}
