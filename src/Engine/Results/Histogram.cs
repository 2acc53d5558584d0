using DistRel.Engine.Tallies;

namespace DistRel.Engine.Results;

/// <summary>
/// Reads percentiles from the counts in <see cref="Bins"/>. Annual values mix smooth parts, such as repair times, with
/// exact ones, such as one hour of switching. So what a bin shares with its neighbours is spread over its width, and
/// what stands above them stays at its centre.
/// </summary>
internal sealed class Histogram
{
    private const int MostWholeValues = 40;
    private static readonly double[] Decade = [1, 1.5, 2, 3, 5, 7];

    // The distribution function runs straight from point to point; two points at one value make a step.
    private readonly List<double> _values;
    private readonly List<double> _below;

    private Histogram(int mostPoints)
    {
        _values = new List<double>(mostPoints);
        _below = new List<double>(mostPoints);
    }

    /// <param name="years">
    /// The years that were simulated; those not counted in a bin above 0 had a value of zero.
    /// </param>
    /// <param name="isRatio">A ratio has no value in a year with no interruption, so those years are left out.</param>
    /// <returns>Null where there is no year to describe.</returns>
    public static Histogram? Of(ReadOnlySpan<long> counts, long years, bool isRatio)
    {
        double counted = 0;
        var first = Math.Max(1, counts.IndexOfAnyExcept(0));
        var last = counts.LastIndexOfAnyExcept(0);
        for (var bin = first; bin <= last; bin++)
            counted += counts[bin];
        var total = isRatio ? counted : years;
        if (total == 0)
            return null;
        var histogram = new Histogram(mostPoints: 2 + 4 * (counts.Length - counts.Count(0)));
        var sum = total - counted;
        if (sum > 0)
            histogram.Add(0, 0, sum / total);
        for (var bin = first; bin <= last; bin++)
        {
            if (counts[bin] == 0)
                continue;
            var centre = Bins.Centre(bin);
            var smooth =
                bin == 1 || bin == last ? 0 : Math.Min(counts[bin], 2.0 * Math.Min(counts[bin - 1], counts[bin + 1]));
            if (smooth > 0)
                histogram.Point((Bins.Centre(bin - 1) + centre) / 2, sum / total);
            histogram.Add(centre, (sum + smooth / 2) / total, (sum + counts[bin] - smooth / 2) / total);
            sum += counts[bin];
            if (smooth > 0)
                histogram.Point((centre + Bins.Centre(bin + 1)) / 2, sum / total);
        }

        return histogram;
    }

    /// <summary>The smallest value that the given share of the years does not exceed.</summary>
    public double Quantile(double share)
    {
        var i = Math.Clamp(FirstAbove(_below, Math.BitDecrement(share)), 1, _below.Count - 1);
        var rise = _below[i] - _below[i - 1];
        return rise > 0 ? _values[i - 1] + (_values[i] - _values[i - 1]) * (share - _below[i - 1]) / rise : _values[i];
    }

    /// <summary>The share of the years that do not exceed a value.</summary>
    public double Cdf(double value)
    {
        var i = FirstAbove(_values, value * (1 + 1e-9));
        return i == 0 ? 0
            : i == _values.Count ? 1
            : _below[i - 1]
                + (_below[i] - _below[i - 1]) * Math.Max(0, value - _values[i - 1]) / (_values[i] - _values[i - 1]);
    }

    /// <summary>The mean of the years above a quantile.</summary>
    public double MeanAbove(double share)
    {
        var sum = 0.0;
        var value = Quantile(share);
        var below = share;
        for (var i = FirstAbove(_below, share); i < _below.Count; i++)
        {
            sum += (value + _values[i]) / 2 * (_below[i] - below);
            value = _values[i];
            below = _below[i];
        }

        return sum / (1 - share);
    }

