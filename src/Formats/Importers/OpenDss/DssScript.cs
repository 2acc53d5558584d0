using System.Text.RegularExpressions;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>Follows a script and those that it includes, for what they define. It only ever reads files.</summary>
internal sealed partial class DssScript(TextFiles files)
{
    private readonly List<string> _open = [];
    private readonly Dictionary<string, string> _variables = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<(string Folder, string Name), (string Path, string Text)> _short = [];
    private string _folder = "";
    private long _includes;
    private long _characters;

    public DssCircuit Circuit { get; private set; } = new();

    /// <summary>The commands that were passed over, with how often.</summary>
    public OrderedDictionary<string, int> Skipped { get; } = [];

    public static bool Recognises(string text) => Opening().IsMatch(text);

    public static DssScript Run(string path, string text, TextFiles files)
    {
        var script = new DssScript(files);
        script.Follow(path, text);
        return script;
    }

    private void Follow(string path, string text)
    {
        _open.Add(Path.GetFullPath(path));
        _folder = Path.GetDirectoryName(path) ?? "";
        var inComment = false;
        foreach (var (index, line) in text.ReplaceLineEndings("\n").Split('\n').Index())
        {
            inComment |= line.AsSpan().TrimStart().StartsWith("/*");
            if (
                !inComment
                && DssSyntax.Parameters(line.TrimStart() is ['~', .. var rest] ? $"~ {rest}" : line)
                    is [_, ..] parameters
            )
                Execute(
                    _variables.Count == 0 ? parameters : parameters.ConvertAll(Substituted),
                    new Place(path, index + 1)
                );
            inComment &= !line.Contains("*/", StringComparison.Ordinal);
        }

        _open.RemoveAt(_open.Count - 1);
    }

    private Parameter Substituted(Parameter parameter) =>
        parameter.Value.StartsWith('@')
        && parameter.Value.Split('.', '^')[0] is var name
        && _variables.TryGetValue(name, out var value)
            ? parameter with
            {
                Value = value + parameter.Value[name.Length..],
            }
            : parameter;

    private void Execute(List<Parameter> all, Place place)
    {
        void Edit(IEnumerable<Parameter> parameters, DssObject? target = null) =>
            Circuit.Edit(parameters, place, Unknown, target);
        void Unknown(DssObject target, string property) => Skip($"{target.Kind} property {property}");
        if (all[0].Name is { } assigned)
        {
            // Line.L1.length=2 edits that object, and length=2 the active one.
            var dot = assigned.LastIndexOf('.');
            Edit(
                [all[0] with { Name = assigned[(dot + 1)..] }, .. all[1..]],
                dot < 0 ? null : Circuit.Select(assigned[..dot], place)
            );
            return;
        }

        var word = all[0].Value.ToLowerInvariant();
        var first = all.ElementAtOrDefault(1).Value ?? "";
        var rest = all.Skip(2).ToList();
        switch (DssClasses.Commands.ElementAtOrDefault(DssSyntax.Find(DssClasses.Commands, word)))
        {
            case "new":
                Circuit.New(first, place);
                Edit(rest);
                break;
            case "edit":
                Edit(rest, Circuit.Select(first, place));
                break;
            case "more" or "m" or "~":
                Edit(all.Skip(1));
                break;
            case "select":
                Circuit.Select(first, place);
                break;
            case "batchedit":
                Circuit.Matching(first, place).ForEach(target => Edit(rest, target));
                break;
            case ("enable" or "disable") and var command:
                Circuit
                    .Named(first, place)
                    .ForEach(target => target.Set("enabled", command == "enable" ? "yes" : "no", place));
                break;
            case "remove":
                Circuit.Select(first, place).Set("enabled", "no", place);
                break;
            case ("open" or "close") and var command:
                Switch(Circuit.Select(first, place), rest, command == "open");
                break;
            case ("redirect" or "compile") and var command:
                Include(first, place, staysThere: command == "compile");
                break;
            case "clear" or "clearall":
                Circuit = new DssCircuit();
                break;
            case "buscoords" or "latlongcoords":
                ReadPositions(first, place, isLatitudeFirst: word[0] == 'l');
                break;
            case "setbusxy"
                when rest is [var x, var y, ..]
                    && (DssSyntax.Number(x.Value), DssSyntax.Number(y.Value)) is ({ } east, { } north):
                Circuit.Positions[first.ToLowerInvariant()] = (east, north, place);
                break;
            case "cd":
            case "set" when all.ElementAtOrDefault(1).Name == "datapath":
                _folder = TextFiles.Find(_folder, first) is var folder && Directory.Exists(folder) ? folder : _folder;
                break;
            case "var":
                foreach (
                    var (name, value) in all.Where(parameter =>
                        parameter is { Name: ['@', ..], Value.Length: < 10_000 }
                    )
                )
                    _variables[name!] = value;
                break;
            case var other:
                Skip(other ?? word);
                break;
        }
    }

