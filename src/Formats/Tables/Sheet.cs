using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Tables;

/// <summary>The first and last points of a feature of a map. They are the same for a point.</summary>
internal sealed record Shape((double X, double Y) First, (double X, double Y) Last);

/// <summary>One row of a table, with its cells trimmed.</summary>
internal readonly record struct SheetRow(int Line, string[] Cells)
{
    public string this[int column] => column >= 0 && column < Cells.Length ? Cells[column] : "";
    public Shape? Shape { get; init; }
    public int Filled => Cells.Count(cell => cell.Length > 0);
}

/// <summary>The rows of a CSV file, a worksheet or a map layer that are not empty.</summary>
/// <param name="Name">How messages refer to it.</param>
/// <param name="Delimiter">Null for all but a CSV file.</param>
internal sealed record Sheet(string Name, IReadOnlyList<SheetRow> Rows, char? Delimiter)
{
    private const int SampleLength = 1 << 16;

    /// <summary>The rows above the header are looked for among this many.</summary>
    public const int MostTitleRows = 50;

    /// <summary>A worksheet's own name.</summary>
    public string? Title { get; init; }

    /// <summary>A map layer's first row is the names of its attributes, and its other rows count from 1.</summary>
    public bool IsLayer { get; init; }

    /// <summary>The cells of a worksheet that have no value to read, each with the reason.</summary>
    public Dictionary<(int Line, int Column), string> Unreadable { get; init; } = [];

    /// <summary>The cells of a worksheet that are merged with one to their left, and show its value.</summary>
    public ILookup<int, (int Column, string Text)>? MergedAcross { get; init; }

    public Place At(SheetRow row) => new(Name, row.Line);

    /// <summary>The rows under a header, without repeats of it and without remarks that start with #.</summary>
    /// <param name="position">The header's index among the rows; -1 for none.</param>
    public List<SheetRow> RowsUnder(int position)
    {
        var header = position < 0 ? [] : Rows[position].Cells;
        bool IsRemark(SheetRow row) => !IsLayer && row[0].StartsWith('#') && row.Filled == 1;
        var rows = Rows.Skip(position + 1).Where(row => !row.Cells.SequenceEqual(header) && !IsRemark(row));
        return [.. rows.Select(row => WithMerged(row, position < 0 ? null : Rows[position]))];
    }

    /// <summary>Reports a row of which a comma in a number, or the like, has pushed cells past the header.</summary>
    public void CheckWidth(SheetRow row, int width, Problems problems)
    {
        if (row.Cells.Length <= width || row.Cells.Skip(width).All(cell => cell.Length == 0))
            return;
        var hint = Delimiter == ',' ? "; a number with a comma in it must be in quotes" : "";
        problems.Error(At(row), $"this row has more cells than the header has columns{hint}");
    }

    public static Sheet FromCsv(string text, string file)
    {
        var (delimiter, firstLine) = DelimiterOf(text[..Math.Min(text.Length, SampleLength)]);
        var rows = Split(() => new StringReader(text), delimiter, file).Where(row => row.Line >= firstLine);
        return new Sheet(file, [.. rows], delimiter);
    }

    /// <summary>
    /// A CSV file of free text that may be too long to hold: a sheet of its first rows, and all its rows, which are read
    /// each time that they are gone through.
    /// </summary>
    public static (Sheet Top, IEnumerable<SheetRow> Rows) Streamed(Func<TextReader> open, string file)
    {
        var sample = new char[SampleLength];
        using var reader = open();
        var (delimiter, firstLine) = DelimiterOf(new string(sample, 0, reader.ReadBlock(sample)));
        var rows = Split(open, delimiter, file, isFreeText: true).Where(row => row.Line >= firstLine);
        return (new Sheet(file, [.. rows.Take(MostTitleRows)], delimiter), rows);
    }

    // From a first line such as "sep=;", or else the one that cuts the most rows alike. A tab or a semicolon wins a tie,
    // since in such files a comma is the decimal mark.
    private static (char Delimiter, int FirstLine) DelimiterOf(string sample) =>
        sample.StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
        && sample.ElementAtOrDefault(4) is ',' or ';' or '\t' or '|'
            ? (sample[4], 2)
            : ("\t;|,".MaxBy(candidate => RowsCutAlike(sample, candidate)), 1);

    private SheetRow WithMerged(SheetRow row, SheetRow? header)
    {
        if (MergedAcross?.Contains(row.Line) != true || row.Filled == 1)
            return row;
        var merged = MergedAcross[row.Line].Where(cell => header?[cell.Column] != "").ToList();
        var width = merged.Select(cell => cell.Column + 1).Append(row.Cells.Length).Max();
        string[] cells = [.. Enumerable.Range(0, width).Select(column => row[column])];
        foreach (var (column, text) in merged)
            cells[column] = text;
        return row with { Cells = cells };
    }

    private static int RowsCutAlike(string sample, char delimiter)
    {
        var widths = Split(() => new StringReader(sample), delimiter, null)
            .Take(200)
            .Select(row => row.Cells.Length)
            .Where(width => width > 1);
        return widths.CountBy(width => width).Select(count => count.Value).DefaultIfEmpty().Max();
    }

    // With no file named this is a trial, and stray quotes are passed over.
    private static IEnumerable<SheetRow> Split(
        Func<TextReader> open,
        char delimiter,
        string? file,
        bool isFreeText = false
    )
    {
        var line = 1;
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter.ToString(),
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            WhiteSpaceChars = [' '],
            BadDataFound = bad =>
            {
                // An inch mark inside a cell is harmless, but a quote that opens a cell and is never closed swallows
                // the rows after it.
                var isHarmless = isFreeText && !bad.Field.AsSpan().ContainsAny('\n', '\r');
                if (file is not null && bad.Field.TrimStart().StartsWith('"') && !isHarmless)
                    throw new StudyException(
                        new Place(file, line),
                        "a quoted cell starts in this row and is not closed where the cell ends"
                    );
            },
        };
        using var parser = new CsvParser(open(), configuration);
        for (; parser.Read(); line = parser.RawRow + 1)
        {
            var row = new SheetRow(line, Array.ConvertAll(parser.Record!, cell => cell.Trim()));
            if (row.Filled > 0)
                yield return row;
        }
    }
}
