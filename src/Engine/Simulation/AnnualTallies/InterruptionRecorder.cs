using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Compilation;
using DistRel.Engine.Network;
using DistRel.Engine.Simulation.Failures;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation.AnnualTallies;

/// <summary>
/// Tallies finished interruptions of any kind, and leaves out those that start outside the counted years.
/// </summary>
internal sealed class InterruptionRecorder(FailureTable table, Tally tally, OpenYears openYears) : IInterruptionSink
{
    private const int ScatteredRanges = 4;

    private readonly CompiledStudy _study = table.Compiled;
    private readonly ScatteredBlame _scattered = new(table.Compiled.Layout, tally.Blame);
    private readonly List<SlotRange> _ranges = [];

    /// <summary>The end of the counted years, which begin at time 0.</summary>
    public double EndTime { get; set; }

    public void BeginPart(Part part) => _scattered.BeginPart(part.Slots);

    public void EndPart() => _scattered.Flush();

    /// <summary>When the last of a lone failure's consequences is over.</summary>
    public double EndOf(in Failure failure)
    {
        var hours = table.Rows[failure.Row].Span;
        if (double.IsInfinity(hours))
        {
            hours = 0;
            foreach (var stage in table.Origins[failure.Row].Effect.Response.Stages)
                hours = stage.IsMomentary ? hours : Math.Max(hours, failure.HoursOf(stage.Time));
        }

        return failure.Time + Math.Max(hours, failure.Repair);
    }

    /// <summary>A failure that met no other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Lone(in Failure failure)
    {
        if (!Counts(failure.Time))
            return;
        if (double.IsInfinity(table.Rows[failure.Row].Span))
        {
            table.TellAlone(failure, this);
            return;
        }

        tally.LoneFailures.Add(0, failure.Row * DurationBins.Count + DurationBins.Of(failure.Repair), 1);
        var sums = tally.LoneSumsOf(failure.Row);
        sums[(int)LoneSum.RepairHours] += failure.Repair;
        foreach (var interruption in table.InterruptionsOf(failure.Row))
        {
            var (basic, extra) = ValuesOf(interruption, failure, failure.Repair);
            openYears.Add(OpenYears.YearOf(failure.Time), [interruption.Slots], basic, extra);
            var kw = _study.Layout.SizeOf(interruption.Slots).Kw;
            if (interruption.RepairMask != 0 || table.HasLoadProfiles)
                sums[(int)LoneSum.Cost] += extra[2] * kw;
            if (!table.HasLoadProfiles)
                continue;
            sums[(int)LoneSum.Kwh] += basic[2] * kw;
            sums[(int)LoneSum.MomentaryCost] += extra[3] * kw;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Interruption(double start, RangeSet loads, double hours, int operations, double level, IndexSet cause)
    {
        if (!Counts(start) || hours <= 0)
            return;
        var ranges = CollectionsMarshal.AsSpan(_study.Layout.Slots(loads, _ranges));
        var isScattered = ranges.Length >= ScatteredRanges && cause.Count == 1 && _scattered.FitsPart;
        while (!ranges.IsEmpty)
        {
            // Ranges of one run take the interruption alike.
            var runEnd = _study.Layout.RunEnd[ranges[0].From];
            var count = 1;
            while (count < ranges.Length && _study.Layout.RunEnd[ranges[count].From] == runEnd)
                count++;
            var factor = InterruptionValues.LoadFactor(_study, ranges[0], start, hours, level);
            var (basic, extra) = InterruptionValues.Of(_study, ranges[0], hours, operations, factor);
            Add(start, ranges[..count], basic, extra, cause, isScattered);
            ranges = ranges[count..];
        }
    }

    /// <summary>Some of the loads of a failure that met another; none, if the range is empty.</summary>
    /// <param name="hours">For loads that wait.</param>
    public void Part(in Failure failure, SlotInterruption interruption, double hours)
    {
        if (!Counts(failure.Time) || interruption.Slots.From >= interruption.Slots.To)
            return;
        var (basic, extra) = ValuesOf(interruption, failure, hours);
        Add(failure.Time, [interruption.Slots], basic, extra, table.Origins[failure.Row].Element, isScattered: false);
    }

    public void Planned(double start, RangeSet loads, double hours, double level)
    {
        if (!Counts(start) || hours <= 0)
            return;
        foreach (var slots in _study.Layout.Slots(loads, _ranges))
            openYears.Totals.AddPlanned(
                slots,
                InterruptionValues.Sustained(
                    hours,
                    InterruptionValues.LoadFactor(_study, slots, start, hours, level),
                    double.MaxValue
                )
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(
        double start,
        ReadOnlySpan<SlotRange> ranges,
        Vector256<double> basic,
        Vector256<double> extra,
        IndexSet cause,
        bool isScattered
    )
    {
        openYears.Add(OpenYears.YearOf(start), ranges, basic, extra);
        if (basic[0] > 0)
            tally.Durations.AddRanges(DurationBins.Of(basic[1]), ranges);
        if (isScattered)
        {
            _scattered.Add(cause.Items[0], ranges, basic, extra);
            return;
        }

        foreach (var slots in ranges)
            tally.Blame.Add(cause, slots, Harm.Of(basic, extra, _study.Layout.SizeOf(slots).Kw));
    }

    private (Vector256<double> Basic, Vector256<double> Extra) ValuesOf(
        SlotInterruption interruption,
        in Failure failure,
        double waitedHours
    )
    {
        var isFixed = interruption.RepairMask == 0;
        var (basic, extra) = isFixed
            ? table.Values[interruption.Value]
            : InterruptionValues.Of(_study, interruption.Slots, waitedHours, 0, table.Rows[failure.Row].Level);
        if (!table.HasLoadProfiles || _study.Layout.ProfileOf[interruption.Slots.From] is not { } profile)
            return (basic, extra);
        var hours = isFixed ? table.HoursOfValues[interruption.Value] : waitedHours;
        return InterruptionValues.Scaled(basic, extra, profile.FactorOver(failure.Time, hours));
    }

    private bool Counts(double start) => start >= 0 && start < EndTime;
}
