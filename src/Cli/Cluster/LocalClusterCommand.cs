using System.CommandLine;
using System.Diagnostics;
using DistRel.Cli.Commands;
using DistRel.Cli.Terminal;
using DistRel.Shared.Cluster;

namespace DistRel.Cli.Cluster;

internal static class LocalClusterCommand
{
    public static Command Create(Streams streams)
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
        var serve = NodeCommands.Serving(command, streams);
        command.SetAction(
            async (arguments, _) =>
            {
                var count = arguments.GetValue(workers);
                var children = new List<Process>();
                try
                {
                    await serve(
                        arguments,
                        NodeSettings.Loopback with
                        {
                            Port = arguments.GetValue(port),
                        },
                        null,
                        addresses =>
                        {
                            for (var i = 0; i < count; i++)
                                children.Add(
                                    StartWorker(addresses.Cluster, Math.Max(1, Environment.ProcessorCount / count))
                                );
                            streams.Log($"Try: distrel submit STUDY --coordinator {addresses.Api}");
                        }
                    );
                }
                finally
                {
                    // Workers hold nothing that must be kept.
                    foreach (var child in children)
                    {
                        child.Kill();
                        child.Dispose();
                    }
                }
            }
        );
        return command;
    }

    private static Process StartWorker(string coordinator, int threads)
    {
        var program = Environment.ProcessPath!;
        string[] self =
            Path.GetFileNameWithoutExtension(program) == "dotnet"
                ? [typeof(LocalClusterCommand).Assembly.Location]
                : [];
        return Process.Start(program, [.. self, "worker", "--join", coordinator, "--threads", $"{threads}"]);
    }
}
