using Akka.Actor;
using DistRel.Engine.Model;
using DistRel.Shared;

namespace DistRel.Worker;

/// <summary>The worker entity: it calls for work, runs batches on its node's threads, and streams their tallies to whoever asked.</summary>
internal sealed class WorkerActor : ReceiveActor
{
    public WorkerActor(WorkerNode node)
    {
        Receive<Poll>(poll => Sender.Tell(new WorkerReady(node.Name, poll.Worker, node.Threads, node.KeepOnly(poll.Wanted))));
        // The batch belongs to the node, so it is finished and delivered even if this entity moves away meanwhile.
        Receive<RunBatch>(order => _ = Run(node, order, Sender));
    }

    public static Props Props(WorkerNode node) => Akka.Actor.Props.Create(() => new WorkerActor(node));

    private static async Task Run(WorkerNode node, RunBatch order, IActorRef coordinator)
    {
        try
        {
            await node.Run(order, (tally, _) =>
            {
                var parts = Chunks.CountOf(tally.Length, node.PartBytes);
                for (var part = 0; part < parts; part++)
                    coordinator.Tell(new TallyPart(node.Name, order.Id, part, parts, Chunks.Part(tally, part, node.PartBytes)), ActorRefs.NoSender);
                return Task.CompletedTask;
            });
        }
        catch (Exception error)
        {
            coordinator.Tell(new BatchFailed(node.Name, order.Id, error.Message, error is StudyException), ActorRefs.NoSender);
        }
    }
}

/// <summary>Stands in for the shard region within one process: it gives each entity's commands to a child of its own.</summary>
internal sealed class LocalWorkers : ReceiveActor
{
    public LocalWorkers(WorkerNode node) => Receive<IWorkerCommand>(command =>
    {
        var name = $"{command.Worker.Value}";
        Context.Child(name).GetOrElse(() => Context.ActorOf(WorkerActor.Props(node), name)).Forward(command);
    });

    public static Props Props(WorkerNode node) => Akka.Actor.Props.Create(() => new LocalWorkers(node));
}
