using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>Finds and reads the files that a script names, within the limits on includes.</summary>
internal sealed class DssFiles(TextFiles files)
{
    private readonly List<string> _open = [];
    private readonly Dictionary<(string Folder, string Name), (string Path, string Text)> _shortScripts = [];
    private long _includes;
    private long _characters;

    /// <summary>Where relative names start.</summary>
    public string Folder { get; set; } = "";

    public void Enter(string path)
    {
        _open.Add(Path.GetFullPath(path));
        Folder = Path.GetDirectoryName(path) ?? "";
    }

    public void Leave() => _open.RemoveAt(_open.Count - 1);

    public void ChangeFolder(string name)
    {
        var folder = TextFiles.Find(Folder, name);
        if (Directory.Exists(folder))
            Folder = folder;
    }

    /// <summary>The script that Redirect or Compile names.</summary>
    public (string Path, string Text) Included(string name, Place place)
    {
        var script = ReadScript(name, place);
        var loopStart = _open.IndexOf(Path.GetFullPath(script.Path));
        if (loopStart >= 0)
        {
            var loop = string.Join(" → ", _open.Skip(loopStart).Select(Path.GetFileName));
            throw new StudyException(place, $"'{Words.Shorten(name)}' includes itself, through {loop}");
        }

        if (_open.Count > Limits.IncludeDepth)
            throw new StudyException(
                place,
                $"scripts include one another deeper than the limit of {Limits.IncludeDepth}"
            );
        _includes++;
        _characters += script.Text.Length;
        if (_includes > Limits.Includes || _characters > Limits.IncludedCharacters)
            throw new StudyException(
                place,
                $"scripts are included more than the limit of {Limits.Includes:N0} times, "
                    + $"or {Limits.IncludedCharacters:N0} characters in all"
            );
        return script;
    }

    /// <summary>The values in each line of a data file; null where there is no such file.</summary>
    public IEnumerable<string[]>? Rows(string folder, string name, Place place)
    {
        var path = Locate(folder, name);
        if (!File.Exists(path))
            return null;
        var lines = files.Read(path, place).ReplaceLineEndings("\n").Split('\n');
        return lines.Select(DssSyntax.Items).Where(row => row.Length > 0);
    }

    // A path from another machine, such as C:\Feeders\lines.dss, is looked for by its ever shorter endings.
    private static string Locate(string folder, string name)
    {
        var parts = name.Split('\\', '/');
        var isForeign = parts[0] is [_, ':'] || name.StartsWith('\\');
        var endings = Enumerable
            .Range(0, isForeign ? Math.Min(parts.Length, 50) : 1)
            .Select(skip => string.Join('/', parts[skip..]));
        var paths = endings
            .SelectMany(ending => new[] { ending, $"{ending}.dss" })
            .Select(ending => TextFiles.Find(folder, ending));
        return paths.FirstOrDefault(File.Exists) ?? TextFiles.Find(folder, name);
    }

    // Short scripts are kept, so that those which include one another many times over reach the limit quickly.
    private (string Path, string Text) ReadScript(string name, Place place)
    {
        if (_shortScripts.TryGetValue((Folder, name), out var known))
            return known;
        var path = Locate(Folder, name);
        var text = files.Read(path, place);
        if (text.Length < 4096)
            _shortScripts[(Folder, name)] = (path, text);
        return (path, text);
    }
}
