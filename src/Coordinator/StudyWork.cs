using System.Diagnostics;
using DistRel.Engine.Results;
using DistRel.Engine.Simulation;
using DistRel.Shared;

namespace DistRel.Coordinator;

internal enum StudyState { Running, Paused, Done, Cancelled, Failed }

/// <summary>One study at the coordinator: which of its batches are still to be handed out, and what became of the others.</summary>
internal sealed class StudyWork(StudyId id, SimulationRun run)
{
    private const int MostTries = 3;

    private readonly SortedSet<int> _returned = [];
    private readonly Dictionary<int, int> _failures = [];
    private readonly Stopwatch _clock = new();
    private int _next;

    public StudyId Id => id;
    public StudyState State { get; private set; }
    public BatchFailed? Failure { get; private set; }
    public bool IsOver => State > StudyState.Paused;

    /// <summary>The scheduler's count of batches when this study last got one.</summary>
    public long LastServed { get; set; }

    /// <param name="ahead">How far beyond the last merged batch to go, which bounds the tallies that wait for their turn.</param>
    public (BatchId Id, Batch Batch)? Next(int ahead)
    {
        _returned.RemoveWhere(index => index < run.Merged);
        if (State != StudyState.Running || (_returned.Count == 0 && (_next == run.Plan.Count || _next >= run.Merged + ahead)))
            return null;
        var index = _returned.Count > 0 ? _returned.Min : _next++;
        _returned.Remove(index);
        _clock.Start();
        return (new(new(id, 0), index), run.Plan[index]);
    }

    public void Return(BatchId batch) => _returned.Add(batch.Index);

    public void Accept(BatchId batch, byte[] tally)
    {
        if (IsOver)
            return;
        _returned.Remove(batch.Index);
        run.Accept(batch.Index, tally);
        if (run.IsFinished)
            End(StudyState.Done);
    }

    public void Fail(BatchFailed failure)
    {
        var tries = _failures[failure.Id.Index] = _failures.GetValueOrDefault(failure.Id.Index) + 1;
        if (!failure.IsBadInput && tries < MostTries)
        {
            Return(failure.Id);
            return;
        }

        Failure ??= failure;
        End(StudyState.Failed);
    }

    public void Cancel() => End(StudyState.Cancelled);

    public StudyProgress Progress() => new(id, State, run.Progress(), _clock.Elapsed.TotalSeconds);

    /// <summary>Null where no batch was merged.</summary>
    public StudyResult? Result(int threads) => run.Years == 0 ? null : run.Result() with { Run = new(_clock.Elapsed.TotalSeconds, threads) };

    private void End(StudyState state)
    {
        State = IsOver ? State : state;
        _clock.Stop();
    }
}
