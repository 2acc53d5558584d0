using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Model;
using DistRel.Engine.Numerics;
using DistRel.Engine.Simulation.Failures;
using DistRel.Engine.Tallies;
using static DistRel.Engine.Numerics.Unchecked;

namespace DistRel.Engine.Simulation.AnnualTallies;

/// <summary>
/// The hot loop: it tallies failures that meet no other, and so have just their effect's outcome. One pass queues their
/// interruptions and a later one notes them, since a loop over each failure's own would mispredict its end every time.
/// </summary>
internal sealed class LoneFailures
{
    private const int FailureBits = Failure.BlockBits;
    private const int QueuedAtOnce = 8;

    private readonly FailureTable _table;
    private readonly Tally _tally;
    private readonly OpenYears _openYears;
    private readonly bool[] _isBusy;
    private readonly short[] _counts;
    private readonly Vector256<double> _countedFrom;

    // An interruption's number, and below it that of its failure in the block.
    private readonly AlignedArray<uint> _queue;
    private int _queued;

    // For each failure of the block, where its year begins in the window and what waiting for it adds; then the table's
    // values.
    private readonly AlignedArray<nint> _origins = new(Failure.BlockSize);
    private readonly AlignedArray<Vector256<double>> _values;

    // Null where the study has no costs, no momentary interruptions and no load profiles.
    private readonly VaryingInterruptions? _varying;

    /// <param name="isBusy">For each area, whether failures in it are in progress elsewhere.</param>
    public LoneFailures(FailureTable table, Tally tally, OpenYears openYears, bool[] isBusy)
    {
        _table = table;
        _tally = tally;
        _openYears = openYears;
        _isBusy = isBusy;
        _counts = tally.LoneFailures.Use(0);
        _countedFrom = InterruptionValues.CountedFrom(table.Compiled.Study.Settings.CelidSingleHours);
        _queue = new AlignedArray<uint>(
            Failure.BlockSize
                * table.Rows.Select(row => row.EndInterruption - row.FirstInterruption).DefaultIfEmpty().Max()
                + QueuedAtOnce
        );
        _values = new AlignedArray<Vector256<double>>([.. table.Values.Select(values => values.Basic)]);
        if (tally.Shape.HasMomentaryOrCost || table.HasLoadProfiles)
            _varying = new VaryingInterruptions(table, tally, openYears.Window, _queue.Span.Length);
    }

    /// <summary>
    /// Tallies failures from <paramref name="index"/> on, up to the first that is not alone, or not before the year.
    /// </summary>
    /// <param name="block">Its last failure is only looked ahead to.</param>
    /// <returns>The index of the first failure that is left.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Record(ReadOnlySpan<Failure> block, int index, long endYear)
    {
        var failures = block[index..];
        var limit = endYear * Study.HoursPerYear;
        _queued = 0;
        var count = Queue(failures, 0, limit, isFirstApart: false);
        while (IsApartFromOverlapping(failures[count..], limit))
            count = Queue(failures, count, limit, isFirstApart: true);
        if (count == 0)
            return index;
        Count(failures[..count]);
        Place(failures[..count]);
        if (_varying is null)
            Note(_queue.Span[.._queued]);
        else
            _varying.Note(_queue.Span[.._queued], failures[..count], ref _origins[0], ref _values[0]);
        return index + count;
    }

    // Whether the first failure is alone, though others come before it is over. Those of other areas do not matter, and
    // one in the same area may be apart from it. Two together might reach further than either.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsApartFromOverlapping(ReadOnlySpan<Failure> failures, double limit)
    {
        var first = failures[0];
        if (failures.Length == 1 || first.Time >= limit)
            return false;
        ref var row = ref _table.Rows[first.Row];
        var end = first.Time + Math.Max(first.Repair, row.Span);
        if (_isBusy[row.Area] || end > double.MaxValue)
            return false;
        var neighbours = 0;
        for (var ahead = 1; !(end < failures[ahead].Time); ahead++)
        {
            if (ahead == failures.Length - 1)
                return false;
            var later = failures[ahead].Row;
            if (_table.Rows[later].Area != row.Area)
                continue;
            if (++neighbours > 1 || !_table.Extents[first.Row].IsApartFrom(_table.Extents[later]))
                return false;
        }

        return true;
    }

