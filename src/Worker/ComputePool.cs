using System.Collections.Concurrent;
using DistRel.Engine.Simulation.Batches;

namespace DistRel.Worker;

/// <summary>
/// One dedicated thread for each core, behind a queue. Batches on the actors' own threads, or on the thread pool, would
/// starve the heartbeats by which the cluster knows that a node is alive.
/// </summary>
internal sealed class ComputePool : IDisposable
{
    // A runner's tables are large, so a thread keeps only those of the last few studies.
    private const int RunnersKept = 3;
    private const int LargeTallyBytes = 50_000_000;

    private readonly BlockingCollection<Job> _queue = [];
    private readonly Thread[] _threads;

    private sealed record Job(
        SimulationModel Model,
        Batch Batch,
        TaskCompletionSource<byte[]> Done,
        CancellationToken Cancellation
    );

    public ComputePool(int threads)
    {
        _threads =
        [
            .. Enumerable
                .Range(0, threads)
                .Select(i => new Thread(Work) { IsBackground = true, Name = $"simulation-{i}" }),
        ];
        Array.ForEach(_threads, thread => thread.Start());
    }

    public Task<byte[]> Run(SimulationModel model, Batch batch, CancellationToken cancellation)
    {
        var done = new TaskCompletionSource<byte[]>(TaskCreationOptions.RunContinuationsAsynchronously);
        _queue.Add(new Job(model, batch, done, cancellation), CancellationToken.None);
        return done.Task;
    }

    /// <summary>
    /// The threads end once the queue is empty. This waits a moment for that, so that their tables are free.
    /// </summary>
    public void Dispose()
    {
        _queue.CompleteAdding();
        _ = Array.TrueForAll(_threads, thread => thread.Join(TimeSpan.FromMilliseconds(200)));
    }

    // Each large tally leaves twice its size in garbage, of which the collector would let several pile up.
    private static void Deliver(Job job, byte[] tally)
    {
        job.Done.SetResult(tally);
        if (tally.Length > LargeTallyBytes)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: false);
    }

    private void Work()
    {
        var runners = new List<(SimulationModel Model, BatchRunner Runner)>();
        foreach (var job in _queue.GetConsumingEnumerable())
        {
            // A runner goes back on the list only after a clean finish.
            var runner = runners.Find(kept => kept.Model == job.Model).Runner;
            runners.RemoveAll(kept => kept.Model == job.Model);
            try
            {
                job.Cancellation.ThrowIfCancellationRequested();
                runner ??= new BatchRunner(job.Model);
                Deliver(job, runner.Run(job.Batch, job.Cancellation));
                runners = [(job.Model, runner), .. runners.Take(RunnersKept - 1)];
            }
            catch (Exception error)
            {
                job.Done.SetException(error);
            }
        }
    }
}
