using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>
/// A set of de-energized nodes, as marks on the tree: each mark turns its subtree de-energized, or energized again,
/// down to the next mark. Its size follows the number of open points, not the number of nodes.
/// </summary>
internal sealed class DeenergizedNodes
{
    public static readonly DeenergizedNodes None = new([]);

    private DeenergizedNodes((int Node, bool Deenergized)[] marks) => Marks = marks;

    /// <summary>In rising order. Nested marks alternate, and the outermost are de-energized.</summary>
    public (int Node, bool Deenergized)[] Marks { get; }

    /// <param name="nodes">Every node whose state may differ from its parent's. Sorted in place.</param>
    public static DeenergizedNodes Of(Grid grid, List<int> nodes, Func<int, bool> isDeenergized)
    {
        nodes.Sort();
        var marks = nodes.Count <= 64 ? stackalloc (int, bool)[nodes.Count] : new (int, bool)[nodes.Count];
        var open = nodes.Count <= 64 ? stackalloc int[nodes.Count] : new int[nodes.Count];
        var depth = 0;
        var count = 0;
        foreach (var node in nodes)
        {
            while (depth > 0 && !grid.Holds(open[depth - 1], node))
                depth--;
            var deenergized = isDeenergized(node);
            if (deenergized == (depth % 2 == 1))
                continue;
            marks[count++] = (node, deenergized);
            open[depth++] = node;
        }

        return count == 0 ? None : new DeenergizedNodes([.. marks[..count]]);
    }

    /// <summary>The nearest mark at or above the node; the root, energized, where there is none.</summary>
    public (int Node, bool Deenergized) Over(Grid grid, int node)
    {
        for (var i = Marks.Length - 1; i >= 0; i--)
        {
            if (grid.Holds(Marks[i].Node, node))
                return Marks[i];
        }

        return (0, false);
    }

    public DeenergizedNodes Intersect(Grid grid, DeenergizedNodes other) =>
        Of(grid, [.. Marks.Concat(other.Marks).Select(mark => mark.Node)], node =>
            Over(grid, node).Deenergized && other.Over(grid, node).Deenergized
        );

    public RangeSet Loads(Grid grid)
    {
        var toggles = Marks.Length <= 32 ? stackalloc int[2 * Marks.Length] : new int[2 * Marks.Length];
        for (var i = 0; i < Marks.Length; i++)
        {
            toggles[2 * i] = grid.LoadsAt.First(Marks[i].Node);
            toggles[2 * i + 1] = grid.LoadsAt.First(grid.End[Marks[i].Node]);
        }

        toggles.Sort();
        return RangeSet.FromToggles(toggles);
    }
}
