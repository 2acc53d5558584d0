using Akka.Actor;
using DistRel.Engine.Model;
using DistRel.Shared;

namespace DistRel.Worker;

/// <summary>
/// The worker entity: it calls for work, runs batches on its node's threads, and streams their tallies to whoever
/// asked.
/// </summary>
internal sealed class WorkerActor : ReceiveActor
{
    private const int PartsInFlight = 8;

    public WorkerActor(WorkerNode node)
    {
        Receive<Poll>(poll =>
            Sender.Tell(new WorkerReady(node.Name, poll.Worker, node.Threads, node.KeepOnly(poll.Wanted)))
        );
        // The batch belongs to the node, so it is finished and delivered even if this entity moves away meanwhile.
        Receive<RunBatch>(order => _ = Run(node, order, Sender));
    }

    public static Props Props(WorkerNode node) => Akka.Actor.Props.Create(() => new WorkerActor(node));

    private static async Task Run(WorkerNode node, RunBatch order, IActorRef coordinator)
    {
        try
        {
            await node.Run(order, (tally, cancellation) => Deliver(node, order.Id, tally, coordinator, cancellation));
        }
        catch (AskTimeoutException)
        {
            // The coordinator is out of reach. That is no fault of the batch, which it will hand out again.
        }
        catch (Exception error)
        {
            coordinator.Tell(
                new BatchFailed(node.Name, order.Id, error.Message, error is StudyException),
                ActorRefs.NoSender
            );
        }
    }

    // Waiting for every few parts keeps a large tally from queueing up in front of the cluster's heartbeats.
    private static async Task Deliver(
        WorkerNode node,
        BatchId batch,
        byte[] tally,
        IActorRef coordinator,
        CancellationToken cancellation
    )
    {
        var parts = Chunks.CountOf(tally.Length, node.PartBytes);
        for (var index = 0; index < parts; index++)
        {
            var part = new TallyPart(
                node.Name,
                batch,
                index,
                parts,
                Chunks.Part(tally, index, node.PartBytes),
                (index + 1) % PartsInFlight == 0
            );
            if (!part.WantsAnswer)
                coordinator.Tell(part, ActorRefs.NoSender);
            else if (!(await coordinator.Ask<PartTaken>(part, RemoteModels.Patience, cancellation)).IsWanted)
                return;
        }
    }
}

/// <summary>
/// Stands in for the shard region within one process: it gives each entity's commands to a child of its own.
/// </summary>
internal sealed class LocalWorkers : ReceiveActor
{
    public LocalWorkers(WorkerNode node) =>
        Receive<IWorkerCommand>(command =>
        {
            var name = $"{command.Worker.Value}";
            Context.Child(name).GetOrElse(() => Context.ActorOf(WorkerActor.Props(node), name)).Forward(command);
        });

    public static Props Props(WorkerNode node) => Akka.Actor.Props.Create(() => new LocalWorkers(node));
}
