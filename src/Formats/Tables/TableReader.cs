using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Tables;

/// <summary>Turns a table into a section of a study, as if it had been written in YAML.</summary>
internal sealed class TableReader
{
    private const int MostTitleRows = 50;

    private readonly Sheet _sheet;
    private readonly Problems _problems;
    private readonly Field[] _fields;
    private readonly bool _hasCosts;

    private TableReader(Sheet sheet, string section, Problems problems)
    {
        _sheet = sheet;
        _problems = problems;
        _hasCosts = section == "sectors";
        var (schema, isNamed) = Schema.Tables[section];
        _fields = isNamed
            ? [new Field("id", ValueKind.Text, "Its name."), .. schema.Fields.Values]
            : [.. schema.Fields.Values];
    }

    public static Node Read(Sheet sheet, string section, Problems problems)
    {
        if (section == "profiles")
            return ProfileTable.ReadAll(sheet, problems);
        var start = new Place(sheet.Name, 1);
        var rows = new TableReader(sheet, section, problems).Rows(Schema.Tables[section]);
        if (!Schema.Tables[section].IsNamed)
            return new Sequence(rows, start);
        foreach (var nameless in rows.Where(row => row["id"] is null))
            problems.Error(nameless.Place, "this row has no name");
        return new Mapping(
            [.. rows.Select(row => new Entry((row["id"] as Scalar)?.Text ?? "", row.With("id", null)))],
            start
        );
    }

    /// <summary>A cell that holds a list or a set of fields, in YAML.</summary>
    public static Node? Structured(string cell, Place place) =>
        cell is ['{', .., '}'] or ['[', .., ']'] ? YamlReader.Read(cell, place.ToString(), hasLines: false) : null;

    private List<Mapping> Rows((FieldSet Fields, bool IsNamed) section)
    {
        if (_sheet.Rows.Count == 0)
            return [];
        // Titles may stand above the header, which is the first of the rows that name the most fields.
        var (position, header) = _sheet
            .Rows.Take(MostTitleRows)
            .Index()
            .MaxBy(row => row.Item.Cells.Count(cell => Column.Of(cell, _fields, out _) is not null));
        var rows = _sheet
            .Rows.Skip(position + 1)
            .Where(row => !row.Cells.SequenceEqual(header.Cells) && !(row.Filled == 1 && row[0].StartsWith('#')))
            .ToList();
        var columns = header
            .Cells.Select((cell, i) => ColumnOf(cell, header, isUsed: rows.Exists(row => row[i].Length > 0)))
            .ToArray();
        if (
            section.IsNamed
            && !columns.Any(column => column?.Field.Name == "id")
            && Array.FindIndex(columns, column => column is not null) is >= 0 and var first
            && columns[first]!.Field.Name == "type"
        )
            columns[first] = new Column(_fields[0], 1);
        foreach (
            var twice in columns.OfType<Column>().CountBy(column => column.Field.Name).Where(field => field.Value > 1)
        )
            _problems.Error(_sheet.At(header), $"two columns are both '{twice.Key}'");
        foreach (var row in rows.Where(row => row.Cells.Skip(columns.Length).Any(cell => cell.Length > 0)))
            _problems.Error(
                _sheet.At(row),
                $"this row has more cells than the header has columns{(_sheet.Delimiter == ',' ? "; a number with a comma in it must be in quotes" : "")}"
            );
        _problems.ThrowIfAny();

        var marks = new DecimalMarks(
            _sheet,
            rows.SelectMany(row =>
                row.Cells.Where((_, i) => i < columns.Length && columns[i] is { } column && IsNumeric(column.Field))
            )
        );
        return rows.ConvertAll(row =>
        {
            var cells = columns
                .Index()
                .Where(column => column.Item is not null && row[column.Index].Length > 0)
                .ToLookup(
                    column => column.Item!.Field.Meaning.Length == 0,
                    column => new Entry(
                        column.Item!.Field.Name,
                        ValueOf(row[column.Index], column.Item, marks, _sheet.At(row))
                    )
                );
            return new Mapping(
                [
                    .. cells[false],
                    .. cells[true].Any()
                        ? [new Entry("cost_per_kw", new Mapping([.. cells[true]], _sheet.At(row)))]
                        : (Entry[])[],
                ],
                _sheet.At(row)
            );
        });
    }

    private static bool IsNumeric(Field field) =>
        field.Kind
            is ValueKind.Number
                or ValueKind.Signed
                or ValueKind.Probability
                or ValueKind.Whole
                or ValueKind.Time;

    // A sector's costs stand under their durations, as fields with no meaning of their own.
    private Column? ColumnOf(string cell, SheetRow header, bool isUsed)
    {
        if (_hasCosts && Quantities.Hours(cell.Replace(',', '.')) is not null)
            return new Column(new Field(cell.Replace(',', '.'), ValueKind.Number, ""), 1);
        if (Column.Of(_hasCosts && Words.Keyword(cell) == "sector" ? "id" : cell, _fields, out var cause) is { } column)
            return column;
        if (cell.Length > 0 || isUsed)
        {
            _problems.Error(
                _sheet.At(header),
                cell.Length == 0 ? "a column has values but no header"
                    : cause is not null ? $"the column '{Words.Shorten(cell)}' is ambiguous: {cause}"
                    : $"unknown column '{Words.Shorten(cell)}'{Words.Suggest(Words.Keyword(cell), _fields.Select(field => field.Name))}"
            );
        }

        return null;
    }

    private Node ValueOf(string cell, Column column, DecimalMarks marks, Place place)
    {
        var field = column.Field;
        if (
            field.Kind != ValueKind.Text
            && !(field.Kind == ValueKind.Device && cell[0] == '[')
            && Structured(cell, place) is { } structured
        )
            return structured;
        if (!IsNumeric(field))
            return new Scalar(
                _sheet.Delimiter is not null && cell[0] == '\'' && Table.LooksLikeFormula(cell) ? cell[1..] : cell,
                place
            );
        var text = marks.Plain(cell, place, _problems);
        var digits = text.TrimEnd("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ ".ToCharArray());
        if (Quantities.Number(digits) is not { } number)
            return new Scalar(text, place);
        var unit = text[digits.Length..].Trim().ToLowerInvariant();
        var factor =
            unit.Length == 0 ? column.Factor
            : field.Kind == ValueKind.Time ? null
            : Units.Factor(field, unit);
        if (factor is null && unit.Length == 0)
            _problems.Error(
                place with
                {
                    Line = 0,
                },
                $"the column of '{field.Name}' is ambiguous, since it names no unit: head it such as '{Units.Suffix(field.Name)?.Stem} ({Units.Suffix(field.Name)?.Unit})'"
            );
        return new Scalar(
            factor is null ? text
                : factor == 1 ? digits
                : Nodes.Text(number * factor.Value),
            place
        );
    }
}