    private void Skip(string what) => Skipped[Words.Shorten(what)] = Skipped.GetValueOrDefault(Words.Shorten(what)) + 1;

    // Opening one conductor leaves the others closed, and so the branch.
    private void Switch(DssObject target, List<Parameter> where, bool opens)
    {
        var terminal = DssSyntax.Number(where.ElementAtOrDefault(0).Value ?? "") ?? 1;
        var conductor = DssSyntax.Number(where.ElementAtOrDefault(1).Value ?? "") ?? 0;
        if (opens && conductor > 0 && (target.Number("phases") ?? 3) > 1)
            Skip("open of a single conductor");
        else if (opens)
            target.OpenTerminals.Add(terminal == 2 ? 2 : 1);
        else
            target.OpenTerminals.Remove(terminal == 2 ? 2 : 1);
    }

    // A path from another machine, such as C:\Feeders\lines.dss, is looked for by its ever shorter endings.
    private string Locate(string name)
    {
        var parts = name.Split('\\', '/');
        var isForeign = parts[0] is [_, ':'] || name.StartsWith('\\');
        var endings = Enumerable
            .Range(0, isForeign ? Math.Min(parts.Length, 50) : 1)
            .Select(skip => string.Join('/', parts[skip..]));
        return endings
            .SelectMany(ending => new[] { ending, $"{ending}.dss" })
            .Select(ending => TextFiles.Find(_folder, ending))
            .FirstOrDefault(File.Exists)
            ?? TextFiles.Find(_folder, name);
    }

    // Short scripts are kept, so that those which include one another many times over reach the limit quickly.
    private (string Path, string Text) Included(string name, Place place)
    {
        if (_short.TryGetValue((_folder, name), out var known))
            return known;
        var path = Locate(name);
        var text = files.Read(path, place);
        return text.Length < 4096 ? _short[(_folder, name)] = (path, text) : (path, text);
    }

    private void Include(string name, Place place, bool staysThere)
    {
        var folder = _folder;
        var (path, text) = Included(name, place);
        if (_open.Contains(Path.GetFullPath(path)))
            throw new StudyException(
                place,
                $"'{Words.Shorten(name)}' includes itself, through {string.Join(" → ", _open.SkipWhile(open => open != Path.GetFullPath(path)).Select(Path.GetFileName))}"
            );
        if (_open.Count > Limits.IncludeDepth)
            throw new StudyException(
                place,
                $"scripts include one another deeper than the limit of {Limits.IncludeDepth}"
            );
        if (++_includes > Limits.Includes || (_characters += text.Length) > Limits.IncludedCharacters)
            throw new StudyException(
                place,
                $"scripts are included more than the limit of {Limits.Includes:N0} times, or {Limits.IncludedCharacters:N0} characters in all"
            );
        Follow(path, text);
        _folder = staysThere ? _folder : folder;
    }

    private void ReadPositions(string name, Place place, bool isLatitudeFirst)
    {
        var path = Locate(name);
        if (!File.Exists(path))
        {
            files.Problems.Warn(place, $"there is no file '{Words.Shorten(name)}', so its coordinates are missing");
            return;
        }

        foreach (var line in files.Read(path, place).ReplaceLineEndings("\n").Split('\n'))
        {
            if (
                DssSyntax.Items(line) is [var bus, var x, var y, ..]
                && (Quantities.Number(x), Quantities.Number(y)) is ({ } a, { } b)
            )
                Circuit.Positions[bus.ToLowerInvariant()] = isLatitudeFirst ? (b, a, place) : (a, b, place);
        }
    }

    [GeneratedRegex(
        @"^[ \t]*(new[ \t]+(object[ \t]*=[ \t]*)?""?circuit\.|compile[ \t]|redirect[ \t])",
        RegexOptions.IgnoreCase | RegexOptions.Multiline
    )]
    private static partial Regex Opening();
}
