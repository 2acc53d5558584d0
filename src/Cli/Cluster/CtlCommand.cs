using System.CommandLine;
using System.Text.Json;
using DistRel.Cli.Commands;
using DistRel.Cli.Terminal;
using DistRel.Coordinator.Api;
using DistRel.Coordinator.Cluster;
using DistRel.Coordinator.Scheduling;
using DistRel.Coordinator.Store;

namespace DistRel.Cli.Cluster;

/// <summary>The operator commands, each a call of the coordinator's API.</summary>
internal sealed class CtlCommand
{
    private static readonly JsonSerializerOptions OneLine = new(StudyStatus.Json) { WriteIndented = false };

    private readonly Command _ctl = new("ctl", "Watch and steer a cluster.");
    private readonly Argument<string> _id = new("ID") { Description = "The study's id, or its first few characters." };
    private readonly Streams _streams;
    private readonly ClientOptions _connection;

    private CtlCommand(Streams streams)
    {
        _streams = streams;
        _connection = new ClientOptions(_ctl);
        Command Study(string name, string description, HttpMethod method, string action) =>
            Call<StudyStatus>(
                new Command(name, description) { _id },
                method,
                arguments => ApiClient.StudyRoute(arguments.GetRequiredValue(_id), action),
                ClusterView.Progress
            );
        _ctl.Add(
            new Command("study", "The studies.")
            {
                List(),
                Study("progress", "Show a study's years, rate, time left, intervals and workers.", HttpMethod.Get, ""),
                Watch(),
                Study("pause", "Hand out no more of its batches.", HttpMethod.Post, "pause"),
                Study("resume", "Go on with a paused study.", HttpMethod.Post, "resume"),
                Study("cancel", "End it, and keep its result so far.", HttpMethod.Post, "cancel"),
                Result(),
                Delete(),
            }
        );
        _ctl.Add(Backup());
        _ctl.Add(
            new Command("cluster", "The nodes.")
            {
                Call<MemberInfo[]>(
                    new Command("show", "List them."),
                    HttpMethod.Get,
                    _ => "v1/cluster/members",
                    ClusterView.Members
                ),
                Dismiss("leave", "Have a worker finish its batches, leave and stop."),
                Dismiss("down", "Remove a worker at once."),
            }
        );
        _ctl.Add(
            new Command("cluster-sharding", "The worker entities.")
            {
                Call<RegionInfo[]>(
                    new Command("region-stats", "Show the shards and entities on each node."),
                    HttpMethod.Get,
                    _ => "v1/cluster/regions",
                    ClusterView.Regions
                ),
            }
        );
    }

    public static Command Create(Streams streams) => new CtlCommand(streams)._ctl;

    private static Option<bool> JsonOption(Command command, string description = "Print JSON.")
    {
        var json = new Option<bool>("--json") { Description = description };
        command.Add(json);
        return json;
    }

    private Command Call<T>(
        Command command,
        HttpMethod method,
        Func<ParseResult, string> route,
        Action<Streams, T> show
    )
    {
        var json = JsonOption(command);
        command.SetAction(
            async (arguments, cancellation) =>
            {
                using var client = _connection.Connect(arguments);
                var answer = await client.Send<T>(method, route(arguments), null, cancellation);
                if (arguments.GetValue(json))
                    _streams.Out.WriteLine(JsonSerializer.Serialize(answer, StudyStatus.Json));
                else
                    show(_streams, answer);
            }
        );
        return command;
    }

