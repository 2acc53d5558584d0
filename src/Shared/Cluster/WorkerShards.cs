using System.Collections.Immutable;
using Akka.Actor;
using Akka.Cluster.Sharding;
using Allocations = System.Collections.Immutable.IImmutableDictionary<
    Akka.Actor.IActorRef,
    System.Collections.Immutable.IImmutableList<string>
>;

namespace DistRel.Shared.Cluster;

/// <summary>
/// The sharding of worker entities, one to a shard. Every node has a region, so that the shards' own coordinator lives
/// on the oldest node, which is always ours; but shards go to the workers' regions alone.
/// </summary>
internal static class WorkerShards
{
    public const string TypeName = "worker";

    public static IMessageExtractor Extractor { get; } = new ById();

    public static Task<IActorRef> Start(ActorSystem system, Props entity) =>
        ClusterSharding
            .Get(system)
            .StartAsync(
                TypeName,
                entity,
                ClusterShardingSettings.Create(system),
                Extractor,
                new OneForEachWorker(),
                PoisonPill.Instance
            );

    private sealed class ById : IMessageExtractor
    {
        public string? EntityId(object message) => message is IWorkerCommand command ? $"{command.Worker.Value}" : null;

        public object EntityMessage(object message) => message;

        public string? ShardId(object message) => EntityId(message);

        public string ShardId(string entityId, object? messageHint = null) => entityId;
    }

    /// <summary>One entity is enough to keep a node busy, so a shard moves only to a worker that has none.</summary>
    private sealed class OneForEachWorker : IShardAllocationStrategy
    {
        public Task<IActorRef> AllocateShard(
            IActorRef requester,
            string shardId,
            Allocations currentShardAllocations
        ) => Task.FromResult(currentShardAllocations.MinBy(region => (IsOwn(region.Key), region.Value.Count)).Key);

        public Task<IImmutableSet<string>> Rebalance(
            Allocations currentShardAllocations,
            IImmutableSet<string> rebalanceInProgress
        )
        {
            var workers = currentShardAllocations
                .Where(region => !IsOwn(region.Key))
                .Select(region => region.Value)
                .ToList();
            var strays = currentShardAllocations.Where(region => IsOwn(region.Key)).SelectMany(region => region.Value);
            var spare = workers.SelectMany(shards => shards.Skip(1)).Take(workers.Count(shards => shards.Count == 0));
            return Task.FromResult<IImmutableSet<string>>(
                workers.Count == 0 || rebalanceInProgress.Count > 0
                    ? []
                    : ImmutableHashSet.CreateRange(strays.Concat(spare))
            );
        }

        private static bool IsOwn(IActorRef region) => region.Path.Address.HasLocalScope;
    }
}
