using System.CommandLine;
using System.Net;
using DistRel.Cli.Commands;
using DistRel.Cli.Terminal;
using DistRel.Coordinator.Api;
using DistRel.Shared;
using DistRel.Shared.Cluster;
using DistRel.Worker;
using Microsoft.Extensions.Logging;

namespace DistRel.Cli.Cluster;

/// <summary>The commands that start the nodes of a cluster.</summary>
internal static class NodeCommands
{
    public static Command Coordinator()
    {
        var command = new Command("coordinator", "Start the coordinator of a cluster.");
        var node = new NodeOptions(command, ClusterSystem.DefaultPort);
        var fullToken = TokenOption.Full(command);
        var readToken = TokenOption.ReadOnly(command);
        var coordinator = new CoordinatorOptions(command);
        var monitoring = new MonitoringOptions(command);
        command.SetAction(
            async (arguments, _) =>
            {
                var tokens = new ApiTokens(fullToken.Read(arguments), readToken.Read(arguments));
                if (tokens.ReadOnly is not null && (tokens.Full is null || tokens.Full == tokens.ReadOnly))
                    throw new CommandException(
                        "a read-only token needs a different full one beside it",
                        ExitCode.BadInput
                    );
                var settings = node.Read(arguments, hasToken: tokens.Full is not null);
                using var monitor = monitoring.Start(arguments, ClusterSystem.CoordinatorRole);
                await coordinator.Serve(arguments, settings, tokens, monitor.Logs, _ => { });
            }
        );
        return command;
    }

    public static Command Worker()
    {
        var join = new Option<string>("--join")
        {
            HelpName = "HOST:PORT",
            Description = "The coordinator's cluster port, or kubernetes:NAME to find its pod.",
            DefaultValueFactory = _ => $"127.0.0.1:{ClusterSystem.DefaultPort}",
        };
        var tied = new Option<bool>(LocalWorkerProcesses.TiedOption) { Hidden = true };
        var command = new Command("worker", "Start a worker, and have it join a coordinator.") { join, tied };
        var monitoring = new MonitoringOptions(command);
        var threads = CommonOptions.Threads(command);
        var node = new NodeOptions(command, 0);
        var healthPort = NodeOptions.PortOption(
            command,
            "--health-port",
            "Serve /healthz and /readyz on this port.",
            null
        );
        command.SetAction(
            async (arguments, _) =>
            {
                var settings = new WorkerSettings(
                    node.Read(arguments),
                    new CoordinatorLocator(arguments.GetRequiredValue(join)),
                    arguments.GetValue(threads)
                );
                if (settings.Join.IsElsewhere && IPAddress.IsLoopback(settings.Node.Advertised))
                    throw new CommandException(
                        "a coordinator on another machine must be able to reach this worker: "
                            + "give --host this machine's address",
                        ExitCode.BadInput
                    );
                if (arguments.GetValue(tied))
                    LocalWorkerProcesses.ExitWithParent();
                using var monitor = monitoring.Start(arguments, ClusterSystem.WorkerRole);
                int? probePort = arguments.GetResult(healthPort) is null ? null : arguments.GetValue(healthPort);
                await RunWorker(settings, probePort, monitor.Logs);
            }
        );
        return command;
    }

    public static Command Credentials(Streams streams)
    {
        var folder = new Argument<string>("DIR") { Description = "A folder for them." };
        var names = new Option<string[]>("--name")
        {
            HelpName = "HOST",
            Description = "A name or address by which clients reach the coordinator. May be repeated.",
        };
        var command = new Command("credentials", "Make the certificates and the API token of a private cluster.")
        {
            folder,
            names,
        };
        command.SetAction(arguments =>
        {
            var path = arguments.GetRequiredValue(folder);
            if (Directory.Exists(path) && Directory.EnumerateFileSystemEntries(path).Any())
                throw new CommandException(
                    $"'{path}' is not empty, and credentials are never replaced",
                    ExitCode.BadInput
                );
            Shared.Cluster.Credentials.Create(path, arguments.GetValue(names) ?? []);
            streams.Report(
                $"Wrote tls.crt, tls.key, ca.crt, token and read-token to {path}. " + "The certificates last two years."
            );
        });
        return command;
    }

    private static async Task RunWorker(WorkerSettings settings, int? probePort, ILoggerFactory logs)
    {
        using var interruption = new Interruption();
        var host = new WorkerHost(settings, logs);
        await using var probes = probePort is { } port
            ? WebServer.Builder(new IPEndPoint(settings.Node.Host, port), null, logs).Build()
            : null;
        if (probes is not null)
        {
            probes.MapProbes(
                () => host.IsStuck ? "it has stopped trying to reach the coordinator" : null,
                () => Task.FromResult(host.IsMember ? null : "not in a cluster")
            );
            await probes.StartAsync(interruption.Token);
        }

        if (await host.Run(interruption.Token) is { } reason)
            throw new CommandException($"the coordinator refused this worker: {reason}");
    }
}
