using System.CommandLine;
using System.Net;
using DistRel.Cli.Commands;
using DistRel.Cli.Terminal;
using DistRel.Coordinator;
using DistRel.Coordinator.Api;
using DistRel.Coordinator.Store;
using DistRel.Shared;
using DistRel.Shared.Cluster;
using DistRel.Worker;

namespace DistRel.Cli.Cluster;

/// <summary>The commands that start the nodes of a cluster.</summary>
internal static class NodeCommands
{
    public static Command Coordinator(Streams streams)
    {
        var command = new Command("coordinator", "Start the coordinator of a cluster.");
        var node = new NodeOptions(command, ClusterSystem.DefaultPort);
        var token = new TokenOption(command);
        var serve = Serving(command, streams);
        command.SetAction(
            (arguments, _) =>
            {
                var secret = token.Read(arguments);
                return serve(arguments, node.Read(arguments, hasToken: secret is not null), secret, _ => { });
            }
        );
        return command;
    }

    /// <summary>
    /// Adds the coordinator's own options to a command, and returns what runs one until it is interrupted.
    /// </summary>
    public static Func<ParseResult, NodeSettings, string?, Action<CoordinatorAddresses>, Task> Serving(
        Command command,
        Streams streams
    )
    {
        var httpPort = NodeOptions.PortOption(
            command,
            "--http-port",
            "The port of the API and the live page; 0 for any free one.",
            HttpApi.DefaultPort
        );
        var data = new Option<string>("--data")
        {
            HelpName = "DIR",
            Description = "The folder of the store.",
            DefaultValueFactory = _ => "distrel-data",
        };
        command.Add(data);
        return async (arguments, node, token, started) =>
        {
            using var interruption = new Interruption();
            using var store = new StudyStore(arguments.GetRequiredValue(data));
            await CoordinatorHost.Run(
                new CoordinatorHostSettings(node, arguments.GetValue(httpPort), token),
                store,
                streams.Log,
                addresses =>
                {
                    streams.Log(
                        $"Coordinator ready. Workers join {addresses.Cluster}; "
                            + $"the API and the live page are at {addresses.Api}"
                    );
                    started(addresses);
                },
                interruption.Token
            );
        };
    }

    public static Command Worker(Streams streams)
    {
        var join = new Option<string>("--join")
        {
            HelpName = "HOST:PORT",
            Description = "The coordinator's cluster port, or kubernetes:NAME to find its pod.",
            DefaultValueFactory = _ => $"127.0.0.1:{ClusterSystem.DefaultPort}",
        };
        var command = new Command("worker", "Start a worker, and have it join a coordinator.") { join };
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
                using var interruption = new Interruption();
                var host = new WorkerHost(settings, streams.Log);
                await using var probes = arguments.GetResult(healthPort) is null
                    ? null
                    : WebServer
                        .Builder(new IPEndPoint(settings.Node.Host, arguments.GetValue(healthPort)), null)
                        .Build();
                probes?.MapProbes(() => host.IsMember ? null : "not in a cluster");
                await (probes?.StartAsync(interruption.Token) ?? Task.CompletedTask);
                if (await host.Run(interruption.Token) is { } reason)
                    throw new CommandException($"the coordinator refused this worker: {reason}");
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
            streams.Report($"Wrote tls.crt, tls.key, ca.crt and token to {path}. The certificates last two years.");
        });
        return command;
    }
}
