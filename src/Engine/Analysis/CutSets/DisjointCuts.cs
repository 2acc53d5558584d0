using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.Analysis.CutSets;

/// <summary>
/// A set of members that leaves some loads with no supply. By member: the chance that it is down, and how often it
/// fails last.
/// </summary>
internal sealed record TotalCut(IndexSet Members, LoadLevel Level, double[] Down, double[] RateAsLast, RangeSet Loads)
{
    public double Probability { get; } = Down.Aggregate(Level.Probability, (product, down) => product * down);
}

/// <summary>
/// Adding up cut sets counts twice the states in which two are complete. So each is weighted by the chance that no
/// earlier one is complete as well, taken as a product. What error is left is two orders smaller in the components'
/// unavailability.
/// </summary>
internal static class DisjointCuts
{
    // Less likely cut sets than a load's first so many are too small to need the correction.
    private const int MostCorrected = 48;

    /// <summary>For each load in tree order, the factors on the summed frequency and hours of its cut sets.</summary>
    public static (double Frequency, double Hours)[] Factors(List<TotalCut> cuts, int loads)
    {
        var ranked = cuts.OrderByDescending(cut => cut.Probability).ToArray();
        // The loads at which each cut set starts to apply, and stops.
        var toggles = new List<(int Load, int Rank)>();
        foreach (var (rank, cut) in ranked.Index())
        {
            for (var range = 0; range < cut.Loads.RangeCount; range++)
                toggles.AddRange((cut.Loads[range].From, rank), (cut.Loads[range].To, rank));
        }

        var byLoad = new GroupedArray<(int Load, int Rank)>(loads + 1, toggles, toggle => toggle.Load);
        var active = new SortedSet<int>();
        var factors = new (double, double)[loads];
        for (var load = 0; load < loads; load++)
        {
            foreach (var (_, rank) in byLoad[load])
            {
                if (!active.Remove(rank))
                    active.Add(rank);
            }

            factors[load] =
                load > 0 && byLoad[load].IsEmpty
                    ? factors[load - 1]
                    : Factors([.. active.Take(MostCorrected).Select(rank => ranked[rank])]);
        }

        return factors;
    }

    private static (double Frequency, double Hours) Factors(TotalCut[] cuts)
    {
        double rate = 0;
        double disjointRate = 0;
        double probability = 0;
        double disjointProbability = 0;
        foreach (var (i, cut) in cuts.Index())
        {
            var open = Array.ConvertAll(cuts, other => 1 - RestDown(other, cut));
            probability += cut.Probability;
            disjointProbability += open[..i].Aggregate(cut.Probability, (product, chance) => product * chance);
            foreach (var (position, last) in cut.Members.Items.Index())
            {
                // The load must be up before, and a later cut set that the same failure completes is counted here and
                // not there.
                var share = 1.0;
                for (var j = 0; j < cuts.Length; j++)
                    share *= j < i || (j > i && !cuts[j].Members.Items.Contains(last)) ? open[j] : 1;
                rate += cut.RateAsLast[position];
                disjointRate += cut.RateAsLast[position] * share;
            }
        }

        return rate > 0 ? (disjointRate / rate, disjointProbability / probability) : (1, 1);
    }

    // The chance that the other cut set is complete, given this one. One that nests with it differs only in how a tie
    // or a generator behaved.
    private static double RestDown(TotalCut other, TotalCut cut)
    {
        var product = 1.0;
        var shared = 0;
        foreach (var (position, member) in other.Members.Items.Index())
        {
            if (cut.Members.Items.Contains(member))
                shared++;
            else
                product *= other.Down[position];
        }

        return other.Level != cut.Level || shared == Math.Min(other.Members.Count, cut.Members.Count) ? 0 : product;
    }
}
