using System.Net;
using Akka.Actor;
using Akka.Cluster;
using DistRel.Coordinator.Api;
using DistRel.Coordinator.Cluster;
using DistRel.Coordinator.Scheduling;
using DistRel.Coordinator.Store;
using DistRel.Shared.Cluster;

namespace DistRel.Coordinator;

internal sealed record CoordinatorHostSettings(NodeSettings Node, int HttpPort, string? Token);

/// <summary>Where a coordinator that has started can be reached.</summary>
internal sealed record CoordinatorAddresses(string Cluster, Uri Api);

/// <summary>A coordinator process: the first node of its own cluster, with the store and the HTTP API.</summary>
internal static partial class CoordinatorHost
{
    private static readonly CoordinatorSettings Settings = new(
        TimeSpan.FromMilliseconds(500),
        LeaseSeconds: 4,
        Entities: 0
    );

    public static async Task Run(
        CoordinatorHostSettings settings,
        StudyStore store,
        Action<string> log,
        Action<CoordinatorAddresses> started,
        CancellationToken stop
    )
    {
        var system = ClusterSystem.Create(settings.Node, ClusterSystem.CoordinatorRole);
        try
        {
            var cluster = Akka.Cluster.Cluster.Get(system);
            await cluster.JoinAsync(cluster.SelfAddress, stop);
            var region = await WorkerShards.Start(system, Props.Create<Idle>());
            // Merging a large tally takes long, so the actor has a thread of its own.
            var coordinator = system.ActorOf(
                CoordinatorActor.Props(region, Settings).WithDispatcher(ClusterSystem.OwnThread),
                Greeting.CoordinatorPath
            );
            var studies = new StoredStudies(store, coordinator, log);
            studies.Resume();
            var operations = new Operations(
                studies,
                coordinator,
                system.ActorOf(GateActor.Props(coordinator, log), Greeting.GatePath),
                region
            );
            AddPalettes(system, operations);

            await using var api = HttpApi.Build(
                operations,
                new IPEndPoint(settings.Node.Host, settings.HttpPort),
                settings.Node.Tls,
                settings.Token,
                () => cluster.SelfMember.Status == MemberStatus.Up ? null : "the cluster is not up"
            );
            await api.StartAsync(stop);
            started(
                new CoordinatorAddresses(
                    $"{cluster.SelfAddress.Host}:{cluster.SelfAddress.Port}",
                    new UriBuilder(api.Urls.First()) { Host = cluster.SelfAddress.Host }.Uri
                )
            );
            var saving = studies.KeepSaving(stop);
            if (await Task.WhenAny(saving, system.WhenTerminated) != saving)
                throw new IOException("the coordinator was removed from its own cluster; start it again to resume");
            await saving;
            await api.StopAsync(CancellationToken.None);
        }
        finally
        {
            await system.Terminate();
        }
    }

    // Exists only in a build with the Petabridge.Cmd adapter.
    static partial void AddPalettes(ActorSystem system, Operations operations);

    /// <summary>The entity of a shard that found no worker's region yet. It moves on within a second.</summary>
    private sealed class Idle : ReceiveActor
    {
        public Idle() => ReceiveAny(_ => { });
    }
}
