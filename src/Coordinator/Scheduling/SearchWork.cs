using System.Diagnostics;
using System.Security.Cryptography;
using DistRel.Engine.Optimization;
using DistRel.Engine.Optimization.Search;
using DistRel.Engine.Results;
using DistRel.Shared;

namespace DistRel.Coordinator.Scheduling;

/// <summary>
/// An optimisation in memory. Each round of its tasks is cut into batches, and stands where a simulation has a
/// scenario. A checkpoint holds a round's answers, so a search is resumed by giving it those again.
/// </summary>
/// <param name="start">Its name, and its time so far if it is resumed.</param>
internal sealed class SearchWork(StudyStatus start, OptimizationRun run, byte[] packed) : IStudyWork
{
    // A round is cut into about so many batches, unless they would be too short to be worth sending.
    private const int BatchesOfRound = 64;
    private const int LeastWork = 2_000;

    // So many choices, with a few for each task itself, fit in one message.
    private const int MostChoices = 20_000;

    private readonly Dictionary<string, long> _tasksByNode = [];
    private readonly List<Checkpoint> _unsaved = [];
    private readonly HashSet<int> _unanswered = [];
    private readonly Stopwatch _clock = new();
    private List<PlanTask[]>? _batches;
    private int _round;
    private int _offered;
    private int _threads = start.Threads;
    private bool _isCancelled;

    public StudyId Id { get; } = start.Key;
    public byte[]? Packed => packed;
    public bool IsOver => run.IsFinished || _isCancelled;
    public bool HasUnsaved => _unsaved.Count > 0;

    private List<PlanTask[]> Batches => _batches ??= Cut(run.Round);

    // It keeps the answers of one version's search from being given to another's.
    private byte[] Fingerprint => SHA256.HashData(PlanTask.Pack(run.Round));

    public void Restore(Checkpoint checkpoint)
    {
        if (checkpoint.Scenario != _round || !checkpoint.Bytes.AsSpan().StartsWith(Fingerprint))
            return;
        Answer(run.Round, checkpoint.Bytes[SHA256.HashSizeInBytes..]);
        Advance();
    }

    public void BeginTurn()
    {
        _unanswered.Clear();
        _offered = 0;
    }

    public List<PlannedBatch> Offer(int ahead)
    {
        var offers = new List<PlannedBatch>();
        for (; _offered < Batches.Count && _unanswered.Count < ahead; _offered++)
        {
            if (Batches[_offered][0].Answer is not null)
                continue;
            _unanswered.Add(_offered);
            offers.Add(
                new PlannedBatch(new BatchId(new JobId(Id, _round), _offered), default)
                {
                    Tasks = PlanTask.Pack(Batches[_offered]),
                }
            );
        }

        return offers;
    }

    public void Observe(int threads, double yearsUnderWay)
    {
        if (threads == 0)
            _clock.Stop();
        else
            _clock.Start();
        _threads = Math.Max(_threads, threads);
    }

    public void Accept(ReceivedTally tally)
    {
        var batch = tally.Batch.Job.Scenario == _round ? Batches.ElementAtOrDefault(tally.Batch.Index) : null;
        if (batch is null || batch[0].Answer is not null)
            return;
        Answer(batch, tally.Bytes);
        _unanswered.Remove(tally.Batch.Index);
        _tasksByNode[tally.Node] = _tasksByNode.GetValueOrDefault(tally.Node) + batch.Length;
        if (Batches.Exists(other => other[0].Answer is null))
            return;
        _unsaved.Add(
            new Checkpoint(_round, [.. Fingerprint, .. PlanTask.PackAnswers(run.Round.Select(task => task.Answer!))])
        );
        Advance();
    }

    public void Cancel()
    {
        _isCancelled = true;
        Halt();
    }

    public void Halt() => _clock.Stop();

    public List<Checkpoint> TakeCheckpoints()
    {
        List<Checkpoint> checkpoints = [.. _unsaved];
        _unsaved.Clear();
        return checkpoints;
    }

    public StudyStatus Status()
    {
        var total = (double)_tasksByNode.Values.Sum();
        var nodes = _tasksByNode.OrderBy(node => node.Key, StringComparer.Ordinal);
        return start with
        {
            State =
                run.IsFinished ? StudyState.Done
                : _isCancelled ? StudyState.Cancelled
                : StudyState.Running,
            Search = run.Progress(),
            Seconds = start.Seconds + _clock.Elapsed.TotalSeconds,
            Workers = [.. nodes.Select(node => new WorkerShare(node.Key, 0, node.Value / total))],
            Threads = _threads,
        };
    }

    public StudyResult Result() => run.Result();

    private static void Answer(PlanTask[] tasks, byte[] packedAnswers)
    {
        foreach (var (task, answer) in tasks.Zip(PlanTask.UnpackAnswers(packedAnswers)))
            task.Answer = answer;
    }

    private void Advance()
    {
        run.Advance();
        _round++;
        _batches = null;
        BeginTurn();
    }

    // The cuts depend on the round alone, so a batch's number means the same after a restart.
    private List<PlanTask[]> Cut(PlanTask[] round)
    {
        var batches = new List<PlanTask[]>();
        var most = Math.Max(LeastWork, round.Sum(task => (long)run.Solver.WorkOf(task)) / BatchesOfRound);
        var first = 0;
        while (first < round.Length)
        {
            var end = first;
            for (long work = 0, choices = 0; end < round.Length && work < most && choices < MostChoices; end++)
            {
                work += run.Solver.WorkOf(round[end]);
                choices += round[end].Plan.Count + 20;
            }

            batches.Add(round[first..end]);
            first = end;
        }

        return batches;
    }
}
