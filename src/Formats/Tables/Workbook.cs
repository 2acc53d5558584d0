using System.Globalization;
using System.IO.Compression;
using ClosedXML.Excel;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Tables;

/// <summary>Reads and writes .xlsx files, as plain tables.</summary>
internal static class Workbook
{
    private const int MostRows = 1_048_576;
    private const int MostCellLength = 32_767;

    public static bool IsOne(ReadOnlySpan<byte> bytes, string path) =>
        bytes.StartsWith("PK\u0003\u0004"u8)
        || Path.GetExtension(path).ToLowerInvariant() is ".xlsx" or ".xlsm" or ".xls";

    public static List<Sheet> Read(byte[] bytes, string file)
    {
        try
        {
            using (var zip = new ZipArchive(new MemoryStream(bytes)))
            {
                // The archive never yields more than an entry declares.
                if (zip.Entries.Sum(entry => (double)entry.Length) > Limits.UnpackedWorkbookBytes)
                    throw new StudyException(
                        new Place(file, 0),
                        $"the workbook unpacks to more than the limit of {Limits.UnpackedWorkbookBytes >> 20:N0} MB"
                    );
            }

            using var workbook = new XLWorkbook(new MemoryStream(bytes));
            // All are marked before any is worked out, since one may use another.
            foreach (var cell in workbook.Worksheets.SelectMany(sheet => sheet.CellsUsed(LacksItsValue)))
                cell.InvalidateFormula();
            return [.. workbook.Worksheets.Select(sheet => new WorksheetReader(sheet, file).Read())];
        }
        catch (Exception error) when (error is not (StudyException or OutOfMemoryException))
        {
            throw new StudyException(
                new Place(file, 0),
                $"this is not an .xlsx workbook, or it is damaged or has a password ({Words.Shorten(error.Message)})"
            );
        }
    }

    public static void Write(Stream stream, IEnumerable<Table> tables)
    {
        using var workbook = new XLWorkbook();
        foreach (var table in tables)
        {
            var sheet = workbook.AddWorksheet(table.Name);
            foreach (var (row, cells) in table.Rows.Prepend(table.Header).Index())
            {
                foreach (var (column, cell) in cells.Index().Where(cell => cell.Item is not null))
                {
                    if (row >= MostRows || cell is string { Length: > MostCellLength })
                        throw new IOException(
                            $"the table '{table.Name}' has more rows, or a longer cell, than a workbook can hold; "
                                + "use CSV"
                        );
                    // Text is stored as text, so it is never a formula. The library takes one leading apostrophe for a
                    // marker of that.
                    sheet.Cell(row + 1, column + 1).Value = cell is string text
                        ? (text.StartsWith('\'') ? $"'{text}" : text)
                        : Convert.ToDouble(cell, CultureInfo.InvariantCulture);
                }
            }

            sheet.Row(1).Style.Font.Bold = true;
            sheet.SheetView.FreezeRows(1);
            foreach (var (column, name) in table.Header.Index())
                sheet.Column(column + 1).Width = Math.Clamp(name.Length + 3, column == 0 ? 22 : 13, 40);
        }

        workbook.SaveAs(stream);
    }

    private static bool LacksItsValue(IXLCell cell) => cell.HasFormula && cell.CachedValue.IsBlank;
}
