using DistRel.Engine.Reporting;

namespace DistRel.Formats.Report;

/// <summary>Places nodes and loads, in pixels at the natural size, with y downwards.</summary>
internal sealed class DiagramLayout
{
    private const double Row = 38;
    private const double Branch = 90;
    private const double Device = 38;
    private const double Stub = 30;

    private readonly NetworkOutline _network;

    public DiagramLayout(NetworkOutline network)
    {
        _network = network;
        Nodes = new Point[network.Nodes.Length];
        Loads = new Point[network.Loads.Length];
        static Point? PlaceOf(OutlineNode node) => node.Position is { } at ? new Point(at.X, -at.Y) : null;
        var known = Array.ConvertAll(network.Nodes, PlaceOf);
        var named = network.Nodes.Count(node => node.Name is not null);
        IsMap = known.Count(at => at is not null) * 3 >= named && known.OfType<Point>().Distinct().Skip(1).Any();
        if (IsMap)
            FromCoordinates(known);
        else
            AsTree();
    }

    /// <summary>Whether the study's coordinates are used, which takes them for a third of its nodes.</summary>
    public bool IsMap { get; }

    public Point[] Nodes { get; }
    public Point[] Loads { get; }

    private int ParentOf(int node) => _network.Nodes[node].Parent;

    // Supply runs from left to right. A node's longest branch stays on its row, and the others drop below all of that
    // one, so no two branches of the tree cross.
    private void AsTree()
    {
        var loadsAt = _network.Loads.CountBy(load => load.Node).ToDictionary();
        var rows = new int[Nodes.Length];
        var depthBelow = new int[Nodes.Length];
        var nextLoadRow = new int[Nodes.Length];
        for (var node = Nodes.Length - 1; node > 0; node--)
        {
            var parent = ParentOf(node);
            nextLoadRow[node] = rows[node];
            rows[node] = Math.Max(1, rows[node] + loadsAt.GetValueOrDefault(node));
            rows[parent] += rows[node];
            depthBelow[parent] = Math.Max(depthBelow[parent], depthBelow[node] + 1);
        }

        var rowsBelowParent = new int[Nodes.Length];
        foreach (var children in Enumerable.Range(1, Nodes.Length - 1).GroupBy(ParentOf))
        {
            var used = 0;
            foreach (var child in children.OrderByDescending(child => children.Key == 0 ? 0 : depthBelow[child]))
            {
                rowsBelowParent[child] = used;
                used += rows[child];
            }
        }

        var firstRow = new int[Nodes.Length];
        for (var node = 1; node < Nodes.Length; node++)
        {
            var parent = ParentOf(node);
            var step = _network.Nodes[node].IsBehindDevice ? Device : Branch;
            firstRow[node] = firstRow[parent] + rowsBelowParent[node];
            Nodes[node] = new Point(parent == 0 ? 0 : Nodes[parent].X + step, firstRow[node] * Row);
        }

        foreach (var (load, (_, node, _)) in _network.Loads.Index())
            Loads[load] = new Point(Nodes[node].X + Stub, (firstRow[node] + nextLoadRow[node]++) * Row);
    }

    // A node with no coordinates lies a quarter of the way to the next one below that has them, or else just beside its
    // parent.
    private void FromCoordinates(Point?[] known)
    {
        var points = known.OfType<Point>().ToList();
        var left = points.Min(at => at.X);
        var top = points.Min(at => at.Y);
        var spacing = points.Max(at => Math.Max(at.X - left, at.Y - top)) / Math.Sqrt(points.Count);
        var scale = Branch / (MedianLength(known) ?? spacing);
        Point? Scaled(Point? at) => at is var (x, y) ? new Point((x - left) * scale, (y - top) * scale) : null;
        var below = Array.ConvertAll(known, Scaled);
        for (var node = Nodes.Length - 1; node > 0; node--)
            below[ParentOf(node)] ??= below[node];
        for (var node = 1; node < Nodes.Length; node++)
        {
            var from = ParentOf(node) == 0 ? below[node] ?? default : Nodes[ParentOf(node)];
            if (below[node] is not { } to)
                Nodes[node] = new Point(from.X + 6, from.Y + 6);
            else if (known[node] is null)
                Nodes[node] = new Point(from.X + (to.X - from.X) / 4, from.Y + (to.Y - from.Y) / 4);
            else
                Nodes[node] = to;
        }

        var placed = new int[Nodes.Length];
        foreach (var (load, (_, node, _)) in _network.Loads.Index())
            Loads[load] = new Point(Nodes[node].X + 12 + 16 * placed[node]++, Nodes[node].Y + 16);
    }

    private double? MedianLength(Point?[] known)
    {
        double LengthOf(OutlineElement element) =>
            known[element.From] is { } a && known[element.To] is { } b ? double.Hypot(a.X - b.X, a.Y - b.Y) : 0;
        var lengths = _network.Elements.Select(LengthOf).Where(length => length > 0).Order().ToList();
        return lengths.Count > 0 ? lengths[lengths.Count / 2] : null;
    }

    internal readonly record struct Point(double X, double Y);
}
