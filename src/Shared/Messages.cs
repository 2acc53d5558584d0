using DistRel.Engine.Simulation.Batches;

namespace DistRel.Shared;

/// <param name="Submitted">Tells a study from a deleted one of the same id, which a worker may still hold.</param>
internal sealed record StudyId(string Value, long Submitted = 0)
{
    public override string ToString() => Value;
}

/// <summary>A worker entity. It may move between nodes, and a node may hold several.</summary>
internal sealed record WorkerId(int Value);

/// <summary>One network to simulate: a study, or one scenario of its sweep.</summary>
internal sealed record JobId(StudyId Study, int Scenario);

internal sealed record BatchId(JobId Job, int Index);

/// <summary>Commands from the coordinator to a worker entity.</summary>
internal interface IWorkerCommand
{
    WorkerId Worker { get; }
}

/// <summary>
/// Asks for a <see cref="WorkerReady"/>. It lists the few studies that have a turn; batches of any other are unwanted.
/// </summary>
internal sealed record Poll(WorkerId Worker, StudyId[] Wanted) : IWorkerCommand;

internal sealed record RunBatch(WorkerId Worker, BatchId Id, long Years, ulong Seed, int Priority = 0) : IWorkerCommand
{
    /// <summary>The packed tasks of a search, in place of years to simulate. Their answers are its tally.</summary>
    public byte[]? Tasks { get; init; }

    public Batch Batch => new(Id.Index, Years, Seed);
}

/// <summary>Events from a worker entity to the coordinator.</summary>
internal interface IWorkerEvent
{
    string Node { get; }
}

/// <summary>
/// A node's call for work. It says how many threads it has and what it holds, not what has changed, so a lost or
/// repeated message does no harm. Each batch that it finishes makes room for the next.
/// </summary>
internal sealed record WorkerReady(string Node, WorkerId Worker, int Threads, HeldBatch[] Held) : IWorkerEvent
{
    /// <summary>So many fit in one message. A node that holds more sends several.</summary>
    public const int MostHeld = 400;
}

internal sealed record HeldBatch(BatchId Id, double YearsDone);

/// <summary>
/// A batch's tally, or one of its parts. The answer, where one is wanted, is a <see cref="PartTaken"/>.
/// </summary>
internal sealed record TallyPart(string Node, BatchId Id, int Part, int Parts, byte[] Bytes, bool WantsAnswer = false)
    : IWorkerEvent
{
    /// <summary>The thread time that the batch took.</summary>
    public double Seconds { get; init; } = 1;
}

internal sealed record PartTaken(bool IsWanted);

/// <param name="IsBadInput">The study is at fault, so another try would end the same way.</param>
internal sealed record BatchFailed(string Node, BatchId Id, string Cause, bool IsBadInput) : IWorkerEvent;

/// <summary>A node's query for a study's document, which it fetches once, part by part.</summary>
internal sealed record GetModelPart(StudyId Study, int Part);

/// <param name="Parts">0 for a study that has no turn just now.</param>
internal sealed record ModelPart(int Parts, byte[] Bytes);
