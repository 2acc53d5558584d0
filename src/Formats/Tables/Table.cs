using System.Globalization;
using System.Text;
using CsvHelper;

namespace DistRel.Formats.Tables;

/// <summary>
/// A table to write. Its cells are text, numbers or null, and its rows may be gone through more than once.
/// </summary>
internal sealed record Table(string Name, IReadOnlyList<string> Header, IEnumerable<IEnumerable<object?>> Rows)
{
    /// <summary>
    /// Whether a spreadsheet would take the text for a formula. In a CSV file such text gets an apostrophe before it.
    /// </summary>
    public static bool LooksLikeFormula(string text) =>
        text.TrimStart('\'') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];

    public void WriteCsv(Stream stream)
    {
        // Excel needs a byte-order mark to read UTF-8, and other programs trip over it, so it is there only when it
        // matters.
        var isAscii = Rows.Prepend(Header).All(row => row.All(cell => cell is not string text || Ascii.IsValid(text)));
        using var csv = new CsvWriter(
            new StreamWriter(stream, new UTF8Encoding(!isAscii), leaveOpen: true),
            CultureInfo.InvariantCulture
        );
        foreach (var row in Rows.Prepend(Header))
        {
            foreach (var cell in row)
                csv.WriteField(
                    cell is string text && LooksLikeFormula(text)
                        ? $"'{text}"
                        : Convert.ToString(cell, CultureInfo.InvariantCulture)
                );
            csv.NextRecord();
        }
    }
}
