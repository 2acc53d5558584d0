using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Tables;

/// <summary>Works out where the diagram draws each node, from the shapes of the entries that end on it.</summary>
internal sealed class MapPositions
{
    private readonly List<(string From, string To, Shape Shape, Place Place)> _lines = [];
    private readonly List<(string Node, (double X, double Y) Point, Place Place)> _points = [];

    /// <summary>Notes an entry's shape. An entry of 'nodes' that has no coordinates gets them from it.</summary>
    public Mapping Note(Mapping entry, string section, Shape shape)
    {
        string? Text(string field) => (entry[field] as Scalar)?.Text;
        double[] coordinates = [shape.First.X, shape.First.Y, shape.Last.X, shape.Last.Y];
        if (!Array.TrueForAll(coordinates, value => Math.Abs(value) <= Quantities.Largest))
            return entry;
        if (section == "nodes" && Text("id") is { } id && entry["x"] is null && entry["y"] is null)
            return PositionOf(id, shape.First, entry.Place);
        var from = Text("from") ?? Text("node");
        var to = Text("to");
        if (from is not null && to is not null && shape.First != shape.Last)
            _lines.Add((from, to, shape, entry.Place));
        else
            _points.AddRange(new[] { from, to }.OfType<string>().Select(node => (node, shape.First, entry.Place)));
        return entry;
    }

    /// <summary>Adds the positions to the study's 'nodes'. Those that it gives itself stay as they are.</summary>
    public Mapping AddTo(Mapping document)
    {
        if (_lines.Count + _points.Count == 0 || document["nodes"] is not (null or Sequence or Scalar { Text: "" }))
            return document;
        var nodes = (document["nodes"] as Sequence)?.Items.ToList() ?? [];
        var placed = nodes.Select(node => ((node as Mapping)?["id"] as Scalar)?.Text).ToHashSet();
        foreach (var (node, point, place) in EndsOfLines().Concat(_points))
        {
            if (placed.Add(node))
                nodes.Add(PositionOf(node, point, place));
        }

        return document.WithField("nodes", new Sequence(nodes, document.Place));
    }

    private static Mapping PositionOf(string node, (double X, double Y) point, Place place) =>
        Nodes.Map(place, ("id", node), ("x", point.X), ("y", point.Y));

    // A line may be drawn from either end. A node is at the point that the lines which meet there have in common.
    private IEnumerable<(string Node, (double X, double Y) Point, Place Place)> EndsOfLines()
    {
        var counts = new Dictionary<(string Node, (double X, double Y) Point), int>();
        foreach (var (from, to, (first, last), _) in _lines)
        {
            foreach (var end in new[] { (from, first), (from, last), (to, first), (to, last) })
                counts[end] = counts.GetValueOrDefault(end) + 1;
        }

        foreach (var (from, to, (first, last), place) in _lines)
        {
            var isReversed = counts[(from, last)] + counts[(to, first)] > counts[(from, first)] + counts[(to, last)];
            yield return (from, isReversed ? last : first, place);
            yield return (to, isReversed ? first : last, place);
        }
    }
}
