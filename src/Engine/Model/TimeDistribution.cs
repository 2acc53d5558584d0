using System.Globalization;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace DistRel.Engine.Model;

internal enum DistributionKind
{
    Fixed,
    Exponential,
    Weibull,
    Gamma,
    Lognormal,
}

/// <summary>
/// A time in hours. For a lognormal, <see cref="Shape"/> is σ and <see cref="Scale"/> is the median, e^μ.
/// </summary>
internal sealed record TimeDistribution(DistributionKind Kind, double Mean, double Shape, double Scale)
{
    /// <summary>The range of standard deviation over mean within which every shape can be fitted and sampled.</summary>
    public const double LeastSpread = 1e-4;
    public const double MostSpread = 20;

    public bool IsFixed => Kind == DistributionKind.Fixed;

    /// <summary>E[T²] over the square of the mean: 1 for a fixed time, and 2 for an exponential one.</summary>
    public double SquareRatio =>
        Kind switch
        {
            DistributionKind.Fixed => 1,
            DistributionKind.Exponential => 2,
            DistributionKind.Weibull => Settled(
                Math.Exp(SpecialFunctions.GammaLn(1 + 2 / Shape) - 2 * SpecialFunctions.GammaLn(1 + 1 / Shape))
            ),
            DistributionKind.Gamma => 1 + 1 / Shape,
            _ => Settled(Math.Exp(Shape * Shape)),
        };

    public static TimeDistribution Fixed(double hours) => new(DistributionKind.Fixed, hours, 1, hours);

    public static TimeDistribution Exponential(double mean) =>
        mean > 0 ? new TimeDistribution(DistributionKind.Exponential, mean, 1, mean) : Fixed(0);

    public static TimeDistribution FromMoments(DistributionKind kind, double mean, double variance)
    {
        var spread = variance / (mean * mean);
        var shape = Settled(
            kind switch
            {
                DistributionKind.Weibull => WeibullShape(spread),
                DistributionKind.Gamma => 1 / spread,
                DistributionKind.Lognormal => Math.Sqrt(Math.Log(1 + spread)),
                _ => throw new ArgumentOutOfRangeException(nameof(kind)),
            }
        );
        return new TimeDistribution(kind, mean, shape, Settled(mean / MeanOverScale(kind, shape)));
    }

    public static TimeDistribution FromParameters(DistributionKind kind, double shape, double scale) =>
        new(kind, Settled(scale * MeanOverScale(kind, shape)), shape, Settled(scale));

    /// <summary>A time of the same shape that is so many times as long.</summary>
    public TimeDistribution Times(double factor) =>
        factor == 1 ? this : this with { Mean = Mean * factor, Scale = Scale * factor };

    /// <summary>P(T &gt; t).</summary>
    public double Survival(double t) =>
        Kind switch
        {
            DistributionKind.Fixed => t < Mean * (1 - 1e-9) ? 1 : 0,
            _ when t <= 0 => 1,
            DistributionKind.Exponential => Math.Exp(-t / Mean),
            DistributionKind.Weibull => Math.Exp(-Math.Pow(t / Scale, Shape)),
            DistributionKind.Gamma => SpecialFunctions.GammaUpperRegularized(Shape, t / Scale),
            _ => Normal.CDF(0, 1, -Math.Log(t / Scale) / Shape),
        };

    /// <summary>
    /// P(what is left of T &gt; t), for a T met in progress at a random moment: E[max(T − t, 0)] / E[T].
    /// </summary>
    public double ResidualSurvival(double t) =>
        Math.Max(
            0,
            Kind switch
            {
                _ when t <= 0 => 1,
                DistributionKind.Fixed => 1 - t / Mean,
                DistributionKind.Exponential => Math.Exp(-t / Mean),
                // Far below the scale the power underflows, while T is still certain to exceed t.
                DistributionKind.Weibull when Math.Pow(t / Scale, Shape) < 1e-12 => 1 - t / Mean,
                DistributionKind.Weibull when Math.Pow(t / Scale, Shape) > 700 => 0,
                DistributionKind.Weibull => SpecialFunctions.GammaUpperRegularized(
                    1 / Shape,
                    Math.Pow(t / Scale, Shape)
                ),
                DistributionKind.Gamma => SpecialFunctions.GammaUpperRegularized(Shape + 1, t / Scale)
                    - t / Mean * Survival(t),
                _ => Normal.CDF(0, 1, Shape - Math.Log(t / Scale) / Shape) - t / Mean * Survival(t),
            }
        );

    /// <summary>
    /// A time, the mean doubled as often as needed, beyond which lies less than the given share of the mean.
    /// </summary>
    public double Reach(double share)
    {
        var t = Mean;
        while (t > 0 && ResidualSurvival(t) > share)
            t *= 2;
        return t;
    }

    // The shape at which the variance is the given multiple of the mean's square. It is sought by its logarithm.
    private static double WeibullShape(double spread)
    {
        double Excess(double logShape)
        {
            var inverse = Math.Exp(-logShape);
            var ofMoments = SpecialFunctions.GammaLn(1 + 2 * inverse) - 2 * SpecialFunctions.GammaLn(1 + inverse);
            return ofMoments - Math.Log(1 + spread);
        }

        return Math.Exp(Brent.FindRoot(Excess, Math.Log(0.05), Math.Log(1e5), accuracy: 1e-13, maxIterations: 500));
    }

    private static double MeanOverScale(DistributionKind kind, double shape) =>
        kind switch
        {
            DistributionKind.Weibull => SpecialFunctions.Gamma(1 + 1 / shape),
            DistributionKind.Gamma => shape,
            _ => Math.Exp(shape * shape / 2),
        };

    // The last bits of the library's functions differ between processors, and a seed must give the same digits on all
    // of them.
    private static double Settled(double value) =>
        double.Parse(value.ToString("G9", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
