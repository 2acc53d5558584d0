using DistRel.Engine.Model;
using DistRel.Shared;

namespace DistRel.Coordinator.Scheduling;

/// <summary>
/// Decides which node runs which batch. A node gets a new one whenever it has room, so a faster node does more. A batch
/// is only lent: unless some node keeps saying that it holds it, it goes to another. Times are in seconds on any steady
/// clock.
/// </summary>
internal sealed class Scheduler(double leaseSeconds)
{
    // How many batches for each thread a study may run ahead of the one that is to be merged next.
    private const int Lead = 8;

    private readonly Dictionary<string, Node> _nodes = [];
    private readonly Dictionary<BatchId, Lease> _leases = [];
    private readonly Dictionary<StudyId, int> _lent = [];
    private long _served;

    private sealed class Node(WorkerId worker)
    {
        public WorkerId Worker { get; set; } = worker;
        public int Threads { get; set; }
        public int Lent { get; set; }
        public double HeardAt { get; set; }
        public RateMeter Rate { get; } = new();

        // One in hand for each thread, so that none idles while its tally travels and the next order comes back.
        public double Room => Threads == 0 ? 0 : 2 - (double)Lent / Threads;
    }

    private sealed record Lease(Node Node, long Years)
    {
        public double ConfirmedAt { get; set; }
        public Chunks? Tally { get; set; }
    }

    public OrderedDictionary<StudyId, StudyWork> Studies { get; } = [];
    public long BatchesMerged { get; private set; }
    public long BatchesTakenBack { get; private set; }

    public Dictionary<string, double> RatesOfNodes(double now) =>
        _nodes.ToDictionary(node => node.Key, node => node.Value.Rate.At(now));

    public void Hear(WorkerReady ready, double now)
    {
        if (!_nodes.TryGetValue(ready.Node, out var node))
            _nodes[ready.Node] = node = new Node(ready.Worker);
        node.Worker = ready.Worker;
        node.Threads = ready.Threads;
        node.HeardAt = now;
        foreach (var batch in ready.Held)
            Confirm(batch, node, now);
    }

    /// <returns>False for a part that is dropped, since its batch is done or has been taken back.</returns>
    public bool Take(TallyPart part, double now)
    {
        if (!_nodes.TryGetValue(part.Node, out var node) || Confirm(part.Id, node, now) is not { } lease)
            return false;
        node.HeardAt = now;
        if ((lease.Tally ??= new Chunks(part.Parts)).Add(part.Part, part.Bytes) is not { } tally)
            return true;
        End(part.Id);
        node.Rate.Add(now, lease.Years);
        BatchesMerged++;
        Guarded(part.Id.Job.Study, study => study.Accept(part.Id, part.Node, tally));
        return true;
    }

    public void Take(BatchFailed failure)
    {
        if (End(failure.Id))
            Studies.GetValueOrDefault(failure.Id.Job.Study)?.Fail(failure);
    }

    /// <summary>
    /// Takes back the batches that have not been confirmed in time, and forgets nodes that have gone silent.
    /// </summary>
    public void Expire(double now)
    {
        foreach (
            var (batch, _) in _leases.Where(lease =>
                now - Math.Min(lease.Value.ConfirmedAt, lease.Value.Node.HeardAt) > leaseSeconds
            )
        )
        {
            End(batch);
            BatchesTakenBack++;
            Studies.GetValueOrDefault(batch.Job.Study)?.Return(batch);
        }

        foreach (var (name, _) in _nodes.Where(node => now - node.Value.HeardAt > leaseSeconds))
            _nodes.Remove(name);
    }

    public void Remove(StudyId study)
    {
        foreach (var batch in _leases.Keys.Where(batch => batch.Job.Study == study))
            End(batch);
        Studies.Remove(study);
        _lent.Remove(study);
    }

    /// <summary>
    /// Fills every node's room. Each batch goes to the study that has the fewest out, so studies share the threads
    /// evenly.
    /// </summary>
    public List<RunBatch> Assign(double now)
    {
        var orders = new List<RunBatch>();
        var wanting = Studies.Values.Where(study => study.State == StudyState.Running).ToList();
        var threads = _nodes.Values.Sum(node => node.Threads);
        while (wanting.Count > 0 && _nodes.Values.MaxBy(node => node.Room) is { Room: > 0 } node)
        {
            var study = wanting.MinBy(work => (_lent.GetValueOrDefault(work.Id), work.LastServed))!;
            RunBatch? order = null;
            Guarded(study.Id, work =>
                order = work.Next(Lead * threads) is var (id, batch)
                    ? new RunBatch(node.Worker, id, batch.Years, batch.Seed)
                    : null
            );
            if (order is null)
            {
                wanting.Remove(study);
                continue;
            }

            study.LastServed = ++_served;
            study.Threads = Math.Max(study.Threads, threads);
            node.Rate.Begin(now);
            Lend(order.Id, new Lease(node, order.Years) { ConfirmedAt = now });
            orders.Add(order);
        }

        return orders;
    }

    // An entity can move while an order is on its way, so the batch may turn up on another node than it was meant for.
    private Lease? Confirm(BatchId batch, Node node, double now)
    {
        if (!_leases.TryGetValue(batch, out var lease))
            return null;
        if (lease.Node != node && lease.Tally is null && End(batch))
            Lend(batch, lease = new Lease(node, lease.Years));
        if (lease.Node == node)
            lease.ConfirmedAt = now;
        return lease.Node == node ? lease : null;
    }

    private void Lend(BatchId batch, Lease lease)
    {
        _leases[batch] = lease;
        _lent[batch.Job.Study] = _lent.GetValueOrDefault(batch.Job.Study) + 1;
        lease.Node.Lent++;
    }

    private bool End(BatchId batch)
    {
        if (!_leases.Remove(batch, out var lease))
            return false;
        _lent[batch.Job.Study]--;
        lease.Node.Lent--;
        return true;
    }

    // Compiling a scenario or merging a tally can throw, and must take only its own study down.
    private void Guarded(StudyId id, Action<StudyWork> act)
    {
        var study = Studies[id];
        try
        {
            act(study);
        }
        catch (Exception error)
        {
            study.Abort(new BatchFailed("", new BatchId(new JobId(id, 0), 0), error.Message, error is StudyException));
        }
    }
}
