using DistRel.Engine.Results;
using DistRel.Shared;

namespace DistRel.Coordinator.Scheduling;

// These never leave the coordinator's process.

/// <summary>Answered with <see cref="StudyEnded"/> when the study is over.</summary>
internal sealed record StartStudy(StudyWork Work);

/// <summary>Pauses, resumes or cancels a study.</summary>
internal sealed record ChangeState(StudyId Id, StudyState State);

/// <summary>How many worker entities to poll.</summary>
internal sealed record UseEntities(int Count);

/// <summary>Answered with an <see cref="Overview"/>.</summary>
internal sealed record GetOverview;

/// <summary>Answered with a <see cref="ResultSoFar"/>.</summary>
internal sealed record GetResultSoFar(StudyId Id);

/// <summary>Answered with a <see cref="Snapshot"/> of each study, holding what it has merged since the last.</summary>
internal sealed record TakeSnapshots;

/// <summary>The coordinator no longer touches the work, so the receiver may read its result.</summary>
internal sealed record StudyEnded(StudyWork Work);

/// <param name="BusySeconds">The time spent on tallies and on the orders that follow them.</param>
internal sealed record Overview(
    StudyStatus[] Studies,
    Dictionary<string, double> RatesOfNodes,
    long BatchesMerged,
    long BatchesTakenBack,
    double BusySeconds
);

internal sealed record ResultSoFar(StudyResult? Result);

internal sealed record Snapshot(StudyStatus Status, List<Checkpoint> Checkpoints);
