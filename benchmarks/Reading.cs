using System.Text.Json;
using DistRel.Formats.Documents;
using DistRel.Formats.Studies;
using DistRel.Formats.Tables;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO.Esri;
using NetTopologySuite.IO.Esri.Dbf.Fields;
using NetTopologySuite.IO.Esri.Shapefiles.Writers;

namespace DistRel.Benchmarks;

/// <summary>The time to read a mapped table of 100,000 rows and of a million, in each of its forms.</summary>
internal static class Reading
{
    /// <summary>The argument with which this program only times the reading of a study.</summary>
    public const string ReadAlone = "--read-alone";

    private static readonly string[] Header = ["CODE", "A", "B", "METRES"];

    public static async Task Run(Bench bench)
    {
        foreach (var name in (string[])["lines.csv", "lines.geojson", "lines.shp", "lines.xlsx"])
        {
            var small = await Read(Path.Combine(bench.Folder, name), 100_000);
            var large = await Read(Path.Combine(bench.Folder, name), 1_000_000);
            var from = $"{SecondsOf(small):N1} s and {SecondsOf(large):N1} s, {large.PeakMegabytes:N0} MB";
            Bench.AtMost($"Reading ten times the rows of {name}", 15, SecondsOf(large) / SecondsOf(small), from);
        }
    }

    public static void TimeReading(string path)
    {
        // Processor time, which other work on the machine disturbs least.
        var before = Environment.CpuUsage.TotalTime;
        StudyDocument.Load(path, new TextFiles(new Problems()), []);
        Console.WriteLine($"{{\"seconds\": {(Environment.CpuUsage.TotalTime - before).TotalSeconds}}}");
    }

    private static double SecondsOf(Measured run) => (double)run.Json["seconds"]!;

    private static async Task<Measured> Read(string path, int rows)
    {
        Write(path, rows);
        var study = Path.ChangeExtension(path, ".yaml");
        await File.WriteAllTextAsync(
            study,
            $$"""
            format: 1
            components:
              - table: {{Path.GetFileName(path)}}
                each: {id: "L{CODE}", from: "{A}", to: "{B}", length_km: "{METRES} m"}
            """
        );
        return await Measured.Run(Environment.ProcessPath!, ReadAlone, study);
    }

    private static object[] Row(int i) => [i, $"N{i / 2}", $"N{i}", 10.5 + i % 900];

    private static void Write(string path, int rows)
    {
        var numbers = Enumerable.Range(1, rows);
        if (Path.GetExtension(path) == ".shp")
        {
            WriteShapefile(path, numbers);
            return;
        }

        using var file = File.Create(path);
        var table = new Table("lines", Header, numbers.Select(Row));
        if (Path.GetExtension(path) == ".csv")
            table.WriteCsv(file);
        else if (Path.GetExtension(path) == ".xlsx")
            Workbook.Write(file, [table]);
        else
            JsonSerializer.Serialize(file, new { type = "FeatureCollection", features = numbers.Select(Feature) });
    }

    private static object Feature(int i)
    {
        int[][] coordinates =
        [
            [i / 2, 0],
            [i, 0],
        ];
        return new { properties = Header.Zip(Row(i)).ToDictionary(), geometry = new { coordinates } };
    }

    private static void WriteShapefile(string path, IEnumerable<int> numbers)
    {
        DbfField[] fields =
        [
            new DbfNumericInt32Field("CODE"),
            new DbfCharacterField("A", 10),
            new DbfCharacterField("B", 10),
            new DbfNumericDoubleField("METRES"),
        ];
        using var writer = Shapefile.OpenWrite(path, new ShapefileWriterOptions(ShapeType.PolyLine, fields));
        foreach (var i in numbers)
        {
            foreach (var (field, value) in fields.Zip(Row(i)))
                field.Value = value;
            writer.Geometry = new MultiLineString([new LineString([new Coordinate(i / 2, 0), new Coordinate(i, 0)])]);
            writer.Write();
        }
    }
}
