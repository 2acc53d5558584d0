using System.Text;
using NetTopologySuite.Features;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO.Esri;

namespace DistRel.Tests.Formats;

/// <summary>A utility's two lines, as it might save them, and the study that maps them.</summary>
internal static class Layers
{
    public const string Csv = """
        CODE,NODE_A,NODE_B,METRES,GEAR,STATE
        1,SUB,Żory,1500.5,29,in use
        2,Żory,{CODE},250,22,in use
        3,SUB,OLD,900,99,removed
        """;

    // The second line is drawn from its far end.
    public const string GeoJson = """
        {"type": "FeatureCollection", "features": [
        {"properties": {"CODE": 1.0, "NODE_A": "SUB", "NODE_B": "Żory", "METRES": 1500.5,
                        "GEAR": 29, "STATE": "in use"},
         "geometry": {"type": "MultiLineString", "coordinates": [[[0, 0], [1, 1]], [[1, 1], [3, 4, 90]]]}},
        {"properties": {"STATE": "in use", "CODE": 2, "NODE_A": "Żory", "NODE_B": "{CODE}", "METRES": 250,
                        "GEAR": "22"},
         "geometry": {"type": "LineString", "coordinates": [[5, 6], [3, 4]]}},
        {"properties": {"CODE": 3, "STATE": "removed", "GEAR": null}, "geometry": null}]}
        """;

    public static string Study(string table) =>
        $$"""
            format: 1
            name: valley
            types: {overhead: {failure_rate_per_km: 0.1, repair: 4h} }
            sources: [{id: GRID, node: SUB}]
            components:
              - table: {{table}}
                where: {STATE: in use}
                each:
                  id: "L{CODE}"
                  type: overhead
                  from: "{NODE_A}"
                  to: {NODE_B}
                  length_km: "{METRES} m"
                  from_device: "{GEAR}"
                translate: {GEAR: {29: breaker, 22: fuse} }
            loads: [{id: P, node: "{CODE}", annual_kwh: 876000}]

            """;

    public static void WriteShapefile(string path, Encoding encoding)
    {
        Coordinate[][] shapes =
        [
            [new(0, 0), new(1, 1), new(3, 4)],
            [new(5, 6), new(3, 4)],
            [new(0, 0), new(9, 9)],
        ];
        var rows = Csv.ReplaceLineEndings("\n").Split('\n').Select(row => row.Split(',')).ToList();
        object Value(string cell) => double.TryParse(cell, out var number) ? number : cell;
        AttributesTable Attributes(string[] row) => new(rows[0].Zip(row.Select(Value)).ToDictionary());
        var features = rows.Skip(1).Zip(shapes, (row, shape) => new Feature(new LineString(shape), Attributes(row)));
        Shapefile.WriteAllFeatures(features, path, encoding: encoding);
    }
}
