using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Studies;

/// <summary>Saves a study's document in the form that a path's ending names.</summary>
internal static class StudyWriter
{
    private static readonly HashSet<string> TextFields =
    [
        .. new[] { Schema.Study, Schema.Component, Schema.Load }.SelectMany(set => set.Fields.Values)
            .Where(field => field.Kind is ValueKind.Text or ValueKind.Device).Select(field => field.Name),
    ];

    /// <param name="comments">Lines for the top of the file, in the forms that have comments.</param>
    public static void Save(Mapping document, string path, IReadOnlyList<string> comments)
    {
        switch (Path.GetExtension(path).ToLowerInvariant())
        {
            case ".yaml" or ".yml":
                AtomicFile.Write(path, stream => WriteYaml(stream, document, comments));
                break;
            case ".json":
                AtomicFile.Write(path, stream => JsonDocumentWriter.Write(stream, document, indented: true, IsText));
                break;
            default:
                throw new StudyException(new Place(path, 0), "a study's name must end in .yaml or .json");
        }
    }

    public static byte[] ToJson(Mapping document)
    {
        using var stream = new MemoryStream();
        JsonDocumentWriter.Write(stream, document, indented: false, IsText);
        return stream.ToArray();
    }

    public static bool IsText(string field) => TextFields.Contains(field);

    private static void WriteYaml(Stream stream, Mapping document, IReadOnlyList<string> comments)
    {
        using var writer = new StreamWriter(stream, leaveOpen: true);
        YamlWriter.Write(writer, document, comments, IsText);
    }
}
