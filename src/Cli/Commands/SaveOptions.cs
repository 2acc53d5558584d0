using System.CommandLine;
using System.Text;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Studies;

namespace DistRel.Cli.Commands;

/// <summary>Saves a study, but not over one that somebody may have edited, unless told to.</summary>
internal sealed class SaveOptions
{
    private readonly Option<bool> _force = new("--force") { Description = "Replace the study if it exists." };

    public SaveOptions(Command command) => command.Add(_force);

    public void Save(ParseResult arguments, Mapping document, string path, IReadOnlyList<string> comments)
    {
        CheckFree(arguments, path);
        StudyWriter.Save(document, path, comments);
    }

    public void Save(ParseResult arguments, string text, string path)
    {
        CheckFree(arguments, path);
        AtomicFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));
    }

    private void CheckFree(ParseResult arguments, string path)
    {
        var isTaken = Directory.Exists(path)
            ? Directory.EnumerateFileSystemEntries(path).Any()
            : File.Exists(path) && new FileInfo(path).Length > 0;
        if (isTaken && !arguments.GetValue(_force))
            throw new StudyException(new Place(path, 0), "this exists already; give --force to replace it");
    }
}
