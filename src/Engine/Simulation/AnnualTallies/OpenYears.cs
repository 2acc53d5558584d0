using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Model;
using DistRel.Engine.Simulation.Failures;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation.AnnualTallies;

/// <summary>
/// Gathers interruptions by the year in which they start, and tallies each year once nothing more can come in it.
/// </summary>
internal sealed class OpenYears
{
    private readonly Tally _tally;
    private readonly LoadHistograms _loadHistograms;
    private readonly GroupHistograms _groupHistograms;

    // The cells of the windows whose load years are waiting, and the years that were counted since the tally last
    // carried.
    private int _waitingCells;
    private int _uncarriedYears;

    // Interruptions of years beyond the window, which an unfinished one is holding back.
    private readonly PriorityQueue<
        (SlotRange Slots, Vector256<double> Basic, Vector256<double> Extra),
        (long Year, long Order)
    > _later = new();
    private long _deferred;

    // Null where the study is one part.
    private readonly SystemYears? _systemYears;
    private Part _part;

    public OpenYears(FailureTable table, Tally tally)
    {
        var study = table.Compiled;
        _part = table.Parts[0];
        _systemYears = table.Parts.Length > 1 ? new SystemYears(study.Shape.HasMomentaryOrCost) : null;
        _tally = tally;
        Window = new YearWindow(study.Shape, table.Parts);
        Totals = new ReplicationTotals(study, tally);
        _loadHistograms = new LoadHistograms(tally, Window.LoadYears, study.CanBeMomentary);
        _groupHistograms = new GroupHistograms(study, tally, Totals, Window, table.Parts);
    }

    public YearWindow Window { get; }
    public ReplicationTotals Totals { get; }
    public long FirstYear { get; private set; }

    /// <summary>The first year that is not in the window.</summary>
    public long EndYear => FirstYear + Window.Years;

    /// <summary>
    /// Divides, since a product with the reciprocal can put the first instant of a year in the one before.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long YearOf(double time) => double.ConvertToIntegerNative<long>(time / Study.HoursPerYear);

    /// <summary>Notes an interruption of any year that is not yet closed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(long year, ReadOnlySpan<SlotRange> ranges, Vector256<double> basic, Vector256<double> extra)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(year, FirstYear);
        if (year >= EndYear)
        {
            foreach (var slots in ranges)
                _later.Enqueue((slots, basic, extra), (year, _deferred++));
            return;
        }

        var origin = Window.OriginOf(year - FirstYear);
        var basicSteps = Window.Basic;
        var extraSteps = Window.Extra;
        var hasExtras = _tally.Shape.HasMomentaryOrCost;
        foreach (var (from, to) in ranges)
        {
            basicSteps.Note(origin + from, origin + to, basic);
            if (hasExtras)
                extraSteps.NoteInMarked(origin + from, origin + to, extra);
        }
    }

    /// <summary>
    /// Moves the window on as far as it can, given that no interruption of a year before this one is still to come.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CloseBefore(long year)
    {
        while (year >= EndYear)
        {
            if (_tally.Shape.HasMomentaryOrCost)
                Window.Sweep<WithMomentaryOrCost>(Totals, _waitingCells);
            else
                Window.Sweep<SustainedOnly>(Totals, _waitingCells);
            _systemYears?.Swept(FirstYear);
            if (
                Window.LoadYears.Count >= LoadYears.Burst
                || (_waitingCells += Window.Years << Window.YearShift) > int.MaxValue / 2
            )
                CountInHistograms();
            FirstYear = _later.TryPeek(out _, out var first) ? Math.Min(first.Year, year) : year;
            while (_later.TryPeek(out var entry, out first) && first.Year < EndYear)
            {
                _later.Dequeue();
                Add(first.Year, [entry.Slots], entry.Basic, entry.Extra);
            }
        }
    }

    /// <summary>Empties the tally for a batch of so many years.</summary>
    public void BeginBatch(long years)
    {
        _tally.Clear();
        _systemYears?.Begin(years);
    }

    /// <summary>Turns to a part, for all the batch's replications.</summary>
    public void BeginPart(Part part)
    {
        _part = part;
        Window.Begin(part);
        _groupHistograms.BeginPart(part);
        _tally.BeginPart(part.Slots.From, part.FirstFeeder, part.EndFeeder);
        _uncarriedYears = 0;
        _systemYears?.FirstYear = 0;
    }

    public void EndReplication(int replication, long years)
    {
        CloseBefore(years + Window.Years);
        CountInHistograms();
        FirstYear = 0;
        Totals.RecordPart(_part, replication, years);
        if (_systemYears is null)
            Totals.RecordSystem(replication, years);
        else
            _systemYears.FirstYear += years;
    }

    /// <summary>Tallies the system's years, once every part has added to them.</summary>
    /// <param name="replications">The years of each.</param>
    public void EndBatch(IEnumerable<long> replications)
    {
        if (_systemYears is null)
            return;
        _systemYears.FirstYear = 0;
        _uncarriedYears = 0;
        foreach (var (replication, years) in replications.Index())
        {
            for (var from = 0L; from < years; from += LoadYears.Burst)
            {
                var to = Math.Min(years, from + LoadYears.Burst);
                CarryAfter(
                    _tally.Shape.HasMomentaryOrCost
                        ? _groupHistograms.RecordSystem<WithMomentaryOrCost>(_systemYears, from, to)
                        : _groupHistograms.RecordSystem<SustainedOnly>(_systemYears, from, to)
                );
            }

            Totals.RecordSystem(replication, years);
            _systemYears.FirstYear += years;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountInHistograms()
    {
        var years = _tally.Shape.HasMomentaryOrCost
            ? _groupHistograms.Record<WithMomentaryOrCost>(_part, _systemYears)
            : _groupHistograms.Record<SustainedOnly>(_part, _systemYears);
        _loadHistograms.Record();
        Window.LoadYears.Count = 0;
        _waitingCells = 0;
        CarryAfter(years);
    }

    // A year changes no cell of a histogram by more than one.
    private void CarryAfter(int years)
    {
        _uncarriedYears += years;
        if (_uncarriedYears + LoadYears.Burst + Window.Years <= CountTable.Headroom)
            return;
        _tally.LoadHistograms.Carry();
        _tally.GroupHistograms.Carry();
        _uncarriedYears = 0;
    }
}
