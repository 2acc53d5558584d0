using System.Text.RegularExpressions;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>The objects that a script has defined so far, and which of them is active.</summary>
internal sealed class DssCircuit(DssFiles files, DssWarnings warnings)
{
    private readonly Dictionary<string, List<DssObject>> _byClass = [];
    private readonly Dictionary<string, DssObject> _activeOfClass = [];

    public string? Name { get; private set; }
    public DssWarnings Warnings => warnings;
    public DssOptions Options { get; } = new();
    public OrderedDictionary<string, DssObject> Objects { get; } = [];
    public OrderedDictionary<string, (double X, double Y, Place Place)> Positions { get; } = [];
    public List<DssControl> Controls { get; } = [];

    /// <summary>The class of a name that gives none.</summary>
    public string? ActiveClass { get; set; }

    /// <summary>The object that a line which starts with ~ goes on editing.</summary>
    public DssObject? Active => _activeOfClass.GetValueOrDefault(ActiveClass ?? "");

    public IReadOnlyList<DssObject> Of(string kind) => _byClass.GetValueOrDefault(kind) ?? [];

    public IEnumerable<DssObject> Of(params string[] kinds) => Objects.Values.Where(each => kinds.Contains(each.Kind));

    /// <summary>A circuit is its first source. Defining an object again goes on editing it.</summary>
    public DssObject New(string name, Place place)
    {
        var (kind, own) = Split(name);
        if (own.Length == 0 || kind is null)
            throw new StudyException(
                place,
                $"New needs a class and a name, such as Line.L1, not '{Words.Shorten(name)}'"
            );
        if (kind == "circuit")
        {
            Name = name[(name.IndexOf('.', StringComparison.Ordinal) + 1)..];
            var source = New("vsource.source", place);
            source.Set("bus1", new DssValue("sourcebus", place));
            return source;
        }

        if (!Objects.TryGetValue($"{kind}.{own}", out var known))
            return Add(kind, own, place);
        var isElement = DssClasses.Properties.GetValueOrDefault(kind)?.Contains("enabled") == true;
        if (isElement && Options.AllowsDuplicates)
            return Add(kind, $"{own} ({Objects.Count})", place);
        if (isElement)
            warnings.Add(
                "duplicate",
                place,
                $"{Words.Shorten(known.Id)} is defined again, which edits the one at {known.Place} and adds no other"
            );
        return Activate(known);
    }

    /// <summary>
    /// Makes an object the active one. One of a class that is not read need not exist, as OpenDSS has many built in.
    /// </summary>
    public DssObject Select(string name, Place place)
    {
        var (kind, own) = Split(name);
        if (kind == "circuit")
            return Select("vsource.source", place);
        if (Objects.TryGetValue($"{kind}.{own}", out var known))
            return Activate(known);
        var isBuiltIn = kind == "loadshape" && own == "default";
        if (kind is not null && (isBuiltIn || !DssClasses.Properties.ContainsKey(kind)))
            return Activate(Create(kind, own, place));
        var hint = Words.Suggest(own, Of(kind ?? "").Select(each => each.Name));
        throw new StudyException(place, $"there is no object '{Words.Shorten(name)}'{hint}");
    }

    /// <summary>The object, or all of a class for CLASS.*.</summary>
    public IReadOnlyList<DssObject> Named(string name, Place place) =>
        Split(name) is ({ } kind, "*") ? Of(kind) : [Select(name, place)];

    /// <summary>Edits the objects that CLASS.PATTERN picks, and leaves the last of the class active.</summary>
    public void BatchEdit(string name, List<Parameter> parameters, Place place)
    {
        var parts = name.Split('.', 2);
        var kind = parts[0].ToLowerInvariant();
        CheckClass(kind, place);
        var pattern = Pattern(parts.ElementAtOrDefault(1) ?? "", place);
        foreach (var target in Of(kind).Where(each => pattern.IsMatch(each.Name)))
            Edit(target, parameters, place);
        if (Of(kind) is [.., var last])
            Activate(last);
    }

    public void Edit(DssObject? target, IEnumerable<Parameter> parameters, Place place)
    {
        if (target is null || !DssClasses.Properties.TryGetValue(target.Kind, out var properties))
            return;
        foreach (var (property, given) in DssSyntax.Resolve(parameters, properties))
        {
            if (property is null)
                WarnOfUnknown(target, given, place);
            else if (property == "like")
                DssLike.Copy(Select($"{target.Kind}.{given.Value}", place), target);
            else if (given.Value.Length > 0)
                target.Set(property, new DssValue(given.Value, place));
        }

        target.EndEdit();
        Activate(target);
    }

    private static Regex Pattern(string pattern, Place place)
    {
        try
        {
            return new Regex(pattern == "*" ? "" : pattern, RegexOptions.IgnoreCase | RegexOptions.NonBacktracking);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new StudyException(
                place,
                $"BatchEdit cannot use the pattern '{Words.Shorten(pattern)}': {Words.Shorten(error.Message)}"
            );
        }
    }

    private void WarnOfUnknown(DssObject target, Parameter given, Place place)
    {
        if (given is { Name: null, Value: "" })
            return;
        var hint = given.Name is null ? "" : Words.Suggest(given.Name, DssClasses.Properties[target.Kind]);
        var what = given.Name is null
            ? $"for the value '{Words.Shorten(given.Value)}'"
            : $"'{Words.Shorten(given.Name)}'";
        warnings.Add(
            $"property {given.Name}",
            place,
            $"{Words.Shorten(target.Id)} has no property {what}, so it is ignored{hint}"
        );
    }

    private DssObject Add(string kind, string name, Place place)
    {
        var made = Create(kind, name, place);
        Objects[made.Id] = made;
        _byClass.TryAdd(kind, []);
        _byClass[kind].Add(made);
        if (made is DssControl control)
            Controls.Add(control);
        return Activate(made);
    }

    private DssObject Create(string kind, string name, Place place)
    {
        CheckClass(kind, place);
        return kind switch
        {
            "line" => new DssLine(name, place, this),
            "linecode" => new DssLineCode(name, place, this),
            "linegeometry" => new DssGeometry(name, place, this),
            "vsource" => new DssSource(name, place),
            "load" => new DssLoad(name, place),
            "loadshape" => new DssLoadShape(name, place, files),
            "transformer" or "autotrans" or "xfmrcode" => new DssTransformer(kind, name, place, this),
            "relay" or "recloser" or "fuse" or "swtcontrol" => new DssControl(kind, name, place, this),
            _ => new DssObject(kind, name, place),
        };
    }

    private void CheckClass(string kind, Place place)
    {
        if (DssClasses.Properties.ContainsKey(kind) || DssClasses.Harmless.Contains(kind))
            return;
        var hint = Words.Suggest(kind, DssClasses.Properties.Keys);
        var message = DssClasses.NotFollowed.Contains(kind)
            ? $"a {kind} joins buses or draws load, but the importer leaves it out"
            : $"unknown class '{Words.Shorten(kind)}', so this is ignored{hint}";
        warnings.Add($"class {kind}", place, message);
    }

    private DssObject Activate(DssObject target)
    {
        ActiveClass = target.Kind;
        _activeOfClass[target.Kind] = target;
        return target;
    }

    private (string? Kind, string Name) Split(string name)
    {
        var parts = name.ToLowerInvariant().Split('.', 2);
        return parts.Length == 2 ? (parts[0], parts[1]) : (ActiveClass, parts[0]);
    }
}