    private Command List()
    {
        Option<string>[] filters =
        [
            new Option<string>("--state") { Description = "Only those in this state, or in any of A,B,C." },
            new Option<string>("--name") { HelpName = "TEXT", Description = "Only those whose id or name holds this." },
            new Option<string>("--after") { HelpName = "ID", Description = "Only those submitted after this one." },
            new Option<string>("--limit") { HelpName = "N", Description = "At most so many." },
        ];
        var command = new Command("list", "List them, oldest first.");
        Array.ForEach(filters, command.Add);
        return Call<StudyStatus[]>(command, HttpMethod.Get, Route, ClusterView.Studies);

        string Route(ParseResult arguments)
        {
            var query =
                from filter in filters
                let value = arguments.GetValue(filter)
                where value is not null
                select $"{filter.Name[2..]}={Uri.EscapeDataString(value)}";
            return $"v1/studies?{string.Join('&', query)}";
        }
    }

    private Command Delete()
    {
        var id = new Argument<string>("ID") { Description = "The study's full id." };
        return Call<StudyStatus>(
            new Command("delete", "Delete a study that is over, with its result.") { id },
            HttpMethod.Delete,
            arguments => ApiClient.StudyRoute(arguments.GetRequiredValue(id)),
            (streams, study) => streams.Report($"Deleted study {study.Id}.")
        );
    }

    private Command Backup()
    {
        var file = new Argument<string>("FILE") { Description = "Where to save it." };
        var command = new Command("backup", "Save a copy of the store, while the coordinator runs.") { file };
        command.SetAction(
            async (arguments, cancellation) =>
            {
                using var client = _connection.Connect(arguments);
                var path = arguments.GetRequiredValue(file);
                await client.Download(HttpMethod.Post, "v1/backup", path, cancellation);
                _streams.Report(
                    $"Wrote {path}. To restore it, put it in a new --data folder as {StudyStore.FileName}."
                );
            }
        );
        return command;
    }

    private Command Dismiss(string name, string description)
    {
        var node = new Argument<string?>("NODE")
        {
            Description = "The worker's address or name, as 'cluster show' gives them.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var address = new Option<string>("--address", "-a")
        {
            HelpName = "NODE",
            Description = "The same, as an option.",
        };
        return Call<MemberInfo>(
            new Command(name, description) { node, address },
            HttpMethod.Post,
            arguments =>
                $"v1/cluster/{name}?node="
                + Uri.EscapeDataString(
                    arguments.GetValue(node)
                        ?? arguments.GetValue(address)
                        ?? throw new CommandException("name the worker, as 'cluster show' does", ExitCode.BadInput)
                ),
            (streams, member) => ClusterView.Members(streams, [member])
        );
    }

    private Command Watch()
    {
        var command = new Command("watch", "Follow a study until it is over.") { _id };
        var json = JsonOption(command, "Print a line of JSON each second.");
        command.SetAction(
            async (arguments, _) =>
            {
                using var client = _connection.Connect(arguments);
                using var interruption = new Interruption();
                var isJson = arguments.GetValue(json);
                StudyStatus last;
                using (var bar = isJson ? null : ProgressBar.On(_streams))
                {
                    last = await new StudyWatch(client, _streams).UntilOver(
                        arguments.GetRequiredValue(_id),
                        1,
                        TimeSpan.FromSeconds(1),
                        status =>
                        {
                            bar?.Show(status);
                            if (bar is null)
                                _streams.Out.WriteLine(
                                    isJson ? JsonSerializer.Serialize(status, OneLine) : ClusterView.Line(status)
                                );
                            _streams.Out.Flush();
                        },
                        interruption.Token
                    );
                }

                if (!isJson)
                    ClusterView.Progress(_streams, last);
                return last.State == StudyState.Failed ? ExitCode.Failed : ExitCode.Done;
            }
        );
        return command;
    }

    private Command Result()
    {
        var command = new Command("result", "Show or save a study's result; a partial one if it is not over.") { _id };
        var output = new OutputOptions(command);
        command.SetAction(
            async (arguments, _) =>
            {
                using var client = _connection.Connect(arguments);
                output.Prepare(arguments, _streams)(
                    await SubmitCommand.Fetch(client, arguments.GetRequiredValue(_id), "estimate")
                );
            }
        );
        return command;
    }
}
