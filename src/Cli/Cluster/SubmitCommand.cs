using System.CommandLine;
using System.Text.Json;
using DistRel.Cli.Commands;
using DistRel.Cli.Terminal;
using DistRel.Coordinator.Api;
using DistRel.Coordinator.Cluster;
using DistRel.Coordinator.Scheduling;
using DistRel.Engine.Results;
using DistRel.Formats.Options;
using DistRel.Formats.Results;

namespace DistRel.Cli.Cluster;

internal static class SubmitCommand
{
    // Enough for a coordinator that is just starting, and few enough that a wrong address shows soon.
    private const int FirstTries = 8;

    public static Command Create(Streams streams)
    {
        var detach = new Option<bool>("--detach") { Description = "Print the study's id and return, without waiting." };
        var threads = new Option<int>("--threads")
        {
            Hidden = true,
            Description = "As for run; here the workers' own threads apply.",
        };
        var priority = new Option<int>("--priority")
        {
            HelpName = "N",
            Description = "Studies of higher priority take the threads first. Default: 0.",
        };
        var command = new Command(
            "submit",
            "Simulate a study on a cluster, or optimise one that has options, and wait for its result."
        )
        {
            detach,
            threads,
            priority.Within(-Submissions.MostPriority, Submissions.MostPriority),
        };
        var input = new StudyOptions(command);
        var goal = new GoalOptions(command);
        var simulation = new SimulationOptions(command);
        var output = new OutputOptions(command);
        var connection = new ClientOptions(command);
        command.SetAction(
            async (arguments, _) =>
            {
                using var client = connection.Connect(arguments);
                var (study, document) = input.ReadWithDocument(arguments, streams, written =>
                    simulation.Apply(arguments, goal.Apply(arguments, written))
                );
                var isSearch = OptionReader.HasSection(document);
                if (isSearch)
                {
                    OptimizeCommand.ProblemOf(study, document, streams);
                    output.KeepFromPlan(arguments, study.Base.Place);
                }

                var body = study.Base.Input!.Json;
                var deliver = output.Prepare(arguments, streams);
                using var interruption = new Interruption();
                // With an id of its own, a submission whose answer was lost can be sent again.
                var watch = new StudyWatch(client, streams);
                var id = StudyIds.New();
                var route = $"v1/studies?id={id}&id_is_random=true&priority={arguments.GetValue(priority)}";
                var status = await watch.Persist(
                    () => client.Send<StudyStatus>(HttpMethod.Post, route, body, interruption.Token),
                    FirstTries,
                    interruption.Token
                );
                if (arguments.GetValue(detach))
                {
                    streams.Out.WriteLine(
                        output.IsJson(arguments) ? JsonSerializer.Serialize(status, StudyStatus.Json) : id
                    );
                    return ExitCode.Done;
                }

                streams.Report($"Submitted as study {id}.");
                if (isSearch)
                    streams.Report("It has options, so it is optimised. To simulate it, give --set optimize=null.");
                // The report is drawn from the study that is here already, and not from the result's copy.
                void Deliver(StudyResult result) =>
                    deliver(isSearch ? result : result with { Compiled = study.Compiled });
                return await Await(client, watch, id, streams, Deliver, interruption.Token);
            }
        );
        return command;
    }

    public static Task<StudyResult> Fetch(ApiClient client, string id, string route) =>
        client.Read(ApiClient.StudyRoute(id, route), body => ResultReader.Read(body, $"the result of study {id}"));

    private static async Task<int> Await(
        ApiClient client,
        StudyWatch watch,
        string id,
        Streams streams,
        Action<StudyResult> deliver,
        CancellationToken interrupt
    )
    {
        try
        {
            var members = await watch.Persist(
                () => client.Send<MemberInfo[]>(HttpMethod.Get, "v1/cluster/members", null, interrupt),
                int.MaxValue,
                interrupt
            );
            if (Array.TrueForAll(members, member => member.Threads == 0))
                streams.Report("The cluster has no worker yet; the study waits for one.");
            StudyStatus status;
            using (var bar = ProgressBar.On(streams))
                status = await watch.UntilOver(
                    id,
                    int.MaxValue,
                    TimeSpan.FromMilliseconds(250),
                    now => bar?.Show(now),
                    interrupt
                );
            if (status.Warning is { } warning)
                streams.Report($"warning: on the coordinator the study is {warning}");
            deliver(await watch.Persist(() => Fetch(client, id, "result"), int.MaxValue, interrupt));
            return status.State == StudyState.Done
                ? ExitCode.Done
                : throw new CommandException($"study {id} was cancelled, so its result is partial");
        }
        catch (OperationCanceledException)
        {
            streams.Report(
                $"The study goes on. See 'distrel ctl study watch {id}', "
                    + $"or stop it with 'distrel ctl study cancel {id}'."
            );
            try
            {
                deliver(await Fetch(client, id, "estimate"));
            }
            catch (Exception error) when (error is CommandException or UnreachableException)
            {
                streams.Report(error.Message);
            }

            return ExitCode.Interrupted;
        }
    }
}
