using System.Diagnostics;
using DistRel.Engine.Results;
using DistRel.Engine.Scenarios;
using DistRel.Shared;

namespace DistRel.Coordinator.Scheduling;

/// <summary>What has been merged of one scenario, or the answers to one round of a search.</summary>
internal sealed record Checkpoint(int Scenario, byte[] Bytes);

/// <summary>A simulation in memory: its merged tallies, and which of its batches come next.</summary>
/// <param name="start">Its name, and its time so far if it is resumed.</param>
/// <param name="packed">Its document, for remote workers. Only a study that has one keeps checkpoints.</param>
internal sealed class StudyWork(StudyStatus start, SweepRun sweep, byte[]? packed = null) : IStudyWork
{
    private readonly Dictionary<string, long> _yearsByNode = start.Workers.ToDictionary(
        share => share.Node,
        share => share.Years
    );
    private readonly Dictionary<int, Func<byte[]>> _unsaved = [];

    // For each scenario that has batches out, the index after the last that was offered.
    private readonly Dictionary<int, int> _offered = [];
    private readonly Stopwatch _clock = new();
    private readonly RateMeter _rate = new();
    private int _threads = start.Threads;
    private double _yearsUnderWay;
    private int _nextScenario;
    private int _nextIndex;
    private bool _isCancelled;

    public StudyId Id { get; } = start.Key;
    public byte[]? Packed => packed;
    public bool IsOver => State != StudyState.Running;
    public bool HasUnsaved => _unsaved.Count > 0;

    public StudyState State
    {
        get
        {
            if (sweep.IsFinished)
                return StudyState.Done;
            return _isCancelled ? StudyState.Cancelled : StudyState.Running;
        }
    }

    private double Seconds => start.Seconds + _clock.Elapsed.TotalSeconds;

    public void Restore(Checkpoint checkpoint)
    {
        if (checkpoint.Scenario == 0 || sweep.CanStartScenarios)
            sweep.RunOf(checkpoint.Scenario)!.Restore(checkpoint.Bytes);
        sweep.Reduce();
    }

    public void BeginTurn()
    {
        _offered.Clear();
        _nextScenario = 0;
        _nextIndex = 0;
    }

    /// <summary>
    /// The next batches, until so many are offered and not merged. That bounds the tallies that wait.
    /// </summary>
    public List<PlannedBatch> Offer(int ahead)
    {
        var unmerged = 0;
        foreach (var (scenario, end) in _offered)
        {
            if (end - sweep.NextToMerge(scenario) is > 0 and var count)
                unmerged += count;
            else
                _offered.Remove(scenario);
        }

        var batches = new List<PlannedBatch>();
        while (unmerged + batches.Count < ahead && Next() is { } batch)
        {
            _offered[batch.Id.Job.Scenario] = batch.Id.Index + 1;
            batches.Add(batch);
        }

        return batches;
    }

    public void Observe(int threads, double yearsUnderWay)
    {
        if (threads == 0)
            _clock.Stop();
        else
            _clock.Start();
        _threads = Math.Max(_threads, threads);
        _rate.Begin(Seconds);
        _rate.Add(Seconds, yearsUnderWay - _yearsUnderWay);
        _yearsUnderWay = yearsUnderWay;
    }

    public void Accept(ReceivedTally tally)
    {
        var scenario = tally.Batch.Job.Scenario;
        // After a crash, tallies may still arrive for a state that is further on than the one that was restored.
        if (scenario > 0 && !sweep.CanStartScenarios)
            return;
        if (sweep.RunOf(scenario) is not { } run || !run.Accept(tally.Batch.Index, tally.Bytes))
            return;
        var years = run.Plan[tally.Batch.Index].Years;
        _yearsByNode[tally.Node] = _yearsByNode.GetValueOrDefault(tally.Node) + years;
        _rate.Add(Seconds, years);
        Telemetry.YearsMerged.Add(years);
        if (packed is not null && run.IsFinished && sweep.Count > 1)
        {
            // A finished scenario is far smaller as bytes, and there may be hundreds before the next checkpoint.
            var saved = run.Save();
            _unsaved[scenario] = () => saved;
        }
        else if (packed is not null)
            _unsaved[scenario] = run.Save;

        sweep.Reduce();
        if (IsOver)
            Halt();
    }

    public void Cancel()
    {
        _isCancelled = true;
        Halt();
    }

    public void Halt()
    {
        _clock.Stop();
        _yearsUnderWay = 0;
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
        var rate = _clock.IsRunning ? _rate.At(Seconds) : 0;
        return start with
        {
            State = State,
            YearsDone = progress.Years,
            YearsUnderWay = _yearsUnderWay,
            YearsExpected = progress.ExpectedYears,
            Scenarios = sweep.Count,
            ScenariosDone = sweep.FinishedCount,
            Seconds = Seconds,
            YearsPerSecond = IsOver ? progress.Years / Math.Max(Seconds, 1e-6) : rate,
            Saifi = Interval.Of(progress.Saifi),
            Saidi = Interval.Of(progress.Saidi),
            Eens = Interval.Of(progress.Eens),
            Workers = Shares(),
            Threads = _threads,
        };
    }

    /// <summary>Null where no batch has been merged.</summary>
    public StudyResult? Result() =>
        sweep.Base.Years == 0 ? null : sweep.Result() with { Run = new RunFacts(Seconds, _threads) };

    private WorkerShare[] Shares()
    {
        var total = (double)_yearsByNode.Values.Sum();
        var nodes = _yearsByNode.OrderBy(node => node.Key, StringComparer.Ordinal);
        return [.. nodes.Select(node => new WorkerShare(node.Key, node.Value, node.Value / total))];
    }

    private PlannedBatch? Next()
    {
        while (true)
        {
            var plan = sweep.PlanOf(_nextScenario);
            var index = Math.Max(_nextIndex, sweep.NextToMerge(_nextScenario) ?? plan.Count);
            if (index < plan.Count)
            {
                _nextIndex = index + 1;
                return new PlannedBatch(new BatchId(new JobId(Id, _nextScenario), index), plan[index]);
            }

            if (_nextScenario + 1 == sweep.Count || !sweep.CanStartScenarios)
                return null;
            _nextScenario++;
            _nextIndex = 0;
        }
    }
}
