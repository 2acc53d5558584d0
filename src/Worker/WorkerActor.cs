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
    private const int MostCauseCharacters = 10_000;

    public WorkerActor(WorkerNode node)
    {
        Receive<Poll>(poll =>
        {
            var held = node.KeepOnly(poll.Wanted);
            foreach (var some in held.Chunk(WorkerReady.MostHeld).DefaultIfEmpty([]))
                Sender.Tell(new WorkerReady(node.Name, poll.Worker, node.Threads, some));
        });
        // The batch belongs to the node, so it is finished and delivered even if this entity moves away meanwhile.
        Receive<RunBatch>(order => _ = Run(node, order, Sender));
    }

    public static Props Props(WorkerNode node) => Akka.Actor.Props.Create(() => new WorkerActor(node));

    private static async Task Run(WorkerNode node, RunBatch order, IActorRef coordinator)
    {
        try
        {
            await node.Run(order, (job, tally) => Deliver(node, job, tally, coordinator));
        }
        catch (AskTimeoutException)
        {
            // The coordinator is out of reach. That is no fault of the batch, which it will hand out again.
        }
        catch (Exception error)
        {
            var cause = error.Message[..Math.Min(error.Message.Length, MostCauseCharacters)];
            coordinator.Tell(new BatchFailed(node.Name, order.Id, cause, error is StudyException), ActorRefs.NoSender);
        }
    }

    // Waiting for every few parts keeps a large tally from queueing up in front of the cluster's heartbeats.
    private static async Task Deliver(WorkerNode node, BatchJob job, byte[] tally, IActorRef coordinator)
    {
        var parts = Chunks.CountOf(tally.Length, node.PartBytes);
        for (var index = 0; index < parts && !job.IsStopped; index++)
        {
            var bytes = Chunks.Part(tally, index, node.PartBytes);
            var wantsAnswer = (index + 1) % PartsInFlight == 0;
            var part = new TallyPart(node.Name, job.Order.Id, index, parts, bytes, wantsAnswer)
            {
                Seconds = job.Seconds,
            };
            if (!wantsAnswer)
                coordinator.Tell(part, ActorRefs.NoSender);
            else if (!(await coordinator.Ask<PartTaken>(part, RemoteModels.Patience)).IsWanted)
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
