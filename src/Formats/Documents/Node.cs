using DistRel.Engine.Model;

namespace DistRel.Formats.Documents;

/// <summary>
/// A study as written, in any of its forms, before it is given meaning. Immutable. Values stay text, so 007 and NO are
/// ids.
/// </summary>
internal abstract class Node(Place place)
{
    public Place Place => place;

    /// <summary>How a message refers to it.</summary>
    public abstract string Description { get; }
}

/// <param name="text">Empty for a value that is left out.</param>
internal sealed class Scalar(string text, Place place = default) : Node(place)
{
    public string Text => text;
    public override string Description => text.Length == 0 ? "nothing" : $"'{Words.Shorten(text)}'";
}

internal sealed class Sequence(IReadOnlyList<Node> items, Place place = default) : Node(place)
{
    public IReadOnlyList<Node> Items => items;
    public override string Description => "a list";
}

internal readonly record struct Entry(string Key, Node Value, int KeyLine = 0)
{
    public Place Place => KeyLine > 0 ? Value.Place with { Line = KeyLine } : Value.Place;
}

internal sealed class Mapping(Entry[] entries, Place place = default) : Node(place)
{
    public Entry[] Entries => entries;
    public override string Description => "a set of fields";

    /// <summary>The value of a field, in whatever case or spacing it was written.</summary>
    public Node? this[string field] => Array.Find(entries, entry => Words.Keyword(entry.Key) == field).Value;

    /// <summary>A copy with the entry of exactly this key replaced or added, or, for null, removed.</summary>
    public Mapping With(string key, Node? value)
    {
        var index = Array.FindIndex(entries, entry => entry.Key == key);
        Entry[] replacement = value is null ? [] : [new Entry(key, value)];
        return new Mapping(
            index < 0 ? [.. entries, .. replacement] : [.. entries[..index], .. replacement, .. entries[(index + 1)..]],
            Place
        );
    }

    public Mapping WithField(string field, Node? value) =>
        With(Array.Find(entries, entry => Words.Keyword(entry.Key) == field).Key ?? field, value);
}
