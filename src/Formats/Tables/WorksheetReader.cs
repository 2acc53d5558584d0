using System.Globalization;
using ClosedXML.Excel;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Tables;

/// <summary>Turns a worksheet into rows of text that say what a person sees in it.</summary>
internal sealed class WorksheetReader(IXLWorksheet sheet, string file)
{
    private readonly string _name = $"{file}[{sheet.Name}]";
    private readonly SortedDictionary<int, List<string>> _rows = [];
    private readonly Dictionary<(int Line, int Column), string> _unreadable = [];
    private readonly List<(int Line, int Column, string Text)> _mergedAcross = [];
    private readonly Dictionary<(int Id, string Code), NumberFormat> _formats = [];
    private long _cells;

    public Sheet Read()
    {
        foreach (var cell in sheet.CellsUsed())
            Put(cell.Address.RowNumber, cell.Address.ColumnNumber - 1, TextOf(cell).Trim());
        int[] lines = [.. _rows.Keys];
        foreach (var range in sheet.MergedRanges)
            Spread(range.RangeAddress, lines);
        return new Sheet(_name, [.. _rows.Select(row => new SheetRow(row.Key, [.. row.Value]))], null)
        {
            Title = sheet.Name,
            Unreadable = _unreadable,
            MergedAcross = _mergedAcross.ToLookup(cell => cell.Line, cell => (cell.Column, cell.Text)),
        };
    }

    private void Put(int line, int column, string text)
    {
        if (text.Length == 0)
            return;
        if (!_rows.TryGetValue(line, out var row))
        {
            row = [];
            _rows[line] = row;
        }

        Count(Math.Max(1, column + 1 - row.Count));
        while (row.Count <= column)
            row.Add("");
        row[column] = text;
    }

    private void Count(int cells)
    {
        _cells += cells;
        if (_cells > Limits.TableCells)
            throw new StudyException(
                new Place(_name, 0),
                $"the sheet has more than the limit of {Limits.TableCells:N0} cells"
            );
    }

    // Merged cells all show the value of the first. A row that has nothing of its own is no further row, though.
    private void Spread(IXLRangeAddress range, int[] lines)
    {
        var top = Array.BinarySearch(lines, range.FirstAddress.RowNumber);
        var left = range.FirstAddress.ColumnNumber - 1;
        if (top < 0 || _rows[lines[top]].ElementAtOrDefault(left) is not { Length: > 0 } text)
            return;
        for (var i = top; i < lines.Length && lines[i] <= range.LastAddress.RowNumber; i++)
        {
            Put(lines[i], left, text);
            if (_unreadable.TryGetValue((lines[top], left), out var reason))
                _unreadable[(lines[i], left)] = reason;
            Count(range.ColumnSpan);
            for (var column = left + 1; column < range.LastAddress.ColumnNumber; column++)
                _mergedAcross.Add((lines[i], column, text));
        }
    }

    private string TextOf(IXLCell cell)
    {
        var value = cell.HasFormula ? ValueOfFormula(cell) : cell.Value;
        if (value.IsError)
        {
            _unreadable.TryAdd(KeyOf(cell), $"the cell {cell.Address} holds the error {value}");
            return value.ToString(CultureInfo.InvariantCulture);
        }

        if (!value.IsUnifiedNumber)
            return value.ToString(CultureInfo.InvariantCulture);
        var format = FormatOf(cell);
        if (value.IsTimeSpan || format.IsDuration)
            return $"{value.GetUnifiedNumber() * 24:G12}h";
        if (value.IsDateTime)
            return TextOf(value.GetDateTime());
        return format.Show(value.GetNumber());
    }

    // A serial date is seldom a whole number of seconds.
    private static string TextOf(DateTime moment)
    {
        if (moment.Year < DateTime.MaxValue.Year)
            moment = moment.AddMilliseconds(500);
        return moment.ToString(
            moment.Second == 0 ? "yyyy-MM-dd HH:mm" : "yyyy-MM-dd HH:mm:ss",
            CultureInfo.InvariantCulture
        );
    }

    // Programs other than spreadsheets save a formula with no value, or with an empty one. It is then worked out here.
    private XLCellValue ValueOfFormula(IXLCell cell)
    {
        if (!cell.CachedValue.IsBlank)
            return cell.CachedValue;
        XLCellValue value;
        try
        {
            value = cell.Value;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            value = XLError.NameNotRecognized;
        }

        if (value.IsError)
            _unreadable[KeyOf(cell)] =
                $"the formula in {cell.Address} has no stored value, and cannot be worked out; "
                + "open the workbook in a spreadsheet and save it again";
        return value;
    }

    private static (int Line, int Column) KeyOf(IXLCell cell) =>
        (cell.Address.RowNumber, cell.Address.ColumnNumber - 1);

    private NumberFormat FormatOf(IXLCell cell)
    {
        var style = cell.Style.NumberFormat;
        var key = (style.NumberFormatId, style.Format);
        if (!_formats.TryGetValue(key, out var format))
        {
            format = new NumberFormat(style.NumberFormatId, style.Format);
            _formats[key] = format;
        }

        return format;
    }
}
