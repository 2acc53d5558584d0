using DistRel.Engine.Optimization;
using DistRel.Engine.Simulation.Batches;
using DistRel.Shared;

namespace DistRel.Worker;

internal interface IModelSource
{
    Task<SimulationModel> Get(JobId job);

    Task<TaskSolver> GetSolver(StudyId study);

    void KeepOnly(StudyId[] studies);
}

/// <summary>
/// What the worker entities of one process share: its threads, its models, and the batches that it holds.
/// </summary>
/// <param name="partBytes">The most bytes of a tally in one message.</param>
internal sealed class WorkerNode(string name, int threads, IModelSource models, int partBytes) : IDisposable
{
    private readonly ComputePool _pool = new(threads);
    private readonly Dictionary<BatchId, BatchJob> _held = [];
    private readonly Lock _lock = new();

    public string Name => name;

    /// <summary>The threads that it offers: none once it is draining.</summary>
    public int Threads { get; private set; } = threads;

    public int PartBytes => partBytes;

    /// <inheritdoc cref="WorkerSettings.StandIn"/>
    public Func<BatchJob, Task<byte[]>>? StandIn { get; init; }

    /// <summary>Stops the batches of all other studies, and returns those that go on.</summary>
    public HeldBatch[] KeepOnly(StudyId[] studies)
    {
        models.KeepOnly(studies);
        lock (_lock)
        {
            foreach (var job in _held.Values.Where(job => !studies.Contains(job.Study)).ToList())
            {
                _held.Remove(job.Order.Id);
                job.IsStopped = true;
            }

            _pool.WakeStopped();
            return [.. _held.Values.Select(job => new HeldBatch(job.Order.Id, job.YearsDone))];
        }
    }

    /// <summary>
    /// Runs a batch and hands on its tally; it counts as held until that is done. One that is already held is not run
    /// twice.
    /// </summary>
    public async Task Run(RunBatch order, Func<BatchJob, byte[], Task> deliver)
    {
        var job = new BatchJob(order);
        lock (_lock)
        {
            if (!_held.TryAdd(order.Id, job))
                return;
        }

        try
        {
            var tally = order.Tasks is { } tasks
                ? await Solve(job, tasks)
                : await (StandIn?.Invoke(job) ?? _pool.Run(await models.Get(order.Id.Job), job));
            Telemetry.BatchSeconds.Record(job.Seconds);
            await deliver(job, tally);
        }
        catch (OperationCanceledException)
        {
            // Nobody wants it any more.
        }
        finally
        {
            lock (_lock)
            {
                if (_held.GetValueOrDefault(order.Id) == job)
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

    private async Task<byte[]> Solve(BatchJob job, byte[] tasks)
    {
        var solver = await models.GetSolver(job.Study);
        return await _pool.Run(job, checkIn => solver.Solve(tasks, () => checkIn(0)));
    }
}
