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
        Schema
            .Tables.Keys.Select(section =>
                document[section] switch
                {
                    Mapping { Entries.Length: > 0 } profiles when section == "profiles" => Profiles(profiles),
                    Mapping { Entries.Length: > 0 } named => TableOf(
                        section,
                        [
                            .. named.Entries.Select(entry =>
                                Cells(entry.Value).Prepend(new Entry("name", new Scalar(entry.Key))).ToArray()
                            ),
                        ]
                    ),
                    Sequence { Items.Count: > 0 } list => TableOf(
                        section,
                        [.. list.Items.Select(item => Cells(item).ToArray())]
                    ),
                    _ => null,
                }
            )
            .OfType<Table>();

    public static IEnumerable<Table> WithStudySheet(Mapping document)
    {
        var tables = Of(document).ToList();
        var rest = Fields(document)
            .Where(entry => !tables.Exists(table => table.Name == entry.Key))
            .SelectMany(entry =>
                entry.Value is Mapping section && !Schema.Tables.ContainsKey(entry.Key)
                    ? Fields(section).Select(inner => inner with { Key = $"{entry.Key}.{inner.Key}" })
                    : [entry]
            );
        return tables
            .Prepend(
                new Table(
                    StudyWorkbook.StudySheet,
                    ["field", "value"],
                    [.. rest.Select(entry => new[] { entry.Key, Cell(entry) })]
                )
            )
            .Select(table => table with { Rows = table.Rows.Select(row => row.Select(WithEveryDigit)) });
    }

    // A workbook's numbers keep 15 digits, so one with more goes in as text.
    private static object? WithEveryDigit(object? cell) =>
        cell is double number && Quantities.Number(number.ToString("G15", CultureInfo.InvariantCulture)) != number
            ? number.ToString(CultureInfo.InvariantCulture)
            : cell;

    private static IEnumerable<Entry> Fields(Node node) =>
        ((node as Mapping)?.Entries ?? [])
            .Where(entry => entry.Value is not Scalar { Text: "" })
            .Select(entry => entry with { Key = Words.Keyword(entry.Key) });

    private static IEnumerable<Entry> Cells(Node item) =>
        Fields(item)
            .SelectMany(entry => entry is { Key: "cost_per_kw", Value: Mapping costs } ? costs.Entries : [entry]);

    private static object Cell(Entry entry) =>
        !Schema.IsText(entry.Key) && entry.Value is Scalar value && Quantities.Number(value.Text) is { } number
            ? number
            : YamlWriter.OneLine(entry.Value);

    private static Table TableOf(string section, Entry[][] rows)
    {
        var order = Schema.Tables[section].Fields.Fields;
        string[] header =
        [
            .. rows.SelectMany(row => row)
                .Select(entry => entry.Key)
                .Distinct()
                .OrderBy(key =>
                    key == "name" ? -1
                    : order.IndexOf(key) is >= 0 and var index ? index
                    : order.Count + Quantities.Hours(key)
                ),
        ];
        return new Table(
            section,
            header,
            rows.Select(row =>
                header.Select(key =>
                    Array.Find(row, entry => entry.Key == key) is { Value: not null } entry ? Cell(entry) : null
                )
            )
        );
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
        return new Table(
            "profiles",
            ["hour", .. names],
            Enumerable
                .Range(0, columns.Max(column => column!.Items.Count))
                .Select(hour =>
                    columns
                        .Select(column => hour < column!.Items.Count ? Cell(new Entry("", column.Items[hour])) : null)
                        .Prepend(hour)
                )
        );
    }
}
