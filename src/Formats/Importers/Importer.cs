using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Importers.Drafts;
using DistRel.Formats.Importers.Matpower;
using DistRel.Formats.Importers.OpenDss;
using DistRel.Formats.Importers.Pandapower;
using DistRel.Formats.Studies;

namespace DistRel.Formats.Importers;

/// <summary>A network from another tool, as a document to save and as the checked study that it gives.</summary>
internal sealed record Import(Draft Draft, Mapping Document, Study Study);

/// <summary>Tells what kind of file it is given, and has the right importer read it.</summary>
internal static class Importer
{
    /// <param name="reserves">The buses of reserve sources.</param>
    public static Import Read(string path, TextFiles files, IReadOnlyList<string> reserves)
    {
        var draft = Directory.Exists(path) ? MatpowerImporter.FromTables(path, null, files) : ReadFile(path, files);
        files.Problems.ThrowIfAny();
        foreach (var bus in reserves.Distinct())
            draft.AddReserve(bus);
        var document = draft.ToDocument();
        return new Import(draft, document, StudyReader.Read(document, files.Problems));
    }

    private static Draft ReadFile(string path, TextFiles files)
    {
        var text = files.Read(path);
        var ending = Path.GetExtension(path).ToLowerInvariant();
        return ending switch
        {
            _ when KimImporter.Recognises(text) => new KimImporter(path, files.Problems).Read(text),
            ".csv" or ".tsv" => MatpowerImporter.FromTables(Path.GetDirectoryName(path) ?? "", path, files),
            _ when ending == ".json" || text.AsSpan().TrimStart().StartsWith('{') => new PandapowerImporter(path).Read(
                text
            ),
            _ when ending == ".m" || MatpowerCase.Recognises(text) => MatpowerImporter.FromCase(path, text, files),
            _ when ending == ".dss" || DssScript.Recognises(text) => new DssImporter(
                DssScript.Run(path, text, files),
                path,
                files.Problems
            ).Read(),
            _ => throw new StudyException(
                new Place(path, 1),
                "this is not an OpenDSS script, a pandapower JSON file, a MATPOWER case or table, or Kim's input file"
            ),
        };
    }
}
