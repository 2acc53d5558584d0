using System.Text.Json;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Tables;

/// <summary>A GeoJSON feature collection as a table: a row for each feature and a column for each property.</summary>
internal static class GeoJsonLayer
{
    private static readonly JsonDocumentOptions Options = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = Limits.Nesting,
    };

    public static bool Recognises(string text) =>
        text.AsSpan().TrimStart().StartsWith('{') && text.Contains("\"FeatureCollection\"", StringComparison.Ordinal);

    public static Sheet Read(string text, string file)
    {
        try
        {
            using var json = JsonDocument.Parse(text, Options);
            if (Member(json.RootElement, "features") is not { ValueKind: JsonValueKind.Array } features)
                throw new StudyException(new Place(file, 1), "this is not GeoJSON with a list of 'features'");
            return SheetOf(features, file);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            var line = (int)((error as JsonException)?.LineNumber ?? 0) + 1;
            var cause = Words.Printable(error.Message.Split(" LineNumber:")[0]);
            throw new StudyException(new Place(file, line), $"this is not valid JSON: {cause}");
        }
    }

    private static Sheet SheetOf(JsonElement features, string file)
    {
        var columns = new OrderedDictionary<string, int>();
        List<SheetRow> rows = [default];
        foreach (var feature in features.EnumerateArray())
        {
            var cells = new List<string>(columns.Count);
            foreach (var (name, value) in Properties(feature))
            {
                columns.TryAdd(name, columns.Count);
                var column = columns[name];
                while (cells.Count <= column)
                    cells.Add("");
                cells[column] = TextOf(value);
            }

            if ((long)rows.Count * columns.Count > Limits.TableCells)
                throw new StudyException(
                    new Place(file, 0),
                    $"the layer has more than the limit of {Limits.TableCells:N0} cells"
                );
            rows.Add(new SheetRow(rows.Count, [.. cells]) { Shape = ShapeOf(feature) });
        }

        rows[0] = new SheetRow(0, [.. columns.Keys]);
        return new Sheet($"{file}[features]", rows, null) { IsLayer = true };
    }

    // A feature's own id is the column 'id', unless a property has that name.
    private static IEnumerable<(string Name, JsonElement Value)> Properties(JsonElement feature)
    {
        var properties = Member(feature, "properties");
        if (properties.ValueKind == JsonValueKind.Object)
        {
            foreach (var property in properties.EnumerateObject())
                yield return (property.Name.Trim(), property.Value);
        }

        var id = Member(feature, "id");
        if (id.ValueKind != JsonValueKind.Undefined && Member(properties, "id").ValueKind == JsonValueKind.Undefined)
            yield return ("id", id);
    }

    private static string TextOf(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.String => value.GetString()!.Trim(),
            JsonValueKind.Null => "",
            JsonValueKind.Number => Cells.WithoutZeroDecimals(value.GetRawText()),
            _ => value.GetRawText(),
        };

    private static Shape? ShapeOf(JsonElement feature)
    {
        var coordinates = Member(Member(feature, "geometry"), "coordinates");
        return EndOf(coordinates, 0) is { } first && EndOf(coordinates, ^1) is { } last ? new Shape(first, last) : null;
    }

    private static (double X, double Y)? EndOf(JsonElement list, Index end)
    {
        if (list.ValueKind != JsonValueKind.Array || list.GetArrayLength() == 0)
            return null;
        if (list[0].ValueKind == JsonValueKind.Array)
            return EndOf(list[end.GetOffset(list.GetArrayLength())], end);
        var isPoint = list.GetArrayLength() >= 2 && list.EnumerateArray().All(x => x.ValueKind == JsonValueKind.Number);
        return isPoint && list[0].TryGetDouble(out var x) && list[1].TryGetDouble(out var y) ? (x, y) : null;
    }

    private static JsonElement Member(JsonElement owner, string name) =>
        owner.ValueKind == JsonValueKind.Object && owner.TryGetProperty(name, out var member) ? member : default;
}
