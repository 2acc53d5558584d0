using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Records;

/// <summary>A column that a table of records may have.</summary>
/// <param name="Headers">Those by which it is known, the likeliest first, in lower case and without separators.</param>
/// <param name="IsTime">It is a length of time, whose header may end in a unit.</param>
internal sealed record RecordField(string Name, string Headers, bool IsTime = false);

/// <summary>How the user says that a table of records is to be read.</summary>
/// <param name="Columns">Each is FIELD=HEADER.</param>
/// <param name="Sheet">Null for the sheet whose header fits best.</param>
internal sealed record TableChoices(IReadOnlyList<string> Columns, string? Sheet = null);

/// <summary>
/// A utility's own table, with its header found and its columns told. A CSV file's rows are read as they are gone
/// through, since a log may have millions.
/// </summary>
internal sealed partial class RecordTable
{
    private readonly Dictionary<string, int> _columns = [];
    private readonly IEnumerable<SheetRow> _rows;
    private readonly TableHeader _header;

    /// <exception cref="StudyException">The file cannot be read, or lacks a column that the user has named.</exception>
    public RecordTable(string path, RecordField[] fields, TableChoices choices, TextFiles files)
    {
        var named = choices.Columns.Select(option => Named(option, fields)).ToList();
        int Fit(SheetRow row) =>
            named.Count(each => row.Cells.Any(cell => Words.Keyword(cell) == Words.Keyword(each.Header)))
            + fields.Count(field => row.Cells.Any(cell => Rank(field, cell) >= 0));
        int BestFit(Sheet sheet) => sheet.Rows.Take(Sheet.MostTitleRows).Select(Fit).DefaultIfEmpty(-1).Max();

        var (sheets, rows) = Open(path, files);
        Sheet = choices.Sheet is { } title ? SheetCalled(title, sheets, path) : sheets.MaxBy(BestFit)!;
        if (Sheet.Rows.Count == 0)
            throw new StudyException(new Place(Sheet.Name, 0), "the table is empty");
        var best = BestFit(Sheet);
        if (
            choices.Sheet is null
            && best > 0
            && sheets.Find(other => other != Sheet && BestFit(other) == best) is { } twin
        )
            throw new StudyException(
                new Place(path, 0),
                $"the sheets '{Words.Shorten(Sheet.Title!)}' and '{Words.Shorten(twin.Title!)}' both fit; "
                    + "choose one with --sheet, or put all rows on one"
            );
        _header = HeaderOf(best > 0 ? Sheet.Rows.First(row => Fit(row) == best) : null);
        _rows = rows is null ? Sheet.RowsUnder(_header.Position) : rows.Skip(_header.Position + 1).Where(IsData);
        foreach (var (field, header, place) in named)
            _columns[field] = header.Length == 0 ? -1 : _header.ColumnOf(header, place);
        foreach (var field in fields.Where(field => !_columns.ContainsKey(field.Name)))
            _columns[field.Name] = Recognised(field);
    }

    /// <summary>For a CSV file it holds only the first rows.</summary>
    public Sheet Sheet { get; }

    public IEnumerable<SheetRow> Rows => _rows;
    public int Width => _header.Position < 0 ? int.MaxValue : _header.Names.Length;
    public Place Place => _header.Position < 0 ? new Place(Sheet.Name, 0) : Sheet.At(Sheet.Rows[_header.Position]);

    /// <summary>The field's column, or -1.</summary>
    public int this[string field] => _columns[field];

    public bool Has(string field) => this[field] >= 0;

    public string HeaderOf(string field) => _header.NameOf(this[field]);

    /// <summary>The unit of time that a header names, as in "Duration (min)" or saidi_minutes, in hours.</summary>
    public double? UnitHours(string field) =>
        WordsOf(HeaderOf(field)).Select(RecordCells.UnitHours).FirstOrDefault(unit => unit < Study.HoursPerYear);

    /// <exception cref="StudyException">For some entry, the table has none of its fields.</exception>
    public void Require(params string[][] needed)
    {
        var lacking = Array.FindAll(needed, any => !any.Any(Has));
        if (lacking.Length == 0)
            return;
        var fields = lacking.Select(any => string.Join(" or ", any.Select(field => $"'{field}'")));
        var options = lacking.Select(any => $"--column {any[0]}=HEADER");
        var headers = string.Join(", ", _header.Names.Where(name => name.Length > 0).Take(40).Select(Words.Shorten));
        throw new StudyException(
            Place,
            $"no column is known to be {string.Join(", nor ", fields)}; give {string.Join(' ', options)}"
                + (headers.Length > 0 ? $". The headers are {headers}" : ", with #1 for the first column")
        );
    }

