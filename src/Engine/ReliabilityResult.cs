using DistRel.Engine.Results;

namespace DistRel.Engine;

/// <summary>
/// The indices of a study, by their keys in the result file, such as "saidi" for a feeder and "frequency" for a load.
/// </summary>
public sealed class ReliabilityResult
{
    internal ReliabilityResult(StudyResult whole)
    {
        Whole = whole;
        Frontier = whole.Optimization is { } found ? new PlanFrontier(found) : null;
        System = IndexValue.Of(whole.System.Indices);
        Feeders = whole.Feeders.ToDictionary(feeder => feeder.Name, feeder => IndexValue.Of(feeder.Indices));
        Loads = whole.Loads.ToDictionary(load => load.Load.Id, load => IndexValue.Of(load.Indices));
        Components = [.. whole.Components.Select(component => new ComponentBlame(component, whole.System))];
        Scenarios = [.. whole.Scenarios.Skip(1).Select(scenario => new ScenarioOutcome(scenario))];
    }

    /// <summary>The system's indices.</summary>
    public IReadOnlyDictionary<string, IndexValue> System { get; }

    /// <summary>Each feeder's indices, by its name.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, IndexValue>> Feeders { get; }

    /// <summary>Each load's indices, by its id.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, IndexValue>> Loads { get; }

    /// <summary>The elements that are to blame, the largest part of SAIDI first.</summary>
    public IReadOnlyList<ComponentBlame> Components { get; }

    /// <summary>The scenarios of a sweep, in their order. All else in the result is of the base case.</summary>
    public IReadOnlyList<ScenarioOutcome> Scenarios { get; }

    /// <summary>For an optimisation, its plans. All else in the result is of the chosen one.</summary>
    public PlanFrontier? Frontier { get; }

    /// <summary>The years that were simulated; null for the analytic method.</summary>
    public long? Years => Whole.Years;

    /// <summary>The simulation's seed; null for the analytic method.</summary>
    public long? Seed => Whole.Seed;

    /// <summary>What a reader of the figures should know, such as a bound on the order of cut sets.</summary>
    public IReadOnlyList<string> Notes => Whole.Notes;

    internal StudyResult Whole { get; }
}

/// <summary>The part that one component, source or generator has in the system's indices.</summary>
public sealed class ComponentBlame
{
    internal ComponentBlame(Contribution contribution, GroupResult system)
    {
        Id = contribution.Name;
        Shares = contribution.Shares(system).ToDictionary(part => part.Index, part => part.Share);
    }

    /// <summary>Its id in the study.</summary>
    public string Id { get; }

    /// <summary>Its shares of "saifi", "saidi", "eens" and "ecost", from 0 to 1.</summary>
    public IReadOnlyDictionary<string, double> Shares { get; }
}

/// <summary>The system's indices in one scenario of a sweep.</summary>
public sealed class ScenarioOutcome
{
    internal ScenarioOutcome(ScenarioResult scenario)
    {
        Name = scenario.Label.Name;
        System = IndexValue.Of(scenario.System);
        Difference = IndexValue.Of(scenario.Difference);
        NetBenefit = scenario.NetBenefit is { } net ? new IndexValue(net) : null;
        ChanceItPays = scenario.ChanceItPays;
    }

    /// <summary>The probability of a net benefit, given the uncertain inputs; null without those or a cost.</summary>
    public double? ChanceItPays { get; }

    /// <summary>Its name, with the values that the sweep varied.</summary>
    public string Name { get; }

    /// <summary>The system's indices.</summary>
    public IReadOnlyDictionary<string, IndexValue> System { get; }

    /// <summary>By how much each exceeds the base case's.</summary>
    public IReadOnlyDictionary<string, IndexValue> Difference { get; }

    /// <summary>What it saves in ECOST each year less what it costs; null where it has no stated cost.</summary>
    public IndexValue? NetBenefit { get; }
}

/// <summary>One index, in hours, kWh or events, a year.</summary>
public sealed class IndexValue
{
    private readonly Estimate _estimate;

    internal IndexValue(Estimate estimate) => _estimate = estimate;

    /// <summary>The expected value.</summary>
    public double Mean => _estimate.Mean;

    /// <summary>The standard error of the mean; null for the analytic method.</summary>
    public double? StdError => _estimate.StdError;

    /// <summary>The 95% confidence interval of the mean; null for the analytic method.</summary>
    public (double Low, double High)? Ci95 => _estimate.Ci95;

    /// <summary>The 95% range of the mean that the study's uncertain inputs cause; null where it has none.</summary>
    public (double Low, double High)? InputRange => _estimate.InputRange;

    /// <summary>
    /// The value that a share of single years does not exceed; null where the result has no annual distribution.
    /// </summary>
    /// <param name="level">1, 5, 10, 25, 50, 75, 90, 95 or 99.</param>
    public double? Percentile(int level)
    {
        if (AnnualSpread.Levels.Contains(level))
            return _estimate.Annual?.Percentile(level);
        var levels = string.Join(", ", AnnualSpread.Levels);
        throw new ArgumentOutOfRangeException(nameof(level), $"The percentiles are {levels}.");
    }

    /// <summary>The mean with the digits that it has earned, such as "3.61 ± 0.02".</summary>
    public override string ToString() => Figures.Of(_estimate);

    internal static IReadOnlyDictionary<string, IndexValue> Of(Indices indices) =>
        indices.ToDictionary(index => index.Key, index => new IndexValue(index.Value));
}
