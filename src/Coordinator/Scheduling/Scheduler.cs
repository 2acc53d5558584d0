using DistRel.Shared;

namespace DistRel.Coordinator.Scheduling;

/// <summary>
/// Decides which studies have a turn, and which node runs which of their batches. Only a few have a turn at once, so
/// neither memory nor any message grows with the queue. Each of them has batches on every node, which shares its
/// threads among them. Times are in seconds on any steady clock.
/// </summary>
/// <param name="tell">Takes the commands for the studies' actors.</param>
internal sealed class Scheduler(double leaseSeconds, Action<StudyCommand> tell)
{
    public const int MostTurns = 8;

    /// <summary>How long a turn lasts while others wait.</summary>
    public const double TurnSeconds = 30;

    /// <summary>After so long a turn may be cut short for a study that has had none.</summary>
    public const double ShortestTurnSeconds = 3;

    // How many batches for each thread may be merged out of order, beyond those that are lent.
    private const int Lead = 6;

    private readonly Dictionary<string, WorkerState> _nodes = [];
    private readonly OrderedDictionary<StudyId, StudyTurn> _turns = [];
    private readonly StudyQueue _queue = new();
    private long _turnsBegun;

    public long BatchesMerged { get; private set; }
    public long BatchesTakenBack { get; private set; }

    /// <summary>Set when batches that are out become unwanted, so that the workers should hear at once.</summary>
    public bool HasWithdrawnBatches { get; set; }

    public StudyId[] Wanted => [.. _turns.Keys];

    private int Threads { get; set; }

    public byte[]? DocumentOf(StudyId study) => _turns.GetValueOrDefault(study)?.Document;

    public Dictionary<string, double> RatesOfNodes(double now) =>
        _nodes.ToDictionary(node => node.Key, node => node.Value.Rate.At(now));

    /// <summary>Takes a new study, or one that has been paused or resumed.</summary>
    public void Schedule(StudyStatus study)
    {
        var isPaused = study.State == StudyState.Paused;
        if (_turns.TryGetValue(study.Key, out var turn))
            turn.IsPaused = isPaused;
        else if (isPaused)
            _queue.Remove(study.Key);
        else
            _queue.Add(study.Key, study.Priority, hasHadTurn: false);
    }

    public void Remove(StudyId study)
    {
        _queue.Remove(study);
        if (!_turns.Remove(study, out var turn))
            return;
        HasWithdrawnBatches |= turn.Leases.Count > 0;
        foreach (var lease in turn.Leases.Values.ToList())
            turn.End(lease);
    }

    public void Hear(WorkerReady ready, double now)
    {
        var hadThreads = Threads > 0;
        _nodes.TryAdd(ready.Node, new WorkerState(ready.Worker));
        var node = _nodes[ready.Node];
        node.Worker = ready.Worker;
        Threads += ready.Threads - node.Threads;
        node.Threads = ready.Threads;
        node.HeardAt = now;
        foreach (var held in ready.Held)
        {
            if (Confirm(held.Id, node, now) is { } lease)
                _turns[held.Id.Job.Study].NoteYears(lease, held.YearsDone, now);
        }

        if (!hadThreads)
            AdvanceAll();
    }

    public void Take(BatchesOffered offer)
    {
        if (!_turns.TryGetValue(offer.Study, out var turn) || turn.Number != offer.Turn)
            return;
        turn.Document = offer.Document;
        offer.Batches.ForEach(turn.AddReady);
    }

    /// <returns>False for a part that is dropped, since its batch is done or has been taken back.</returns>
    public bool Take(TallyPart part, double now)
    {
        if (!_nodes.TryGetValue(part.Node, out var node) || Confirm(part.Id, node, now) is not { } lease)
            return false;
        node.HeardAt = now;
        lease.Tally ??= new Chunks(part.Parts);
        if (lease.Tally.Add(part.Part, part.Bytes) is not { } tally)
            return true;
        var turn = _turns[part.Id.Job.Study];
        turn.NoteYears(lease, lease.Batch.Batch.Years, now);
        turn.End(lease);
        turn.NoteBatchTime(part.Seconds);
        BatchesMerged++;
        tell(AdvanceOf(turn) with { Tally = new ReceivedTally(part.Id, part.Node, tally) });
        return true;
    }

    public void Take(BatchFailed failure)
    {
        if (
            !_turns.TryGetValue(failure.Id.Job.Study, out var turn)
            || !turn.Leases.TryGetValue(failure.Id, out var lease)
        )
            return;
        turn.End(lease);
        turn.AddReady(lease.Batch);
        if (turn.NoteFailure(failure) is not { } fatal)
            return;
        Remove(turn.Study);
        tell(new Abort(turn.Study, fatal));
    }