    // Queues the interruptions of failures that are over before the next one comes, and returns the first that is left.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int Queue(ReadOnlySpan<Failure> block, nint index, double limit, bool isFirstApart)
    {
        ref var rows = ref First(_table.Rows);
        ref var isBusy = ref First(_isBusy);
        ref var queue = ref _queue[0];
        ref var failure = ref At(ref MemoryMarshal.GetReference(block), index);
        nint last = block.Length - 1;
        nint used = _queued;
        if (isFirstApart)
        {
            used = Enqueue(ref queue, used, ref At(ref rows, failure.Row), index++);
            failure = ref At(ref failure, 1);
        }

        for (; index < last && failure.Time < limit; index++, failure = ref At(ref failure, 1))
        {
            ref var row = ref At(ref rows, failure.Row);
            var end = failure.Time + double.MaxNative(failure.Repair, row.Span);
            if (At(ref isBusy, row.Area) || !(end < At(ref failure, 1).Time))
                break;
            used = Enqueue(ref queue, used, ref row, index);
        }

        _queued = (int)used;
        return (int)index;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint Enqueue(ref uint queue, nint used, ref EffectRow row, nint failure)
    {
        var entries =
            Vector256.Create((uint)((row.FirstInterruption << FailureBits) + (int)failure))
            + (Vector256<uint>.Indices << FailureBits);
        var end = used + (row.EndInterruption - row.FirstInterruption);
        entries.StoreUnsafe(ref queue, (nuint)used);
        while ((used += QueuedAtOnce) < end)
        {
            entries += Vector256.Create((uint)QueuedAtOnce << FailureBits);
            entries.StoreUnsafe(ref queue, (nuint)used);
        }

        return end;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(ReadOnlySpan<Failure> failures)
    {
        ref var counts = ref First(_counts);
        ref var sums = ref _tally.LoneSums[0];
        nint sumsInRow = _tally.Shape.LoneSums;
        var most = 0;
        foreach (ref readonly var failure in failures)
        {
            var row = (nint)failure.Row;
            var repair = failure.Repair;
            most |= (ushort)++At(ref counts, row * DurationBins.Count + DurationBins.Of(repair));
            At(ref sums, sumsInRow * row) += repair;
        }

        if (most > CountTable.Headroom)
            _tally.LoneFailures.Carry();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(ReadOnlySpan<Failure> failures)
    {
        ref var rows = ref First(_table.Rows);
        ref var origin = ref _origins[0];
        ref var waited = ref _values[0];
        var shift = _openYears.Window.YearShift;
        var firstOrigin = _openYears.Window.OriginOf(-_openYears.FirstYear);
        var countedFrom = _countedFrom;
        foreach (ref readonly var failure in failures)
        {
            origin = firstOrigin + ((nint)OpenYears.YearOf(failure.Time) << shift);
            waited = InterruptionValues.Sustained(
                Vector256.Create(failure.Repair),
                At(ref rows, failure.Row).Level,
                countedFrom
            );
            origin = ref At(ref origin, 1);
            waited = ref At(ref waited, 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Note(ReadOnlySpan<uint> queue)
    {
        var steps = _openYears.Window.Basic;
        ref var interruptions = ref First(_table.Interruptions);
        ref var origins = ref _origins[0];
        ref var values = ref _values[0];
        foreach (nuint entry in queue)
        {
            var failure = (nint)(entry % Failure.BlockSize);
            var origin = At(ref origins, failure);
            ref var interruption = ref At(ref interruptions, (nint)(entry >> FailureBits));
            steps.Note(
                origin + interruption.Slots.From,
                origin + interruption.Slots.To,
                At(ref values, interruption.ValueOf(failure))
            );
        }
    }
}
