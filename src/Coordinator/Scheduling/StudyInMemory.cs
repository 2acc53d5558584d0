using DistRel.Shared;

namespace DistRel.Coordinator.Scheduling;

/// <summary>The storage of a run on one machine: one study, which is never saved.</summary>
internal sealed class StudyInMemory(IStudyWork work, Action<StudyStatus>? show = null) : IStudyStorage
{
    private readonly TaskCompletionSource<StudyFailure?> _ended = new(
        TaskCreationOptions.RunContinuationsAsynchronously
    );

    /// <summary>Gives why the study failed, or null. After that the work may be read.</summary>
    public Task<StudyFailure?> Ended => _ended.Task;

    public List<StudyStatus> Running() => [new StudyStatus(work.Id.Value, "", StudyState.Running, default)];

    public IStudyWork? Open(StudyId study) => Ended.IsCompleted ? null : work;

    public void Show(IStudyWork work) => show?.Invoke(work.Status());

    public void Save(IStudyWork work)
    {
        // It stays in memory.
    }

    public void Finish(IStudyWork work) => _ended.TrySetResult(null);

    public void Fail(StudyId study, StudyFailure failure) => _ended.TrySetResult(failure);
}
