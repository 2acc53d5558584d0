using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Compilation;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation.AnnualTallies;

/// <summary>
/// Counts the years of the replication in progress in which a feeder or the system is above the study's thresholds.
/// </summary>
internal sealed class RiskCounter
{
    // A year exactly at a threshold is not above it, whatever the rounding. Times are differences of large numbers, so
    // theirs is more.
    private const double CountSlack = 1 + 1e-10;
    private const double TimeSlack = 1 + 1e-6;

    private static readonly int Lanes = RiskIndices.Keys.Length;

    // For each group and lane: the threshold, as the sum that a year's is compared with; and the years above it.
    private readonly double[] _limits;
    private readonly double[] _years;

    public RiskCounter(CompiledStudy study)
    {
        _limits = new double[study.Shape.RiskGroups * Lanes];
        _years = new double[_limits.Length];
        for (var group = 0; group < study.Shape.RiskGroups; group++)
        {
            var customers = study.Layout.GroupSizes[group].Customers;
            foreach (var (lane, key) in RiskIndices.Keys.Index())
            {
                var factor = lane switch
                {
                    RiskIndices.Saifi or RiskIndices.Maifi => customers * CountSlack,
                    RiskIndices.Saidi => customers * TimeSlack,
                    RiskIndices.Eens => TimeSlack,
                    _ => TimeSlack / study.Layout.CostUnit,
                };
                var isSet = study.Study.Thresholds.TryGetValue(key, out var threshold);
                _limits[group * Lanes + lane] = isSet ? threshold * factor : double.PositiveInfinity;
            }
        }
    }

    /// <summary>False where the study sets no threshold.</summary>
    public bool IsNeeded => _limits.Length > 0;

    /// <param name="first">The year's first four <see cref="GroupSum"/>s.</param>
    /// <param name="extra">Its four from <see cref="GroupSum.CustomerOperations"/> on.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Count(int group, Vector256<double> first, Vector256<double> extra)
    {
        var limits = _limits.AsSpan(group * Lanes, Lanes);
        var years = _years.AsSpan(group * Lanes, Lanes);
        years[RiskIndices.Saifi] += first[0] > limits[RiskIndices.Saifi] ? 1 : 0;
        years[RiskIndices.Saidi] += first[1] > limits[RiskIndices.Saidi] ? 1 : 0;
        years[RiskIndices.Eens] += first[2] > limits[RiskIndices.Eens] ? 1 : 0;
        years[RiskIndices.Maifi] += extra[0] > limits[RiskIndices.Maifi] ? 1 : 0;
        years[RiskIndices.Ecost] += extra[2] + extra[3] > limits[RiskIndices.Ecost] ? 1 : 0;
    }

    /// <summary>Ends some groups' replication: adds their counts to the batch's, and starts them again from zero.</summary>
    public void Record(long years, int firstGroup, int endGroup, Tally tally)
    {
        if (!IsNeeded)
            return;
        var counts = _years.AsSpan(firstGroup * Lanes, (endGroup - firstGroup) * Lanes);
        tally.Risks.Add(years, firstGroup, counts);
        counts.Clear();
    }
}
