using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Studies;

namespace DistRel.Formats.Importers;

/// <summary>A network from another tool, as a document to save and as the checked study that it gives.</summary>
internal sealed record Import(Draft Draft, Mapping Document, Study Study);

/// <summary>Tells what kind of file it is given, and has the right importer read it.</summary>
internal static class Importer
{
    public static Import Read(string path, TextFiles files)
    {
        var text = files.Read(path);
        var draft = KimImporter.Recognises(text) ? new KimImporter(path, files.Problems).Read(text)
            : throw new StudyException(new Place(path, 1), "this is not a kind of file that can be imported");
        files.Problems.ThrowIfAny();
        var document = draft.ToDocument();
        return new(draft, document, StudyReader.Read(document, files.Problems));
    }
}
