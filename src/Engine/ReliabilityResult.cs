using DistRel.Engine.Results;

namespace DistRel.Engine;

/// <summary>
/// The indices of a study, by their keys in the result file, such as "saidi" for a feeder and "frequency" for a load.
/// </summary>
public sealed class ReliabilityResult
{
    internal ReliabilityResult(StudyResult whole)
    {
        static IReadOnlyDictionary<string, IndexValue> Values(Indices indices) =>
            indices.ToDictionary(index => index.Key, index => new IndexValue(index.Value));
        Whole = whole;
        System = Values(whole.System.Indices);
        Feeders = whole.Feeders.ToDictionary(feeder => feeder.Name, feeder => Values(feeder.Indices));
        Loads = whole.Loads.ToDictionary(load => load.Load.Id, load => Values(load.Indices));
    }

    /// <summary>The system's indices.</summary>
    public IReadOnlyDictionary<string, IndexValue> System { get; }

    /// <summary>Each feeder's indices, by its name.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, IndexValue>> Feeders { get; }

    /// <summary>Each load's indices, by its id.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, IndexValue>> Loads { get; }

    /// <summary>The years that were simulated; null for the analytic method.</summary>
    public long? Years => Whole.Years;

    /// <summary>The simulation's seed; null for the analytic method.</summary>
    public long? Seed => Whole.Seed;

    /// <summary>What a reader of the figures should know, such as a bound on the order of cut sets.</summary>
    public IReadOnlyList<string> Notes => Whole.Notes;

    internal StudyResult Whole { get; }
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

    /// <summary>
    /// The value that a share of single years does not exceed; null where the result has no annual distribution.
    /// </summary>
    /// <param name="level">1, 5, 10, 25, 50, 75, 90, 95 or 99.</param>
    public double? Percentile(int level) =>
        AnnualSpread.Levels.Contains(level)
            ? _estimate.Annual?.Percentile(level)
            : throw new ArgumentOutOfRangeException(
                nameof(level),
                $"The percentiles are {string.Join(", ", AnnualSpread.Levels)}."
            );

    /// <summary>The mean with the digits that it has earned, such as "3.61 ± 0.02".</summary>
    public override string ToString() => Figures.Of(_estimate);
}
