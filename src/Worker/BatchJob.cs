using DistRel.Shared;

namespace DistRel.Worker;

/// <summary>A batch that a node holds, from the order until its tally is delivered.</summary>
internal sealed class BatchJob(RunBatch order)
{
    private volatile bool _isStopped;

    public RunBatch Order => order;
    public StudyId Study => order.Id.Job.Study;
    public double YearsDone { get; set; }

    /// <summary>The thread time that it has had.</summary>
    public double Seconds { get; set; }

    /// <summary>Nobody wants it any more.</summary>
    public bool IsStopped
    {
        get => _isStopped;
        set => _isStopped = value;
    }
}
