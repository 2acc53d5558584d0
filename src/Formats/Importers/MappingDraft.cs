using System.Text;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Importers.Drafts;
using DistRel.Formats.Importers.Matpower;
using DistRel.Formats.StudyFormat;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Importers;

/// <summary>
/// The first version of a study for tables that no importer knows. It marks its guesses, and has a ? wherever only the
/// user can tell, so that it gives no result before those are filled in.
/// </summary>
internal sealed class MappingDraft
{
    private static readonly string[] TableEndings = [".xlsx", ".xlsm", ".geojson", ".shp", ".dbf", ".csv", ".tsv"];

    private readonly string _source;
    private readonly List<TableGuess> _tables;

    private MappingDraft(string source, List<TableGuess> tables)
    {
        _source = source;
        _tables = tables;
    }

    /// <summary>Each table with its columns and a few of their values.</summary>
    public IEnumerable<string> Listing => _tables.SelectMany(table => table.Listing);

    /// <summary>Null where the file or folder is for an importer.</summary>
    public static MappingDraft? For(string source, TextFiles files)
    {
        var tables = new List<TableGuess>();
        foreach (var path in TablesAt(source))
        {
            var sheets = TableFiles.Read(path, files).Where(sheet => sheet.Rows.Count > 0);
            tables.AddRange(sheets.Select(sheet => new TableGuess(path, sheet)));
        }

        return tables.Count == 0 ? null : new MappingDraft(source, tables);
    }

    /// <param name="target">Where the study will stand, since it names its tables from there.</param>
    public string ToYaml(string target)
    {
        var folder = Path.GetDirectoryName(Path.GetFullPath(target))!;
        var name = Path.GetFileNameWithoutExtension(Path.TrimEndingDirectorySeparator(Path.GetFullPath(_source)));
        List<string> lines =
        [
            "# A draft. Check each line that is marked as a guess, and replace each ?.",
            $"format: {Schema.Format}",
            $"name: {TableGuess.Quoted(name)}",
            "",
            "types:",
            .. Catalogue.AsYaml.Select(type => $"  {type}  # guess: the catalogue's"),
        ];
        foreach (var section in (string[])["sources", "components", "loads"])
        {
            var tables = _tables.FindAll(table => table.Section == section);
            lines.AddRange(["", $"{section}:", .. tables.SelectMany(table => table.Mapping(folder))]);
            if (tables.Count == 0 && section != "components")
                lines.Add($"  - {{id: \"?\", node: \"?\"}}  # No table seems to hold the {section}.");
        }

        lines.AddRange(["", "# What the tables hold:", .. Listing.Select(line => $"#   {line}")]);
        return string.Join('\n', lines) + '\n';
    }

    private static List<string> TablesAt(string source)
    {
        static string Ending(string path) => Path.GetExtension(path).ToLowerInvariant();
        static bool IsCsv(string path) => Ending(path) is ".csv" or ".tsv";
        if (!Directory.Exists(source))
        {
            var isTable = TableEndings.Contains(Ending(source)) || (Ending(source) == ".json" && IsGeoJson(source));
            return isTable && !(IsCsv(source) && IsPartOfCase(source)) ? [source] : [];
        }

        var paths = Directory
            .GetFiles(source)
            .Where(path => TableEndings.Contains(Ending(path)))
            .Order(StringComparer.Ordinal)
            .ToList();
        if (paths.Exists(path => IsCsv(path) && CaseTables.KindOf(path) == TableKind.Bus))
            return [];

        // A .dbf file is part of its shapefile, and ~$ starts the name of a spreadsheet's lock file.
        return paths.FindAll(path =>
            Ending(path) != ".dbf" && !Path.GetFileName(path).StartsWith("~$", StringComparison.Ordinal)
        );
    }

    private static bool IsPartOfCase(string path) => CaseTables.KindOf(path) is not null;

    private static bool IsGeoJson(string path) => GeoJsonLayer.Recognises(new TextFiles(new Problems()).Read(path));
}
