using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Studies;

/// <summary>Saves a study's document in the form that a path's ending names.</summary>
internal static class StudyWriter
{
    /// <param name="comments">Lines for the top of the file, in the forms that have comments.</param>
    public static void Save(Mapping document, string path, IReadOnlyList<string> comments)
    {
        switch (Path.GetExtension(path).ToLowerInvariant())
        {
            case ".yaml" or ".yml":
                AtomicFile.Write(path, stream => WriteYaml(stream, document, comments));
                break;
            case ".json":
                AtomicFile.Write(path, stream =>
                    JsonDocumentWriter.Write(stream, document, indented: true, Schema.IsText)
                );
                break;
            case ".xlsx":
                AtomicFile.Write(path, stream => Workbook.Write(stream, StudyTables.WithStudySheet(document)));
                break;
            case "":
                SaveFolder(document, path, comments);
                break;
            default:
                throw new StudyException(
                    new Place(path, 0),
                    "a study's name must end in .yaml, .json or .xlsx, or have no ending for a folder of CSV tables"
                );
        }
    }

    public static byte[] ToJson(Mapping document)
    {
        using var stream = new MemoryStream();
        JsonDocumentWriter.Write(stream, document, indented: false, Schema.IsText);
        return stream.ToArray();
    }

    // The study comes last, so that it never names a table that is not there yet.
    private static void SaveFolder(Mapping document, string folder, IReadOnlyList<string> comments)
    {
        foreach (var table in StudyTables.Of(document))
        {
            AtomicFile.Write(Path.Combine(folder, $"{table.Name}.csv"), table.WriteCsv);
            document = document.WithField(table.Name, new Scalar($"{table.Name}.csv"));
        }

        Save(document, Path.Combine(folder, StudyDocument.InFolder), comments);
    }

    private static void WriteYaml(Stream stream, Mapping document, IReadOnlyList<string> comments)
    {
        using var writer = new StreamWriter(stream, leaveOpen: true);
        YamlWriter.Write(writer, document, comments, Schema.IsText);
    }
}
