using System.IO.Compression;
using System.Text.Json;
using DistRel.Engine.Reporting;
using DistRel.Engine.Results;

namespace DistRel.Formats.Report;

/// <summary>
/// A large network as the page takes it: an overview, and each feeder's own diagram, packed until it is asked for.
/// </summary>
internal static class OverviewData
{
    // This keeps the page to some tens of megabytes. The feeders with the highest SAIDI come first.
    private const int MostElementsPacked = 500_000;

    private const int CausesListed = 3;

    public static object Of(NetworkOutline network, StudyResult result, string[] keys)
    {
        var parts = new DiagramParts(network);
        var layout = new OverviewLayout(network, parts);
        var feeders = result.Feeders.ToLookup(feeder => feeder.Name);
        GroupResult? FeederOf(int part) => feeders[parts.All[part].Feeder].FirstOrDefault();
        var numbers = Enumerable.Range(0, parts.All.Length);
        var packed = Pack(parts, numbers.OrderByDescending(part => FeederOf(part)?.Indices["saidi"].Mean), result);
        object Part(int part) =>
            new
            {
                parts.All[part].Name,
                FeederOf(part)?.Customers,
                Values = keys.Select(key => FeederOf(part)?.Indices[key].Mean ?? 0),
                Path = layout.Paths[part],
                Packed = packed[part],
            };
        return new
        {
            layout.IsMap,
            layout.Sources,
            layout.Labels,
            Parts = numbers.Select(Part),
        };
    }

    // Null for those that find no room.
    private static byte[]?[] Pack(DiagramParts parts, IEnumerable<int> inOrder, StudyResult result)
    {
        var loads = result.Loads.ToLookup(load => load.Load.Id);
        var packed = new byte[]?[parts.All.Length];
        var elements = 0;
        foreach (var part in inOrder.TakeWhile(_ => elements < MostElementsPacked))
        {
            var outline = parts.OutlineOf(part);
            elements += outline.Elements.Length;
            var own = outline.Loads.Select(load =>
                ChartData.Load(loads[load.Id].First(), CausesListed, withYears: false)
            );
            using var bytes = new MemoryStream();
            using (var zip = new GZipStream(bytes, CompressionLevel.Optimal))
                JsonSerializer.Serialize(zip, new { Network = DiagramData.Of(outline), Loads = own }, PageJson.Options);
            packed[part] = bytes.ToArray();
        }

        return packed;
    }
}
