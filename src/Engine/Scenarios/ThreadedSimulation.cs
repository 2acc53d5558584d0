using System.Collections.Concurrent;
using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Engine.Simulation.Batches;

namespace DistRel.Engine.Scenarios;

/// <summary>
/// Simulates a sweep on this machine's threads, with no actors. It gives the digits that a cluster does.
/// </summary>
internal static class ThreadedSimulation
{
    /// <param name="report">Called after each batch, by one thread at a time.</param>
    /// <exception cref="StudyException">Failures come so fast that a load is almost never supplied.</exception>
    public static StudyResult Simulate(
        this Sweep sweep,
        RunRequest request,
        ParallelOptions threads,
        Action<RunProgress>? report
    )
    {
        var all = new SweepRun(sweep, request);
        try
        {
            for (var scenario = 0; scenario < sweep.Count; scenario++)
            {
                Simulate(all.RunOf(scenario)!, threads, () => report?.Invoke(all.Progress()));
                all.Reduce();
            }
        }
        catch (AggregateException failed) when (failed.InnerException is StudyException bad)
        {
            throw new StudyException(bad.Problems);
        }

        return all.Result();
    }

    private static void Simulate(SimulationRun run, ParallelOptions threads, Action onBatch)
    {
        BatchRunner RunBatch(int batch, ParallelLoopState loop, BatchRunner runner)
        {
            var tally = runner.Run(run.Plan[batch], threads.CancellationToken);
            lock (run)
            {
                if (run.Accept(batch, tally))
                    onBatch();
                if (run.IsFinished)
                    loop.Stop();
            }

            return runner;
        }

        // Batches are handed out one at a time and in their order, so that few tallies wait for their turn.
        var batches = Partitioner.Create(Enumerable.Range(0, run.Plan.Count), EnumerablePartitionerOptions.NoBuffering);
        Parallel.ForEach(batches, threads, () => new BatchRunner(run.Model), RunBatch, _ => { });
    }
}
