using System.Net;
using Akka.Actor;
using Akka.Cluster;
using DistRel.Coordinator.Api;
using DistRel.Coordinator.Cluster;
using DistRel.Coordinator.Logging;
using DistRel.Coordinator.Scheduling;
using DistRel.Coordinator.Store;
using DistRel.Shared;
using DistRel.Shared.Cluster;
using Microsoft.Extensions.Logging;

namespace DistRel.Coordinator;

internal sealed record CoordinatorHostSettings(NodeSettings Node, int HttpPort, ApiTokens Tokens)
{
    public const int DefaultMostUnfinished = 20_000;

    public int MostUnfinished { get; init; } = DefaultMostUnfinished;

    /// <summary>How long a study is kept after it ends; null for ever.</summary>
    public TimeSpan? Retention { get; init; }
}

/// <summary>Where a coordinator that has started can be reached.</summary>
internal sealed record CoordinatorAddresses(string Cluster, Uri Api);

/// <summary>A coordinator process: the first node of its own cluster, with the store and the HTTP API.</summary>
internal sealed partial class CoordinatorHost(CoordinatorHostSettings settings, StudyStore store, ILoggerFactory logs)
{
    private static readonly CoordinatorSettings Scheduling = new(
        TimeSpan.FromMilliseconds(500),
        LeaseSeconds: 4,
        Entities: 0
    )
    {
        StudyDispatcher = ClusterSystem.StudyThreads,
    };

    private static readonly TimeSpan ChoreInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan SavingTime = TimeSpan.FromSeconds(25);

    private readonly ILogger _log = logs.CreateLogger(CoordinatorLog.Category);
    private string? _retentionTrouble;

    /// <exception cref="IOException">It had to stop, or could not save all progress when it was told to.</exception>
    public async Task Run(Action<CoordinatorAddresses> started, CancellationToken stop)
    {
        var studies = new StoredStudies(store, _log);
        var system = ClusterSystem.Create(settings.Node, ClusterSystem.CoordinatorRole, logs);
        try
        {
            await ClusterSystem.DisarmShutdown(system);
            var cluster = Akka.Cluster.Cluster.Get(system);
            await cluster.JoinAsync(cluster.SelfAddress, stop);
            var region = await WorkerShards.Start(system, Props.Create<Idle>());
            var coordinator = system.ActorOf(
                CoordinatorActor.Props(region, studies, Scheduling).WithDispatcher(ClusterSystem.OwnThread),
                Greeting.CoordinatorPath
            );
            var gate = system.ActorOf(GateActor.Props(coordinator, _log), Greeting.GatePath);
            var operations = new Operations(studies, coordinator, gate, region);
            AddPalettes(system, operations, _log);

            var listening = new ApiSettings(
                new IPEndPoint(settings.Node.Host, settings.HttpPort),
                settings.Node.Tls,
                settings.Tokens
            );
            var submissions = new Submissions(studies, coordinator, settings.MostUnfinished);
            await using var api = HttpApi.Build(listening, operations, submissions, logs);
            // Whatever only a restart can mend ends the process, so one that answers is alive.
            api.MapProbes(() => null, () => WhyNotReady(cluster, coordinator));
            await api.StartAsync(stop);
            var self = cluster.SelfAddress;
            var addresses = new CoordinatorAddresses(
                $"{self.Host}:{self.Port}",
                new UriBuilder(api.Urls.First()) { Host = self.Host }.Uri
            );
            _log.Ready(addresses.Cluster, addresses.Api);
            started(addresses);

            var broken = Task.WhenAny(coordinator.WatchAsync(CancellationToken.None), system.WhenTerminated);
            while (!stop.IsCancellationRequested && !broken.IsCompleted && !cluster.IsTerminated)
            {
                await Task.Delay(ChoreInterval, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                await OwnThread.Run(() => DoChores(studies));
            }

            await api.StopAsync(CancellationToken.None);
            await SaveAll(coordinator, studies);
            if (!stop.IsCancellationRequested)
                throw new IOException("the coordinator lost its scheduler or its cluster; start it again to resume");
        }
        finally
        {
            await system.Terminate();
        }
    }

    // Exists only in a build with the Petabridge.Cmd adapter.
    static partial void AddPalettes(ActorSystem system, Operations operations, ILogger log);

    private static async Task<string?> WhyNotReady(Akka.Cluster.Cluster cluster, IActorRef coordinator)
    {
        if (cluster.SelfMember.Status != MemberStatus.Up)
            return "the cluster is not up";
        try
        {
            await coordinator.Ask<Overview>(new GetOverview(), AnswerTime);
            return null;
        }
        catch (AskTimeoutException)
        {
            return "the scheduler does not answer";
        }
    }

    // Each study's actor saves as it stops.
    private static async Task SaveAll(IActorRef coordinator, StoredStudies studies)
    {
        try
        {
            await coordinator.GracefulStop(SavingTime);
        }
        catch (OperationCanceledException)
        {
            throw new IOException("a study was too busy to be saved in time, so it will resume from its last save");
        }

        if (studies.SaveUnsaved() is [var first, ..] unsaved)
            throw new IOException(
                $"progress of {unsaved.Count:N0} study(s) is lost. Study {first.Id} was {first.Warning}"
            );
    }

    private void DoChores(StoredStudies studies)
    {
        studies.SaveUnsaved();
        if (settings.Retention is not { } retention)
            return;
        try
        {
            // A study from an earlier release does not say when it ended.
            var now = DateTimeOffset.UtcNow;
            studies.Delete(study => now - (study.Ended ?? study.Submitted.AddSeconds(study.Seconds)) > retention);
            _retentionTrouble = null;
        }
        catch (StoreException error)
        {
            if (error.Message != _retentionTrouble)
                _log.RetentionFailed(error.Message);
            _retentionTrouble = error.Message;
        }
    }

    /// <summary>The entity of a shard that found no worker's region yet. It moves on within a second.</summary>
    private sealed class Idle : ReceiveActor
    {
        public Idle() => ReceiveAny(_ => { });
    }
}
