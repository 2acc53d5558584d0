using DistRel.Engine.Model;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace DistRel.Engine.Analysis.SingleOutages;

/// <summary>
/// How long repairs take where crews stop in adverse weather. Most meet no adverse spell and a few wait for long, which
/// matters to a cost that is not in proportion to the time.
/// </summary>
internal sealed class WeatherPauses(Weather weather)
{
    // A time is cut into so many ranges of the work that a repair may need, the narrowest at its two ends.
    private const int Ranges = 64;

    // The ratio of neighbouring points in the integral of cost.
    private const double Step = 1.1;

    // With more spells than this, the difference of their numbers is normal.
    private const double ManySpells = 200;

    private readonly Dictionary<double, ByStart[]> _unfinished = [];
    private readonly Dictionary<(TimeDistribution, double), ByStart> _heldUp = [];

    /// <summary>A probability for a repair that starts in normal weather, and for one that starts in adverse.</summary>
    private readonly record struct ByStart(double Normal, double Adverse);

    /// <summary>The probability that the work would have been done within the hours, but for the pauses.</summary>
    /// <param name="meanHours">With the pauses. It tells what share of the repairs start in adverse weather.</param>
    public double HeldUpBeyond(double hours, TimeDistribution work, double meanHours)
    {
        if (!_heldUp.TryGetValue((work, hours), out var heldUp))
            _heldUp[(work, hours)] = heldUp = HeldUpBeyond(hours, work);
        var firstWaitHours = meanHours - work.Mean / (1 - weather.AdverseShare);
        return double.Lerp(heldUp.Normal, heldUp.Adverse, Math.Clamp(firstWaitHours / weather.AdverseHours, 0, 1));
    }

    /// <summary>
    /// What the pauses add to the expected cost: their mean length, which is known, times the cost's slope over the
    /// times to which they hold repairs up.
    /// </summary>
    public double AddedCost(Sector sector, TimeDistribution work, double meanHours)
    {
        var start = work.IsFixed ? work.Mean : 0;
        var last = 2 * work.Reach(1e-6) / (1 - weather.AdverseShare) + 20 * weather.AdverseHours;
        var cost = 0.0;
        var hours = 0.0;
        var from = start;
        for (var since = 0.01 * weather.AdverseHours; from < last; since *= Step)
        {
            var to = start + since;
            var heldUp = HeldUpBeyond((from + to) / 2, work, meanHours);
            cost += heldUp * (sector.CostPerKw(to) - sector.CostPerKw(from));
            hours += heldUp * (to - from);
            from = to;
        }

        // A time that is all but fixed can fall between the points.
        return hours > 0
            ? (meanHours - work.Mean) * cost / hours
            : sector.CostPerKw(meanHours) - sector.CostPerKw(work.Mean);
    }

    private static double EdgeOf(double range, double hours) => hours * (1 - Math.Cos(Math.PI * range / Ranges)) / 2;

    // For two Poisson numbers with these means.
    private static double ChanceOfAtLeast(double mean, double otherMean) =>
        mean + otherMean > ManySpells
            ? Normal.CDF(0, Math.Sqrt(mean + otherMean), mean - otherMean + 0.5)
            : SpecialFunctions.MarcumQ(1, mean, otherMean);

    private ByStart HeldUpBeyond(double hours, TimeDistribution work)
    {
        if (work.IsFixed)
            return work.Mean > hours ? default : Unfinished(work.Mean, hours);
        if (!_unfinished.TryGetValue(hours, out var unfinished))
        {
            var middles = Enumerable.Range(0, Ranges).Select(range => EdgeOf(range + 0.5, hours));
            _unfinished[hours] = unfinished = [.. middles.Select(middle => Unfinished(middle, hours))];
        }

        var sum = new ByStart(0, 0);
        var longer = 1.0;
        foreach (var (range, (normal, adverse)) in unfinished.Index())
        {
            var share = longer - (longer = work.Survival(EdgeOf(range + 1, hours)));
            sum = new ByStart(sum.Normal + share * normal, sum.Adverse + share * adverse);
        }

        return sum;
    }

    // So many hours of work meet a Poisson number of adverse spells, and the rest of the time sees a Poisson number of
    // them end. The repair is unfinished if more have begun than ended.
    private ByStart Unfinished(double workHours, double hours)
    {
        var begun = workHours / weather.NormalHours;
        var ended = (hours - workHours) / weather.AdverseHours;
        return new ByStart(1 - ChanceOfAtLeast(ended, begun), ChanceOfAtLeast(begun, ended));
    }
}
