using DistRel.Engine.Model;
using DistRel.Engine.Scenarios;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Studies;

/// <summary>
/// Turns a scenario's edits into a change to the model. An edited document shares every untouched node with the base
/// case's, so only the entries that are new, or that inherit from a changed type, are read.
/// </summary>
/// <param name="baseCase">As read from <paramref name="original"/>, with no error.</param>
internal sealed class ChangeReader(Mapping original, Study baseCase)
{
    private static readonly string[] FieldsThatNameTypes = ["type", "from_device", "to_device"];

    private readonly BaseList _sources = new(original["sources"]);
    private readonly BaseList _components = new(original["components"]);
    private readonly BaseList _generators = new(original["generators"]);
    private readonly BaseList _capacitors = new(original["capacitors"]);
    private readonly BaseList _loads = new(original["loads"]);

    /// <exception cref="StudyException">The changed study has errors.</exception>
    public StudyChange Read(Mapping edited)
    {
        var problems = new Problems();
        var root = new Fields(edited, Schema.Study, problems);
        var times = new TimeReader();
        bool IsEdited(string section) => !ReferenceEquals(edited[section], original[section]);

        var weather = IsEdited("weather") ? SettingsReader.Weather(root) : baseCase.Weather;
        var elements = new ElementReader(root, times, weather is not null);
        var changedTypes = IsEdited("types") ? ChangedTypes(edited) : [];
        // Rates for adverse weather are dropped where there is none, so its coming or going changes every element.
        var changesAll = weather is null != baseCase.Weather is null;
        bool IsStale(string[] types) => changesAll || Array.Exists(types, changedTypes.Contains);

        var change = new StudyChange
        {
            Sources = _sources.ChangeTo(StudyReader.ItemsOf(root, "sources"), elements.Source, IsStale),
            Components = _components.ChangeTo(StudyReader.ItemsOf(root, "components"), elements.Component, IsStale),
            Generators = _generators.ChangeTo(StudyReader.ItemsOf(root, "generators"), elements.Generator, IsStale),
            Capacitors = _capacitors.ChangeTo(
                StudyReader.ItemsOf(root, "capacitors"),
                node => ElectricalReader.Capacitor(node, problems),
                _ => false
            ),
            Loads = _loads.ChangeTo(
                StudyReader.ItemsOf(root, "loads"),
                node => LoadReader.Read(node, problems),
                _ => false
            ),
        };
        // The study's own sectors come before the built-in ones.
        var sectors = IsEdited("sectors")
            ? StudyReader.OwnSectors(root)
            : [.. baseCase.Sectors.Take(root.Named("sectors").Count)];
        var conditions = new StudyConditions(
            IsEdited("settings") ? SettingsReader.Settings(root, times) : baseCase.Settings,
            weather,
            IsEdited("load_levels") ? SettingsReader.LoadLevels(root) : baseCase.LoadLevels,
            IsEdited("thresholds") ? SettingsReader.RiskThresholds(root) : baseCase.Thresholds,
            StudyReader.WithBuiltInSectors(sectors, change.Loads.ApplyTo(baseCase.Loads)),
            IsEdited("profiles") ? StudyReader.Profiles(root) : baseCase.Profiles
        );
        // A scenario is not drawn, but a slip in its coordinates is still one.
        if (IsEdited("nodes"))
            StudyReader.Positions(root);

        change = change with { Conditions = conditions };
        StudyReader.Check(change.ApplyTo(baseCase), root, hasCheckedWiring: change.KeepsWiringOf(baseCase));
        return change with { Warnings = problems.Warnings };
    }

    // The types that an entry or a type may inherit from, or take an end device from.
    private static string[] TypesNamedBy(Node entry)
    {
        var values = FieldsThatNameTypes.Select(field => (entry as Mapping)?[field]);
        var names = values.Select(value => value is Mapping device ? device["type"] : value);
        return [.. names.OfType<Scalar>().Select(name => name.Text)];
    }

    // Those that are new, gone or edited, and all that lead to one of them.
    private HashSet<string> ChangedTypes(Mapping edited)
    {
        static IEnumerable<(string Name, Node Fields)> TypesOf(Mapping document) =>
            ((document["types"] as Mapping)?.Entries ?? []).Select(entry => (entry.Key, entry.Value));
        var before = TypesOf(original).ToList();
        var after = TypesOf(edited).ToList();
        var changed = before.Except(after).Concat(after.Except(before)).Select(type => type.Name).ToHashSet();
        var count = 0;
        while (count < changed.Count)
        {
            count = changed.Count;
            var heirs = after.FindAll(type => Array.Exists(TypesNamedBy(type.Fields), changed.Contains));
            changed.UnionWith(heirs.Select(type => type.Name));
        }

        return changed;
    }

    /// <summary>One of the base case's lists, as it was written.</summary>
    private sealed class BaseList(Node? section)
    {
        private readonly IReadOnlyList<Node> _items = (section as Sequence)?.Items ?? [];

        private string[][] Types => field ??= [.. _items.Select(TypesNamedBy)];

        /// <param name="isStale">Given the types that an untouched entry names, whether it must be read again.</param>
        public ListChange<T> ChangeTo<T>(IReadOnlyList<Node> edited, Func<Node, T?> read, Func<string[], bool> isStale)
            where T : class
        {
            var replaced = new Dictionary<int, T?>();
            var remaining = ReferenceEquals(edited, _items) ? null : edited.ToHashSet();
            var next = 0;
            for (var place = 0; place < _items.Count; place++)
            {
                var item = next < edited.Count ? edited[next] : null;
                var isUntouched = ReferenceEquals(item, _items[place]);
                // An entry of the base case that comes later has only moved up, since this one was removed.
                var isRemoved =
                    !isUntouched && (item is null || IsOriginal(item) || remaining!.Contains(_items[place]));
                if (isRemoved)
                    replaced[place] = null;
                else if (!isUntouched || isStale(Types[place]))
                    replaced[place] = read(item!);
                next += isRemoved ? 0 : 1;
            }

            return new ListChange<T>(replaced, [.. edited.Skip(next).Select(read).OfType<T>()]);
        }

        private HashSet<Node> Originals => field ??= [.. _items];

        private bool IsOriginal(Node item) => Originals.Contains(item);
    }
}
