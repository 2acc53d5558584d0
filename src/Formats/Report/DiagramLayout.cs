using DistRel.Engine.Network;

namespace DistRel.Formats.Report;

/// <summary>Places nodes and loads, in pixels at the natural size, with y downwards.</summary>
internal sealed class DiagramLayout
{
    private const double Row = 38;
    private const double Branch = 90;
    private const double Device = 38;
    private const double Stub = 30;

    private readonly Grid _grid;

    public DiagramLayout(Grid grid)
    {
        _grid = grid;
        Nodes = new (double, double)[grid.NodeCount];
        Loads = new (double, double)[grid.Loads.Length];
        var given = grid.Study.Positions.DistinctBy(position => position.Node).ToDictionary(position => position.Node);
        var known = Array.ConvertAll(grid.NodeNames, (double X, double Y)? (name) =>
            name is not null && given.TryGetValue(name, out var at) ? (at.X, -at.Y) : null
        );
        double[] lengths =
        [
            .. grid
                .Edges.Select(edge =>
                    (known[edge.From], known[edge.To]) is ({ } a, { } b) ? double.Hypot(a.X - b.X, a.Y - b.Y) : 0
                )
                .Where(length => length > 0)
                .Order(),
        ];
        IsMap =
            known.Count(at => at is not null) * 3 >= grid.NodeNames.Count(name => name is not null)
            && known.OfType<(double, double)>().Distinct().Skip(1).Any();
        if (IsMap)
            FromCoordinates(known, lengths.Length > 0 ? lengths[lengths.Length / 2] : null);
        else
            AsTree();
    }

    /// <summary>Whether the study's coordinates are used, which takes them for a third of its nodes.</summary>
    public bool IsMap { get; }

    public (double X, double Y)[] Nodes { get; }
    public (double X, double Y)[] Loads { get; }

    // Supply runs from left to right. A node's longest branch stays on its row, and the others drop below all of that
    // one, so no two branches of the tree cross.
    private void AsTree()
    {
        var rows = new int[Nodes.Length];
        var reach = new int[Nodes.Length];
        var next = new int[Nodes.Length];
        var firstRow = new int[Nodes.Length];
        var loadRow = new int[Nodes.Length];
        for (var node = Nodes.Length - 1; node > 0; node--)
        {
            var parent = _grid.Parent[node];
            var below = rows[node];
            loadRow[node] = below;
            rows[node] = Math.Max(1, below + _grid.LoadsAt[node].Length);
            rows[parent] += rows[node];
            reach[parent] = Math.Max(reach[parent], reach[node] + 1);
        }

        foreach (var family in Enumerable.Range(1, Nodes.Length - 1).GroupBy(node => _grid.Parent[node]))
        {
            var used = 0;
            foreach (var child in family.OrderByDescending(child => family.Key == 0 ? 0 : reach[child]))
            {
                next[child] = used;
                used = used + rows[child];
            }
        }

        for (var node = 1; node < Nodes.Length; node++)
        {
            var parent = _grid.Parent[node];
            var edge = _grid.ParentEdge[node];
            firstRow[node] = firstRow[parent] + next[node];
            Nodes[node] = (
                parent == 0 ? 0 : Nodes[parent].X + (_grid.Edges[edge].Device is null ? Branch : Device),
                firstRow[node] * Row
            );
        }

        foreach (var (load, (node, _)) in _grid.LoadsAt.All.Index())
            Loads[load] = (Nodes[node].X + Stub, (firstRow[node] + loadRow[node]++) * Row);
    }

    // A node with no coordinates lies a quarter of the way to the next one below that has them, or else just beside its
    // parent.
    private void FromCoordinates((double X, double Y)?[] known, double? usualLength)
    {
        var points = known.OfType<(double X, double Y)>().ToList();
        var left = points.Min(at => at.X);
        var top = points.Min(at => at.Y);
        var scale =
            Branch / (usualLength ?? points.Max(at => Math.Max(at.X - left, at.Y - top)) / Math.Sqrt(points.Count));
        var below = Array.ConvertAll(known, (double X, double Y)? (at) =>
            at is var (x, y) ? ((x - left) * scale, (y - top) * scale) : null
        );
        for (var node = Nodes.Length - 1; node > 0; node--)
            below[_grid.Parent[node]] ??= below[node];
        for (var node = 1; node < Nodes.Length; node++)
        {
            var from = _grid.Parent[node] == 0 ? below[node] ?? (0, 0) : Nodes[_grid.Parent[node]];
            Nodes[node] =
                below[node] is not { } to ? (from.X + 6, from.Y + 6)
                : known[node] is null ? (from.X + (to.X - from.X) / 4, from.Y + (to.Y - from.Y) / 4)
                : to;
        }

        var placed = new int[Nodes.Length];
        foreach (var (load, (node, _)) in _grid.LoadsAt.All.Index())
            Loads[load] = (Nodes[node].X + 12 + 16 * placed[node]++, Nodes[node].Y + 16);
    }
}
