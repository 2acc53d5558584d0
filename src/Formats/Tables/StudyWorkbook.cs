using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Tables;

/// <summary>
/// A study as a workbook: a sheet for each table, and one called "study" with a path and a value in each row for all
/// else.
/// </summary>
internal static class StudyWorkbook
{
    public const string StudySheet = "study";

    public static Mapping Read(byte[] bytes, string file, Problems problems)
    {
        var start = new Place(file, 0);
        var document = new Mapping([new Entry("format", new Scalar($"{Schema.Format}", start))], start);
        foreach (var sheet in Workbook.Read(bytes, file).Where(sheet => sheet.Rows.Count > 0))
        {
            var name = Words.Keyword(sheet.Title!);
            if (Schema.Tables.ContainsKey(name))
                document = new Mapping(
                    [.. document.Entries, new Entry(name, TableReader.Read(sheet, name, problems))],
                    start
                );
            else if (name is StudySheet or "settings" or "simulation" or "weather")
                document = WithValues(document, sheet, name == StudySheet ? "" : $"{name}.", problems);
            else
                problems.WarnOfOmission(
                    new Place(sheet.Name, 0),
                    $"this sheet is not read{Words.Suggest(name, Schema.Tables.Keys.Prepend(StudySheet))}"
                );
        }

        return document;
    }

    private static Mapping WithValues(Mapping document, Sheet sheet, string prefix, Problems problems)
    {
        var marks = new DecimalMarks(sheet, []);
        foreach (var ((line, _), reason) in sheet.Unreadable)
            problems.Error(new Place(sheet.Name, line), reason);
        foreach (var (place, cells) in Pairs(sheet))
        {
            var path = prefix + string.Join('.', cells[0].Split('.').Select(Words.Keyword));
            var value = Schema.IsText(path)
                ? new Scalar(cells[1], place)
                : Cells.Structured(cells[1], place) ?? new Scalar(marks.Plain(cells[1], place, problems), place);
            document = Overrides.Set(document, path, value, place);
        }

        return document;
    }

    // Under a header the columns go by their names, so a remark beside an empty value is not taken for the value. With
    // none, they are the first two cells. A row that lacks either is a title, or a field that is left at its default.
    private static IEnumerable<(Place Place, string[] Cells)> Pairs(Sheet sheet)
    {
        static int Find(SheetRow row, params string[] names) =>
            Array.FindIndex(row.Cells, cell => names.Contains(Words.Keyword(cell)));
        var header = sheet.Rows.FirstOrDefault(row => row.Filled > 1 && Find(row, "value") >= 0, new SheetRow(0, []));
        var value = Find(header, "value");
        var field = Find(header, "field");
        if (field < 0)
            field = Enumerable.Range(0, header.Cells.Length).FirstOrDefault(i => i != value && header[i].Length > 0);
        foreach (var row in sheet.Rows.Where(row => row.Line != header.Line))
        {
            var cells = Array.FindAll(value < 0 ? row.Cells : [row[field], row[value]], cell => cell.Length > 0);
            if (cells.Length > 1)
                yield return (sheet.At(row), cells);
        }
    }
}
