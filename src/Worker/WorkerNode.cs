using DistRel.Engine.Simulation.Batches;
using DistRel.Shared;

namespace DistRel.Worker;

internal interface IModelSource
{
    Task<SimulationModel> Get(JobId job);

    void KeepOnly(StudyId[] studies);
}

/// <summary>
/// What the worker entities of one process share: its threads, its models, and the batches that it holds.
/// </summary>
/// <param name="partBytes">The most bytes of a tally in one message.</param>
internal sealed class WorkerNode(string name, int threads, IModelSource models, int partBytes) : IDisposable
{
    private readonly ComputePool _pool = new(threads);
    private readonly Dictionary<BatchId, CancellationTokenSource> _held = [];
    private readonly Lock _lock = new();

    public string Name => name;

    /// <summary>The threads that it offers: none once it is draining.</summary>
    public int Threads { get; private set; } = threads;

    public int PartBytes => partBytes;

    /// <summary>Stops the batches of all other studies, and returns those that go on.</summary>
    public BatchId[] KeepOnly(StudyId[] studies)
    {
        models.KeepOnly(studies);
        lock (_lock)
        {
            foreach (var (id, cancellation) in _held.Where(held => !studies.Contains(held.Key.Job.Study)).ToList())
            {
                _held.Remove(id);
                cancellation.Cancel();
            }

            return [.. _held.Keys];
        }
    }

    /// <summary>
    /// Runs a batch and hands on its tally; it counts as held until that is done. One that is already held is not run
    /// twice.
    /// </summary>
    public async Task Run(RunBatch order, Func<byte[], CancellationToken, Task> deliver)
    {
        using var cancellation = new CancellationTokenSource();
        lock (_lock)
        {
            if (!_held.TryAdd(order.Id, cancellation))
                return;
        }

        try
        {
            var model = await models.Get(order.Id.Job).WaitAsync(cancellation.Token);
            await deliver(await _pool.Run(model, order.Batch, cancellation.Token), cancellation.Token);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            // Nobody wants it any more.
        }
        finally
        {
            lock (_lock)
            {
                if (_held.GetValueOrDefault(order.Id) == cancellation)
                    _held.Remove(order.Id);
            }
        }
    }

    /// <summary>Calls for no more work, and waits until what it holds is delivered.</summary>
    public async Task Drain(CancellationToken cancellation)
    {
        Threads = 0;
        while (true)
        {
            // Longer than a poll takes to come round, so that the coordinator has heard.
            await Task.Delay(700, cancellation);
            lock (_lock)
            {
                if (_held.Count == 0)
                    return;
            }
        }
    }

    public void Dispose()
    {
        KeepOnly([]);
        _pool.Dispose();
    }
}
