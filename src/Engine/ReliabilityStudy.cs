using DistRel.Engine.Model;
using DistRel.Engine.Optimization;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Reporting;
using DistRel.Engine.Scenarios;
using DistRel.Engine.Simulation.Batches;

namespace DistRel.Engine;

/// <summary>A checked study, ready to be analysed or simulated. It is immutable, and any thread may use it.</summary>
public sealed class ReliabilityStudy
{
    private readonly Sweep _sweep;
    private readonly Func<(PlanningProblem, IReadOnlyList<Problem>)>? _readOptions;

    /// <param name="warnings">Those from reading the base case.</param>
    /// <exception cref="StudyException">The intact network cannot carry its load, or a scenario has errors.</exception>
    internal ReliabilityStudy(
        Sweep sweep,
        IEnumerable<Problem> warnings,
        Func<(PlanningProblem, IReadOnlyList<Problem>)>? readOptions = null
    )
    {
        _readOptions = readOptions;
        _sweep = sweep;
        Name = sweep.Compiled.Study.Name;
        Warnings = [.. sweep.Check(warnings).Select(warning => warning.ToString())];
    }

    /// <summary>The study's title.</summary>
    public string Name { get; }

    /// <summary>What was odd in its files, each with its place.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Works out the expected values by the analytic method.</summary>
    /// <exception cref="StudyException">The study has islands that only a simulation can follow.</exception>
    public ReliabilityResult Analyze() => new(_sweep.Analyze(AnalyticMethod.Textbook));

    /// <summary>The same with what the textbook sums leave out, as <c>analyze --overlaps</c> gives it.</summary>
    /// <exception cref="StudyException">The study has islands that only a simulation can follow.</exception>
    public ReliabilityResult AnalyzeWithOverlaps() => new(_sweep.Analyze(AnalyticMethod.WithOverlaps));

    /// <summary>Solves the power flow of the base case while nothing has failed, as <c>distrel flow</c> does.</summary>
    /// <exception cref="StudyException">A source has no voltage, or the flow does not converge.</exception>
    public PowerFlowResult SolvePowerFlow() => new(FlowResult.Of(_sweep.Base));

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
        if (!options.AreInRange)
        {
            const string Ranges = "Years and Threads start at 1, Seed at 0, and Precision lies between 0 and 0.5.";
            throw new ArgumentOutOfRangeException(nameof(options), Ranges);
        }

        var request = RunRequest.Of(options.Over(_sweep.Base.Simulation));
        var threads = new ParallelOptions
        {
            MaxDegreeOfParallelism = options.Threads ?? Environment.ProcessorCount,
            CancellationToken = cancellation,
        };
        Action<RunProgress>? report = options.Progress is { } listener
            ? sofar => listener.Report(new SimulationProgress(sofar))
            : null;
        return new ReliabilityResult(_sweep.Simulate(request, threads, report));
    }

    /// <summary>
    /// Finds the best plan for each budget, as <c>distrel optimize</c> does. The result is that of the chosen plan, with
    /// the <see cref="ReliabilityResult.Frontier"/>.
    /// </summary>
    /// <param name="threads">The default is one for each core. It changes no digit.</param>
    /// <param name="cancellation">Ends the search with the best that it has found so far.</param>
    /// <exception cref="StudyException">The study has no options, or they have errors.</exception>
    public ReliabilityResult Optimize(int? threads = null, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads ?? 1, 1, nameof(threads));
        var (problem, warnings) = _readOptions?.Invoke()
            ?? throw new StudyException(_sweep.Base.Place.WholeFile, "the study has no section 'optimize'");
        warnings = [.. warnings, .. problem.Check()];
        var result = problem.Optimize(
            new ParallelOptions
            {
                MaxDegreeOfParallelism = threads ?? Environment.ProcessorCount,
                CancellationToken = cancellation,
            }
        );
        return new ReliabilityResult(warnings.Aggregate(result, (warned, warning) => warned.Warned(warning.Message)));
    }
}
