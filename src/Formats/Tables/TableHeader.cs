using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Tables;

/// <summary>The header of a user's own table, which tells the column that a mapping means by a name.</summary>
internal sealed class TableHeader
{
    private readonly Sheet _sheet;

    private TableHeader(Sheet sheet, int position)
    {
        _sheet = sheet;
        Position = position;
        Names = position < 0 ? [] : sheet.Rows[position].Cells;
    }

    /// <summary>Its index among the sheet's rows. Where there is no header, -1.</summary>
    public int Position { get; }
    public string[] Names { get; }

    /// <summary>The row that the user gave as 'header'.</summary>
    public static TableHeader At(Sheet sheet, Node number)
    {
        var line = Quantities.Whole((number as Scalar)?.Text ?? "");
        var position = sheet.Rows.TakeWhile(row => row.Line != line).Count();
        if (sheet.IsLayer || (line != 0 && position == sheet.Rows.Count))
            throw new StudyException(
                number.Place,
                $"'header' must be 0, or a row of a CSV file or worksheet that is not empty, not {number.Description}"
            );
        return new TableHeader(sheet, line == 0 ? -1 : position);
    }

    /// <summary>The first of the rows that have the most of the names, since titles may stand above it.</summary>
    public static TableHeader Having(Sheet sheet, IReadOnlyCollection<string> names, Problems problems)
    {
        if (sheet.IsLayer || sheet.Rows.Count == 0)
            return new TableHeader(sheet, sheet.IsLayer ? 0 : -1);
        var keys = names.Where(name => NumberIn(name) is null).Select(Words.Keyword).ToHashSet();
        int Found(SheetRow row) => keys.Intersect(row.Cells.Select(Words.Keyword)).Count();
        var (position, best) = sheet.Rows.Take(Sheet.MostTitleRows).Index().MaxBy(row => Found(row.Item));
        if (Found(best) > 0)
            return new TableHeader(sheet, position);
        var likely = Likely(sheet);
        return keys.Count > 0 ? likely : likely.CheckedAgainstData(problems);
    }

    /// <summary>With no names to go by: the first row that is about as full as any near the top.</summary>
    public static TableHeader Likely(Sheet sheet)
    {
        var top = sheet.Rows.Take(sheet.IsLayer ? 1 : Sheet.MostTitleRows).ToList();
        var most = top.Select(row => row.Filled).DefaultIfEmpty().Max();
        return new TableHeader(
            sheet,
            top.FindIndex(row => 2 * row.Filled > most || (row.Filled > 1 && row.Filled >= most - 1))
        );
    }

    /// <summary>The column, from 0, of a name or of a number such as #1.</summary>
    /// <param name="place">Where the mapping names it.</param>
    public int ColumnOf(string name, Place place)
    {
        var found = Matches(other => other == name);
        if (found.Count == 0 && NumberIn(name) is { } number)
        {
            if (_sheet.Rows.Any(row => row.Cells.Length >= number))
                return number - 1;
            throw new StudyException(place, $"{_sheet.Name} has fewer than {number} columns");
        }

        if (found.Count == 0)
            found = Matches(other => Words.Keyword(other) == Words.Keyword(name));
        if (found is [var only])
            return only;
        var hint = Words.Printable(Words.Suggest(name, Names.Where(other => other.Length > 0)));
        var cause =
            found.Count == 0
                ? $"no column '{Words.Shorten(name)}'{hint}"
                : $"several columns '{Words.Shorten(name)}'; give the number of one, such as #{found[0] + 1}";
        throw new StudyException(place, $"{_sheet.Name} has {cause}");
    }

    public string NameOf(int column) =>
        Names.ElementAtOrDefault(column) is { Length: > 0 } name ? name : $"#{column + 1}";

    private static int? NumberIn(string name) =>
        name.StartsWith('#') && int.TryParse(name[1..], out var number) && number > 0 ? number : null;

    private static bool IsFigure(string cell) => Quantities.Number(cell.Replace(',', '.')) is not null;

    private List<int> Matches(Func<string, bool> isMeant) =>
        [.. Enumerable.Range(0, Names.Length).Where(i => isMeant(Names[i]))];

    // A mapping that goes by numbers alone may be for a table with no header. A header has text above numbers.
    private TableHeader CheckedAgainstData(Problems problems)
    {
        var next = _sheet.Rows.ElementAtOrDefault(Position + 1).Cells ?? [];
        if (Names.Zip(next).Any(pair => pair.First.Length > 0 && !IsFigure(pair.First) && IsFigure(pair.Second)))
            return this;
        if (Names.Any(IsFigure))
            return new TableHeader(_sheet, -1);
        var row = _sheet.Rows[Position];
        problems.WarnOfOmission(
            _sheet.At(row),
            $"this row is taken for a header; give 'header: {row.Line}' if it is, and 'header: 0' if it is data"
        );
        return this;
    }
}
