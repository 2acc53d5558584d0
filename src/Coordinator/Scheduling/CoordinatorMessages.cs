using DistRel.Engine.Results;
using DistRel.Engine.Simulation.Batches;
using DistRel.Shared;

namespace DistRel.Coordinator.Scheduling;

// These never leave the coordinator's process.

/// <summary>Puts a study in the queue, or takes it out if it is paused.</summary>
internal sealed record Schedule(StudyStatus Study);

/// <summary>Ends a study, and keeps its result so far.</summary>
internal sealed record CancelStudy(StudyId Study);

/// <summary>How many worker entities to poll.</summary>
internal sealed record UseEntities(int Count);

/// <summary>Answered with an <see cref="Overview"/>.</summary>
internal sealed record GetOverview;

/// <param name="BusySeconds">The time spent on tallies and on the orders that follow them.</param>
internal sealed record Overview(
    Dictionary<string, double> RatesOfNodes,
    long BatchesMerged,
    long BatchesTakenBack,
    double BusySeconds
);

/// <summary>Answered with a <see cref="ResultSoFar"/>.</summary>
internal sealed record GetResultSoFar(StudyId Study);

internal sealed record ResultSoFar(StudyResult? Result);

/// <summary>What the scheduler tells a study's actor.</summary>
internal abstract record StudyCommand(StudyId Study);

/// <summary>Merges a tally, if there is one, and asks for further batches.</summary>
/// <param name="Turn">Numbers the study's turn, so that batches offered for an earlier one are told apart.</param>
/// <param name="Threads">Those of all workers.</param>
/// <param name="Ahead">How many batches may be out and not yet merged.</param>
internal sealed record Advance(StudyId Study, long Turn, int Threads, int Ahead, double YearsUnderWay)
    : StudyCommand(Study)
{
    public ReceivedTally? Tally { get; init; }
}

internal sealed record ReceivedTally(BatchId Batch, string Node, byte[] Bytes);

/// <summary>The study's turn is over, so it is saved and leaves memory.</summary>
internal sealed record Rest(StudyId Study) : StudyCommand(Study);

internal sealed record Abort(StudyId Study, StudyFailure Failure) : StudyCommand(Study);

/// <param name="IsBadInput">The study is at fault, so another try would end the same way.</param>
internal sealed record StudyFailure(string Cause, bool IsBadInput);

internal sealed record PlannedBatch(BatchId Id, Batch Batch)
{
    /// <summary>Those of a search, in place of years to simulate.</summary>
    public byte[]? Tasks { get; init; }
}

/// <param name="Document">The study as workers fetch it.</param>
internal sealed record BatchesOffered(StudyId Study, long Turn, List<PlannedBatch> Batches, byte[]? Document);

/// <summary>The study needs no more batches.</summary>
internal sealed record StudyEnded(StudyId Study);

/// <summary>The study's actor has stored its ending, and has nothing more to do.</summary>
internal sealed record StudyClosed(StudyId Study);

/// <summary>The study's actor threw, and has lost what it had not saved.</summary>
internal sealed record StudyCrashed(StudyId Study, Exception Error);
