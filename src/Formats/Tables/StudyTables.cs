using System.Globalization;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Tables;

/// <summary>
/// The sections of a checked study as tables, which <see cref="TableReader"/> reads back to the same study.
/// </summary>
internal static class StudyTables
{
    public static IEnumerable<Table> Of(Mapping document) =>
        Schema.Tables.Keys.Select(section => TableOf(section, document[section])).OfType<Table>();

    public static IEnumerable<Table> WithStudySheet(Mapping document)
    {
        var tables = Of(document).ToList();
        var rest = Fields(document).Where(entry => !tables.Exists(table => table.Name == entry.Key));
        var rows = rest.SelectMany(ByPath).Select(entry => new[] { entry.Key, Cell(entry) }).ToList();
        tables.Insert(0, new Table(StudyWorkbook.StudySheet, ["field", "value"], rows));
        return tables.Select(table => table with { Rows = table.Rows.Select(row => row.Select(WithEveryDigit)) });
    }

    // A section such as settings gets a row for each of its fields.
    private static IEnumerable<Entry> ByPath(Entry entry) =>
        entry.Value is Mapping section && !Schema.Tables.ContainsKey(entry.Key)
            ? Fields(section).Select(inner => inner with { Key = $"{entry.Key}.{inner.Key}" })
            : [entry];

    // A workbook's numbers keep 15 digits, so one with more goes in as text.
    private static object? WithEveryDigit(object? cell) =>
        cell is double number && Quantities.Number(number.ToString("G15", CultureInfo.InvariantCulture)) != number
            ? number.ToString(CultureInfo.InvariantCulture)
            : cell;

    private static IEnumerable<Entry> Fields(Node node) =>
        ((node as Mapping)?.Entries ?? [])
            .Where(entry => entry.Value is not Scalar { Text: "" })
            .Select(entry => entry with { Key = Words.Keyword(entry.Key) });

    private static IEnumerable<Entry> CellsOf(Node item) =>
        Fields(item)
            .SelectMany(entry => entry is { Key: "cost_per_kw", Value: Mapping costs } ? costs.Entries : [entry]);

    private static object Cell(Entry entry) =>
        !Schema.IsText(entry.Key) && entry.Value is Scalar value && Quantities.Number(value.Text) is { } number
            ? number
            : YamlWriter.OneLine(entry.Value);

    private static Entry[] NamedRow(Entry entry) => [new Entry("name", new Scalar(entry.Key)), .. CellsOf(entry.Value)];

    private static Table? TableOf(string section, Node? content) =>
        content switch
        {
            Mapping { Entries.Length: > 0 } profiles when section == "profiles" => Profiles(profiles),
            Mapping { Entries.Length: > 0 } named => TableOf(section, Array.ConvertAll(named.Entries, NamedRow)),
            Sequence { Items.Count: > 0 } list => TableOf(
                section,
                [.. list.Items.Select(item => CellsOf(item).ToArray())]
            ),
            _ => null,
        };

    private static Table TableOf(string section, Entry[][] rows)
    {
        var keys = rows.SelectMany(row => row).Select(entry => entry.Key).Distinct();
        string[] header = [.. keys.OrderBy(key => ColumnOrder(section, key))];
        return new Table(section, header, rows.Select(row => header.Select(key => CellUnder(key, row))));
    }

    // The name comes first, then the fields in the schema's order, then a sector's costs by their durations.
    private static double? ColumnOrder(string section, string key)
    {
        if (key == "name")
            return -1;
        var fields = Schema.Tables[section].Fields.Fields;
        return fields.ContainsKey(key) ? fields.IndexOf(key) : fields.Count + Quantities.Hours(key);
    }

    private static object? CellUnder(string key, Entry[] row)
    {
        var entry = Array.Find(row, entry => entry.Key == key);
        return entry.Value is null ? null : Cell(entry);
    }

    // A profile whose name a table's header could not keep stays in the study itself.
    private static Table? Profiles(Mapping profiles)
    {
        var names = Array.ConvertAll(profiles.Entries, entry => entry.Key);
        if (!names.All(ProfileTable.CanHead) || names.DistinctBy(Words.Keyword).Count() < names.Length)
            return null;
        var columns = Array.ConvertAll(profiles.Entries, entry =>
            ((entry.Value as Mapping)?["values"] ?? entry.Value) as Sequence
        );
        var hours = Enumerable.Range(0, columns.Max(column => column!.Items.Count));
        IEnumerable<object?> Row(int hour) => columns.Select(column => ValueAt(column!, hour)).Prepend(hour);
        return new Table("profiles", ["hour", .. names], hours.Select(Row));
    }

    private static object? ValueAt(Sequence values, int hour) =>
        hour < values.Items.Count ? Cell(new Entry("", values.Items[hour])) : null;
}
