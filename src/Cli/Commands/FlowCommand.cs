using System.CommandLine;
using DistRel.Cli.Terminal;
using DistRel.Engine.Reporting;
using DistRel.Formats;
using DistRel.Formats.Results;

namespace DistRel.Cli.Commands;

internal static class FlowCommand
{
    public static Command Create(Streams streams)
    {
        var peak = new Option<bool>("--peak")
        {
            Description =
                "Take each load at the peak of its profile and at the highest load level, not at its average.",
        };
        var target = new Option<string>("--out")
        {
            HelpName = "DIR",
            Description = "Write flow.json, flow_nodes.csv and flow_components.csv into this folder.",
        };
        var json = new Option<bool>("--json")
        {
            Description = "Print the flow as JSON, and nothing else, on standard output.",
        };
        var command = new Command(
            "flow",
            "Solve the normal state's power flow: voltages, currents, loading and losses."
        );
        var input = new StudyOptions(command, withSweep: false);
        command.Add(peak);
        command.Add(target);
        command.Add(json);
        command.SetAction(arguments =>
        {
            var study = input.ReadBaseCase(arguments, streams);
            var path = arguments.GetValue(target);
            var folder = path is null ? null : new OutputFolder(path);
            var flow = FlowResult.Of(study, arguments.GetValue(peak));
            streams.Report(flow.Warnings);
            if (arguments.GetValue(json))
                streams.WriteBytes(stream => FlowWriter.Write(stream, flow));
            else
                FlowView.Show(streams, flow);
            folder?.Write(flow);
            if (folder is not null)
                streams.Report($"The flow is in {path}.");
        });
        return command;
    }
}
