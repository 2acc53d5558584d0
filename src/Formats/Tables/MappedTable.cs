using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Tables;

/// <summary>Makes an entry of each row of a user's own table, as the fields under 'each' describe it.</summary>
internal sealed class MappedTable
{
    // The fields that may stand within another, as in repair: {distribution: fixed, mean: "{HOURS}"}.
    private static readonly Field[] InnerFields =
    [
        .. Schema.EndDevice.Fields.Values,
        .. Schema.Distribution.Fields.Values,
        .. Schema.Shot.Fields.Values,
    ];

    private readonly MappedRows _rows;
    private readonly Problems _problems;
    private readonly HashSet<int> _usedColumns = [];
    private readonly HashSet<int> _numericColumns = [];
    private readonly Lazy<DecimalMarks> _marks;

    private MappedTable(MappedRows rows, Problems problems)
    {
        _rows = rows;
        _problems = problems;
        _marks = new Lazy<DecimalMarks>(() =>
            new DecimalMarks(rows.Sheet, rows.All.SelectMany(row => _numericColumns.Select(column => row[column])))
        );
    }

    /// <summary>Gives a field its value for one row; null to leave the field out.</summary>
    private delegate Entry? Filler(SheetRow row);

    public static bool IsOne(Node item) => item is Mapping map && map["table"] is not null;

    /// <param name="positions">Takes the shapes of a map layer.</param>
    public static List<Node> Read(Mapping item, string section, TableFiles files, MapPositions positions)
    {
        var sheet = Open(item, files);
        if (item["each"] is not Mapping each)
        {
            if (item.Entries.All(entry => Words.Keyword(entry.Key) is "table" or "sheet"))
                return TableReader.Rows(sheet, section, files.Problems);
            throw new StudyException(
                item.Place,
                "'each' must give the fields of each row's entry, as in {id: \"{NAME}\"}"
            );
        }

        var templates = TemplatesIn(each).ToList();
        var rows = new MappedRows(item, sheet, templates.SelectMany(template => template.Columns), files.Problems);
        if ((long)rows.Taken.Count * templates.Count > Limits.TableCells)
            throw new StudyException(item.Place, $"this makes more than the limit of {Limits.TableCells:N0} values");
        return new MappedTable(rows, files.Problems).Entries(each, section, positions);
    }

    private static Sheet Open(Mapping item, TableFiles files)
    {
        foreach (
            var entry in item.Entries.Where(entry => !Schema.MappedTable.Fields.ContainsKey(Words.Keyword(entry.Key)))
        )
        {
            var hint = Words.Suggest(entry.Key, Schema.MappedTable.Fields.Keys);
            throw new StudyException(entry.Place, $"unknown field '{Words.Shorten(entry.Key)}' beside 'table'{hint}");
        }

        if (
            item.Entries.CountBy(entry => Words.Keyword(entry.Key)).FirstOrDefault(count => count.Value > 1).Key is
            { } twice
        )
            throw new StudyException(item.Place, $"'{twice}' is given twice");
        if (item["table"] is not Scalar { Text.Length: > 0 } name || item["sheet"] is not (null or Scalar))
            throw new StudyException(item.Place, "'table' must be the name of a file, and 'sheet' that of a sheet");
        return files.Open(name, item["sheet"] as Scalar);
    }

    private static IEnumerable<Template> TemplatesIn(Node node)
    {
        if (Template.Of(node) is { } template)
            return [template];
        var parts = node is Mapping map ? map.Entries.Select(entry => entry.Value) : ((Sequence)node).Items;
        return parts.SelectMany(TemplatesIn);
    }

    private static Entry[] Filled(Filler[] fillers, SheetRow row) =>
        [.. fillers.Select(filler => filler(row)).OfType<Entry>()];

    private List<Node> Entries(Mapping each, string section, MapPositions positions)
    {
        var fields = TableReader.FieldsOf(section);
        var fillers = Array.ConvertAll(each.Entries, entry => FillerOf(ColumnOf(entry, fields), entry.Value, fields));
        var entries = new List<Node>(_rows.Taken.Count);
        foreach (var row in _rows.Taken)
        {
            // A row with nothing in the columns that are read is a remark, or belongs to a table beside this one.
            if (_usedColumns.Count > 0 && _usedColumns.All(column => row[column].Length == 0))
                continue;
            var entry = new Mapping(Filled(fillers, row), _rows.Sheet.At(row));
            entries.Add(row.Shape is null ? entry : positions.Note(entry, section, row.Shape));
        }

        _problems.ThrowIfAny();
        return entries;
    }

