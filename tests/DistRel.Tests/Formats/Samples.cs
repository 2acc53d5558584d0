using System.Globalization;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Importers;
using DistRel.Formats.Importers.Drafts;
using DistRel.Formats.Studies;
using DistRel.Formats.StudyFormat;
using DistRel.Tests.Support;

namespace DistRel.Tests.Formats;

/// <summary>The small files of each format that the tests read, and ways to compare what comes of them.</summary>
internal static class Samples
{
    public static string PathOf(string name) => Repository.PathOf("tests", "DistRel.Tests", "Formats", "Samples", name);

    public static string Text(string name) => File.ReadAllText(PathOf(name));

    public static TheoryData<string> Examples =>
        [
            .. Directory
                .GetFiles(Repository.PathOf("examples"), "*.yaml")
                .Select(Path.GetFileNameWithoutExtension)
                .Order(),
        ];

    public static Import Import(string path, params string[] reserves) =>
        Importer.Read(path, new TextFiles(new Problems()), new ImportOptions { Reserves = reserves });

    public static Component Component(this Study study, string id) =>
        study.Components.Single(component => component.Id == id);

    /// <summary>
    /// A sorted line for every value of a sound study, whatever its form and however its numbers are spelled.
    /// </summary>
    public static string[] Values(string path)
    {
        var problems = new Problems();
        var document = StudyDocument.Load(path, new TextFiles(problems), []);
        StudyReader.Read(document, problems);
        return [.. Lines(document, "").Order(StringComparer.Ordinal)];
    }

    private static IEnumerable<string> Lines(Node node, string path, bool isText = false) =>
        node switch
        {
            // A profile is the same with and without this one field around its list.
            Mapping { Entries: [{ Key: "values" } only] } => Lines(only.Value, path),
            Mapping map => map.Entries.SelectMany(entry =>
                Lines(entry.Value, $"{path}/{entry.Key}", Schema.IsText(entry.Key))
            ),
            Sequence list => list.Items.SelectMany((item, i) => Lines(item, $"{path}/{i}")),
            Scalar { Text: var text } when !isText && Quantities.Number(text) is { } number =>
            [
                $"{path}={number.ToString(CultureInfo.InvariantCulture)}",
            ],
            _ => [$"{path}={((Scalar)node).Text}"],
        };
}
