using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Tables;

/// <summary>Replaces each table that a study names by the entries that its rows make.</summary>
internal static class TableSections
{
    public static Mapping DrawIn(Mapping document, TableFiles files)
    {
        var positions = new MapPositions();
        var drawnIn = WithEachSection(document, (section, content) => DrawIn(section, content, files, positions));
        return positions.AddTo(drawnIn);
    }

    /// <summary>For a study that came as text, and has no folder in which to look for files.</summary>
    public static void RefuseMapped(Mapping document) =>
        WithEachSection(document, (section, content) =>
            ItemsOf(section, content).FirstOrDefault(MappedTable.IsOne) is { } item
                ? throw new StudyException(
                    item.Place,
                    "a study that is given as text cannot name a file; "
                        + "'distrel convert' and 'distrel submit' draw its tables in"
                )
                : content
        );

    // A list of one mapped table may be written with no dash.
    private static IReadOnlyList<Node> ItemsOf(string section, Node content) =>
        content switch
        {
            Sequence list when section != "profiles" => list.Items,
            Mapping when !Schema.Tables[section].IsNamed => [content],
            _ => [],
        };

    private static Node DrawIn(string section, Node content, TableFiles files, MapPositions positions)
    {
        if (content is Scalar { Text.Length: > 0 } name)
            return TableReader.Read(files.Open(name), section, files.Problems);
        var items = ItemsOf(section, content);
        if (!items.Any(MappedTable.IsOne))
            return content;
        var rows = items.SelectMany(item =>
            MappedTable.IsOne(item) ? MappedTable.Read((Mapping)item, section, files, positions) : [item]
        );
        return TableReader.AsSection([.. rows], section, content.Place, files.Problems);
    }

    // The study's own sections, and those that a scenario adds.
    private static Mapping WithEachSection(Mapping document, Func<string, Node, Node> change)
    {
        Mapping Changed(Mapping owner, IEnumerable<string> sections) =>
            sections.Aggregate(owner, (changed, section) =>
                changed[section] is { } content ? changed.WithField(section, change(section, content)) : changed
            );
        Node ChangedScenario(Node scenario) =>
            scenario is Mapping fields && fields["add"] is Mapping additions
                ? fields.WithField("add", Changed(additions, Schema.Additions.Fields.Keys))
                : scenario;

        document = Changed(document, Schema.Tables.Keys);
        if (document["sweep"] is not Mapping sweep || sweep["scenarios"] is not Sequence scenarios)
            return document;
        var changedScenarios = new Sequence([.. scenarios.Items.Select(ChangedScenario)], scenarios.Place);
        return document.WithField("sweep", sweep.WithField("scenarios", changedScenarios));
    }
}