    /// <param name="unit">What a value of 1 in the histogram stands for.</param>
    public AnnualSpread Summarise(double unit, bool isWhole = false)
    {
        if (unit == 0 || _values[^1] == 0)
            return AnnualSpread.AlwaysZero;
        var percentiles = Array.ConvertAll(AnnualSpread.Levels, level => Rounded(Quantile(level / 100.0) * unit, 4));
        var zero = Cdf(0);
        var bins = new List<Bin>();
        if (zero > 0)
            bins.Add(new Bin(0, 0, Rounded(zero, 8)));
        var from = 0.0;
        var below = zero;
        var exact = isWhole && _values[^1] <= MostWholeValues;
        foreach (var edge in exact ? Enumerable.Range(1, (int)_values[^1]).Select(n => (double)n) : Edges(unit, zero))
        {
            var upTo = Cdf((isWhole ? Math.Floor(edge) + 0.5 : edge) / unit);
            if (upTo > below)
                bins.Add(new Bin(Rounded(exact ? edge : from, 5), Rounded(edge, 5), Rounded(upTo - below, 8)));
            from = edge;
            below = upTo;
        }

        return new AnnualSpread(isWhole ? Array.ConvertAll(percentiles, Math.Round) : percentiles, [.. bins])
        {
            WorstMean = Rounded(MeanAbove(0.95) * unit, 4),
        };
    }

    private static int FirstAbove(List<double> rising, double value)
    {
        var low = 0;
        var high = rising.Count;
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = rising[middle] > value ? (low, middle) : (middle + 1, high);
        }

        return low;
    }

    // 10^n by multiplying, which is exact, or by one division, which is the same on every processor.
    private static double Times10(double value, int exponent)
    {
        var power = 1.0;
        for (var i = Math.Abs(exponent); i > 0; i--)
            power *= 10;
        return exponent >= 0 ? value * power : value / power;
    }

    private static double Rounded(double value, int digits) =>
        value > 0 && digits - 1 - Magnitude(value) is var places
            ? Times10(Math.Round(Times10(value, places)), -places)
            : 0;

    private static int Magnitude(double value)
    {
        var exponent = Math.ILogB(value) * 3 / 10 - 2;
        while (Times10(1, exponent + 1) <= value)
            exponent++;
        return exponent;
    }

    // Round edges over the middle 99% of the non-zero years, even where they are close and by ratios where they are
    // not, and then one for the largest year.
    private List<double> Edges(double unit, double zero)
    {
        var low = Quantile(zero + (1 - zero) * 0.005) * unit;
        var high = Quantile(1 - (1 - zero) * 0.005) * unit;
        var most = _values[^1] * unit;
        var edges = new List<double>();
        if (high > 30 * low)
        {
            for (
                var (exponent, i) = (Magnitude(Math.Max(low, high / 1e4)), 0);
                edges.Count == 0 || edges[^1] < high;
                i++
            )
                edges.Add(Times10(Decade[i % Decade.Length], exponent + i / Decade.Length));
        }
        else
        {
            // A step must span a few of the tally's bins, or their own edges show as ripples.
            var least = Math.Max((high - low) / 30, high / 64);
            var exponent = Magnitude(least);
            var step =
                least <= Times10(2, exponent) ? 2
                : least <= Times10(5, exponent) ? 5
                : 10;
            if (
                Math.Ceiling(_values.Find(value => value > 0) * unit / Times10(step, exponent)) - 1 is > 0 and var below
            )
                edges.Add(Times10(below * step, exponent));
            for (var n = Math.Ceiling(low / Times10(step, exponent)); edges.Count == 0 || edges[^1] < high; n++)
                edges.Add(Times10(n * step, exponent));
        }

        if (edges[^1] < most)
            edges.Add(most);
        return edges;
    }

    private void Add(double value, double from, double to)
    {
        Point(value, from);
        Point(value, to);
    }

    private void Point(double value, double below)
    {
        _values.Add(value);
        _below.Add(below);
    }
}
