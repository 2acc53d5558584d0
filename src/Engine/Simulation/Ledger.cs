using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Model;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation;

/// <summary>
/// Gathers interruptions by the year in which they start. An interruption is noted only at the two ends of its range of
/// slots, so its cost does not depend on how many loads it holds. A window of years lies end to end on one axis, and is
/// swept in one flat loop into segments: neighbouring loads whose year was the same.
/// </summary>
internal sealed class Ledger
{
    private const int WindowCells = 1024;

    private readonly AnnualCharts _charts;
    private readonly bool _hasExtra;
    private readonly int _shift;
    private readonly long _windowYears;
    private readonly Vector256<double>[] _steps, _extraSteps;
    private readonly ulong[] _marks;
    private readonly Segments _segments;

    // Interruptions of years beyond the window, which an unfinished one is holding back.
    private readonly PriorityQueue<(SlotRange Slots, Vector256<double> Basic, Vector256<double> Extra), (long Year, long Order)> _later = new();
    private long _deferred;

    public Ledger(CompiledStudy study, Tally<int> tally)
    {
        _hasExtra = study.Shape.HasMomentaryOrCost;
        _shift = BitOperations.Log2((uint)study.Shape.Slots) + 1;
        _windowYears = Math.Max(1, WindowCells >> _shift);
        var cells = (int)_windowYears << _shift;
        _steps = new Vector256<double>[cells];
        _extraSteps = new Vector256<double>[_hasExtra ? cells : 0];
        _marks = new ulong[cells / 64];
        _segments = new(cells + 1, _hasExtra);
        Totals = new(study, tally);
        _charts = new(study, tally, Totals, _shift, (int)_windowYears);
    }

    public ReplicationTotals Totals { get; }
    public long FirstYear { get; private set; }

    /// <summary>The first year that is not in the window.</summary>
    public long EndYear => FirstYear + _windowYears;

    /// <summary>Rounds to 2^-30, below 4 µs of an hour, so that adding and taking away leaves exactly nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Exact(Vector256<double> values) =>
        values + Vector256.Create((double)(1 << 22)) - Vector256.Create((double)(1 << 22));

    /// <summary>The first four <see cref="LoadLane"/>s of one sustained interruption.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Sustained(double hours, double loadFactor, double longHours) => Exact(
        Vector256.Create(1, hours, hours * loadFactor, 0)
        + (Vector256.GreaterThanOrEqual(Vector256.Create(hours), Vector256.Create(longHours * (1 - 1e-6))) & Vector256.Create(0, 0, 0, 1.0)));

    /// <summary>Divides, since a product with the reciprocal can put the first instant of a year in the one before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long YearOf(double time) => double.ConvertToIntegerNative<long>(time / Study.HoursPerYear);

    /// <summary>Where a year of the window begins on the axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public nint Origin(long year) => (nint)(year - FirstYear) << _shift;

    /// <summary>For cells on the axis, unchecked, and values that are <see cref="Exact"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Note(nint from, nint to, Vector256<double> basic)
    {
        Step(_steps, from, to, basic);
        ref var marks = ref MemoryMarshal.GetArrayDataReference(_marks);
        Unsafe.Add(ref marks, from >> 6) |= 1UL << (int)from;
        Unsafe.Add(ref marks, to >> 6) |= 1UL << (int)to;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteExtra(nint from, nint to, Vector256<double> extra) => Step(_extraSteps, from, to, extra);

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

        nint from = Origin(year) + slots.From, to = Origin(year) + slots.To;
        Note(from, to, basic);
        if (_hasExtra)
            NoteExtra(from, to, extra);
    }

    /// <summary>Moves the window on as far as it can, given that no interruption of a year before this one is still to come.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CloseBefore(long year)
    {
        while (year >= EndYear)
        {
            Sweep();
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
        CloseBefore(years + _windowYears);
        FirstYear = 0;
        Totals.Record(years);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step(Vector256<double>[] steps, nint from, nint to, Vector256<double> values)
    {
        ref var first = ref MemoryMarshal.GetArrayDataReference(steps);
        Unsafe.Add(ref first, from) += values;
        Unsafe.Add(ref first, to) -= values;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Take(ref Vector256<double> step, ref Vector256<double> total)
    {
        var value = step;
        step = default;
        total += value;
        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep()
    {
        ref var steps = ref MemoryMarshal.GetArrayDataReference(_steps);
        ref var totals = ref MemoryMarshal.GetArrayDataReference(Totals.BasicSteps);
        ref var bounds = ref MemoryMarshal.GetArrayDataReference(_segments.Bounds);
        ref var values = ref MemoryMarshal.GetArrayDataReference(_segments.Basic);
        var (marks, hasExtra) = (_marks, _hasExtra);
        nint slotMask = (1 << _shift) - 1, count = 0, isOpen = 0;
        Vector256<double> basic = default, extra = default;
        for (var word = 0; word < marks.Length; word++)
        {
            for (var bits = marks[word]; bits != 0; bits &= bits - 1)
            {
                // Each cell ends a segment and begins the next. One with no interruption is overwritten, which needs no branch.
                nint cell = (word << 6) + BitOperations.TrailingZeroCount(bits);
                Unsafe.Add(ref bounds, count).To = (int)cell;
                count += isOpen;
                Unsafe.Add(ref bounds, count).From = (int)cell;
                Unsafe.Add(ref values, count) = basic += Take(ref Unsafe.Add(ref steps, cell), ref Unsafe.Add(ref totals, cell & slotMask));
                var any = basic.AsInt64().ToScalar();
                if (hasExtra)
                {
                    _segments.Extra[count] = extra += Take(ref _extraSteps[cell], ref Totals.ExtraSteps[cell & slotMask]);
                    any |= extra.AsInt64().ToScalar();
                }

                isOpen = any != 0 ? 1 : 0;
            }

            marks[word] = 0;
        }

        _charts.Record(_segments, (int)count);
    }
}

/// <summary>Ranges of cells on the ledger's axis, each with the annual <see cref="LoadLane"/> totals of every load in it.</summary>
internal sealed class Segments(int capacity, bool hasExtra)
{
    public (int From, int To)[] Bounds { get; } = new (int, int)[capacity];
    public Vector256<double>[] Basic { get; } = new Vector256<double>[capacity];
    public Vector256<double>[] Extra { get; } = new Vector256<double>[hasExtra ? capacity : 0];
}
