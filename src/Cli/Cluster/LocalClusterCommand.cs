using System.CommandLine;
using DistRel.Cli.Commands;
using DistRel.Coordinator;
using DistRel.Coordinator.Api;
using DistRel.Shared.Cluster;
using Microsoft.Extensions.Logging;

namespace DistRel.Cli.Cluster;

internal static partial class LocalClusterCommand
{
    public static Command Create()
    {
        var workers = new Option<int>("--workers")
        {
            HelpName = "N",
            Description = "The worker processes, which share the cores.",
            DefaultValueFactory = _ => 2,
        };
        var command = new Command("local-cluster", "Start a coordinator and workers on this machine, until Ctrl-C.")
        {
            workers.Within(1, 256),
        };
        var port = NodeOptions.PortOption(
            command,
            "--port",
            "The cluster's port; 0 for any free one.",
            ClusterSystem.DefaultPort
        );
        var coordinator = new CoordinatorOptions(command);
        var monitoring = new MonitoringOptions(command);
        command.SetAction(
            async (arguments, _) =>
            {
                using var monitor = monitoring.Start(arguments, ClusterSystem.CoordinatorRole);
                var log = monitor.Logs.CreateLogger("DistRel.LocalCluster");
                await using var processes = new LocalWorkerProcesses(log);
                var node = NodeSettings.Loopback with { Port = arguments.GetValue(port) };
                await coordinator.Serve(arguments, node, new ApiTokens(), monitor.Logs, StartWorkers);

                void StartWorkers(CoordinatorAddresses addresses)
                {
                    var count = arguments.GetValue(workers);
                    var threads = Math.Max(1, Environment.ProcessorCount / count);
                    string[] options = ["--join", addresses.Cluster, "--threads", $"{threads}"];
                    for (var i = 0; i < count; i++)
                        processes.Add([.. options, .. monitoring.PassOn(arguments)]);
                    LogHint(log, addresses.Api);
                }
            }
        );
        return command;
    }

    [LoggerMessage(LogLevel.Information, "Try: distrel submit STUDY --coordinator {Api}")]
    private static partial void LogHint(ILogger log, Uri api);
}
