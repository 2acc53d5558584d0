using DistRel.Engine.Model;

namespace DistRel.Formats.Documents;

/// <summary>
/// Changes one value of a document by its path, such as types.overhead.repair or components.S1.length_km. An item of a
/// list is named by its id, or by its number from 1 where it has none, and * stands for all. An empty value removes
/// what is there.
/// </summary>
internal static class Overrides
{
    // The keys of these sections are the user's own names. A path through an unknown one is most likely a typing
    // mistake, so it is refused and makes no new entry.
    private static readonly string[] NamedSections = ["types", "sectors", "profiles"];

    /// <param name="assignment">PATH=VALUE, with the value in YAML.</param>
    public static Mapping Apply(Mapping document, string assignment, string option = "--set")
    {
        var place = new Place($"{option} {Words.Shorten(assignment)}", 0);
        if (assignment.Split('=', 2) is not [{ Length: > 0 } path, var text])
            throw new StudyException(place, "expected PATH=VALUE, such as types.overhead.repair=4h");
        if (text.Trim().Length == 0)
            throw new StudyException(place, "the value is missing; to remove a field, give null");
        return Set(document, path, YamlReader.Read(text, place.File!, hasLines: false), place);
    }

    public static Mapping Set(Mapping document, string path, Node value, Place place) =>
        Change(document, path, _ => value, place);

    /// <param name="value">Makes the new value from the one that is written there, if any.</param>
    public static Mapping Change(Mapping document, string path, Func<Node?, Node> value, Place place) =>
        (Mapping)Set(document, path.Trim(), "", value, place)!;

    private static Node? Set(Node? node, string path, string parent, Func<Node?, Node> value, Place place)
    {
        if (path.Length == 0)
            return value(node) is not Scalar { Text: "" } and var changed ? changed : null;
        return node switch
        {
            Sequence list => SetItem(list, path, parent, value, place),
            Mapping map => SetEntry(map, path, parent, value, place),
            null or Scalar { Text: "" } => SetEntry(new Mapping([], place), path, parent, value, place),
            _ => throw new StudyException(
                place,
                $"'{parent}' is {node.Description}, which has no part '{Words.Shorten(path)}'"
            ),
        };
    }

    private static Mapping SetEntry(Mapping map, string path, string parent, Func<Node?, Node> value, Place place)
    {
        // The keys of 'uncertainty' are whole paths themselves.
        var (first, rest) = Split(path, parent == "uncertainty" ? path : path.Split('.')[0]);
        if (first == "*")
        {
            Entry Changed(Entry entry) =>
                entry with
                {
                    Value = Set(entry.Value, rest, entry.Key, value, place) ?? new Scalar("", place),
                };
            return new Mapping(Array.ConvertAll(map.Entries, Changed), map.Place);
        }

        var isNamed = NamedSections.Contains(parent);
        var keys = Array.ConvertAll(map.Entries, entry => entry.Key);
        var key = Longest(keys, path);
        if (key is null && !isNamed)
            key = Array.Find(keys, other => Words.Keyword(other) == Words.Keyword(first));
        if (key is null && isNamed && (rest.Length > 0 || value(null) is not (Mapping or Sequence)))
            throw Unknown(first, parent, keys, place);
        if (key is not null && Longest([key], path) is not null)
            rest = Split(path, key).After;
        key ??= first;
        var old = Array.Find(map.Entries, entry => entry.Key == key).Value;
        return map.With(key, Set(old, rest, isNamed ? $"{parent}.{key}" : Words.Keyword(key), value, place));
    }

    private static Sequence SetItem(Sequence list, string path, string parent, Func<Node?, Node> value, Place place)
    {
        var names = list
            .Items.Select((item, i) => item is Mapping map && map["id"] is Scalar id ? id.Text : $"{i + 1}")
            .ToList();
        var name = Longest(names.Append("*"), path) ?? throw Unknown(path.Split('.')[0], parent, names, place);
        var rest = Split(path, name).After;
        var items = new List<Node>(names.Count);
        foreach (var (i, item) in list.Items.Index())
        {
            var isMeant = name == "*" || names[i] == name;
            var changed = isMeant ? Set(item, rest, names[i], value, place) : item;
            if (changed is not null)
                items.Add(changed);
        }

        return new Sequence(items, list.Place);
    }

    // Ids may hold dots themselves, so the longest one that begins the path is meant.
    private static string? Longest(IEnumerable<string> names, string path) =>
        names
            .Where(name =>
                name.Length > 0
                && path.StartsWith(name, StringComparison.Ordinal)
                && (path.Length == name.Length || path[name.Length] == '.')
            )
            .MaxBy(name => name.Length);

    private static (string First, string After) Split(string path, string first) =>
        (first, path[Math.Min(path.Length, first.Length + 1)..]);

    private static StudyException Unknown(string name, string parent, IEnumerable<string> known, Place place) =>
        new(place, $"there is no '{Words.Shorten(name)}' in '{parent}'{Words.Suggest(name, known)}");
}
