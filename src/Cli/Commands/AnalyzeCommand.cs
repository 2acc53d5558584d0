using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine.Analysis;
using DistRel.Engine.Compilation;
using DistRel.Engine.Results;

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
                "analytic: failure effects and cut sets. psp: the power supplied probability method of Lee, Moon and Kim (2010).",
            DefaultValueFactory = _ => "analytic",
        };
        command.Add(method.AcceptOnlyFromAmong("analytic", "psp"));
        var overlaps = new Option<bool>("--overlaps")
        {
            Description =
                "Include what the textbook sums leave out: failures during a transfer or an island, and outages that run together.",
        };
        command.Add(overlaps);
        command.SetAction(arguments =>
        {
            Func<CompiledStudy, StudyResult> analyze = (arguments.GetValue(method), arguments.GetValue(overlaps)) switch
            {
                ("psp", true) => throw new CommandException(
                    "the psp method is defined on the textbook sums, so it cannot be used with --overlaps",
                    ExitCode.BadInput
                ),
                ("psp", false) => PowerSuppliedProbability.Analyze,
                (_, true) => compiled => OverlapAnalysis.Analyze(compiled),
                _ => compiled => Analyzer.Analyze(compiled),
            };
            var study = input.Read(arguments, streams);
            var deliver = output.Prepare(arguments, streams);
            deliver(study.Analyze(analyze));
        });
        return command;
    }
}
