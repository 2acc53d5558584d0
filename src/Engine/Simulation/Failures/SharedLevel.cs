using DistRel.Engine.Numerics;

namespace DistRel.Engine.Simulation.Failures;

/// <summary>
/// Every failure is drawn with a level of load. One that comes while others are in progress meets their level instead.
/// </summary>
internal static class SharedLevel
{
    private const long Stream = -5;

    /// <summary>
    /// The row of the same failure at another level. It keeps its need of a repair, and its place among the ways in
    /// which its devices can behave, so where the level makes no difference to those it is the same effect.
    /// </summary>
    public static int RowAt(FailureTable table, in Failure failure, double level)
    {
        var (mode, own, _) = table.Origins[failure.Row];
        if (own.Level == level)
            return failure.Row;
        var first = failure.Row;
        while (first > 0 && ReferenceEquals(table.Origins[first - 1].Mode, mode))
            first--;
        var end = failure.Row;
        while (end < table.Origins.Length && ReferenceEquals(table.Origins[end].Mode, mode))
            end++;

        double Weight(int row, double at)
        {
            var effect = table.Origins[row].Effect;
            return effect.Level == at && effect.Outage is null == own.Outage is null ? effect.Probability : 0;
        }

        double Sum(int upTo, double at) => Enumerable.Range(first, upTo - first).Sum(row => Weight(row, at));

        var within = new RandomStream(RandomStream.Derive(failure.Seed, Stream)).Uniform();
        var place = (Sum(failure.Row, own.Level) + within * own.Probability) / Sum(end, own.Level);
        var left = place * Sum(end, level);
        var chosen = failure.Row;
        for (var row = first; row < end && left >= 0; row++)
        {
            chosen = Weight(row, level) > 0 ? row : chosen;
            left -= Weight(row, level);
        }

        return chosen;
    }
}
