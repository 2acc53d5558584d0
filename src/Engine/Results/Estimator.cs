using System.Globalization;
using DistRel.Engine.Tallies;
using MathNet.Numerics.Distributions;

namespace DistRel.Engine.Results;

/// <summary>
/// Means and 95% intervals from moments. With one replication, as from the analytic method, there are only means.
/// </summary>
/// <param name="rare">Widens the intervals for outages that may not have been seen yet.</param>
internal sealed class Estimator(Moments moments, IRareOutages? rare = null)
{
    private readonly double _quantile = QuantileOf(moments);

    public Estimate Of(int entity, int lane, double scale, double most = double.PositiveInfinity) =>
        Make(entity, moments.Mean(entity, lane) * scale, new Slope(lane, scale), most);

    public Estimate Sum(int entity, int a, int b, double scale) =>
        Make(entity, (moments.Mean(entity, a) + moments.Mean(entity, b)) * scale, new Slope(a, scale, b, scale));

    /// <summary>The ratio of two means, zero where the divisor is, with its variance by the delta method.</summary>
    public Estimate Ratio(int entity, int a, int b)
    {
        var divisor = moments.Mean(entity, b);
        if (divisor > 0)
        {
            var ratio = moments.Mean(entity, a) / divisor;
            return Make(entity, ratio, new Slope(a, 1 / divisor, b, -ratio / divisor));
        }

        // With nothing seen, it may be as much as it is for one of the worst outages.
        var most = rare?.OneOutage(entity, b) is > 0 and var one ? rare.OneOutage(entity, a) / one : 0;
        return Within(Unseen(most), double.PositiveInfinity);
    }

    /// <summary>An estimate of a quantity that may be negative.</summary>
    public Estimate Around(double mean, double variance)
    {
        if (moments.Replications < 2)
            return new Estimate(mean);
        var error = Math.Sqrt(Math.Max(0, variance));
        return new Estimate(mean) { StdError = error, Ci95 = (mean - _quantile * error, mean + _quantile * error) };
    }

    /// <summary>A mean of zero, which may be off by so much since nothing has been seen yet.</summary>
    public Estimate Unseen(double most) => Around(0, most == 0 ? 0 : most / _quantile * (most / _quantile));

    /// <summary>
    /// The variance of a lane's mean, times a weight: as observed, or what its rare outages must give if that is more.
    /// </summary>
    public double AtLeastRare(double observed, int entity, int lane, double weight)
    {
        var years = moments.Years;
        var one = rare is null ? 0 : weight * rare.OneOutage(entity, lane) / years;
        // Most runs are long enough that no rare outage could matter, and so need not work them out.
        if (observed >= IRareOutages.Count * one * one)
            return observed;
        return Math.Max(observed, weight * weight * (rare?.Variance(entity, lane, years) ?? 0) / years);
    }

    /// <summary>The share of the years that were counted in a lane, with Wilson's interval.</summary>
    /// <param name="isPossible">False where no year can be counted.</param>
    public Estimate Share(int entity, int lane, bool isPossible)
    {
        var share = moments.Mean(entity, lane);
        if (moments.Replications < 2 || !isPossible)
            return Around(share, 0);
        // Years that depend on each other are worth fewer.
        var variance = moments.Covariance(entity, lane, lane);
        var years = variance > 0 && share < 1 ? Math.Min(moments.Years, share * (1 - share) / variance) : moments.Years;
        var widening = _quantile * _quantile / years;
        var middle = (share + widening / 2) / (1 + widening);
        var half = Math.Sqrt(widening * (share * (1 - share) + widening / 4)) / (1 + widening);
        var low = share == 0 ? 0 : middle - half;
        var high = share == 1 ? 1 : middle + half;
        return new Estimate(share) { StdError = half / _quantile, Ci95 = (low, high) };
    }

    // Rounded, because the library's last bits differ between processors. Beyond 1,000 degrees its series is exact
    // enough.
    private static double QuantileOf(Moments moments)
    {
        if (moments.Replications < 2)
            return 0;
        var degrees = moments.DegreesOfFreedom;
        var quantile = degrees > 1000 ? 1.959964 + 2.3723 / degrees : StudentT.InvCDF(0, 1, degrees, 0.975);
        return double.Parse(quantile.ToString("F4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }

    private static Estimate Within(Estimate estimate, double most)
    {
        if (estimate.Ci95 is not var (low, high))
            return estimate;
        return estimate with { Ci95 = (Math.Max(0, low), Math.Min(Math.Max(most, estimate.Mean), high)) };
    }

    private Estimate Make(int entity, double mean, Slope slope, double most = double.PositiveInfinity)
    {
        var (a, x, b, y) = slope;
        if (mean == 0 && rare is not null)
        {
            var one = x * rare.OneOutage(entity, a) + Math.Max(0, y) * rare.OneOutage(entity, b);
            return Within(Unseen(IRareOutages.MostUnseen * one / moments.Years), most) with { Slope = slope };
        }

        var variance = x * x * moments.Covariance(entity, a, a);
        if (y != 0)
            variance += 2 * x * y * moments.Covariance(entity, a, b) + y * y * moments.Covariance(entity, b, b);
        return Within(Around(mean, AtLeastRare(variance, entity, a, x)), most) with { Slope = slope };
    }
}
