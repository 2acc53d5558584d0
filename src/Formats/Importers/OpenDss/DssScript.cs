using System.Text.RegularExpressions;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>Follows the commands of a script and of those that it includes. It only ever reads files.</summary>
internal sealed partial class DssScript
{
    private readonly DssFiles _files;
    private readonly DssWarnings _warnings;
    private readonly DssVariables _variables = new();
    private (DssCircuit Circuit, Place Place)? _cleared;

    private DssScript(TextFiles files)
    {
        _files = new DssFiles(files);
        _warnings = new DssWarnings(files.Problems);
        Circuit = new DssCircuit(_files, _warnings);
    }

    public DssCircuit Circuit { get; private set; }

    /// <summary>The commands that only solve or report, with how often each was passed over.</summary>
    public OrderedDictionary<string, int> Skipped { get; } = [];

    public static bool Recognises(string text) => Opening().IsMatch(text);

    public static DssScript Run(string path, string text, TextFiles files)
    {
        var script = new DssScript(files);
        script.Follow(path, text);
        if (script.Circuit.Name is null && script._cleared is var (last, place))
        {
            script.Circuit = last;
            files.Problems.Warn(place, "the script ends by clearing its circuit, which is imported as it stood here");
        }

        script.Circuit.Controls.ForEach(control => control.TakeNormalState());
        return script;
    }

    private void Follow(string path, string text)
    {
        _files.Enter(path);
        var inComment = false;
        foreach (var (index, line) in text.ReplaceLineEndings("\n").Split('\n').Index())
        {
            var code = line.TrimStart();
            inComment |= code.StartsWith("/*", StringComparison.Ordinal);
            if (!inComment)
                Execute(
                    DssSyntax.Parameters(code.StartsWith('~') ? $"~ {code[1..]}" : code),
                    new Place(path, index + 1)
                );
            inComment &= !code.Contains("*/", StringComparison.Ordinal);
        }

        _files.Leave();
    }

    private void Execute(List<Parameter> written, Place place)
    {
        if (written.Count == 0)
            return;
        var all = written.ConvertAll(parameter => _variables.Substitute(parameter, place));
        if (all[0].Name is { } path)
        {
            // Line.L1.length=2 edits that object, and length=2 the active one.
            var dot = path.LastIndexOf('.');
            var target = dot < 0 ? Circuit.Active : Circuit.Select(path[..dot], place);
            Circuit.Edit(target, [all[0] with { Name = path[(dot + 1)..] }, .. all[1..]], place);
            return;
        }

        var word = all[0].Value.ToLowerInvariant();
        var command = DssClasses.Commands.ElementAtOrDefault(DssSyntax.Find(DssClasses.Commands, word));
        if (command == "var")
        {
            foreach (var (name, value) in written.Where(parameter => parameter.Name is ['@', ..]))
                _variables.Define(name!, value);
        }
        else if (command is not null)
        {
            Execute(command, all[1..], place);
        }
        else if (word.Length > 0)
        {
            _warnings.Add(
                "command",
                place,
                $"unknown command '{Words.Shorten(all[0].Value)}', so this line is ignored"
            );
        }
    }

    private void Execute(string command, List<Parameter> arguments, Place place)
    {
        var first = arguments.FirstOrDefault().Value ?? "";
        var rest = arguments.Skip(1).ToList();
        switch (command)
        {
            case "new":
                Circuit.Edit(Circuit.New(first, place), rest, place);
                break;
            case "edit":
                Circuit.Edit(Circuit.Select(first, place), rest, place);
                break;
            case "more" or "m" or "~":
                Circuit.Edit(Circuit.Active, arguments, place);
                break;
            case "select" when first.Length > 0:
                Circuit.Select(first, place).ActiveTerminal = Math.Max(1, WholeAt(rest, 0));
                break;
            case "?" when first.Count(c => c == '.') == 2 && Circuit.Objects.ContainsKey(ObjectIn(first)):
                Circuit.Select(ObjectIn(first), place);
                break;
            case "batchedit":
                Circuit.BatchEdit(first, rest, place);
                break;
            case "enable" or "disable":
                Enable(first, command == "enable", place);
                break;
            case "open" or "close":
                Switch(Circuit.Select(first, place), WholeAt(rest, 0), WholeAt(rest, 1), command == "open");
                break;
            case "remove":
                DssRebuilding.Remove(Circuit, arguments, place);
                break;
            case "reconductor":
                DssRebuilding.Reconductor(Circuit, arguments, place);
                break;
            case "redirect" or "compile":
                Include(first, place, staysThere: command == "compile");
                break;
            case "clear" or "clearall":
                _cleared = Circuit.Name is null ? _cleared : (Circuit, place);
                Circuit = new DssCircuit(_files, _warnings);
                break;
            case "buscoords" or "latlongcoords":
                ReadPositions(first, place, isLatitudeFirst: command == "latlongcoords");
                break;
            case "setbusxy":
                SetPosition(DssSyntax.Arguments(arguments, "bus", "x", "y"), place);
                break;
            case "cd":
                _files.ChangeFolder(first);
                break;
            case "set" or "solve":
                DssSetCommand.Execute(Circuit, _files, arguments, place);
                if (command == "solve")
                    Circuit.Controls.ForEach(control => control.Act());
                break;
            case "reset" when first is "" or ['c' or 'C', ..]:
                Circuit.Controls.ForEach(control => control.Reset());
                break;
            default:
                Skip(command, place);
                break;
        }
    }

