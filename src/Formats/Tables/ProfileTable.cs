using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Tables;

/// <summary>Takes one column of hourly values from a table.</summary>
internal static class ProfileTable
{
    /// <summary>Every column as a profile of its name.</summary>
    public static Mapping ReadAll(Sheet sheet, Problems problems)
    {
        var header = sheet.Rows.TakeWhile(row => !row.Cells.Any(IsFigure)).LastOrDefault(new SheetRow(1, []));
        var names = header.Cells.Where(name => name.Length > 0 && !IsTime(Words.Keyword(name)));
        var profiles = names.Select(name => new Entry(name, Read(sheet, name, name, problems)));
        return new Mapping([.. profiles], new Place(sheet.Name, 1));
    }

    /// <param name="column">Null for the column named like the profile, or else the only one beside the hours.</param>
    public static Sequence Read(Sheet sheet, string profile, string? column, Problems problems)
    {
        // In a file of one column, a decimal comma looks like a delimiter.
        var headers = sheet.Rows.TakeWhile(row => !row.Cells.Any(IsFigure)).ToList();
        var rows = sheet.Rows.Skip(headers.Count).ToList();
        if (
            sheet.Delimiter == ','
            && headers is [.., { Cells.Length: 1 }]
            && rows.TrueForAll(row => row.Cells.Length <= 2)
        )
        {
            rows = rows.ConvertAll(row => row with { Cells = [string.Join(',', row.Cells)] });
            sheet = sheet with { Delimiter = '\t' };
        }
        var header = headers.Count > 0 ? headers[^1] : new SheetRow(1, []);
        var names = Array.ConvertAll(header.Cells, Words.Keyword);
        var index = Array.IndexOf(names, Words.Keyword(column ?? profile));
        if (index < 0 && column is null)
        {
            var candidates = Enumerable
                .Range(0, rows.Count == 0 ? 1 : rows.Max(row => row.Cells.Length))
                .Where(i =>
                    !IsTime(names.ElementAtOrDefault(i)) && (rows.Count == 0 || rows.Exists(row => row[i].Length > 0))
                );
            index = candidates.ToList() is [var only] ? only : -1;
            if (names.ElementAtOrDefault(index) is not (null or "" or "value" or "values"))
                problems.Warn(
                    sheet.At(header),
                    $"profile '{Words.Shorten(profile)}' has no column of its name, "
                        + $"and takes the only one, '{Words.Shorten(header[index])}'; "
                        + "if that is meant, give it as 'column'"
                );
        }

        if (index < 0)
        {
            throw new StudyException(
                sheet.At(header),
                $"profile '{Words.Shorten(profile)}' needs a column '{Words.Shorten(column ?? profile)}', "
                    + $"or 'column' to name another{Words.Suggest(column ?? profile, header.Cells)}"
            );
        }

        var marks = new DecimalMarks(sheet, rows.Select(row => row[index]));
        var end = rows.FindLastIndex(row => row[index].Length > 0) + 1;
        Scalar ValueIn(SheetRow row) => new(marks.Plain(row[index], sheet.At(row), problems), sheet.At(row));
        return new Sequence([.. rows.Take(end).Select(ValueIn)], new Place(sheet.Name, header.Line));
    }

    public static bool CanHead(string name) =>
        name.Length > 0 && !IsFigure(name) && !IsTime(Words.Keyword(name)) && !Table.LooksLikeFormula(name);

    private static bool IsTime(string? column) => column is "hour" or "time" or "date" or "timestamp";

    private static bool IsFigure(string cell) => Quantities.Number(cell.Replace(',', '.')) is not null;
}
