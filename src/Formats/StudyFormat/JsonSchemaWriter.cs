using System.Text.Encodings.Web;
using System.Text.Json.Nodes;

namespace DistRel.Formats.StudyFormat;

/// <summary>
/// The JSON Schema of the study file, for editors, made from the <see cref="Schema"/> that the reader goes by.
/// </summary>
internal static class JsonSchemaWriter
{
    public static string Write()
    {
        var study = ObjectOf(Schema.Study, "format", "sources", "loads");
        study.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        study.Insert(1, "title", "DistRel study");
        var definitions = new JsonObject
        {
            ["time"] = AnyOf(Typed("number", "string"), ObjectOf(Schema.Distribution, "distribution")),
            ["device"] = AnyOf(Choices(Schema.DeviceKinds), Typed("string"), ObjectOf(Schema.EndDevice)),
            ["table"] = ObjectOf(Schema.MappedTable, "table"),
        };
        foreach (var (section, (fields, isNamed)) in Schema.Tables)
            definitions[section] = ObjectOf(fields, !isNamed && fields.Fields.ContainsKey("id") ? ["id"] : []);
        definitions["profiles"] = AnyOf(
            definitions["profiles"]!.DeepClone().AsObject(),
            ListOf(Typed("number")),
            Typed("string")
        );
        study["definitions"] = definitions;
        return study.ToJsonString(
                new()
                {
                    WriteIndented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            ) + "\n";
    }

    private static JsonObject ObjectOf(FieldSet set, params string[] required) =>
        new()
        {
            ["type"] = "object",
            ["required"] = Strings(required),
            ["additionalProperties"] = false,
            ["properties"] = new JsonObject(
                set.Fields.Values.Select(field =>
                {
                    var schema = Of(set, field);
                    schema.Insert(0, "description", field.Meaning);
                    return KeyValuePair.Create<string, JsonNode?>(field.Name, schema);
                })
            ),
        };

    private static JsonObject Of(FieldSet owner, Field field) =>
        field.Kind switch
        {
            ValueKind.Text => Typed("string", "number"),
            ValueKind.Number => new JsonObject() { ["type"] = "number", ["minimum"] = 0 },
            ValueKind.Signed => Typed("number"),
            ValueKind.Probability => new JsonObject()
            {
                ["type"] = Strings("number", "string"),
                ["minimum"] = 0,
                ["maximum"] = 1,
                ["pattern"] = "%$",
            },
            ValueKind.Whole => new JsonObject() { ["type"] = Strings("integer", "string"), ["minimum"] = 0 },
            ValueKind.Flag => Typed("boolean"),
            ValueKind.Time => owner == Schema.Distribution ? Typed("number", "string") : AnyOf(Reference("time")),
            ValueKind.Choice => Choices(field.Choices),
            ValueKind.Device => AnyOf(Reference("device")),
            ValueKind.Shots => ListOf(ObjectOf(Schema.Shot, "dead_time", "clears")),
            ValueKind.Costs => MapOf(Typed("number")),
            ValueKind.Numbers => AnyOf(ListOf(Typed("number")), Typed("number")),
            _ => Section(field.Name),
        };

    private static JsonObject Section(string name) =>
        name switch
        {
            "profiles" => AnyOf(MapOf(Reference(name)), Typed("string")),
            _ when Schema.Tables.TryGetValue(name, out var table) => TableSection(name, table.IsNamed),
            "settings" => ObjectOf(Schema.Settings),
            "thresholds" => ObjectOf(Schema.Thresholds),
            "simulation" => ObjectOf(Schema.Simulation),
            "weather" => ObjectOf(Schema.Weather, "normal", "adverse"),
            "sweep" => ObjectOf(Schema.Sweep),
            "optimize" => ObjectOf(OptimizeSchema.Section),
            "options" => ListOf(ObjectOf(OptimizeSchema.Option, "name")),
            "at" => Typed("array", "object", "string", "number"),
            "vary" => MapOf(AnyOf(Typed("array"), ObjectOf(Schema.Range, "from", "to", "step"))),
            "scenarios" => ListOf(ObjectOf(Schema.Scenario, "name")),
            "add" => ObjectOf(Schema.Additions),
            "set" or "each" or "where" => Typed("object"),
            "translate" => MapOf(Typed("object")),
            "remove" => Typed("array", "string"),
            _ => Typed("number", "string"),
        };

    private static JsonObject TableSection(string name, bool isNamed) =>
        isNamed
            ? AnyOf(MapOf(Reference(name)), ListOf(Reference("table")), Typed("string"))
            : AnyOf(ListOf(AnyOf(Reference(name), Reference("table"))), Reference("table"), Typed("string"));

    private static JsonArray Strings(params string[] items) => [.. items.Select(item => (JsonNode)item)];

    private static JsonObject Typed(params string[] types) =>
        new() { ["type"] = types is [var only] ? only : Strings(types) };

    private static JsonObject Choices(string[] choices) => new() { ["enum"] = Strings(choices) };

    private static JsonObject AnyOf(params JsonObject[] options) => new() { ["anyOf"] = new JsonArray(options) };

    private static JsonObject ListOf(JsonObject item) => new() { ["type"] = "array", ["items"] = item };

    private static JsonObject MapOf(JsonObject value) =>
        new() { ["type"] = "object", ["additionalProperties"] = value };

    private static JsonObject Reference(string name) => new() { ["$ref"] = $"#/definitions/{name}" };
}
