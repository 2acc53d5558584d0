using System.Text.RegularExpressions;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Importers.Pandapower;

/// <summary>
/// One row of a pandas table. A value that is needed and missing, or of the wrong kind, is an error that names the row.
/// </summary>
internal sealed record FrameRow(string Table, string Index, Place Place, Dictionary<string, Node> Values)
{
    public string? Text(string column) =>
        (Values.GetValueOrDefault(column) as Scalar)?.Text is { Length: > 0 } text ? text : null;

    public double? Number(string column) =>
        Text(column) is { } text
            ? Quantities.Number(text) ?? throw Error($"'{column}' must be a number, not '{Words.Shorten(text)}'")
            : null;

    public double Required(string column) => Number(column) ?? throw Error($"'{column}' is missing");

    /// <summary>The index of a row in another table, which pandas may have saved as 3.0.</summary>
    public string Reference(string column) => Nodes.Text(Required(column));

    public bool Flag(string column, bool usual) =>
        Text(column) is { } text ? Quantities.Flag(text) ?? Required(column) != 0 : usual;

    public StudyException Error(string message) => new(Place, $"{Table} {Words.Shorten(Index)}: {message}");
}

/// <summary>Reads the tables that pandas saves as JSON within JSON, by rows ("split") or by columns.</summary>
internal static partial class DataFrame
{
    public static List<FrameRow> Read(Mapping network, string name)
    {
        if (network[name] is not { } table || table is Scalar { Text: "" })
            return [];
        var inner = table is Mapping wrapper ? Member(wrapper, "_object") ?? table : table;
        var damaged = new StudyException(inner.Place, $"the table '{name}' is not one that pandas saved");
        var frame = Unpacked(inner, $"{inner.Place}, table '{name}'") as Mapping ?? throw damaged;
        FrameRow Row(Node index, IEnumerable<(string Key, Node Value)> cells) =>
            new(
                name,
                (index as Scalar ?? throw damaged).Text,
                inner.Place,
                cells.DistinctBy(cell => cell.Key).ToDictionary()
            );
        if ((frame["columns"], frame["index"], frame["data"]) is (Sequence columns, Sequence index, Sequence data))
        {
            var names = columns.Items.Select(column => (column as Scalar ?? throw damaged).Text).ToList();
            if (index.Items.Count != data.Items.Count)
                throw damaged;
            var rows = data.Items.Select(row => names.Zip((row as Sequence ?? throw damaged).Items));
            return [.. index.Items.Zip(rows, Row)];
        }

        var byIndex = new OrderedDictionary<string, List<(string Key, Node Value)>>();
        foreach (var column in frame.Entries)
        {
            foreach (var cell in (column.Value as Mapping ?? throw damaged).Entries)
            {
                byIndex.TryAdd(cell.Key, []);
                byIndex[cell.Key].Add((column.Key, cell.Value));
            }
        }

        return [.. byIndex.Select(row => Row(new Scalar(row.Key), row.Value))];
    }

    /// <summary>A value, which pandapower may have saved as JSON within a string.</summary>
    public static Node? Unpacked(Node? value, string name) =>
        value is Scalar { Text: ['{', ..] text } ? Parse(text, name) : value;

    /// <summary>Python writes NaN and Infinity where JSON has no number.</summary>
    public static Node Parse(string text, string name) => JsonReader.Read(NotANumber().Replace(text, "null"), name);

    public static Node? Member(Mapping map, string key) => Array.Find(map.Entries, entry => entry.Key == key).Value;

    [GeneratedRegex(@"(?<=[:\[,]\s{0,40})(NaN|-?Infinity)(?=\s*[,\]}])")]
    private static partial Regex NotANumber();
}
