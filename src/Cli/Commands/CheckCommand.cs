using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine.Reporting;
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
            var study = input.Read(arguments, streams);
            var compiled = study.Compiled;
            streams.Report([.. Plausibility.Of(compiled)]);
            var sweep = study.Count > 1 ? $", in the base case or its {study.Count - 1:N0} scenarios" : "";
            streams.Out.WriteLine($"{Words.Printable(study.Base.Name)}: no errors{sweep}");
            StudySummary.Show(streams.Out, compiled);
        });
        return command;
    }
}
