namespace DistRel.Engine.Results;

/// <summary>
/// The value of an index for each year. A simulation adds its uncertainty, and how single years vary.
/// </summary>
internal sealed record Estimate(double Mean)
{
    public double? StdError { get; init; }
    public (double Low, double High)? Ci95 { get; init; }
    public AnnualSpread? Annual { get; init; }

    /// <summary>Where the mean lies with 95% probability, given the study's uncertain inputs.</summary>
    public (double Low, double High)? InputRange { get; init; }

    /// <summary>How it changes with the lanes that it is made of.</summary>
    internal Slope Slope { get; init; }

    /// <summary>Half the width of the 95% interval, on the side where no bound cuts it short.</summary>
    internal double HalfWidth => Ci95 is var (low, high) ? Math.Max(high - Mean, Mean - low) : 0;

    /// <summary>0 for a mean of zero.</summary>
    internal double RelativeHalfWidth => Mean > 0 ? HalfWidth / Mean : 0;

    /// <summary>The estimate of this index plus a constant.</summary>
    public Estimate Shifted(double by) =>
        this with
        {
            Mean = Mean + by,
            Ci95 = Ci95 is var (low, high) ? (low + by, high + by) : null,
        };

    /// <summary>The estimate of this index in a unit that is so many times smaller.</summary>
    public Estimate Times(double factor) =>
        new(factor * Mean)
        {
            StdError = factor * StdError,
            Ci95 = Ci95 is var (low, high) ? (factor * low, factor * high) : null,
            Annual = Annual?.Times(factor),
            InputRange = InputRange is var (least, most) ? (factor * least, factor * most) : null,
        };

    /// <summary>The estimate of one minus this index.</summary>
    public Estimate Complement() =>
        new(1 - Mean)
        {
            StdError = StdError,
            Slope = Slope with { WeightA = -Slope.WeightA, WeightB = -Slope.WeightB },
            Ci95 = Ci95 is var (low, high) ? (1 - high, 1 - low) : null,
            Annual = Annual?.Complement(),
        };
}

/// <summary>A weighted sum of two lanes. A lane that the study does not use is zero.</summary>
internal readonly record struct Slope(int A, double WeightA, int B = 0, double WeightB = 0)
{
    public double Of(ReadOnlySpan<double> lanes) =>
        (A < lanes.Length ? lanes[A] * WeightA : 0) + (B < lanes.Length ? lanes[B] * WeightB : 0);
}

/// <summary>
/// The probability of a value above <paramref name="From"/> and up to <paramref name="To"/>, or of just that value
/// where they are equal.
/// </summary>
internal readonly record struct Bin(double From, double To, double Probability);

/// <param name="Percentiles">At <see cref="Levels"/>.</param>
/// <param name="Distribution">The bins that are not empty, in rising order.</param>
internal sealed record AnnualSpread(double[] Percentiles, Bin[] Distribution)
{
    public static readonly int[] Levels = [1, 5, 10, 25, 50, 75, 90, 95, 99];

    public static readonly AnnualSpread AlwaysZero = new(new double[Levels.Length], [new Bin(0, 0, 1)]);

    /// <summary>The mean of the worst 5% of the years.</summary>
    public double WorstMean { get; init; }

    /// <summary>The study's threshold for the index, and the share of the years above it.</summary>
    public (double Threshold, Estimate Share)? Exceeds { get; init; }

    public double Percentile(int level) => Percentiles[Array.IndexOf(Levels, level)];

    public AnnualSpread Times(double factor) =>
        new(
            Array.ConvertAll(Percentiles, value => factor * value),
            Array.ConvertAll(Distribution, bin => bin with { From = factor * bin.From, To = factor * bin.To })
        )
        {
            WorstMean = factor * WorstMean,
            Exceeds = Exceeds is var (threshold, share) ? (factor * threshold, share) : null,
        };

    // The levels are symmetric, so the complement's percentiles are these in reverse.
    public AnnualSpread Complement() =>
        new(
            [.. Percentiles.Reverse().Select(value => 1 - value)],
            [.. Distribution.Reverse().Select(bin => new Bin(1 - bin.To, 1 - bin.From, bin.Probability))]
        )
        {
            WorstMean = 1 - WorstMean,
        };
}
