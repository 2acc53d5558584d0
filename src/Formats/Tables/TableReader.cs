using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Tables;

/// <summary>Turns a table into a section of a study, as if it had been written in YAML.</summary>
internal sealed class TableReader
{
    private readonly Sheet _sheet;
    private readonly Problems _problems;
    private readonly Field[] _fields;
    private readonly bool _isNamed;
    private readonly bool _hasCosts;

    private TableReader(Sheet sheet, string section, Problems problems)
    {
        _sheet = sheet;
        _problems = problems;
        _hasCosts = section == "sectors";
        _isNamed = Schema.Tables[section].IsNamed;
        _fields = FieldsOf(section);
    }

    /// <summary>The fields of a row. In a section that maps names to entries, the name is the field 'id'.</summary>
    public static Field[] FieldsOf(string section)
    {
        var (schema, isNamed) = Schema.Tables[section];
        return isNamed
            ? [new Field("id", ValueKind.Text, "Its name."), .. schema.Fields.Values]
            : [.. schema.Fields.Values];
    }

    public static Node Read(Sheet sheet, string section, Problems problems)
    {
        if (section == "profiles")
            return ProfileTable.ReadAll(sheet, problems);
        return AsSection(Rows(sheet, section, problems), section, new Place(sheet.Name, 1), problems);
    }

    public static List<Node> Rows(Sheet sheet, string section, Problems problems) =>
        sheet.Rows.Count == 0 ? [] : new TableReader(sheet, section, problems).Rows();

    /// <summary>The rows as a list, or by their names where the section is of that kind.</summary>
    public static Node AsSection(List<Node> rows, string section, Place place, Problems problems)
    {
        if (!Schema.Tables[section].IsNamed)
            return new Sequence(rows, place);
        var entries = new List<Entry>();
        foreach (var row in rows)
        {
            if (row is Mapping fields && fields["id"] is Scalar name)
                entries.Add(new Entry(name.Text, fields.With("id", null)));
            else
                problems.Error(row.Place, "this row has no name");
        }

        return new Mapping([.. entries], place);
    }

    // A sector's costs stand under their durations, as fields with no meaning of their own.
    private static bool IsCost(Column column) => column.Field.Meaning.Length == 0;

    private List<Node> Rows()
    {
        // Titles may stand above the header, which is the first of the rows that name the most fields.
        int FieldsNamed(SheetRow row) => row.Cells.Count(cell => Column.Of(cell, _fields, out _) is not null);
        var (position, header) = _sheet
            .Rows.Take(_sheet.IsLayer ? 1 : Sheet.MostTitleRows)
            .Index()
            .MaxBy(row => FieldsNamed(row.Item));
        var rows = _sheet.RowsUnder(position);
        var columns = ColumnsOf(header, rows);
        foreach (var row in rows)
            _sheet.CheckWidth(row, columns.Length, _problems);
        foreach (var ((line, column), reason) in _sheet.Unreadable)
        {
            if (line > header.Line && columns.ElementAtOrDefault(column) is { Field.Name: not "notes" })
                _problems.Error(new Place(_sheet.Name, line), reason);
        }

        _problems.ThrowIfAny();
        var numeric = Enumerable.Range(0, columns.Length).Where(i => columns[i]?.IsNumeric == true).ToList();
        var marks = new DecimalMarks(_sheet, rows.SelectMany(row => numeric.Select(i => row[i])));
        return rows.ConvertAll<Node>(row => EntryOf(row, columns, marks));
    }

    private Column?[] ColumnsOf(SheetRow header, List<SheetRow> rows)
    {
        var columns = new Column?[header.Cells.Length];
        for (var i = 0; i < columns.Length; i++)
        {
            if (header[i].Length > 0)
                columns[i] = ColumnOf(header[i], _sheet.At(header));
            else if (rows.Exists(row => row[i].Length > 0))
                _problems.Error(_sheet.At(header), "a column has values but no header");
        }

        // In a table of types, a first column called 'type' holds their names.
        var names = columns.OfType<Column>().Select(column => column.Field.Name).ToList();
        if (_isNamed && names is ["type", ..] && !names.Contains("id"))
            columns[Array.FindIndex(columns, column => column is not null)] = new Column(_fields[0], 1);
        var counts = columns.OfType<Column>().CountBy(column => column.Field.Name);
        foreach (var (field, _) in counts.Where(count => count.Value > 1))
            _problems.Error(_sheet.At(header), $"two columns are both '{field}'");
        return columns;
    }

    private Column? ColumnOf(string cell, Place place)
    {
        if (_hasCosts && Quantities.Hours(cell.Replace(',', '.')) is not null)
            return new Column(new Field(cell.Replace(',', '.'), ValueKind.Number, ""), 1);
        if (Column.Of(_hasCosts && Words.Keyword(cell) == "sector" ? "id" : cell, _fields, out var cause) is { } column)
            return column;
        if (cause is not null)
        {
            _problems.Error(place, $"the column '{Words.Shorten(cell)}' is ambiguous: {cause}");
            return null;
        }

        var hint = Words.Suggest(Words.Keyword(cell), _fields.Select(field => field.Name));
        _problems.Error(place, $"unknown column '{Words.Shorten(cell)}'{hint}");
        _problems.WarnOfOmission(
            place,
            "to read a table with columns of its own, describe them in the study: "
                + "'distrel import FILE --out study.yaml' writes a draft of that"
        );
        return null;
    }

    private Mapping EntryOf(SheetRow row, Column?[] columns, DecimalMarks marks)
    {
        var place = _sheet.At(row);
        var fields = new List<Entry>(columns.Length);
        var costs = new List<Entry>();
        for (var i = 0; i < columns.Length; i++)
        {
            if (columns[i] is { } column && row[i].Length > 0)
                (IsCost(column) ? costs : fields).Add(ValueOf(row[i], column, marks, place));
        }

        if (costs.Count > 0)
            fields.Add(new Entry("cost_per_kw", new Mapping([.. costs], place)));
        return new Mapping([.. fields], place);
    }

    private Entry ValueOf(string cell, Column column, DecimalMarks marks, Place place)
    {
        if (Cells.Structured(cell, column.Field, place) is { } structured)
            return new Entry(column.Field.Name, structured);
        if (column.IsNumeric)
            return Cells.Number(marks.Plain(cell, place, _problems), column, _fields, place, _problems);
        return new Entry(column.Field.Name, new Scalar(Cells.Text(cell, _sheet), place));
    }
}
