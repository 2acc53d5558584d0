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
    public static Import Read(string path, TextFiles files, ImportOptions options)
    {
        var draft = Directory.Exists(path)
            ? MatpowerImporter.FromTables(path, null, files, options)
            : ReadFile(path, files, options);
        files.Problems.ThrowIfAny();
        if (options.UsesCatalogue)
            draft.AddHeadBreakers();
        foreach (var bus in options.Reserves.Distinct())
            draft.AddReserve(bus);
        var document = draft.ToDocument();
        foreach (var warning in draft.Flow.Warnings)
            files.Problems.Add(warning);
        return new Import(draft, document, StudyReader.Read(document, files.Problems));
    }

    private static Draft ReadFile(string path, TextFiles files, ImportOptions options)
    {
        var text = files.Read(path);
        var ending = Path.GetExtension(path).ToLowerInvariant();
        if (KimImporter.Recognises(text))
        {
            if (options.UsesCatalogue)
                throw new StudyException(
                    new Place(path, 0),
                    "this file has no lengths, so the catalogue's failure data cannot replace its own"
                );
            return new KimImporter(path, files.Problems).Read(text);
        }

        if (ending is ".csv" or ".tsv")
            return MatpowerImporter.FromTables(Path.GetDirectoryName(path) ?? "", path, files, options);
        if (ending == ".json" || text.AsSpan().TrimStart().StartsWith('{'))
            return new PandapowerImporter(path, files.Problems).Read(text);
        if (ending == ".m" || MatlabScript.Recognises(text))
            return MatpowerImporter.FromCase(path, text, files, options);
        if (ending == ".dss" || DssScript.Recognises(text))
            return DssImporter.Read(path, text, files, options);
        throw new StudyException(
            new Place(path, 1),
            "this is not an OpenDSS script, a pandapower JSON file, a MATPOWER case or table, or Kim's input file"
        );
    }
}
