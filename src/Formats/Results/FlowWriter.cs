using System.Text.Json;
using DistRel.Engine.Reporting;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Results;

/// <summary>Writes a power flow as JSON and as tables, which have the same keys.</summary>
internal static class FlowWriter
{
    private static readonly (string Key, Func<NodeFlow, double?> Value)[] OfNodes =
    [
        ("voltage_pu", node => node.VoltagePu),
        ("nominal_kv", node => node.NominalKv),
    ];

    private static readonly (string Key, Func<ElementFlow, double?> Value)[] OfElements =
    [
        ("amps", element => element.Amps),
        ("loading", element => element.Loading),
        ("kw", element => element.Kw),
        ("kvar", element => element.Kvar),
        ("losses_kw", element => element.LossKw),
        ("tap", element => element.Tap),
    ];

    public static void Write(Stream stream, FlowResult flow)
    {
        using (var lines = new JsonLines(stream))
        {
            void Elements(string name, ElementFlow[] elements) =>
                lines.Object(name, elements, each =>
                    lines.Line(each.Element.Id, Values(each, OfElements), WriteValues)
                );
            lines.Json.WriteStartObject();
            lines.Json.WriteString("study", flow.Study.Name);
            lines.Json.WriteNumber("load_kw", flow.LoadKw);
            lines.Json.WriteNumber("losses_kw", flow.LossesKw);
            lines.Object("nodes", flow.Nodes, node => lines.Line(node.Name, Values(node, OfNodes), WriteValues));
            Elements("sources", flow.Sources);
            Elements("components", flow.Components);
            lines.Json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    public static Table[] TablesOf(FlowResult flow) =>
        [
            new Table(
                "flow_nodes",
                ["node", .. OfNodes.Select(column => column.Key)],
                flow.Nodes.Select(node => Cells(node, OfNodes).Prepend(node.Name))
            ),
            new Table(
                "flow_components",
                ["id", "kind", .. OfElements.Select(column => column.Key)],
                flow.Sources.Concat(flow.Components)
                    .Select(each => Cells(each, OfElements).Prepend(each.Element.Cause).Prepend(each.Element.Id))
            ),
        ];

    // Adding zero turns a negative zero into a plain one.
    private static IEnumerable<(string Key, double? Value)> Values<T>(
        T row,
        (string Key, Func<T, double?> Value)[] columns
    ) => columns.Select(column => (column.Key, column.Value(row) + 0.0));

    private static IEnumerable<object?> Cells<T>(T row, (string Key, Func<T, double?> Value)[] columns) =>
        Values(row, columns).Select(each => (object?)each.Value);

    private static void WriteValues(Utf8JsonWriter json, IEnumerable<(string Key, double? Value)> values)
    {
        json.WriteStartObject();
        foreach (var (key, value) in values.Where(each => each.Value is not null))
            json.WriteNumber(key, value!.Value);
        json.WriteEndObject();
    }
}
