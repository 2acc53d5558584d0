using System.Collections.Immutable;
using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster.Sharding;
using Akka.Configuration;
using Akka.Remote.Transport.DotNetty;
using Akka.Serialization;
using Microsoft.Extensions.Logging;

namespace DistRel.Shared.Cluster;

/// <param name="Advertised">The address at which other nodes reach this one.</param>
/// <param name="Port">0 for any free one.</param>
internal sealed record NodeSettings(IPAddress Host, IPAddress Advertised, int Port, Credentials? Tls)
{
    public static NodeSettings Loopback => new(IPAddress.Loopback, IPAddress.Loopback, 0, null);
}

/// <summary>The actor system of a cluster node.</summary>
internal static class ClusterSystem
{
    public const string Name = "distrel";
    public const string CoordinatorRole = "coordinator";
    public const string WorkerRole = "worker";
    public const string OwnThread = "own-thread";
    public const string StudyThreads = "study-threads";

    public const int DefaultPort = 4053;

    /// <summary>Akka drops a message of over 128,000 bytes, and tells nobody.</summary>
    public const int PartBytes = 100_000;

    // - A dead worker is noticed within three seconds.
    // - There is no split-brain resolver: the coordinator alone downs nodes, and a worker that loses it starts afresh.
    //   A majority rule would take the coordinator down with its workers.
    // - The shards' whereabouts live in the coordinator's memory, so no worker has to be reachable to agree on them.
    // - Plain objects go to Hyperion as well, since JSON would bypass its filter.
    // - Each study that has a turn has a thread, and a few are spare for those that are ending.
    // - The port of Petabridge.Cmd has no authentication, so it stays on loopback.
    private const string Settings = """
        own-thread { type = PinnedDispatcher }
        study-threads {
          executor = fork-join-executor
          fork-join-executor { parallelism-min = 12, parallelism-max = 12 }
        }
        petabridge.cmd { host = "127.0.0.1", port = 9110 }
        akka {
          log-dead-letters = off
          log-dead-letters-during-shutdown = off
          stdout-loglevel = OFF
          logger-startup-timeout = 60s
          coordinated-shutdown { run-by-clr-shutdown-hook = off, run-by-actor-system-terminate = off }
          actor {
            provider = cluster
            serialization-settings.allow-unregistered-types = false
          }
          remote {
            retry-gate-closed-for = 500ms
            flush-wait-on-shutdown = 500ms
            deployment { enable-whitelist = on, whitelist = [] }
            dot-netty.tcp { connection-timeout = 3s, dns-use-ipv6 = false }
          }
          cluster {
            downing-provider-class = ""
            gossip-interval = 300ms
            leader-actions-interval = 300ms
            unreachable-nodes-reaper-interval = 300ms
            retry-unsuccessful-join-after = 2s
            failure-detector { heartbeat-interval = 500ms, acceptable-heartbeat-pause = 2s }
            sharding {
              state-store-mode = persistence
              journal-plugin-id = "akka.persistence.journal.inmem"
              snapshot-plugin-id = "akka.persistence.no-snapshot-store"
              snapshot-after = 1000000000
              retry-interval = 300ms
              rebalance-interval = 1s
              passivate-idle-entity-after = off
            }
          }
        }
        """;

    /// <exception cref="IOException">The port cannot be had.</exception>
    public static ExtendedActorSystem Create(NodeSettings node, string role, ILoggerFactory logs)
    {
        var level = Environment.GetEnvironmentVariable("DISTREL_DEBUG") is null ? "WARNING" : "INFO";
        var own = $$"""
            akka.loglevel = {{level}}
            akka.loggers = ["{{NameOf(typeof(AkkaLog))}}"]
            akka.coordinated-shutdown.terminate-actor-system = {{(role == CoordinatorRole ? "off" : "on")}}
            akka.cluster.roles = [{{role}}]
            akka.actor.serializers.json = "{{NameOf(typeof(FilteredHyperion))}}"
            akka.remote.dot-netty.tcp {
              hostname = "{{node.Host}}"
              public-hostname = "{{HostOf(node.Advertised)}}"
              port = {{node.Port}}
              enable-ssl = {{(node.Tls is null ? "off" : "on")}}
            }
            """;
        var config = ConfigurationFactory
            .ParseString(own)
            .WithFallback(Settings)
            .WithFallback(ClusterSharding.DefaultConfig());
        var setup = ActorSystemSetup.Create(
            BootstrapSetup.Create().WithConfig(config),
            SerializationSetup.Create(Serializers),
            new LogSetup(logs.CreateLogger("Akka"))
        );
        if (node.Tls is { } tls)
        {
            // Addresses of nodes come and go, so it is the issuer that is checked and not the name.
            setup = setup.And(
                new DotNettySslSetup(
                    tls.Certificate,
                    suppressValidation: false,
                    requireMutualAuthentication: true,
                    (peer, _, _, _, _) => Credentials.IsIssued(peer, tls.Authority)
                )
            );
        }

        try
        {
            // Akka's own failure to bind takes long and leaves threads behind, so the port is tried first.
            using (var trial = new TcpListener(node.Host, node.Port))
                trial.Start();
            return (ExtendedActorSystem)ActorSystem.Create(Name, setup);
        }
        catch (SocketException error)
        {
            throw new IOException($"cannot listen on {new IPEndPoint(node.Host, node.Port)}: {error.Message}", error);
        }
    }

    /// <summary>
    /// Akka runs its coordinated shutdown when a TLS handshake fails on the side that dials, so any peer could stop the
    /// coordinator. That shutdown runs only once in a system's life, so this spends it on a phase that does nothing.
    /// </summary>
    public static Task DisarmShutdown(ActorSystem system) =>
        CoordinatedShutdown
            .Get(system)
            .Run(CoordinatedShutdown.UnknownReason.Instance, CoordinatedShutdown.PhaseActorSystemTerminate);

    public static string NameOf(Type type) => $"{type.FullName}, {type.Assembly.GetName().Name}";

    public static string HostOf(IPAddress address) =>
        address.AddressFamily == AddressFamily.InterNetworkV6 ? $"[{address}]" : $"{address}";

    private static ImmutableHashSet<SerializerDetails> Serializers(ExtendedActorSystem system) =>
        [SerializerDetails.Create("messages", new FilteredHyperion(system), [.. MessageFilter.Messages])];
}

/// <summary>Hyperion with the <see cref="MessageFilter"/>, as a type that HOCON can name.</summary>
internal sealed class FilteredHyperion(ExtendedActorSystem system)
    : HyperionSerializer(
        system,
        HyperionSerializerSettings.Default.WithTypeFilter(new MessageFilter()).WithDisallowUnsafeType(true)
    )
{
    /// <summary>
    /// Akka hands over the settings of the JSON serializer that this one replaces, which do not apply.
    /// </summary>
    public FilteredHyperion(ExtendedActorSystem system, Config _)
        : this(system) { }
}
