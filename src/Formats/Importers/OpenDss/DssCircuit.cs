using System.Text.RegularExpressions;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>The objects that a script has defined so far, and the commands that change them.</summary>
internal sealed class DssCircuit
{
    private DssObject? _active;

    public string? Name { get; private set; }
    public OrderedDictionary<string, DssObject> Objects { get; } = [];
    public OrderedDictionary<string, (double X, double Y, Place Place)> Positions { get; } = [];

    public IEnumerable<DssObject> Of(params string[] kinds) => Objects.Values.Where(each => kinds.Contains(each.Kind));

    /// <summary>A circuit is its first source. Defining an object again goes on editing it, as in OpenDSS.</summary>
    public void New(string name, Place place)
    {
        var (kind, own) = Split(name);
        if (own.Length == 0 || kind is null)
            throw new StudyException(
                place,
                $"New needs a class and a name, such as Line.L1, not '{Words.Shorten(name)}'"
            );
        var isCircuit = kind == "circuit";
        if (isCircuit)
        {
            Name = name[(name.IndexOf('.', StringComparison.Ordinal) + 1)..];
            kind = "vsource";
            own = "source";
        }
        Objects.TryAdd($"{kind}.{own}", new DssObject(kind, own, place));
        _active = Objects[$"{kind}.{own}"];
        if (isCircuit)
            _active.Set("bus1", "sourcebus", place);
    }

    /// <summary>
    /// Makes an object the active one. One of a class that is not read need not exist, as OpenDSS has many built in.
    /// </summary>
    public DssObject Select(string name, Place place)
    {
        var (kind, own) = Split(name);
        (kind, own) = kind == "circuit" ? ("vsource", "source") : (kind, own);
        return _active = Objects.GetValueOrDefault($"{kind}.{own}")
            ?? (
                kind is not null && !DssClasses.Properties.ContainsKey(kind)
                    ? new DssObject(kind, own, place)
                    : throw new StudyException(
                        place,
                        $"there is no object '{Words.Shorten(name)}'{Words.Suggest(own, Of(kind ?? "").Select(each => each.Name))}"
                    )
            );
    }

    /// <summary>The object, or all of a class for CLASS.*.</summary>
    public List<DssObject> Named(string name, Place place) =>
        Split(name) is ({ } kind, "*") ? [.. Of(kind)] : [Select(name, place)];

    /// <summary>The objects that CLASS.PATTERN picks, for BatchEdit.</summary>
    public List<DssObject> Matching(string name, Place place)
    {
        var (kind, pattern) = name.Split('.', 2) is [var first, var rest] ? (first.ToLowerInvariant(), rest) : ("", "");
        try
        {
            var regex = new Regex(
                pattern == "*" ? "" : pattern,
                RegexOptions.IgnoreCase | RegexOptions.NonBacktracking
            );
            return [.. Of(kind).Where(each => regex.IsMatch(each.Name))];
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new StudyException(
                place,
                $"BatchEdit cannot use the pattern '{Words.Shorten(pattern)}': {Words.Shorten(error.Message)}"
            );
        }
    }

    /// <summary>
    /// Sets properties of an object, by default the active one. A value with no name goes to the property after the
    /// last.
    /// </summary>
    /// <param name="unknown">Takes each property that the object's class does not have.</param>
    public void Edit(
        IEnumerable<Parameter> parameters,
        Place place,
        Action<DssObject, string> unknown,
        DssObject? target = null
    )
    {
        target = _active = target ?? _active;
        if (target is null || !DssClasses.Properties.TryGetValue(target.Kind, out var properties))
            return;
        var index = -1;
        foreach (var (name, value) in parameters)
        {
            index = name is null ? index + 1 : DssSyntax.Find(properties, name);
            if (index < 0 || index >= properties.Length)
            {
                unknown(target, name ?? value);
                index = properties.Length;
            }
            else if (properties[index] == "like")
            {
                target.CopyFrom(Select($"{target.Kind}.{value}", place));
                _active = target;
            }
            else if (value.Length > 0)
            {
                target.Set(properties[index], value, place);
            }
        }
    }

    // With no class, a name is of the active object's.
    private (string? Kind, string Name) Split(string name) =>
        name.ToLowerInvariant().Split('.', 2) is [var kind, var own]
            ? (kind, own)
            : (_active?.Kind, name.ToLowerInvariant());
}
