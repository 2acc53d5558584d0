using MathNet.Numerics;

namespace DistRel.Engine.Calibration;

/// <summary>
/// What data says of a factor f, where its likelihood is f^Seen · exp(−f · Expected): failures against those that the study
/// expects, or the ends of gamma-distributed times against their sum.
/// </summary>
internal readonly record struct Evidence(double Seen, double Expected)
{
    // Feeders are taken to differ only if chance would give so large a rise of the log-likelihood once in a hundred.
    private const double LeastGain = 2.7;

    public static Evidence Sum(IEnumerable<Evidence> parts) =>
        parts.Aggregate(default(Evidence), (sum, part) =>
            new Evidence(sum.Seen + part.Seen, sum.Expected + part.Expected)
        );

    /// <summary>
    /// The shape of a gamma distribution of the feeders' own factors, by maximum marginal likelihood: the lower, the more
    /// they differ. Null where they differ no more than chance would have them.
    /// </summary>
    public static double? ShapeAmong(IReadOnlyList<Evidence> feeders)
    {
        var parts = Relative(feeders);
        double Gain(double shape) =>
            parts.Sum(part =>
                SpecialFunctions.GammaLn(part.Seen + shape)
                - SpecialFunctions.GammaLn(shape)
                + shape * Math.Log(shape)
                - (part.Seen + shape) * Math.Log(part.Expected + shape)
                + part.Expected
            );
        var best = Enumerable.Range(0, 45).Select(step => 0.5 * Math.Pow(1.2, step)).MaxBy(Gain);
        return Gain(best) > LeastGain ? best : null;
    }

    /// <summary>The same parts, with what each expects scaled so that together they expect what was seen.</summary>
    public static Evidence[] Relative(IReadOnlyList<Evidence> parts)
    {
        var whole = Sum(parts);
        var factor = whole.Expected > 0 ? whole.Seen / whole.Expected : 0;
        return [.. parts.Select(part => part with { Expected = part.Expected * factor })];
    }

    /// <summary>The likeliest logarithm of the factor under a normal prior about zero, and its precision there.</summary>
    public (double Log, double Precision) Update(double priorSpread)
    {
        var (seen, expected) = this;
        var prior = 1 / (priorSpread * priorSpread);
        // The slope falls all the way, and is concave, so Newton's steps close in from the right.
        var log = seen > expected && expected > 0 ? Math.Log(seen / expected) : 0;
        for (var step = 0; step < 100; step++)
            log += (seen - expected * Math.Exp(log) - prior * log) / (expected * Math.Exp(log) + prior);
        return (log, expected * Math.Exp(log) + prior);
    }
}

/// <summary>The sums of some times, each over the study's own and with the probability that it is of this kind.</summary>
internal sealed class TimeSums
{
    // The study's distribution counts as so many times in judging how much they vary. No times are taken to be all alike.
    private const double PriorCount = 8;
    private const double LeastPriorVariation = 0.25;

    private double _squares;
    private double _variations;

    public double Count { get; private set; }
    public double Total { get; private set; }

    /// <summary>That of a gamma distribution which varies as much as the times do.</summary>
    public double Shape
    {
        get
        {
            if (Total == 0)
                return 1;
            var own = Math.Max(0, Count * _squares / (Total * Total) - 1);
            var prior = Math.Max(LeastPriorVariation, _variations / Count);
            return (Math.Max(0, Count - 1) + PriorCount) / (Count * own + PriorCount * prior);
        }
    }

    public static TimeSums Of(IEnumerable<TimeSums> parts)
    {
        var whole = new TimeSums();
        foreach (var part in parts)
        {
            whole.Count += part.Count;
            whole.Total += part.Total;
            whole._squares += part._squares;
            whole._variations += part._variations;
        }

        return whole;
    }

    public void Add(TimeRatio time, double weight)
    {
        Count += weight;
        Total += weight * time.Ratio;
        _squares += weight * time.Ratio * time.Ratio;
        _variations += weight * time.Variation;
    }

    /// <summary>Of the factor on their speed, which is one over that on their length.</summary>
    public Evidence OfSpeed(double shape) => new(shape * Count, shape * Total);
}
