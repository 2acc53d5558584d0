using DistRel.Coordinator.Scheduling;

namespace DistRel.Coordinator.Store;

/// <summary>A study's status, and whatever of it is not in the store yet.</summary>
internal sealed class StoredStudy(StudyStatus status)
{
    public StudyStatus Status { get; set; } = status;

    /// <summary>Why the last save failed; null if it did not.</summary>
    public string? Trouble { get; set; }

    public Dictionary<int, Checkpoint> UnsavedCheckpoints { get; } = [];
    public byte[]? UnsavedResult { get; set; }

    /// <summary>As it was compiled on submission, where its turn is about to come.</summary>
    public IStudyWork? Compiled { get; set; }

    public TaskCompletionSource Ending { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public StudyStatus Shown
    {
        get
        {
            var shown = Status with { Warning = Trouble };
            return shown.State == StudyState.Paused ? shown with { YearsPerSecond = 0 } : shown;
        }
    }
}