    // A field under 'each' is written as the header of one of our own tables would be.
    private static Column ColumnOf(Entry entry, Field[] fields)
    {
        if (Quantities.Hours(entry.Key) is not null && fields == InnerFields)
            return new Column(new Field(entry.Key, ValueKind.Number, "A sector's cost."), 1);
        if (Column.Of(entry.Key, fields, out var cause) is { } column)
            return column;
        if (cause is not null)
            throw new StudyException(entry.Place, $"the field '{Words.Shorten(entry.Key)}' is ambiguous: {cause}");
        var hint = Words.Suggest(entry.Key, fields.Select(field => field.Name));
        throw new StudyException(entry.Place, $"unknown field '{Words.Shorten(entry.Key)}'{hint}");
    }

    private Filler FillerOf(Column field, Node value, Field[] fields)
    {
        if (Template.Of(value) is { } template)
            return FillerOf(field, template, fields);
        var name = field.Field.Name;
        if (value is Sequence list)
        {
            Filler[] items = [.. list.Items.Select(item => FillerOf(field, item, fields))];
            return row => new Entry(
                name,
                new Sequence([.. Filled(items, row).Select(item => item.Value)], _rows.Sheet.At(row))
            );
        }

        var inner = Array.ConvertAll(((Mapping)value).Entries, entry =>
            FillerOf(ColumnOf(entry, InnerFields), entry.Value, InnerFields)
        );
        return row =>
            Filled(inner, row) is [_, ..] entries ? new Entry(name, new Mapping(entries, _rows.Sheet.At(row))) : null;
    }

    private Filler FillerOf(Column field, Template template, Field[] fields)
    {
        var columns = Array.ConvertAll(template.Columns, name => _rows.Header.ColumnOf(name, template.Place));
        _usedColumns.UnionWith(columns);
        if (field.IsNumeric)
            _numericColumns.UnionWith(columns.Where(column => !_rows.IsTranslated(column)));
        if (field.IsNumeric && template.IsBare && !_rows.IsTranslated(columns[0]))
            field = WithUnitOfHeader(field, _rows.Header.NameOf(columns[0]), fields, template.Place);
        return row => Fill(field, template, columns, fields, row);
    }

    // A unit in brackets in the header counts, as in our own tables. One that ends the header may be any other word.
    private Column WithUnitOfHeader(Column field, string header, Field[] fields, Place place)
    {
        var stated = Column.UnitIn(header);
        if (stated.Length > 0 && Column.InUnit(field.Field, stated, fields) is { } converted)
            return converted;
        var ending = stated.Length > 0 ? stated : Words.Keyword(header).Split('_')[^1];
        var reading = Column.InUnit(field.Field, ending, fields);
        var seemsAUnit = Units.IsUnit(ending) && (stated.Length > 0 || reading is not null);
        if (seemsAUnit && reading != field)
            _problems.Warn(
                place,
                $"the column '{Words.Shorten(header)}' is taken to be in the unit of '{field.Field.Name}'; "
                    + $"if it is in {Words.Shorten(ending)}, write that after the braces"
            );
        return field;
    }

    private Entry? Fill(Column field, Template template, int[] columns, Field[] fields, SheetRow row)
    {
        var name = field.Field.Name;
        var place = columns.Length == 0 ? template.Place : _rows.At(row, columns[0]);
        if (template.IsBare && Whole(field, row, columns[0], place) is { } whole)
            return new Entry(name, whole);
        var text = template.Fill(Array.ConvertAll(columns, column => TextOf(row, column, field.IsNumeric)));
        if (text.Length == 0)
            return null;
        return field.IsNumeric
            ? Cells.Number(text, field, fields, place, _problems)
            : new Entry(name, new Scalar(text, place));
    }

    // A list or a set of fields, from the cell itself or from its translation.
    private Node? Whole(Column field, SheetRow row, int column, Place place)
    {
        if (!_rows.IsTranslated(column))
            return Cells.Structured(_rows.Cell(row, column), field.Field, place);
        var ours = _rows.Translated(row, column);
        return ours is Scalar ? null : ours;
    }

    private string TextOf(SheetRow row, int column, bool isNumeric)
    {
        if (_rows.IsTranslated(column))
        {
            var ours = _rows.Translated(row, column);
            return (ours as Scalar)?.Text
                ?? throw new StudyException(ours.Place, $"{ours.Description} cannot stand within other text");
        }

        return isNumeric
            ? _marks.Value.Plain(_rows.Cell(row, column), _rows.At(row, column), _problems)
            : _rows.Name(row, column);
    }
}
