using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Tables;

/// <summary>Opens the tables that a study names, of whatever kind, and each file once.</summary>
/// <param name="folder">Where relative names start.</param>
internal sealed class TableFiles(string folder, TextFiles files)
{
    private readonly Dictionary<string, List<Sheet>> _opened = [];

    public Problems Problems => files.Problems;

    /// <summary>The sheets of a workbook, or the one table of any other file.</summary>
    public static List<Sheet> Read(string path, TextFiles files, Place? namedAt = null)
    {
        var ending = Path.GetExtension(path).ToLowerInvariant();
        if (ending is ".shp" or ".dbf")
            return [ShapefileLayer.Read(path, files, namedAt)];
        var bytes = TextFiles.ReadBytes(path, namedAt);
        if (Workbook.IsOne(bytes, path))
            return Workbook.Read(bytes, path);
        var text = files.Decode(bytes, path);
        return [ending is ".geojson" or ".json" ? GeoJsonLayer.Read(text, path) : Sheet.FromCsv(text, path)];
    }

    /// <param name="title">Null for the only sheet that has anything in it.</param>
    public Sheet Open(Scalar name, Scalar? title = null)
    {
        var path = TextFiles.Find(folder, name.Text);
        if (!_opened.TryGetValue(path, out var sheets))
        {
            sheets = Read(path, files, name.Place);
            _opened[path] = sheets;
        }

        var titles = sheets.Select(sheet => sheet.Title).OfType<string>().ToList();
        if (title is null)
        {
            if ((sheets.Count == 1 ? sheets : sheets.FindAll(sheet => sheet.Rows.Count > 0)) is [var only])
                return only;
            throw new StudyException(
                name.Place,
                $"'sheet' must name one of the workbook's sheets: {Words.Printable(string.Join(", ", titles.Take(40)))}"
            );
        }

        var hint = titles.Count == 0 ? ", which is not a workbook" : Words.Suggest(title.Text, titles);
        return sheets.Find(sheet => sheet.Title == title.Text)
            ?? sheets.Find(sheet => Words.Keyword(sheet.Title ?? "") == Words.Keyword(title.Text))
            ?? throw new StudyException(
                title.Place,
                $"there is no sheet {title.Description} in {name.Description}{hint}"
            );
    }
}
