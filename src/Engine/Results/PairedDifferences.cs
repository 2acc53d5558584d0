using DistRel.Engine.Tallies;

namespace DistRel.Engine.Results;

/// <summary>
/// Differences between two runs that had the same replications with common random numbers. Each index is linearised in the
/// system's lanes, and the variance is that of the replications' differences, in which most of the luck cancels.
/// </summary>
internal static class PairedDifferences
{
    public static Indices Of((Indices Indices, ReplicationLog Log) scenario, (Indices Indices, ReplicationLog Log) baseCase)
    {
        var differences = new Indices();
        foreach (var (key, own) in scenario.Indices.Where(index => baseCase.Indices.ContainsKey(index.Key)))
        {
            var other = baseCase.Indices[key];
            var moments = new Moments(1, 1, []);
            for (var replication = 0; replication < scenario.Log.Count; replication++)
            {
                var total = own.Slope.Of(scenario.Log.Totals(replication)) - other.Slope.Of(baseCase.Log.Totals(replication));
                moments.Record(scenario.Log.Years(replication), [total]);
            }

            differences[key] = new Estimator(moments).Around(own.Mean - other.Mean, moments.Covariance(0, 0, 0));
        }

        return differences;
    }
}
