using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Model;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation.Annual;

/// <summary>Gathers interruptions by the year in which they start, and tallies each year once nothing more can come in it.</summary>
internal sealed class Ledger
{
    private readonly Tally _tally;
    private readonly LoadCharts _loadCharts;
    private readonly GroupCharts _groupCharts;

    // The cells of the windows whose segments are waiting, and the years that were charted since the tally last carried.
    private int _waitingCells, _uncarriedYears;

    // Interruptions of years beyond the window, which an unfinished one is holding back.
    private readonly PriorityQueue<(SlotRange Slots, Vector256<double> Basic, Vector256<double> Extra), (long Year, long Order)> _later = new();
    private long _deferred;

    public Ledger(CompiledStudy study, Tally tally)
    {
        (_tally, Window, Totals) = (tally, new(study.Shape), new(study, tally));
        (_loadCharts, _groupCharts) = (new(tally, Window.Segments), new(study, tally, Totals, Window));
    }

    public Window Window { get; }
    public ReplicationTotals Totals { get; }
    public long FirstYear { get; private set; }

    /// <summary>The first year that is not in the window.</summary>
    public long EndYear => FirstYear + Window.Years;

    /// <summary>Rounds to 2^-30, below 4 µs of an hour, so that adding and taking away leaves exactly nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Exact(Vector256<double> values) =>
        values + Vector256.Create((double)(1 << 22)) - Vector256.Create((double)(1 << 22));

    /// <summary>The first four <see cref="LoadLane"/>s of one sustained interruption.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Sustained(double hours, double loadFactor, double longHours) =>
        Sustained(Vector256.Create(hours), loadFactor, CountedFrom(longHours));

    /// <summary>The same for a loop, with the hours in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Sustained(Vector256<double> hours, double loadFactor, Vector256<double> countedFrom)
    {
        var counts = Vector256.GreaterThanOrEqual(hours, countedFrom) & Vector256<double>.One;
        return Exact(hours * Vector256.Create(Vector128.Create(0, 1.0), Vector128.CreateScalar(loadFactor)) + counts);
    }

    /// <summary>For each lane, the hours from which an interruption counts as one in it, with slack for their rounding.</summary>
    public static Vector256<double> CountedFrom(double longHours) =>
        Vector256.Create(0, double.PositiveInfinity, double.PositiveInfinity, longHours * (1 - 1e-6));

    /// <summary>Divides, since a product with the reciprocal can put the first instant of a year in the one before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long YearOf(double time) => double.ConvertToIntegerNative<long>(time / Study.HoursPerYear);

    /// <summary>Notes an interruption of any year that is not yet closed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(long year, SlotRange slots, Vector256<double> basic, Vector256<double> extra)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(year, FirstYear);
        if (year >= EndYear)
        {
            _later.Enqueue((slots, basic, extra), (year, _deferred++));
            return;
        }

        var origin = (nint)(year - FirstYear) << Window.YearShift;
        Window.Basic.Note(origin + slots.From, origin + slots.To, basic);
        if (_tally.Shape.HasMomentaryOrCost)
            Window.Extra.Note(origin + slots.From, origin + slots.To, extra);
    }

    /// <summary>Moves the window on as far as it can, given that no interruption of a year before this one is still to come.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CloseBefore(long year)
    {
        while (year >= EndYear)
        {
            if (_tally.Shape.HasMomentaryOrCost)
                Window.Sweep<WithExtras>(Totals, _waitingCells);
            else
                Window.Sweep<NoExtras>(Totals, _waitingCells);
            if (Window.Segments.Count >= Segments.Burst || (_waitingCells += Window.Years << Window.YearShift) > int.MaxValue / 2)
                Chart();
            FirstYear = _later.TryPeek(out _, out var first) ? Math.Min(first.Year, year) : year;
            while (_later.TryPeek(out var entry, out first) && first.Year < EndYear)
            {
                _later.Dequeue();
                Add(first.Year, entry.Slots, entry.Basic, entry.Extra);
            }
        }
    }

    public void EndReplication(long years)
    {
        CloseBefore(years + Window.Years);
        Chart();
        FirstYear = 0;
        Totals.Record(years);
    }

    /// <summary>Empties the tally for the next batch.</summary>
    public void ClearTally()
    {
        _tally.Clear();
        _uncarriedYears = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Chart()
    {
        _uncarriedYears += _tally.Shape.HasMomentaryOrCost ? _groupCharts.Record<WithExtras>() : _groupCharts.Record<NoExtras>();
        _loadCharts.Record();
        (Window.Segments.Count, _waitingCells) = (0, 0);
        // A year changes no cell of a histogram by more than one.
        if (_uncarriedYears + Segments.Burst + Window.Years <= CountTable.Headroom)
            return;
        _tally.LoadCharts.Carry();
        _tally.GroupCharts.Carry();
        _uncarriedYears = 0;
    }
}
