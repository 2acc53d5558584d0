using System.Globalization;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Studies;

namespace DistRel.Formats.Importers;

/// <summary>A field to write: text, a number, a flag or a node. One whose value is null is left out.</summary>
internal readonly record struct Setting(string Field, object? Value)
{
    public static implicit operator Setting((string Field, object? Value) pair) => new(pair.Field, pair.Value);
}

/// <summary>A study that an importer is putting together, with the account of what it read, ignored and assumed.</summary>
internal sealed class Draft(string name, Place source)
{
    private readonly OrderedDictionary<string, List<Node>> _lists = new() { ["sources"] = [], ["components"] = [], ["loads"] = [] };
    private readonly OrderedDictionary<string, OrderedDictionary<string, Node>> _maps = [];
    private readonly Dictionary<string, string> _typeNames = [];
    private readonly Dictionary<string, int> _typeCounts = [];
    private readonly OrderedDictionary<string, int> _ignored = [], _assumed = [];

    public string Name { get; set; } = name;

    /// <summary>What kind of file was read.</summary>
    public string Origin { get; set; } = "";

    public IEnumerable<string> Ignored => _ignored.Select(Counted);
    public IEnumerable<string> Assumed => _assumed.Select(Counted);

    /// <summary>Enough digits for any data, and too few for the noise of a unit's conversion.</summary>
    public static string Text(double value) => value.ToString("G12", CultureInfo.InvariantCulture).Replace("E", "e", StringComparison.Ordinal);

    public static string Hours(double hours) => $"{Text(hours)}h";

    public static Mapping Map(Place place, params IEnumerable<Setting> settings) => new(
        [.. settings.Where(setting => setting.Value is not null).Select(setting => new Entry(setting.Field, ToNode(setting.Value!, place)))], place);

    public void Add(string section, Place place, params IEnumerable<Setting> settings)
    {
        _lists.TryAdd(section, []);
        _lists[section].Add(Map(place, settings));
    }

    public void Set(string section, string key, object value)
    {
        _maps.TryAdd(section, []);
        _maps[section][key] = ToNode(value, source);
    }

    /// <summary>The name of a type with these fields: the given one for the first such, and numbered for those that differ.</summary>
    public string Type(string name, Place place, params IEnumerable<Setting> settings)
    {
        var fields = Map(place, settings);
        var key = $"{name} {System.Text.Encoding.UTF8.GetString(StudyWriter.ToJson(fields))}";
        if (_typeNames.TryGetValue(key, out var known))
            return known;
        var unique = name;
        while (_maps.GetValueOrDefault("types")?.ContainsKey(unique) == true)
            unique = $"{name}_{_typeCounts[name] = _typeCounts.GetValueOrDefault(name, 1) + 1}";
        Set("types", unique, fields);
        return _typeNames[key] = unique;
    }

    /// <param name="count">How many things it concerns; 0 where that makes no sense.</param>
    public void Ignore(string what, int count = 1) => _ignored[what] = _ignored.GetValueOrDefault(what) + count;

    public void Assume(string what, int count = 1) => _assumed[what] = _assumed.GetValueOrDefault(what) + count;

    public Mapping ToDocument() => new(
    [
        .. Map(source, ("format", Schema.Format), ("name", Name)).Entries,
        .. _maps.OrderBy(map => Schema.Study.Fields.IndexOf(map.Key))
            .Select(map => new Entry(map.Key, new Mapping([.. map.Value.Select(entry => new Entry(entry.Key, entry.Value))], source))),
        .. _lists.OrderBy(list => Schema.Study.Fields.IndexOf(list.Key)).Select(list => new Entry(list.Key, new Sequence(list.Value, source))),
    ], source);

    private static string Counted(KeyValuePair<string, int> note) => note.Value > 0 ? $"{note.Key} ({note.Value:N0})" : note.Key;

    private static Node ToNode(object value, Place place) => value as Node ?? new Scalar(
        value switch { double number => Text(number), bool flag => flag ? "true" : "false", _ => Convert.ToString(value, CultureInfo.InvariantCulture)! }, place);
}
