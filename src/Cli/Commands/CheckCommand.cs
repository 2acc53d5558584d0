using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine;
using DistRel.Formats.Documents;

namespace DistRel.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create(Streams streams)
    {
        var command = new Command("check", "Validate a study, and summarise it.");
        var input = new StudyOptions(command);
        command.SetAction(arguments =>
        {
            var compiled = new CompiledStudy(input.Read(arguments, streams));
            streams.Out.WriteLine($"{Words.Printable(compiled.Study.Name)}: no errors");
            StudySummary.Show(streams.Out, compiled);
        });
        return command;
    }
}
