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
        Make(moments.Mean(entity, lane) * scale, moments.Covariance(entity, lane, lane) * scale * scale, most);

    public Estimate Sum(int entity, int a, int b, double scale) => Make(
        (moments.Mean(entity, a) + moments.Mean(entity, b)) * scale, Variance(entity, a, b, 1) * scale * scale, double.PositiveInfinity);

    /// <summary>The ratio of two means, zero where the divisor is, with its variance by the delta method.</summary>
    public Estimate Ratio(int entity, int a, int b)
    {
        var divisor = moments.Mean(entity, b);
        if (divisor <= 0)
            return Make(0, 0, 0);
        var ratio = moments.Mean(entity, a) / divisor;
        return Make(ratio, Variance(entity, a, b, -ratio) / (divisor * divisor), double.PositiveInfinity);
    }

    // Of a + weight·b.
    private double Variance(int entity, int a, int b, double weight) =>
        moments.Covariance(entity, a, a) + 2 * weight * moments.Covariance(entity, a, b) + weight * weight * moments.Covariance(entity, b, b);

    private Estimate Make(double mean, double variance, double most)
    {
        if (moments.Replications < 2)
            return new(mean);
        var error = Math.Sqrt(Math.Max(0, variance));
        return new(mean) { StdError = error, Ci95 = (Math.Max(0, mean - _quantile * error), Math.Min(Math.Max(most, mean), mean + _quantile * error)) };
    }
}
