using System.Diagnostics;
using DistRel.Engine.Results;
using DistRel.Engine.Scenarios;
using DistRel.Engine.Simulation.Batches;
using DistRel.Shared;

namespace DistRel.Coordinator.Scheduling;

/// <summary>What has been merged of one scenario.</summary>
internal sealed record Checkpoint(int Scenario, byte[] Bytes);

/// <summary>
/// One study at the coordinator: which of its batches are still to be handed out, and what became of the others.
/// </summary>
/// <param name="start">Its name, and its state and time so far if it is resumed.</param>
/// <param name="packed">Its document, for remote workers. Only a study that has one keeps checkpoints.</param>
internal sealed class StudyWork(StudyStatus start, SweepRun sweep, byte[]? packed = null)
{
    private const int MostTries = 3;

    private readonly SortedSet<(int Scenario, int Index)> _returned = [];
    private readonly Dictionary<BatchId, int> _failures = [];
    private readonly Dictionary<string, long> _yearsByNode = [];
    private readonly Dictionary<int, Func<byte[]>> _unsaved = [];
    private readonly Stopwatch _clock = new();
    private readonly RateMeter _rate = new();
    private (int Scenario, int Index) _next;

    public StudyId Id { get; } = new(start.Id);
    public byte[]? Packed => packed;
    public StudyState State { get; private set; } = start.State;
    public BatchFailed? Failure { get; private set; }
    public bool IsOver => State > StudyState.Paused;

    /// <summary>The scheduler's count of batches when this study last got one.</summary>
    public long LastServed { get; set; }

    /// <summary>The most threads that the workers had at once while it ran.</summary>
    public int Threads { get; set; }

    private double Seconds => start.Seconds + _clock.Elapsed.TotalSeconds;

    /// <summary>Takes the checkpoints in the order of their scenarios, before any batch is handed out.</summary>
    public void Restore(Checkpoint checkpoint)
    {
        if (checkpoint.Scenario == 0 || sweep.CanStartScenarios)
            sweep.RunOf(checkpoint.Scenario)!.Restore(checkpoint.Bytes);
        Settle();
    }

    /// <param name="ahead">
    /// How far beyond the last merged batch to go, which bounds the tallies that wait for their turn.
    /// </param>
    public (BatchId Id, Batch Batch)? Next(int ahead)
    {
        if (State != StudyState.Running || (Returned() ?? Fresh(ahead)) is not var (scenario, index))
            return null;
        _clock.Start();
        _rate.Begin(Seconds);
        return (new BatchId(new JobId(Id, scenario), index), sweep.RunOf(scenario)!.Plan[index]);
    }

    public void Return(BatchId batch) => _returned.Add((batch.Job.Scenario, batch.Index));

    public void Accept(BatchId batch, string node, byte[] tally)
    {
        if (IsOver || sweep.RunOf(batch.Job.Scenario) is not { } run || !run.Accept(batch.Index, tally))
            return;
        var years = run.Plan[batch.Index].Years;
        _yearsByNode[node] = _yearsByNode.GetValueOrDefault(node) + years;
        _rate.Add(Seconds, years);
        // A finished scenario's tally is far smaller as bytes, and there may be hundreds before the next checkpoint.
        if (packed is not null)
            _unsaved[batch.Job.Scenario] =
                run.IsFinished && sweep.Count > 1 && run.Save() is var saved ? () => saved : run.Save;
        Settle();
    }

    public void Fail(BatchFailed failure)
    {
        var tries = _failures[failure.Id] = _failures.GetValueOrDefault(failure.Id) + 1;
        if (!failure.IsBadInput && tries < MostTries)
            Return(failure.Id);
        else
            Abort(
                failure.IsBadInput
                    ? failure
                    : failure with
                    {
                        Cause = $"batch {failure.Id.Index} failed {tries} times: {failure.Cause}",
                    }
            );
    }

    public void Abort(BatchFailed failure)
    {
        Failure = IsOver ? Failure : failure;
        Become(StudyState.Failed);
    }

    /// <summary>A study that is over stays as it is.</summary>
    public void Become(StudyState state)
    {
        State = IsOver ? State : state;
        if (State != StudyState.Running)
            _clock.Stop();
    }

    public List<Checkpoint> TakeCheckpoints()
    {
        List<Checkpoint> checkpoints = [.. _unsaved.Select(unsaved => new Checkpoint(unsaved.Key, unsaved.Value()))];
        _unsaved.Clear();
        return checkpoints;
    }

    public StudyStatus Status()
    {
        var progress = sweep.Progress();
        var total = (double)_yearsByNode.Values.Sum();
        return start with
        {
            State = State,
            YearsDone = progress.Years,
            YearsExpected = progress.ExpectedYears,
            Scenarios = sweep.Count,
            ScenariosDone = sweep.FinishedCount,
            Seconds = Seconds,
            YearsPerSecond =
                IsOver ? progress.Years / Math.Max(Seconds, 1e-6)
                : State == StudyState.Running ? _rate.At(Seconds)
                : 0,
            Saifi = Interval.Of(progress.Saifi),
            Saidi = Interval.Of(progress.Saidi),
            Eens = Interval.Of(progress.Eens),
            Workers =
            [
                .. _yearsByNode
                    .OrderBy(node => node.Key, StringComparer.Ordinal)
                    .Select(node => new WorkerShare(node.Key, node.Value, node.Value / total)),
            ],
            Error = Failure?.Cause,
        };
    }

    /// <summary>Null where no batch has been merged.</summary>
    public StudyResult? Result() =>
        sweep.Base.Years == 0 ? null : sweep.Result() with { Run = new RunFacts(Seconds, Threads) };

    private void Settle()
    {
        sweep.Reduce();
        if (sweep.IsFinished)
            Become(StudyState.Done);
    }

    private (int, int)? Returned()
    {
        _returned.RemoveWhere(batch =>
            sweep.RunOf(batch.Scenario) is not { IsFinished: false } run || batch.Index < run.Merged
        );
        if (_returned.Count == 0)
            return null;
        var first = _returned.Min;
        _returned.Remove(first);
        return first;
    }

    private (int, int)? Fresh(int ahead)
    {
        while (true)
        {
            if (
                sweep.RunOf(_next.Scenario) is { IsFinished: false } run
                && (_next.Index = Math.Max(_next.Index, run.Merged)) < run.Plan.Count
            )
                return _next.Index < run.Merged + ahead ? (_next.Scenario, _next.Index++) : null;
            if (
                _next.Scenario + 1 == sweep.Count
                || !sweep.CanStartScenarios
                || (sweep.OpenCount >= ahead && !sweep.IsBegun(_next.Scenario + 1))
            )
                return null;
            _next = (_next.Scenario + 1, 0);
        }
    }
}
