using System.CommandLine;
using DistRel.Cli.Commands;
using DistRel.Cli.Terminal;
using DistRel.Coordinator;
using DistRel.Coordinator.Api;
using DistRel.Coordinator.Store;
using DistRel.Shared.Cluster;
using Microsoft.Extensions.Logging;

namespace DistRel.Cli.Cluster;

/// <summary>The options of any command that runs a coordinator.</summary>
internal sealed class CoordinatorOptions
{
    private const double MostDays = 36_500;

    private readonly Option<int> _httpPort;
    private readonly Option<string> _data = new("--data")
    {
        HelpName = "DIR",
        Description = "The folder of the store.",
        DefaultValueFactory = _ => "distrel-data",
    };
    private readonly Option<int> _queue = new("--max-queue")
    {
        HelpName = "N",
        Description = "The most unfinished studies; further ones are refused.",
        DefaultValueFactory = _ => CoordinatorHostSettings.DefaultMostUnfinished,
    };
    private readonly Option<double?> _keepDays = new("--keep-days")
    {
        HelpName = "DAYS",
        Description = "Delete each study so long after it has ended. Default: keep all.",
    };

    public CoordinatorOptions(Command command)
    {
        const string HttpPort = "The port of the API and the live page; 0 for any free one.";
        _httpPort = NodeOptions.PortOption(command, "--http-port", HttpPort, HttpApi.DefaultPort);
        command.Add(_data);
        command.Add(_queue.Within(1, 1_000_000));
        command.Add(_keepDays);
    }

    /// <summary>Runs a coordinator until it is interrupted.</summary>
    public async Task Serve(
        ParseResult arguments,
        NodeSettings node,
        ApiTokens tokens,
        ILoggerFactory logs,
        Action<CoordinatorAddresses> started
    )
    {
        var days = arguments.GetValue(_keepDays);
        if (days is not (null or (> 0 and <= MostDays)))
            throw new CommandException($"--keep-days must be above 0, and at most {MostDays:N0}", ExitCode.BadInput);
        var settings = new CoordinatorHostSettings(node, arguments.GetValue(_httpPort), tokens)
        {
            MostUnfinished = arguments.GetValue(_queue),
            Retention = days is null ? null : TimeSpan.FromDays(days.Value),
        };
        using var interruption = new Interruption();
        using var store = new StudyStore(arguments.GetRequiredValue(_data));
        await new CoordinatorHost(settings, store, logs).Run(started, interruption.Token);
    }
}
