using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine.Scenarios;

namespace DistRel.Cli.Commands;

internal static class AnalyzeCommand
{
    public static Command Create(Streams streams)
    {
        var command = new Command("analyze", "Work out a study's expected values by the analytic method.");
        var input = new StudyOptions(command);
        var output = new OutputOptions(command);
        var method = new Option<string>("--method")
        {
            Description =
                "analytic: failure effects and cut sets. "
                + "psp: the power supplied probability method of Lee, Moon and Kim (2010).",
            DefaultValueFactory = _ => "analytic",
        };
        var overlaps = new Option<bool>("--overlaps")
        {
            Description =
                "Include what the textbook sums leave out: "
                + "failures during a transfer or an island, and outages that run together.",
        };
        command.Add(method.AcceptOnlyFromAmong("analytic", "psp"));
        command.Add(overlaps);
        command.SetAction(arguments =>
        {
            var chosen = MethodOf(arguments.GetValue(method), arguments.GetValue(overlaps));
            var study = input.Read(arguments, streams);
            var deliver = output.Prepare(arguments, streams);
            deliver(study.Analyze(chosen));
        });
        return command;
    }

    private static AnalyticMethod MethodOf(string? name, bool withOverlaps)
    {
        if (name != "psp")
            return withOverlaps ? AnalyticMethod.WithOverlaps : AnalyticMethod.Textbook;
        const string Clash = "the psp method is defined on the textbook sums, so it cannot be used with --overlaps";
        if (withOverlaps)
            throw new CommandException(Clash, ExitCode.BadInput);
        return AnalyticMethod.PowerSuppliedProbability;
    }
}
