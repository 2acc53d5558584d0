using DistRel.Engine.Simulation.Batches;
using DistRel.Shared;

namespace DistRel.Worker;

/// <summary>
/// Runs batches, so many at a time. Each one that has begun has a thread, on which it sleeps while it is set aside.
/// </summary>
internal sealed class ComputePool(int threads) : IDisposable
{
    // A runner's tables are large, so only those of the last few studies are kept.
    private const int RunnersKeptPerThread = 3;

    private readonly ThreadShares _shares = new(threads);
    private readonly DedicatedThreads _threads = new();
    private readonly List<(SimulationModel Model, BatchRunner Runner)> _idleRunners = [];

    /// <exception cref="OperationCanceledException">The job was stopped.</exception>
    public Task<byte[]> Run(SimulationModel model, BatchJob job) => Run(job, checkIn =>
        {
            using var trace = Telemetry.Trace("simulate batch", job.Order.Id);
            var runner = TakeRunner(model) ?? new BatchRunner(model);
            var tally = runner.Run(job.Order.Batch, checkIn);
            // A runner can be used again only after a clean finish.
            KeepRunner(model, runner);
            return tally;
        });

    /// <param name="work">It checks in now and then with the years that it has done, and may be set aside then.</param>
    /// <exception cref="OperationCanceledException">The job was stopped.</exception>
    public async Task<byte[]> Run(BatchJob job, Func<Action<double>, byte[]> work)
    {
        var done = new TaskCompletionSource<byte[]>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var resumed = new SemaphoreSlim(0);
        var hasBegun = false;
        ThreadShares.Claim claim = null!;
        claim = new ThreadShares.Claim(job, Wake);
        _shares.Add(claim);
        return await done.Task;

        void Wake()
        {
            if (hasBegun)
            {
                resumed.Release();
                return;
            }

            hasBegun = true;
            _threads.Start(() => Work(work, claim, resumed, done));
        }
    }

    public void WakeStopped() => _shares.WakeStopped();

    public void Dispose()
    {
        _threads.Dispose();
        lock (_idleRunners)
            _idleRunners.Clear();
    }

    private void Work(
        Func<Action<double>, byte[]> work,
        ThreadShares.Claim claim,
        SemaphoreSlim resumed,
        TaskCompletionSource<byte[]> done
    )
    {
        try
        {
            done.SetResult(Perform(work, claim, resumed));
        }
        catch (Exception error)
        {
            done.TrySetException(error);
        }
    }

    private byte[] Perform(Func<Action<double>, byte[]> work, ThreadShares.Claim claim, SemaphoreSlim resumed)
    {
        var job = claim.Job;
        try
        {
            CheckIn(0);
            return work(CheckIn);
        }
        finally
        {
            _shares.Release(claim);
        }

        void CheckIn(double years)
        {
            job.YearsDone = years;
            if (claim.MustOffer && !job.IsStopped && _shares.Offer(claim))
                resumed.Wait();
            if (job.IsStopped)
                throw new OperationCanceledException();
        }
    }

    private BatchRunner? TakeRunner(SimulationModel model)
    {
        lock (_idleRunners)
        {
            var index = _idleRunners.FindLastIndex(idle => idle.Model == model);
            if (index < 0)
                return null;
            var runner = _idleRunners[index].Runner;
            _idleRunners.RemoveAt(index);
            return runner;
        }
    }

    private void KeepRunner(SimulationModel model, BatchRunner runner)
    {
        lock (_idleRunners)
        {
            _idleRunners.Add((model, runner));
            if (_idleRunners.Count > RunnersKeptPerThread * threads)
                _idleRunners.RemoveAt(0);
        }
    }
}
