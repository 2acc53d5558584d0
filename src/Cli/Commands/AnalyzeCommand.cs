using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine.Analysis;

namespace DistRel.Cli.Commands;

internal static class AnalyzeCommand
{
    public static Command Create(Streams streams)
    {
        var command = new Command("analyze", "Work out a study's expected values by the analytic method.");
        var (input, output) = (new StudyOptions(command), new OutputOptions(command));
        var method = new Option<string>("--method")
        {
            Description = "analytic: failure effects and cut sets. psp: the power supplied probability method of Lee, Moon and Kim (2010).",
            DefaultValueFactory = _ => "analytic",
        };
        command.Add(method.AcceptOnlyFromAmong("analytic", "psp"));
        command.SetAction(arguments =>
        {
            var study = input.Read(arguments, streams);
            var deliver = output.Prepare(arguments, streams);
            deliver(study.Analyze(arguments.GetValue(method) == "psp" ? PowerSuppliedProbability.Analyze : compiled => Analyzer.Analyze(compiled)));
        });
        return command;
    }
}
