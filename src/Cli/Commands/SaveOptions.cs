using System.CommandLine;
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
        if (!arguments.GetValue(_force) && File.Exists(path) && new FileInfo(path).Length > 0)
            throw new StudyException(new Place(path, 0), "this file exists; give --force to replace it");
        StudyWriter.Save(document, path, comments);
    }
}
