using DistRel.Formats.Documents;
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
        var tables = new TableFiles(Path.GetDirectoryName(path) ?? "", files);
        var document = Workbook.IsOne(bytes, path)
            ? StudyReader.Root(StudyWorkbook.Read(bytes, path, files.Problems))
            : ParseText(files.Decode(bytes, path), path);
        document = TableSections.DrawIn(document, tables);
        foreach (var assignment in assignments)
            document = TableSections.DrawIn(Overrides.Apply(document, assignment), tables);
        return WithProfiles(document, tables);
    }

    /// <summary>A study that stands alone. No file is opened for it.</summary>
    public static Mapping Parse(string text, string file)
    {
        var document = ParseText(text, file);
        TableSections.RefuseMapped(document);
        return document;
    }

    private static Mapping ParseText(string text, string file)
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

    private static Mapping WithProfiles(Mapping document, TableFiles tables)
    {
        if (document["profiles"] is not Mapping profiles)
            return document;
        Entry Inline(Entry entry)
        {
            var fields = entry.Value is Scalar { Text.Length: > 0 }
                ? new Mapping([new Entry("file", entry.Value)], entry.Place)
                : entry.Value as Mapping;
            if (fields?["file"] is not Scalar file || fields["values"] is not null)
                return entry;
            var column = (fields["column"] as Scalar)?.Text;
            var values = ProfileTable.Read(tables.Open(file), entry.Key, column, tables.Problems);
            return entry with
            {
                Value = fields.WithField("file", null).WithField("column", null).With("values", values),
            };
        }

        return document.WithField("profiles", new Mapping(Array.ConvertAll(profiles.Entries, Inline), profiles.Place));
    }
}
