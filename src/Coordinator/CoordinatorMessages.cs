using DistRel.Engine.Simulation;
using DistRel.Shared;

namespace DistRel.Coordinator;

// These never leave the coordinator's process.

/// <summary>Answered with <see cref="StudyEnded"/> when the study is over.</summary>
internal sealed record StartStudy(StudyWork Work);

internal sealed record CancelStudy(StudyId Id);

internal sealed record GetProgress(StudyId Id);

/// <summary>The coordinator no longer touches the work, so the receiver may read its result.</summary>
internal sealed record StudyEnded(StudyWork Work);

internal sealed record StudyProgress(StudyId Id, StudyState State, RunProgress Run, double Seconds)
{
    public double? SecondsLeft => Run.Years > 0 ? Seconds * (Run.ExpectedYears - Run.Years) / Run.Years : null;
}
