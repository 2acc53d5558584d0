using System.Collections.Concurrent;

namespace DistRel.Worker;

/// <summary>
/// Starts each piece of work at once, on an idle thread of its own or a new one. Batches on the actors' threads, or on
/// the thread pool, would starve the heartbeats by which the cluster knows that a node is alive.
/// </summary>
internal sealed class DedicatedThreads : IDisposable
{
    private readonly BlockingCollection<Action> _handed = [];
    private readonly List<Thread> _threads = [];
    private readonly Lock _lock = new();
    private int _idle;

    public void Start(Action work)
    {
        lock (_lock)
        {
            if (_idle > 0 && !_handed.IsAddingCompleted)
            {
                _idle--;
                _handed.Add(work);
                return;
            }

            var thread = new Thread(() => Serve(work)) { IsBackground = true, Name = "simulation" };
            _threads.Add(thread);
            thread.Start();
        }
    }

    /// <summary>Waits a moment for the threads to end, so that their memory is free.</summary>
    public void Dispose()
    {
        Thread[] threads;
        lock (_lock)
        {
            _handed.CompleteAdding();
            threads = [.. _threads];
        }

        _ = Array.TrueForAll(threads, thread => thread.Join(TimeSpan.FromMilliseconds(200)));
    }

    private void Serve(Action? work)
    {
        do
        {
            work!();
            lock (_lock)
                _idle++;
        } while (_handed.TryTake(out work, Timeout.Infinite));
    }
}
