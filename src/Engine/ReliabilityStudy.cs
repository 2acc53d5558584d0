using System.Collections.Concurrent;
using DistRel.Engine.Analysis;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Simulation.Batches;

namespace DistRel.Engine;

/// <summary>A checked study, ready to be analysed or simulated. It is immutable, and any thread may use it.</summary>
public sealed class ReliabilityStudy
{
    private readonly CompiledStudy _compiled;

    internal ReliabilityStudy(CompiledStudy compiled, IReadOnlyList<Problem> warnings)
    {
        _compiled = compiled;
        Warnings = [.. warnings.Select(warning => warning.ToString())];
    }

    /// <summary>The study's title.</summary>
    public string Name => _compiled.Study.Name;

    /// <summary>What was odd in its files, each with its place.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Works out the expected values by the analytic method.</summary>
    /// <exception cref="StudyException">The study has islands that only a simulation can follow.</exception>
    public ReliabilityResult Analyze() => new(Analyzer.Analyze(_compiled));

    /// <summary>The same with what the textbook sums leave out, as <c>analyze --overlaps</c> gives it.</summary>
    /// <exception cref="StudyException">The study has islands that only a simulation can follow.</exception>
    public ReliabilityResult AnalyzeWithOverlaps() => new(OverlapAnalysis.Analyze(_compiled));

    /// <summary>
    /// Simulates the study on this machine. A seed gives the same digits as it does to <c>distrel run</c>.
    /// </summary>
    /// <param name="options">What is not given here is taken from the study's own simulation section.</param>
    /// <param name="cancellation">Ends the simulation with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="StudyException">
    /// The study's failures come so fast that a load is almost never supplied.
    /// </exception>
    public ReliabilityResult Simulate(SimulationOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new SimulationOptions();
        if (
            options.Years is < 1 or > SimulationSettings.MostYears
            || options.Precision is not (null or (> 0 and < 0.5))
            || options.Seed is < 0 or > SimulationSettings.MostSeed
            || options.Threads < 1
        )
            throw new ArgumentOutOfRangeException(
                nameof(options),
                "Years and Threads start at 1, Seed at 0, and Precision lies between 0 and 0.5."
            );
        var own = _compiled.Study.Simulation;
        var settings = options is { Years: null, Precision: null }
            ? own
            : new SimulationSettings() { Years = options.Years, Precision = options.Precision };
        var model = new SimulationModel(_compiled);
        var run = new SimulationRun(model, RunRequest.Of(settings with { Seed = options.Seed ?? own.Seed }));
        try
        {
            Parallel.ForEach(
                Partitioner.Create(Enumerable.Range(0, run.Plan.Count), EnumerablePartitionerOptions.NoBuffering),
                new ParallelOptions
                {
                    MaxDegreeOfParallelism = options.Threads ?? Environment.ProcessorCount,
                    CancellationToken = cancellation,
                },
                () => new BatchRunner(model),
                (batch, loop, runner) =>
                {
                    var tally = runner.Run(run.Plan[batch], cancellation);
                    lock (run)
                    {
                        if (run.Accept(batch, tally) && run.IsFinished)
                            loop.Stop();
                    }

                    return runner;
                },
                _ => { }
            );
        }
        catch (AggregateException failed) when (failed.InnerException is StudyException bad)
        {
            throw new StudyException(bad.Problems);
        }

        return new ReliabilityResult(run.Result());
    }
}

/// <summary>
/// How to simulate. Either of <see cref="Years"/> and <see cref="Precision"/> replaces both of the study's own.
/// </summary>
public sealed class SimulationOptions
{
    /// <summary>The years to simulate; with a precision, the most. The default is a million.</summary>
    public long? Years { get; init; }

    /// <summary>
    /// Stops when the 95% intervals of SAIFI, SAIDI, EENS and ECOST are within this share of their means, such as
    /// 0.005.
    /// </summary>
    public double? Precision { get; init; }

    /// <summary>Fixes the random numbers. By default one is chosen, which the result reports.</summary>
    public long? Seed { get; init; }

    /// <summary>The default is one for each core. It changes no digit.</summary>
    public int? Threads { get; init; }
}
