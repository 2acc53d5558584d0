using System.Globalization;
using DistRel.Engine.Results;

namespace DistRel.Engine.Analysis.UnseenOutages;

/// <summary>
/// Outages by the doubling in which their harm to one sum lies: how often they come, and the variance that they give a
/// year.
/// </summary>
internal sealed class HarmSpectrum
{
    private readonly Dictionary<int, (double Rate, double Variance)> _doublings = [];

    /// <summary>The variance from the worst outages, as far down as they are still rare after so many years.</summary>
    public static double RareVariance(IEnumerable<(double Rate, double Variance)> worstFirst, double years)
    {
        var expected = 0.0;
        var sum = 0.0;
        foreach (var (rate, variance) in worstFirst)
        {
            expected += rate * years;
            if (expected > IRareOutages.Count)
                break;
            sum += variance;
        }

        // The last bits of the analytic method differ between processors, and a seed must give the same digits on all
        // of them.
        return sum == 0
            ? 0
            : double.Parse(sum.ToString("G4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }

    /// <summary>Outages that come as a Poisson stream add rate × harm² to the variance.</summary>
    public void Add(double rate, double harm)
    {
        if (rate <= 0 || harm <= 0)
            return;
        // Harms that are round numbers must not lie on an edge, where their rounding would decide.
        var doubling = Math.ILogB(harm * 1.01);
        var before = _doublings.GetValueOrDefault(doubling);
        _doublings[doubling] = (before.Rate + rate, before.Variance + rate * harm * harm);
    }

    public double RareVariance(double years) =>
        RareVariance(_doublings.OrderByDescending(doubling => doubling.Key).Select(doubling => doubling.Value), years);
}
