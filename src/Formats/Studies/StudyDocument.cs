using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Studies;

/// <summary>Opens a study file and draws in the files that it names, so that the document stands alone.</summary>
internal static class StudyDocument
{
    /// <summary>The study of a folder of CSV tables.</summary>
    public const string InFolder = "study.yaml";

    /// <param name="assignments">PATH=VALUE changes, applied in their order.</param>
    public static Mapping Load(string path, TextFiles files, IEnumerable<string> assignments)
    {
        path = File.Exists(Path.Combine(path, InFolder)) ? Path.Combine(path, InFolder) : path;
        var bytes = TextFiles.ReadBytes(path);
        var folder = Path.GetDirectoryName(path) ?? "";
        var document = Workbook.IsOne(bytes, path)
            ? StudyReader.Root(StudyWorkbook.Read(bytes, path, files.Problems))
            : Parse(files.Decode(bytes, path), path);
        document = assignments.Aggregate(WithTables(document, folder, files), (changed, assignment) =>
            WithTables(Overrides.Apply(changed, assignment), folder, files)
        );
        return WithProfiles(document, folder, files);
    }

    public static Mapping Parse(string text, string file)
    {
        var start = text.AsSpan().TrimStart();
        var isJson =
            start.Length > 0
            && (
                file.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
                || (start[0] == '{' && start[1..].TrimStart().StartsWith('"'))
            );
        return StudyReader.Root(isJson ? JsonReader.Read(text, file) : YamlReader.Read(text, file));
    }

    private static Sheet SheetOf(Scalar name, string folder, TextFiles files)
    {
        var path = TextFiles.Find(folder, name.Text);
        return Sheet.FromCsv(files.Read(path, name.Place), path);
    }

    private static Mapping WithTables(Mapping document, string folder, TextFiles files) =>
        Schema.Tables.Keys.Aggregate(document, (changed, section) =>
            changed[section] is Scalar { Text.Length: > 0 } name
                ? changed.WithField(section, TableReader.Read(SheetOf(name, folder, files), section, files.Problems))
                : changed
        );

    private static Mapping WithProfiles(Mapping document, string folder, TextFiles files)
    {
        if (document["profiles"] is not Mapping profiles)
            return document;
        var sheets = new Dictionary<string, Sheet>();
        Entry Inline(Entry entry)
        {
            var fields = entry.Value is Scalar { Text.Length: > 0 }
                ? new Mapping([new Entry("file", entry.Value)], entry.Place)
                : entry.Value as Mapping;
            if (fields?["file"] is not Scalar file || fields["values"] is not null)
                return entry;
            if (!sheets.TryGetValue(file.Text, out var sheet))
            {
                sheet = SheetOf(file, folder, files);
                sheets[file.Text] = sheet;
            }

            var values = ProfileTable.Read(sheet, entry.Key, (fields["column"] as Scalar)?.Text, files.Problems);
            return entry with
            {
                Value = fields.WithField("file", null).WithField("column", null).With("values", values),
            };
        }

        return document.WithField("profiles", new Mapping(Array.ConvertAll(profiles.Entries, Inline), profiles.Place));
    }
}
