using DistRel.Shared;

namespace DistRel.Coordinator;

/// <summary>
/// Decides which node runs which batch. A node gets a new one whenever it has room, so a faster node does more. A batch is only
/// lent: unless the node keeps saying that it holds it, it goes to another. Times are in seconds on any steady clock.
/// </summary>
internal sealed class Scheduler(double leaseSeconds)
{
    private readonly Dictionary<string, Node> _nodes = [];
    private long _served;

    private sealed class Node
    {
        public required WorkerId Worker { get; set; }
        public int Threads { get; set; }
        public double HeardAt { get; set; }
        public Dictionary<BatchId, Lease> Leases { get; } = [];

        // One in hand for each thread, so that none idles while its tally travels and the next order comes back.
        public int Room => 2 * Threads - Leases.Count;
    }

    private sealed class Lease
    {
        public double ConfirmedAt { get; set; }
        public Chunks? Tally { get; set; }
    }

    public OrderedDictionary<StudyId, StudyWork> Studies { get; } = [];
    public int Threads => _nodes.Values.Sum(node => node.Threads);

    public void Hear(WorkerReady ready, double now)
    {
        if (!_nodes.TryGetValue(ready.Node, out var node))
            _nodes[ready.Node] = node = new() { Worker = ready.Worker };
        (node.Worker, node.Threads, node.HeardAt) = (ready.Worker, ready.Threads, now);
        foreach (var lease in ready.Held.Select(node.Leases.GetValueOrDefault).OfType<Lease>())
            lease.ConfirmedAt = now;
    }

    /// <summary>A part for which the node has no lease is dropped: its batch has gone to another, or is done.</summary>
    public void Take(TallyPart part, double now)
    {
        if (!_nodes.TryGetValue(part.Node, out var node) || !node.Leases.TryGetValue(part.Id, out var lease))
            return;
        node.HeardAt = lease.ConfirmedAt = now;
        if ((lease.Tally ??= new(part.Parts)).Add(part.Part, part.Bytes) is not { } tally)
            return;
        node.Leases.Remove(part.Id);
        Studies.GetValueOrDefault(part.Id.Job.Study)?.Accept(part.Id, tally);
    }

    public void Take(BatchFailed failure)
    {
        if (_nodes.TryGetValue(failure.Node, out var node) && node.Leases.Remove(failure.Id))
            Studies.GetValueOrDefault(failure.Id.Job.Study)?.Fail(failure);
    }

    /// <summary>Takes back the batches that have not been confirmed in time, and forgets nodes that have gone silent.</summary>
    public void Expire(double now)
    {
        foreach (var (name, node) in _nodes)
        {
            var isSilent = now - node.HeardAt > leaseSeconds;
            foreach (var (batch, _) in node.Leases.Where(lease => isSilent || now - lease.Value.ConfirmedAt > leaseSeconds))
            {
                node.Leases.Remove(batch);
                Studies.GetValueOrDefault(batch.Job.Study)?.Return(batch);
            }

            if (isSilent)
                _nodes.Remove(name);
        }
    }

    /// <summary>Drops the leases of a study that is over.</summary>
    public void Release(StudyId study)
    {
        foreach (var node in _nodes.Values)
        {
            foreach (var batch in node.Leases.Keys.Where(batch => batch.Job.Study == study))
                node.Leases.Remove(batch);
        }
    }

    /// <summary>Fills every node's room. Each batch goes to the study that has the fewest out, so studies share the threads evenly.</summary>
    public List<RunBatch> Assign(double now)
    {
        var orders = new List<RunBatch>();
        var lent = Studies.Values.Where(study => study.State == StudyState.Running).ToDictionary(study => study.Id, _ => 0);
        foreach (var study in _nodes.Values.SelectMany(node => node.Leases.Keys).Select(batch => batch.Job.Study).Where(lent.ContainsKey))
            lent[study]++;
        var ahead = 8 * Threads;
        while (lent.Count > 0 && _nodes.Values.MaxBy(node => (double)node.Room / node.Threads) is { Room: > 0 } node)
        {
            var study = Studies[lent.MinBy(entry => (entry.Value, Studies[entry.Key].LastServed)).Key];
            if (study.Next(ahead) is not var (id, batch))
            {
                lent.Remove(study.Id);
                continue;
            }

            lent[study.Id]++;
            study.LastServed = ++_served;
            node.Leases[id] = new() { ConfirmedAt = now };
            orders.Add(new(node.Worker, id, batch.Years, batch.Seed));
        }

        return orders;
    }
}