    private static string ObjectIn(string property) => property[..property.LastIndexOf('.')].ToLowerInvariant();

    private static int WholeAt(List<Parameter> arguments, int index) =>
        (int)Math.Clamp(DssNumbers.Read(arguments.ElementAtOrDefault(index).Value ?? "") ?? 0, 0, DssObject.MostPhases);

    // Terminal 0 is the active one, and conductor 0 stands for all.
    private static void Switch(DssObject target, int terminal, int conductor, bool opens)
    {
        terminal = terminal == 0 ? target.ActiveTerminal : terminal;
        var conductors = conductor == 0 ? DssObject.AllConductors : 1 << (conductor - 1);
        var open = target.OpenConductors(terminal);
        target.SetOpenConductors(terminal, opens ? open | conductors : open & ~conductors);
    }

    private void Skip(string command, Place place)
    {
        var consequence = command switch
        {
            "allocateloads" or "estimate" => "sizes the loads by a power flow, so they keep the sizes that they had",
            "reduce" => "merges and removes branches, so the whole circuit is imported",
            "makeposseq" => "turns the circuit into one of a single phase, so it keeps its phases and its loads",
            "rephase" => "moves a lateral to another phase, so it stays on the one that it had",
            "obfuscate" => "renames everything, so the names stay as they were",
            "newactor" or "clone" => "starts further circuits, so only one is imported",
            _ => null,
        };
        if (consequence is null)
            Skipped[command] = Skipped.GetValueOrDefault(command) + 1;
        else
            _warnings.Add(command, place, $"the importer does not follow '{command}', which {consequence}");
    }

    // Naming one object edits it, with all that an edit does. CLASS.* only sets the flag.
    private void Enable(string name, bool isEnabled, Place place)
    {
        foreach (var target in Circuit.Named(name, place))
        {
            target.Set("enabled", new DssValue(isEnabled ? "yes" : "no", place));
            if (!name.EndsWith('*'))
                target.EndEdit();
        }
    }

    private void Include(string name, Place place, bool staysThere)
    {
        var folder = _files.Folder;
        var (path, text) = _files.Included(name, place);
        Follow(path, text);
        if (!staysThere)
            _files.Folder = folder;
    }

    private void SetPosition(Dictionary<string, string> arguments, Place place)
    {
        double? Coordinate(string name) => DssNumbers.Read(arguments.GetValueOrDefault(name, ""));
        if (arguments.TryGetValue("bus", out var bus) && Coordinate("x") is { } x && Coordinate("y") is { } y)
            Circuit.Positions[bus.ToLowerInvariant()] = (x, y, place);
    }

    private void ReadPositions(string name, Place place, bool isLatitudeFirst)
    {
        var rows = _files.Rows(_files.Folder, name, place);
        if (rows is null)
            _warnings.Add(
                "coordinates",
                place,
                $"there is no file '{Words.Shorten(name)}', so its coordinates are missing"
            );
        foreach (var row in (rows ?? []).Where(row => row.Length >= 3))
        {
            if (Quantities.Number(row[1]) is { } a && Quantities.Number(row[2]) is { } b)
                Circuit.Positions[row[0].ToLowerInvariant()] = isLatitudeFirst ? (b, a, place) : (a, b, place);
        }
    }

    [GeneratedRegex(
        @"^[ \t]*(new[ \t]+(object[ \t]*=[ \t]*)?""?circuit\.|compile[ \t]|redirect[ \t])",
        RegexOptions.IgnoreCase | RegexOptions.Multiline
    )]
    private static partial Regex Opening();
}
