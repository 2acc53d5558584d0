using DistRel.Engine.Optimization.Plans;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Options;

/// <summary>
/// Finds the fields that an edit has set. An edited document shares every untouched node with the original.
/// </summary>
internal static class EditedFields
{
    /// <summary>Entries are named "section" or "section/id".</summary>
    public static IEnumerable<FieldPath> OfDocument(Mapping before, Mapping after) =>
        Differences(before, after).SelectMany(section => OfSection(section.Key, section.Before, section.After));

    public static IEnumerable<FieldPath> OfEntry(string entry, Node? before, Node? after) =>
        before is Mapping && after is Mapping
            ? Differences(before, after).Select(field => new FieldPath(entry, field.Key))
            : [new FieldPath(entry, null)];

    private static IEnumerable<FieldPath> OfSection(string section, Node? before, Node? after) =>
        (before ?? after) is Sequence || section is "types" or "sectors" or "profiles"
            ? Differences(before, after, areNames: true)
                .SelectMany(entry => OfEntry($"{section}/{entry.Key}", entry.Before, entry.After))
            : Differences(before, after).Select(field => new FieldPath(section, field.Key));

    private static IEnumerable<(string Key, Node? Before, Node? After)> Differences(
        Node? before,
        Node? after,
        bool areNames = false
    )
    {
        ILookup<string, Node> PartsOf(Node? node) =>
            node is Sequence list
                ? list
                    .Items.Index()
                    .ToLookup(
                        item => ((item.Item as Mapping)?["id"] as Scalar)?.Text ?? $"{item.Index}",
                        item => item.Item
                    )
                : ((node as Mapping)?.Entries ?? []).ToLookup(
                    entry => areNames ? entry.Key : Words.Keyword(entry.Key),
                    entry => entry.Value
                );
        var (old, now) = (PartsOf(before), PartsOf(after));
        return old.Union(now)
            .Select(part => part.Key)
            .Distinct()
            .Select(key => (key, Before: old[key].LastOrDefault(), After: now[key].LastOrDefault()))
            .Where(part => part.Before != part.After);
    }
}
