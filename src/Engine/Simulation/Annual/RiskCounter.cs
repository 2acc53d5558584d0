using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation.Annual;

/// <summary>Counts the years of the replication in progress in which a feeder or the system is above the study's thresholds.</summary>
internal sealed class RiskCounter
{
    // A year exactly at a threshold is not above it, whatever the rounding. Times are differences of large numbers, so theirs is more.
    private const double CountSlack = 1 + 1e-10;
    private const double TimeSlack = 1 + 1e-6;

    private static readonly int Lanes = RiskLanes.Keys.Length;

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
            foreach (var (lane, key) in RiskLanes.Keys.Index())
            {
                var factor = lane switch
                {
                    RiskLanes.Saifi or RiskLanes.Maifi => customers * CountSlack,
                    RiskLanes.Saidi => customers * TimeSlack,
                    RiskLanes.Eens => TimeSlack,
                    _ => TimeSlack / study.Layout.CostUnit,
                };
                var isSet = study.Study.Thresholds.TryGetValue(key, out var threshold);
                _limits[group * Lanes + lane] = isSet ? threshold * factor : double.PositiveInfinity;
            }
        }
    }

    /// <summary>False where the study sets no threshold.</summary>
    public bool IsNeeded => _limits.Length > 0;

    /// <param name="first">The year's first four <see cref="GroupLane"/>s.</param>
    /// <param name="extra">Its four from <see cref="GroupLane.CustomerOperations"/> on.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Count(int group, Vector256<double> first, Vector256<double> extra)
    {
        var limits = _limits.AsSpan(group * Lanes, Lanes);
        var years = _years.AsSpan(group * Lanes, Lanes);
        years[RiskLanes.Saifi] += first[0] > limits[RiskLanes.Saifi] ? 1 : 0;
        years[RiskLanes.Saidi] += first[1] > limits[RiskLanes.Saidi] ? 1 : 0;
        years[RiskLanes.Eens] += first[2] > limits[RiskLanes.Eens] ? 1 : 0;
        years[RiskLanes.Maifi] += extra[0] > limits[RiskLanes.Maifi] ? 1 : 0;
        years[RiskLanes.Ecost] += extra[2] + extra[3] > limits[RiskLanes.Ecost] ? 1 : 0;
    }

    /// <summary>Ends the replication: adds its counts to the batch's, and starts again from zero.</summary>
    public void Record(long years, Tally tally)
    {
        tally.Risks.Record(years, _years);
        Array.Clear(_years);
    }
}