    private static (string Field, string Header, Place Place) Named(string option, RecordField[] fields)
    {
        var place = new Place($"--column {Words.Shorten(option)}", 0);
        if (option.Split('=', 2, StringSplitOptions.TrimEntries) is not [var name, var header])
            throw new StudyException(place, $"expected FIELD=HEADER, such as {fields[0].Name}=Column1");
        var known = Array.ConvertAll(fields, field => field.Name);
        return known.Contains(Words.Keyword(name))
            ? (Words.Keyword(name), header, place)
            : throw new StudyException(place, $"unknown field '{Words.Shorten(name)}'{Words.Suggest(name, known)}");
    }

    private static (List<Sheet> Sheets, IEnumerable<SheetRow>? Rows) Open(string path, TextFiles files)
    {
        if (Path.GetExtension(path).ToLowerInvariant() is ".shp" or ".dbf" or ".geojson" or ".json")
            return (TableFiles.Read(path, files), null);
        var bytes = TextFiles.ReadBytes(path);
        if (Workbook.IsOne(bytes, path))
            return (Workbook.Read(bytes, path), null);
        // Plain UTF-8 is not decoded as a whole, which would take twice its size again.
        var isPlain =
            Utf8.IsValid(bytes) && !bytes.AsSpan().ContainsAnyInRange((byte)0, (byte)8) && bytes is not [.., 0x1A];
        var text = isPlain ? null : files.Decode(bytes, path);
        TextReader Reader() =>
            text is null ? new StreamReader(new MemoryStream(bytes), Encoding.UTF8) : new StringReader(text);
        var (top, rows) = Sheet.Streamed(Reader, path);
        return ([top], rows);
    }

    private static Sheet SheetCalled(string title, List<Sheet> sheets, string path) =>
        sheets.Find(sheet => Words.Keyword(sheet.Title ?? "") == Words.Keyword(title))
        ?? throw new StudyException(
            new Place(path, 0),
            $"there is no sheet '{Words.Shorten(title)}'{Words.Suggest(title, sheets.Select(sheet => sheet.Title).OfType<string>())}"
        );

    private static string[] WordsOf(string header) =>
        [.. Word().Matches(header).Select(word => word.Value.ToLowerInvariant())];

    // The place of a header among those of the field, or -1. A remark in brackets, or a unit at its end, is left aside.
    private static int Rank(RecordField field, string header)
    {
        var words = WordsOf(header.Length > 100 ? "" : header.Split('(', '[')[0]);
        bool IsUnit(string word) =>
            word is "utc" or "local" || (field.IsTime && (word == "in" || RecordCells.UnitHours(word) is not null));
        while (words is [_, .., var last] && IsUnit(last))
            words = words[..^1];
        return Array.IndexOf(field.Headers.Split(' '), string.Concat(words));
    }

    // Where no header is known, a first row with a number or a date in it is data.
    private TableHeader HeaderOf(SheetRow? known)
    {
        if (Sheet.IsLayer)
            return TableHeader.Likely(Sheet);
        var row = known ?? Sheet.Rows[TableHeader.Likely(Sheet).Position];
        var isData =
            known is null
            && row.Cells.Any(cell => (Timestamp.Parse(cell) ?? (object?)RecordCells.Count(cell)) is not null);
        return TableHeader.At(Sheet, new Scalar(isData ? "0" : $"{row.Line}"));
    }

    private int Recognised(RecordField field)
    {
        var fitting = _header
            .Names.Select((header, column) => (Rank: Rank(field, header), Column: column))
            .Where(each => each.Rank >= 0 && !IsTaken(each.Column))
            .Order()
            .ToList();
        if (fitting is [var first, var second, ..] && first.Rank == second.Rank)
            throw new StudyException(
                Place,
                $"the columns '{Words.Shorten(_header.NameOf(first.Column))}' and '{Words.Shorten(_header.NameOf(second.Column))}' "
                    + $"could both be '{field.Name}'; choose one, as with --column {field.Name}=#{first.Column + 1}"
            );
        return fitting.Count > 0 ? fitting[0].Column : -1;
    }

    // The column that tells planned work may be that of the causes too.
    private bool IsTaken(int column) => _columns.Any(each => each.Value == column && each.Key != "planned");

    // Exports that were joined together repeat their header.
    private bool IsData(SheetRow row) =>
        !row.Cells.AsSpan().SequenceEqual(_header.Names) && !(row[0].StartsWith('#') && row.Filled == 1);

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}]+|[0-9]+")]
    private static partial Regex Word();
}
