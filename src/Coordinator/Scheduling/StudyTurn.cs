using DistRel.Shared;

namespace DistRel.Coordinator.Scheduling;

/// <summary>
/// A study while it has the workers' attention: its batches that are ready to go, and those that are out.
/// </summary>
internal sealed class StudyTurn(StudyId study, int priority, long number)
{
    private const int MostTries = 3;
    private const int LeastDepth = 2;
    private const int MostDepth = 16;
    private const double SecondsInHand = 0.1;

    private readonly Dictionary<BatchId, int> _failures = [];

    public StudyId Study => study;
    public int Priority => priority;
    public long Number => number;
    public byte[]? Document { get; set; }

    /// <summary>When its first batch went out.</summary>
    public double? BeganAt { get; set; }

    /// <summary>It gets no more batches, and waits for another turn once those that are out are back.</summary>
    public bool IsEnding { get; set; }

    public bool IsPaused { get; set; }

    /// <summary>In the order in which they are merged, so that one that was taken back goes first.</summary>
    public PriorityQueue<PlannedBatch, (int Scenario, int Index)> Ready { get; } = new();

    public Dictionary<BatchId, Lease> Leases { get; } = [];

    /// <summary>The batches to lend for each thread, so that none idles while tallies and orders travel.</summary>
    public int Depth { get; private set; } = LeastDepth;

    /// <summary>The years done of the batches that are out.</summary>
    public double YearsUnderWay { get; private set; }

    public void AddReady(PlannedBatch batch) => Ready.Enqueue(batch, (batch.Id.Job.Scenario, batch.Id.Index));

    public void NoteBatchTime(double seconds) =>
        Depth = (int)Math.Clamp(SecondsInHand / seconds, LeastDepth, MostDepth);

    /// <returns>Why the study fails; null if the batch may be tried again.</returns>
    public StudyFailure? NoteFailure(BatchFailed failure)
    {
        if (failure.IsBadInput)
            return new StudyFailure(failure.Cause, IsBadInput: true);
        var tries = _failures.GetValueOrDefault(failure.Id) + 1;
        _failures[failure.Id] = tries;
        if (tries < MostTries)
            return null;
        return new StudyFailure($"batch {failure.Id.Index} failed {tries} times: {failure.Cause}", IsBadInput: false);
    }

    public void Lend(Lease lease)
    {
        Leases[lease.Batch.Id] = lease;
        lease.Node.Count(study, 1);
    }

    public void NoteYears(Lease lease, double years, double now)
    {
        lease.Node.Rate.Add(now, years - lease.YearsDone);
        YearsUnderWay += years - lease.YearsDone;
        lease.YearsDone = years;
    }

    public void End(Lease lease)
    {
        Leases.Remove(lease.Batch.Id);
        YearsUnderWay = Leases.Count == 0 ? 0 : Math.Max(0, YearsUnderWay - lease.YearsDone);
        lease.Node.Count(study, -1);
    }
}

/// <summary>A batch is only lent: unless its node keeps saying that it holds it, it goes to another.</summary>
internal sealed record Lease(PlannedBatch Batch, WorkerState Node)
{
    public double ConfirmedAt { get; set; }
    public double YearsDone { get; set; }
    public Chunks? Tally { get; set; }
}

/// <summary>A worker node, as the scheduler knows it.</summary>
internal sealed class WorkerState(WorkerId worker)
{
    private readonly Dictionary<StudyId, int> _lent = [];
    private int _allLent;

    public WorkerId Worker { get; set; } = worker;
    public int Threads { get; set; }
    public double HeardAt { get; set; }
    public RateMeter Rate { get; } = new();

    /// <summary>The batches for each thread that it holds of one study, and then of all.</summary>
    public (double Own, double All) Load(StudyId study) =>
        ((double)_lent.GetValueOrDefault(study) / Threads, (double)_allLent / Threads);

    public void Count(StudyId study, int change)
    {
        _allLent += change;
        _lent[study] = _lent.GetValueOrDefault(study) + change;
        if (_lent[study] == 0)
            _lent.Remove(study);
    }
}
