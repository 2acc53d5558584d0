using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Tallies;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace DistRel.Engine.Simulation;

/// <summary>
/// Turns a window's segments into the annual values of loads, feeders and the system, and counts each in its histogram.
/// Every pass is one flat loop: a loop for each year would spend most of its time on mispredicted branches.
/// </summary>
internal sealed class AnnualCharts
{
    private readonly Tally<int> _tally;
    private readonly ReplicationTotals _totals;
    private readonly TallyShape _shape;
    private readonly int _shift;
    private readonly int[] _feederOf;
    private readonly Four _thresholds, _longTotal;

    // Running sums over the slots of (customers, customers, kW, customers) and (kVA, kVA, customers, customers).
    private readonly (Four First, Four Second)[] _weightBefore;

    private readonly GroupYear[] _scales, _feederYears, _systemYears;

    /// <summary>The <see cref="GroupLane"/>s of one group in one year.</summary>
    private struct GroupYear
    {
        public Four First, Second, Cemi, Extra, Cemsmi;
        public int Group, Year;
    }

    public AnnualCharts(CompiledStudy study, Tally<int> tally, ReplicationTotals totals, int shift, int windowYears)
    {
        (_tally, _totals, _shape, _shift, _feederOf) = (tally, totals, study.Shape, shift, study.Layout.FeederOf);
        var settings = study.Study.Settings;
        _thresholds = Vector256.Create([.. settings.CemiThresholds.Select(n => (double)n), 1e9, 1e9, 1e9, 1e9]);
        _longTotal = Vector256.Create(0, 0, settings.CelidTotalHours * (1 - 1e-6), 1);
        _weightBefore = Array.ConvertAll(study.Layout.SizeBefore, Weights);
        _scales = Array.ConvertAll(study.Layout.GroupSizes, size =>
        {
            var (first, second) = Weights(size);
            return new GroupYear { First = Inverse(first), Second = Inverse(second) };
        });
        _feederYears = new GroupYear[windowYears * _shape.Feeders + 1];
        _systemYears = new GroupYear[windowYears + 1];
    }

    public void Record(Segments segments, int count)
    {
        if (count == 0)
            return;
        ChartLoads(segments, count);
        if (_shape.HasMomentaryOrCost)
            ChartLoadExtras(segments, count);
        var feederYears = SumFeeders(segments, count);
        var systemYears = SumSystem(feederYears);
        ChartGroups(_feederYears.AsSpan(1, feederYears));
        ChartGroups(_systemYears.AsSpan(1, systemYears));
    }

    private static (Four, Four) Weights(Size size) => (
        Vector256.Create(size.Customers, size.Customers, size.Kw, size.Customers),
        Vector256.Create(size.Kva, size.Kva, size.Customers, size.Customers));

