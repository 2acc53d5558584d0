using System.Globalization;
using DistRel.Engine.Results;

namespace DistRel.Engine.Uncertainty;

/// <summary>Turns the draws of an index into its 95% range.</summary>
internal static class InputRanges
{
    /// <summary>The indices, with a range on each that has a column.</summary>
    /// <param name="draws">For a column, its draws, and its value at the study's own inputs.</param>
    /// <param name="whole">What ASAI and ASUI add up to: 1, or 0 for their differences.</param>
    public static Indices Ranged(
        Indices indices,
        Func<string, int?> columnOf,
        Func<int, (double[] Values, double Own)> draws,
        double whole = 1
    )
    {
        var ranged = new Indices();
        foreach (var (key, estimate) in indices)
        {
            ranged[key] = estimate;
            if (key == "asai" || columnOf(key) is not { } column)
                continue;
            var (values, own) = draws(column);
            var (low, high) = RangeOf(Anchored(values, own, estimate));
            var most = whole == 1 && IsShare(key) ? 1 : double.PositiveInfinity;
            ranged[key] = estimate with { InputRange = (Math.Min(low, most), Math.Min(high, most)) };
        }

        if (ranged.TryGetValue("asai", out var asai) && ranged["asui"].InputRange is var (least, worst))
            ranged["asai"] = asai with { InputRange = (whole - worst, whole - least) };
        return ranged;
    }

    /// <summary>
    /// The draws come from a quicker method than a simulation's mean. Where that method is off by more than the
    /// simulation's noise, they are put right by as much.
    /// </summary>
    public static double[] Anchored(double[] values, double own, Estimate estimate)
    {
        if (estimate.Ci95 is null || Math.Abs(own - estimate.Mean) <= 2 * estimate.HalfWidth)
            return values;
        return own * estimate.Mean > 0
            ? Array.ConvertAll(values, value => value * estimate.Mean / own)
            : Array.ConvertAll(values, value => value + estimate.Mean - own);
    }

    /// <summary>The last bits of the analytic method differ between processors, and a range must not.</summary>
    public static double Rounded(double value) =>
        double.Parse(value.ToString("G7", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) + 0.0;

    private static bool IsShare(string key) => key == "asui" || key.StartsWith("ce", StringComparison.Ordinal);

    private static (double Low, double High) RangeOf(double[] values)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        double Quantile(double share)
        {
            var at = share * sorted.Length - 0.5;
            var below = (int)at;
            return Rounded(sorted[below] + (at - below) * (sorted[below + 1] - sorted[below]));
        }

        return (Quantile(0.025), Quantile(0.975));
    }
}