    /// <summary>
    /// Takes back the batches that were not confirmed in time, forgets silent nodes, and ends long turns.
    /// </summary>
    public void Tick(double now)
    {
        foreach (var turn in _turns.Values)
        {
            foreach (var lease in turn.Leases.Values.Where(lease => now - lease.ConfirmedAt > leaseSeconds).ToList())
            {
                turn.End(lease);
                turn.AddReady(lease.Batch);
                BatchesTakenBack++;
            }
        }

        foreach (var (name, node) in _nodes.Where(node => now - node.Value.HeardAt > leaseSeconds).ToList())
        {
            _nodes.Remove(name);
            Threads -= node.Threads;
        }

        MakeWay(now);
        AdvanceAll();
    }

    /// <summary>Begins turns where there is room, and fills each node's room for each study that has one.</summary>
    public List<RunBatch> Assign(double now)
    {
        foreach (var turn in _turns.Values.Where(turn => !GetsBatches(turn) && turn.Leases.Count == 0).ToList())
            EndTurn(turn.Study);
        while (_turns.Count < MostTurns && Threads > 0 && _queue.First is { } next)
        {
            _queue.Remove(next.Study);
            _turns[next.Study] = new StudyTurn(next.Study, next.Priority, ++_turnsBegun);
            tell(AdvanceOf(_turns[next.Study]));
        }

        var orders = new List<RunBatch>();
        foreach (var turn in _turns.Values.Where(GetsBatches))
        {
            while (turn.Ready.Count > 0 && NodeWithRoomFor(turn) is { } node)
            {
                var planned = turn.Ready.Dequeue();
                // After a restart of the actor, an offer from before it may come beside the new one.
                if (turn.Leases.ContainsKey(planned.Id))
                    continue;
                turn.BeganAt ??= now;
                turn.Lend(new Lease(planned, node) { ConfirmedAt = now });
                node.Rate.Begin(now);
                orders.Add(
                    new RunBatch(node.Worker, planned.Id, planned.Batch.Years, planned.Batch.Seed, turn.Priority)
                    {
                        Tasks = planned.Tasks,
                    }
                );
            }
        }

        return orders;
    }

    /// <summary>
    /// Drops the study's batches that are out, and sends it to the back of the queue unless it is paused.
    /// </summary>
    public void EndTurn(StudyId study)
    {
        if (!_turns.TryGetValue(study, out var turn))
            return;
        Remove(study);
        if (!turn.IsPaused)
            _queue.Add(study, turn.Priority, hasHadTurn: true);
        tell(new Rest(study));
    }

    private static bool GetsBatches(StudyTurn turn) => !turn.IsEnding && !turn.IsPaused;

    private void MakeWay(double now)
    {
        var next = _turns.Count == MostTurns ? _queue.First : null;
        foreach (var turn in _turns.Values)
            turn.IsEnding = next?.Priority >= turn.Priority && now - turn.BeganAt > TurnSeconds;
        if (next is null)
            return;
        // The latest turn has the least to lose. The earlier ones go on undisturbed, so even the slowest batch ends.
        var weakest = _turns.Values.MinBy(turn => (!turn.IsPaused, turn.Priority, -turn.Number))!;
        var isOwedTurn = !next.HasHadTurn && now - weakest.BeganAt > ShortestTurnSeconds;
        if (weakest.IsPaused || next.Priority > weakest.Priority || (next.Priority == weakest.Priority && isOwedTurn))
            EndTurn(weakest.Study);
    }

    private WorkerState? NodeWithRoomFor(StudyTurn turn) =>
        _nodes
            .Values.Where(node => node.Threads > 0 && node.Load(turn.Study).Own < turn.Depth)
            .MinBy(node => node.Load(turn.Study));

    private void AdvanceAll()
    {
        foreach (var turn in _turns.Values)
            tell(AdvanceOf(turn));
    }

    private Advance AdvanceOf(StudyTurn turn) =>
        new(turn.Study, turn.Number, Threads, (turn.Depth + Lead) * Threads, turn.YearsUnderWay);

    // An entity can move while an order is on its way, so the batch may turn up on another node than it was meant for.
    private Lease? Confirm(BatchId batch, WorkerState node, double now)
    {
        if (!_turns.TryGetValue(batch.Job.Study, out var turn) || !turn.Leases.TryGetValue(batch, out var lease))
            return null;
        if (lease.Node != node)
        {
            if (lease.Tally is not null)
                return null;
            turn.End(lease);
            lease = new Lease(lease.Batch, node);
            turn.Lend(lease);
        }

        lease.ConfirmedAt = now;
        return lease;
    }
}
