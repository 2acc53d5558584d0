using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using DistRel.Engine.Model;

namespace DistRel.Formats.Tables;

/// <summary>One row of a table, with its cells trimmed.</summary>
internal readonly record struct SheetRow(int Line, string[] Cells)
{
    public string this[int column] => column >= 0 && column < Cells.Length ? Cells[column] : "";
    public int Filled => Cells.Count(cell => cell.Length > 0);
}

/// <summary>The rows of a CSV file or a worksheet that are not empty.</summary>
/// <param name="Name">How messages refer to it.</param>
/// <param name="Delimiter">Null for a worksheet.</param>
internal sealed record Sheet(string Name, IReadOnlyList<SheetRow> Rows, char? Delimiter)
{
    private const int SampleLength = 1 << 16;

    public Place At(SheetRow row) => new(Name, row.Line);

    /// <summary>
    /// Takes the delimiter from a first line such as "sep=;", or else the one that cuts the most rows alike.
    /// </summary>
    public static Sheet FromCsv(string text, string file)
    {
        if (
            text.Length > 4
            && text.StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
            && text[4] is ',' or ';' or '\t' or '|'
        )
            return new Sheet(file, [.. Split(text, text[4], file).Where(row => row.Line > 1)], text[4]);
        var sample = text[..Math.Min(text.Length, SampleLength)];
        // A tab or a semicolon wins a tie, since in such files a comma is the decimal mark.
        var delimiter = "\t;|,".MaxBy(candidate => RowsCutAlike(sample, candidate));
        return new Sheet(file, [.. Split(text, delimiter, file)], delimiter);
    }

    private static int RowsCutAlike(string sample, char delimiter)
    {
        var widths = Split(sample, delimiter, null).Take(200).Select(row => row.Cells.Length).Where(width => width > 1);
        return widths.CountBy(width => width).Select(count => count.Value).DefaultIfEmpty().Max();
    }

    // With no file named this is a trial, and stray quotes are passed over.
    private static IEnumerable<SheetRow> Split(string text, char delimiter, string? file)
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
                if (file is not null && bad.Field.TrimStart().StartsWith('"'))
                    throw new StudyException(
                        new Place(file, line),
                        "a quoted cell starts in this row and is not closed where the cell ends"
                    );
            },
        };
        using var parser = new CsvParser(new StringReader(text), configuration);
        for (; parser.Read(); line = parser.RawRow + 1)
        {
            var row = new SheetRow(line, Array.ConvertAll(parser.Record!, cell => cell.Trim()));
            if (row.Filled > 0)
                yield return row;
        }
    }
}
