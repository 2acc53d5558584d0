using DistRel.Engine.Tallies;

namespace DistRel.Engine.Results;

/// <summary>
/// Differences between two runs that had the same replications with common random numbers. Each index is linearised in
/// the system's lanes, and the variance is that of the replications' differences, in which most of the luck cancels.
/// </summary>
internal static class PairedDifferences
{
    // Two sums of the same outages in another order differ by less than this share.
    private const double Rounding = 1e-10;

    /// <param name="rare">
    /// Of the difference between the two systems, as its only entity; null where they cannot differ.
    /// </param>
    public static Indices Of(
        (Indices Indices, ReplicationLog Log) scenario,
        (Indices Indices, ReplicationLog Log) baseCase,
        IRareOutages? rare
    )
    {
        var differences = new Indices();
        foreach (var (key, own) in scenario.Indices.Where(index => baseCase.Indices.ContainsKey(index.Key)))
        {
            var other = baseCase.Indices[key];
            var moments = new Moments(1, 1, []);
            for (var replication = 0; replication < scenario.Log.Count; replication++)
            {
                var total =
                    own.Slope.Of(scenario.Log.Totals(replication)) - other.Slope.Of(baseCase.Log.Totals(replication));
                moments.Record(scenario.Log.Years(replication), [total]);
            }

            differences[key] = Difference(own, other, moments, rare);
        }

        return differences;
    }

    private static Estimate Difference(Estimate own, Estimate other, Moments moments, IRareOutages? rare)
    {
        var estimator = new Estimator(moments, rare);
        var mean = own.Mean - other.Mean;
        var variance = moments.Covariance(0, 0, 0);
        if (rare is null)
            return estimator.Around(mean, variance);
        // A ratio with no events to divide by has no slope, and only its own interval to go by.
        if (own.Slope == default || other.Slope == default)
            return estimator.Unseen(Math.Max(own.HalfWidth, other.HalfWidth)).Shifted(mean);
        var (a, x, b, y) = own.Slope;
        if (Math.Abs(mean) > Rounding * own.Mean || Math.Sqrt(Math.Max(0, variance)) > Rounding * own.Mean)
            return estimator.Around(mean, estimator.AtLeastRare(variance, 0, a, x));
        var one = Math.Abs(x) * rare.OneOutage(0, a) + Math.Abs(y) * rare.OneOutage(0, b);
        return estimator.Unseen(IRareOutages.MostUnseen * one / moments.Years);
    }
}
