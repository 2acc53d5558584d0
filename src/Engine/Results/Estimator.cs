using System.Globalization;
using DistRel.Engine.Tallies;
using MathNet.Numerics.Distributions;

namespace DistRel.Engine.Results;

/// <summary>Means and 95% intervals from moments. With one replication, as from the analytic method, there are only means.</summary>
internal sealed class Estimator(Moments moments)
{
    // Rounded, because the library's last bits differ between processors. Beyond 1,000 degrees its series is exact enough.
    private readonly double _quantile = moments.Replications < 2 ? 0 : double.Parse(
        (moments.DegreesOfFreedom > 1000 ? 1.959964 + 2.3723 / moments.DegreesOfFreedom : StudentT.InvCDF(0, 1, moments.DegreesOfFreedom, 0.975))
        .ToString("F4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public Estimate Of(int entity, int lane, double scale, double most = double.PositiveInfinity) =>
        Make(entity, moments.Mean(entity, lane) * scale, new(lane, scale), most);

    public Estimate Sum(int entity, int a, int b, double scale) =>
        Make(entity, (moments.Mean(entity, a) + moments.Mean(entity, b)) * scale, new(a, scale, b, scale));

    /// <summary>The ratio of two means, zero where the divisor is, with its variance by the delta method.</summary>
    public Estimate Ratio(int entity, int a, int b)
    {
        var divisor = moments.Mean(entity, b);
        var ratio = divisor > 0 ? moments.Mean(entity, a) / divisor : 0;
        return Make(entity, ratio, divisor > 0 ? new(a, 1 / divisor, b, -ratio / divisor) : default);
    }

    /// <summary>An estimate of a quantity that may be negative.</summary>
    public Estimate Around(double mean, double variance) => moments.Replications >= 2 && Math.Sqrt(Math.Max(0, variance)) is var error
        ? new(mean) { StdError = error, Ci95 = (mean - _quantile * error, mean + _quantile * error) }
        : new(mean);

    private Estimate Make(int entity, double mean, Slope slope, double most = double.PositiveInfinity)
    {
        var (a, x, b, y) = slope;
        var variance = x * x * moments.Covariance(entity, a, a)
            + (y == 0 ? 0 : 2 * x * y * moments.Covariance(entity, a, b) + y * y * moments.Covariance(entity, b, b));
        var estimate = Around(mean, variance);
        return estimate with { Slope = slope, Ci95 = estimate.Ci95 is var (low, high) ? (Math.Max(0, low), Math.Min(Math.Max(most, mean), high)) : null };
    }
}
