using DistRel.Engine.Reporting;
using Point = DistRel.Formats.Report.DiagramLayout.Point;

namespace DistRel.Formats.Report;

/// <summary>
/// A large network at a glance, as SVG paths: a map of its lines where it has coordinates, or else each source with a
/// stroke for each of its feeders.
/// </summary>
internal sealed class OverviewLayout
{
    // A map's points are rounded to a grid of this size, which merges the lines that are too short to see.
    private const double MapSize = 1200;

    private const int Row = 20;
    private const int Stroke = 65;
    private const int Column = 230;

    private readonly NetworkOutline _network;
    private readonly DiagramParts _parts;
    private readonly ILookup<int, string> _sourcesByNode;

    public OverviewLayout(NetworkOutline network, DiagramParts parts)
    {
        _network = network;
        _parts = parts;
        var sources = network.Elements.Where(element => element.Kind == "source");
        _sourcesByNode = sources.ToLookup(source => source.To, source => source.Id);
        Paths = new string[parts.All.Length];
        var layout = new DiagramLayout(network);
        IsMap = layout.IsMap;
        if (IsMap)
            AsMap(layout.Nodes);
        else
            AsSchematic();
    }

    public bool IsMap { get; }

    /// <summary>One for each part.</summary>
    public string[] Paths { get; }

    public List<Mark> Sources { get; } = [];

    /// <summary>In a schematic, where each part's name stands.</summary>
    public List<Mark> Labels { get; } = [];

    private void AsMap(Point[] nodes)
    {
        var left = nodes.Skip(1).Min(node => node.X);
        var top = nodes.Skip(1).Min(node => node.Y);
        var scale = MapSize / nodes.Skip(1).Max(node => Math.Max(node.X - left, node.Y - top));
        (int X, int Y) OnGrid(int node) =>
            ((int)((nodes[node].X - left) * scale), (int)((nodes[node].Y - top) * scale));
        var branches = _network
            .Elements.Where(element => !element.IsOpen)
            .ToLookup(element => _parts.Owners[element.To]);
        for (var part = 0; part < Paths.Length; part++)
        {
            var lines = branches[part].Select(branch => (From: OnGrid(branch.From), To: OnGrid(branch.To)));
            var seen = lines.Where(line => line.From != line.To).Distinct();
            // A feeder that is smaller than one step of the grid is still a dot.
            var first = OnGrid(_network.Loads[_parts.All[part].Loads[0]].Node);
            var strokes = seen.Append((From: first, To: first))
                .Select(line => $"M{line.From.X} {line.From.Y}L{line.To.X} {line.To.Y}");
            Paths[part] = string.Concat(strokes);
        }

        foreach (var sources in _sourcesByNode)
            Sources.Add(new Mark(sources.First(), OnGrid(sources.Key).X, OnGrid(sources.Key).Y));
    }

    // The sources fill columns, which come out about twice as wide together as they are high.
    private void AsSchematic()
    {
        var tops = new int[_network.Nodes.Length];
        foreach (var (number, node) in _network.Nodes.Index().Skip(1))
            tops[number] = node.Parent == 0 ? number : tops[node.Parent];
        int TopOf(int part) => tops[_network.Loads[_parts.All[part].Loads[0]].Node];
        var stations = Enumerable.Range(0, Paths.Length).GroupBy(TopOf).ToList();
        var rows = Math.Max(12, (int)Math.Sqrt((Paths.Length + 2.0 * stations.Count) * Column / Row / 2));
        var x = 0;
        var row = 0;
        foreach (var station in stations)
        {
            foreach (var share in station.Chunk(rows))
            {
                if (row > 0 && row + share.Length > rows)
                {
                    x += Column;
                    row = 0;
                }

                Sources.Add(
                    new Mark(_sourcesByNode[station.Key].FirstOrDefault() ?? "", x, row * Row, share.Length * Row)
                );
                foreach (var part in share)
                {
                    row++;
                    Paths[part] = $"M{x + 5} {row * Row}h{Stroke}";
                    Labels.Add(new Mark(_parts.All[part].Name, x + Stroke + 14, row * Row));
                }

                row += 2;
            }
        }
    }

    /// <param name="Bus">In a schematic, the length of the busbar below a source.</param>
    internal sealed record Mark(string Name, int X, int Y, int Bus = 0);
}
