using DistRel.Formats.Documents;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Studies;

/// <summary>Opens a study file and draws in the files that it names, so that the document stands alone.</summary>
internal static class StudyDocument
{
    /// <param name="assignments">PATH=VALUE changes, applied in their order.</param>
    public static Mapping Load(string path, TextFiles files, IEnumerable<string> assignments)
    {
        var document = assignments.Aggregate(Parse(files.Read(path), path), (changed, assignment) => Overrides.Apply(changed, assignment));
        return WithProfiles(document, Path.GetDirectoryName(path) ?? "", files);
    }

    public static Mapping Parse(string text, string file)
    {
        var start = text.AsSpan().TrimStart();
        var isJson = start.Length > 0 && (file.EndsWith(".json", StringComparison.OrdinalIgnoreCase) || (start[0] == '{' && start[1..].TrimStart().StartsWith('"')));
        return StudyReader.Root(isJson ? JsonReader.Read(text, file) : YamlReader.Read(text, file));
    }

    private static Mapping WithProfiles(Mapping document, string folder, TextFiles files)
    {
        if (document["profiles"] is not Mapping profiles)
            return document;
        var sheets = new Dictionary<string, Sheet>();
        Entry Inline(Entry entry)
        {
            var fields = entry.Value is Scalar { Text.Length: > 0 } ? new Mapping([new("file", entry.Value)], entry.Place) : entry.Value as Mapping;
            if (fields?["file"] is not Scalar file || fields["values"] is not null)
                return entry;
            var path = Path.Combine(folder, file.Text.Replace('\\', '/'));
            if (!sheets.TryGetValue(path, out var sheet))
                sheets[path] = sheet = Sheet.FromCsv(files.Read(path, file.Place), path);
            var values = ProfileTable.Read(sheet, entry.Key, (fields["column"] as Scalar)?.Text, files.Problems);
            return entry with { Value = fields.WithField("file", null).WithField("column", null).With("values", values) };
        }

        return document.WithField("profiles", new Mapping(Array.ConvertAll(profiles.Entries, Inline), profiles.Place));
    }
}