    private static Four Inverse(Four values) => (Four.One / values) & Vector256.GreaterThan(values, Four.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T At<T>(T[] array, nint index) => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(array), index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Four Everywhere(Four values) => Vector256.Shuffle(values, Vector256<long>.Zero);

    /// <summary>Zero where the divisor is, since the dividend is then zero too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Four Ratio(Four dividend, Four divisor) => dividend / Vector256.MaxNative(divisor, Vector256.Create(1e-100));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Count(ref int charts, int firstChart, Four values)
    {
        var bins = Bins.Of(values);
        Unsafe.Add(ref charts, firstChart * Bins.Count + (nint)bins.GetElement(0))++;
        Unsafe.Add(ref charts, (firstChart + 1) * Bins.Count + (nint)bins.GetElement(1))++;
        Unsafe.Add(ref charts, (firstChart + 2) * Bins.Count + (nint)bins.GetElement(2))++;
        Unsafe.Add(ref charts, (firstChart + 3) * Bins.Count + (nint)bins.GetElement(3))++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint RowOf(LoadChart chart, long bin) => (int)chart * Bins.Count + (nint)bin;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ChartLoads(Segments segments, int count)
    {
        var (charts, energyVaries, mask) = (_tally.LoadCharts, _shape.EnergyVaries, (1 << _shift) - 1);
        for (nint i = 0; i < count; i++)
        {
            nint from = At(segments.Bounds, i).From & mask, to = At(segments.Bounds, i).To & mask;
            var year = At(segments.Basic, i);
            var divisor = Vector256.ConditionalSelect(Vector256.Create(0, 0, -1, 0L).AsDouble(), Everywhere(year), Four.One);
            var bins = Bins.Of(Ratio(Vector256.Shuffle(year, Vector256.Create(0, 1, 1, 2L)), divisor));
            charts.CountRange(RowOf(LoadChart.Interruptions, bins.GetElement(0)), from, to);
            charts.CountRange(RowOf(LoadChart.Hours, bins.GetElement(1)), from, to);
            charts.CountRange(RowOf(LoadChart.Duration, bins.GetElement(2)), from, to);
            if (energyVaries)
                charts.CountRange(RowOf(LoadChart.Energy, bins.GetElement(3)), from, to);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ChartLoadExtras(Segments segments, int count)
    {
        var (charts, mask) = (_tally.LoadCharts, (1 << _shift) - 1);
        for (nint i = 0; i < count; i++)
        {
            nint from = At(segments.Bounds, i).From & mask, to = At(segments.Bounds, i).To & mask;
            var year = At(segments.Extra, i);
            var bins = Bins.Of(year);
            charts.CountRange(RowOf(LoadChart.Operations, bins.GetElement(0)), from, to);
            charts.CountRange(RowOf(LoadChart.Events, bins.GetElement(1)), from, to);
            charts.CountRange(RowOf(LoadChart.CostSustained, bins.GetElement(2)), from, to);
            charts.CountRange(RowOf(LoadChart.CostMomentary, bins.GetElement(3)), from, to);
            charts.CountRange(RowOf(LoadChart.Cost, Bins.Of(Vector256.Create(year.GetElement(2) + year.GetElement(3))).ToScalar()), from, to);
        }
    }

    // A feeder's slots are neighbours, so its segments of one year follow each other. Entry 0 stays unused.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SumFeeders(Segments segments, int count)
    {
        var (shift, hasExtra, mask) = (_shift, _shape.HasMomentaryOrCost, (1 << _shift) - 1);
        var (thresholds, longTotal) = (_thresholds, _longTotal);
        nint used = 0;
        var last = -1;
        for (nint i = 0; i < count; i++)
        {
            var cell = At(segments.Bounds, i).From;
            nint from = cell & mask, to = At(segments.Bounds, i).To & mask;
            int feeder = At(_feederOf, from), key = (cell & ~mask) + feeder;
            used += key != last ? 1 : 0;
            last = key;
            ref var sums = ref At(_feederYears, used);
            (sums.Group, sums.Year) = (feeder, cell >> shift);

            var year = At(segments.Basic, i);
            var first = At(_weightBefore, to).First - At(_weightBefore, from).First;
            var second = At(_weightBefore, to).Second - At(_weightBefore, from).Second;
            var spread = Vector256.Shuffle(year, Vector256.Create(0, 1, 1, 0L));
            var factors = Vector256.ConditionalSelect(Vector256.Create(-1, -1, 0, 0L).AsDouble(), spread, Four.One);
            sums.First += first * Vector256.MinNative(year, Vector256.Create(double.MaxValue, double.MaxValue, double.MaxValue, 1));
            sums.Second += (second * factors) & Vector256.GreaterThanOrEqual(spread, longTotal);
            sums.Cemi += Everywhere(first) & Vector256.GreaterThanOrEqual(Everywhere(year), thresholds);
            if (!hasExtra)
                continue;
            var extra = At(segments.Extra, i);
            sums.Extra += Vector256.Shuffle(first, Vector256.Create(0, 0, 2, 2L)) * extra;
            var all = Everywhere(year) + Vector256.Shuffle(extra, Vector256<long>.One);
            sums.Cemsmi += Everywhere(first) & Vector256.GreaterThanOrEqual(all, thresholds);
        }

        return (int)used;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SumSystem(int feederYears)
    {
        var (system, hasExtra) = (_shape.System, _shape.HasMomentaryOrCost);
        nint used = 0;
        var last = -1;
        foreach (ref var feeder in _feederYears.AsSpan(1, feederYears))
        {
            used += feeder.Year != last ? 1 : 0;
            last = feeder.Year;
            ref var sums = ref At(_systemYears, used);
            sums.Group = system;
            sums.First += feeder.First;
            sums.Second += feeder.Second;
            sums.Cemi += feeder.Cemi;
            if (!hasExtra)
                continue;
            sums.Extra += feeder.Extra;
            sums.Cemsmi += feeder.Cemsmi;
        }

        return (int)used;
    }

    // Histograms hold each value over its group's size, which keeps all of them within the range of the bins.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ChartGroups(Span<GroupYear> years)
    {
        const int Lane = (int)GroupChart.FirstLane;
        var (hasExtra, vectors, table) = (_shape.HasMomentaryOrCost, _shape.GroupLanes / 4, _tally.GroupCharts);
        foreach (ref var year in years)
        {
            Four first = year.First, second = year.Second, cemi = year.Cemi;
            year.First = year.Second = year.Cemi = default;
            ref var totals = ref At(_totals.Groups, year.Group * vectors);
            totals += first;
            Unsafe.Add(ref totals, 1) += second;
            Unsafe.Add(ref totals, 2) += cemi;

            ref var scale = ref At(_scales, year.Group);
            ref var charts = ref table.Row(year.Group);
            Count(ref charts, Lane, first * scale.First);
            Count(ref charts, Lane + 4, second * scale.Second);
            Count(ref charts, Lane + 8, cemi * Everywhere(scale.First));
            var divisors = Vector256.ConditionalSelect(
                Vector256.Create(-1, 0, 0, 0L).AsDouble(), first, Vector256.Shuffle(second, Vector256.Create(3L)));
            var ratios = Ratio(Vector256.Shuffle(first, Vector256.Create(1, 0, 1, 0L)), divisors);
            if (hasExtra)
            {
                Four extra = year.Extra, cemsmi = year.Cemsmi;
                year.Extra = year.Cemsmi = default;
                Unsafe.Add(ref totals, 3) += extra;
                Unsafe.Add(ref totals, 4) += cemsmi;
                extra *= Vector256.Shuffle(scale.First, Vector256.Create(0, 0, 2, 2L));
                Count(ref charts, Lane + 12, extra);
                Count(ref charts, Lane + 16, cemsmi * Everywhere(scale.First));
                Count(ref charts, 0, ratios.WithElement((int)GroupChart.Cost, extra.GetElement(2) + extra.GetElement(3)));
            }
            else
            {
                var bins = Bins.Of(ratios);
                Unsafe.Add(ref charts, (nint)bins.GetElement(0))++;
                Unsafe.Add(ref charts, Bins.Count + (nint)bins.GetElement(1))++;
                Unsafe.Add(ref charts, 2 * Bins.Count + (nint)bins.GetElement(2))++;
            }
        }
    }
}
