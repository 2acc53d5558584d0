using System.Collections.Concurrent;
using System.Diagnostics;
using DistRel.Engine.Model;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Optimization.Search;
using DistRel.Engine.Results;

namespace DistRel.Engine.Optimization;

/// <summary>Optimises on this machine's threads, with no actors. It finds the frontier that a cluster does.</summary>
internal static class ThreadedOptimization
{
    private static readonly TimeSpan ReportInterval = TimeSpan.FromMilliseconds(200);

    /// <summary>Cancelling ends the search with the best that it has found so far.</summary>
    /// <param name="problem">One that has passed the <see cref="ProblemChecks"/>.</param>
    /// <exception cref="StudyException">The study cannot be simulated as it asks.</exception>
    public static StudyResult Optimize(
        this PlanningProblem problem,
        ParallelOptions threads,
        Action<SearchProgress>? report = null
    )
    {
        var run = new OptimizationRun(problem);
        var sinceReport = Stopwatch.StartNew();
        void Solve(PlanTask task) =>
            task.Answer = run.Solver.Solve(task, threads.CancellationToken.ThrowIfCancellationRequested);
        try
        {
            for (; !run.IsFinished; run.Advance())
            {
                Parallel.ForEach(
                    Partitioner.Create(run.Round, EnumerablePartitionerOptions.NoBuffering),
                    threads,
                    Solve
                );
                if (report is null || sinceReport.Elapsed < ReportInterval)
                    continue;
                report(run.Progress());
                sinceReport.Restart();
            }
        }
        catch (AggregateException failed) when (failed.InnerException is StudyException bad)
        {
            throw new StudyException(bad.Problems);
        }
        catch (OperationCanceledException)
        {
            // The result says that it is partial.
        }

        return run.Result();
    }
}
