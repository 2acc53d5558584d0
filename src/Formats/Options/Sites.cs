using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Studies;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Options;

/// <summary>Reads an option's 'at': the ids of components, or fields that pick them.</summary>
internal sealed class Sites(Mapping document, Study today, IReadOnlyList<Node> entries)
{
    private readonly Dictionary<string, int> _places = today
        .Components.Index()
        .ToDictionary(each => each.Item.Id, each => each.Index);

    /// <summary>The components' places in the study's list. Where there are none, there is an error.</summary>
    public List<int> Of(Fields option)
    {
        var errors = option.Problems.Errors;
        var at = option["at"]!;
        List<int> places = [.. (at is Mapping filter ? Picked(option, filter) : Named(option, Values(at))).Distinct()];
        if (places.Count == 0 && option.Problems.Errors == errors)
            option.Error(
                "at",
                $"'at' names no component{(at is Mapping ? $": none has {YamlWriter.OneLine(at)}" : "")}"
            );
        return places;
    }

    private static IReadOnlyList<Node> Values(Node node) => (node as Sequence)?.Items ?? [node];

    private static string TextOf(Node node) => (node as Scalar)?.Text ?? YamlWriter.OneLine(node);

    private IEnumerable<int> Named(Fields option, IEnumerable<Node> ids)
    {
        foreach (var id in ids)
        {
            if (_places.TryGetValue(TextOf(id), out var place))
                yield return place;
            else
                option.Problems.Error(
                    id.Place,
                    $"{option.Label}: there is no component {id.Description}{Words.Suggest(TextOf(id), _places.Keys)}"
                );
        }
    }

    private IEnumerable<int> Picked(Fields option, Mapping filter)
    {
        // This reports fields that no component can have.
        _ = new Fields(filter, Schema.Component, option.Problems);
        bool Passes(int place, Entry test)
        {
            var field = Words.Keyword(test.Key);
            var wanted = Values(test.Value).Select(TextOf);
            if (field == "kind")
                return wanted.Select(Words.Keyword).Contains(today.Components[place].Cause);
            var values = WithTypes((Mapping)entries[place]).Select(owner => owner[field]).OfType<Node>().Select(TextOf);
            return (field == "type" ? values : values.Take(1)).DefaultIfEmpty("none").Intersect(wanted).Any();
        }

        return Enumerable
            .Range(0, entries.Count)
            .Where(place => Array.TrueForAll(filter.Entries, test => Passes(place, test)));
    }

    // The entry, and then the types that it inherits from.
    private IEnumerable<Mapping> WithTypes(Mapping entry)
    {
        var types = (document["types"] as Mapping)?.Entries ?? [];
        var owner = entry;
        while (owner is not null)
        {
            yield return owner;
            var name = (owner["type"] as Scalar)?.Text;
            owner = Array.Find(types, type => type.Key == name).Value as Mapping;
        }
    }
}
