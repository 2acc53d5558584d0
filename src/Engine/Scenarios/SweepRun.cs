using DistRel.Engine.Results;
using DistRel.Engine.Simulation.Batches;

namespace DistRel.Engine.Scenarios;

/// <summary>A study's base case, which is number 0, and the scenarios of its sweep.</summary>
internal interface IScenarios
{
    int Count { get; }

    bool KeepsLoads { get; }

    ScenarioLabel Label(int scenario);

    /// <summary>A scenario's model draws common random numbers with the base case.</summary>
    SimulationModel Model(int scenario);
}

/// <summary>
/// The simulations of a study's scenarios. All take the base case's batches, so their replications pair up. Only those
/// in progress hold a tally; a finished one is reduced to its indices.
/// </summary>
internal sealed class SweepRun(IScenarios scenarios, RunRequest request)
{
    private readonly SortedDictionary<int, SimulationRun> _open = [];
    private readonly SortedDictionary<int, ScenarioResult> _reduced = [];

    private BatchPlan? _scenarioPlan;
    private Indices? _finalBaseIndices;

    public SimulationRun Base { get; } = new(scenarios.Model(0), request, keepsReplications: scenarios.Count > 1);
    public int Count => scenarios.Count;

    public int FinishedCount => _reduced.Count + (Base.IsFinished ? 1 : 0);

    /// <summary>The scenarios that are finished, each beside the base case.</summary>
    public IEnumerable<ScenarioResult> Reduced => _reduced.Values;

    public bool IsFinished => FinishedCount == Count;

    /// <summary>With a precision, the base case decides the years for all, so the others wait for it.</summary>
    public bool CanStartScenarios => request.Precision is null || Base.IsFinished;

    private RunRequest ScenarioRequest =>
        new(request.Seed, request.Precision is null ? request.Years : Base.Years, null);

    /// <summary>The scenario's batches. Asking compiles nothing.</summary>
    public BatchPlan PlanOf(int scenario)
    {
        if (scenario == 0)
            return Base.Plan;
        return _scenarioPlan ??= BatchPlan.Of(Base.Model, request.Seed, ScenarioRequest.Years);
    }

    /// <summary>The index of the scenario's next batch to merge; null once it needs no more.</summary>
    public int? NextToMerge(int scenario)
    {
        var run = scenario == 0 ? Base : _open.GetValueOrDefault(scenario);
        if (run is null)
            return _reduced.ContainsKey(scenario) ? null : 0;
        return run.IsFinished ? null : run.Merged;
    }

    /// <summary>The scenario's run, which is begun if need be; null once it is reduced.</summary>
    public SimulationRun? RunOf(int scenario)
    {
        if (scenario == 0)
            return Base;
        if (_reduced.ContainsKey(scenario))
            return null;
        if (!_open.TryGetValue(scenario, out var run))
        {
            run = new SimulationRun(
                scenarios.Model(scenario),
                ScenarioRequest,
                keepsReplications: true,
                PlanOf(scenario)
            );
            _open[scenario] = run;
        }

        return run;
    }

    /// <summary>Reduces the scenarios that have finished, once the base case has.</summary>
    public void Reduce()
    {
        foreach (var (scenario, run) in _open.Where(open => Base.IsFinished && open.Value.IsFinished).ToList())
        {
            _reduced[scenario] = Compare(scenario, run);
            _open.Remove(scenario);
        }
    }

    /// <summary>The years of all scenarios together, with the base case's estimates.</summary>
    public RunProgress Progress()
    {
        var own = Base.Progress();
        return own with
        {
            Years = own.Years * (1 + _reduced.Count) + _open.Values.Sum(run => run.Years),
            ExpectedYears = own.ExpectedYears * Count,
        };
    }

    /// <summary>Only a finished run has the ranges from its uncertain inputs, which take a while.</summary>
    public StudyResult Result()
    {
        var result = ResultAsWritten().WithMeasured(Base.Model.Compiled.Study.Measured);
        return IsFinished && scenarios is Sweep sweep ? result.WithSimulatedRanges(sweep) : result;
    }

    private StudyResult ResultAsWritten()
    {
        var result = Base.Result() with { Partial = !IsFinished };
        if (Count == 1)
            return result;
        var baseCase = ScenarioResult.OfBase(scenarios.Label(0), Base.SystemIndices(withYears: true));
        result = result with { Scenarios = [WithParts(baseCase, Base), .. _reduced.Values] };
        return result.WarnedOfScenarios(label => scenarios.Model(scenarios.NumberOf(label)).Compiled);
    }

    private ScenarioResult Compare(int scenario, SimulationRun run)
    {
        var indices = run.SystemIndices(withYears: true);
        var areAlike = Likeness.AreAlike(run.Model.Compiled.Study, Base.Model.Compiled.Study);
        var rare = areAlike ? null : run.Model.Rare.Beside(Base.Model.Rare);
        _finalBaseIndices ??= Base.SystemIndices(withYears: true);
        var differences = PairedDifferences.Of(
            (indices, run.Replications),
            (_finalBaseIndices, Base.Replications),
            rare
        );
        return WithParts(new ScenarioResult(scenarios.Label(scenario), indices, differences), run);
    }

    private ScenarioResult WithParts(ScenarioResult result, SimulationRun run) =>
        result with
        {
            Feeders = run.FeederIndices(),
            Loads = scenarios.KeepsLoads ? run.LoadIndices() : [],
        };
}
