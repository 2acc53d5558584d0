using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using DistRel.Engine.Numerics;
using DistRel.Engine.Simulation.Failures;
using DistRel.Engine.Tallies;
using static DistRel.Engine.Numerics.Unchecked;

namespace DistRel.Engine.Simulation.AnnualTallies;

/// <summary>
/// The years that are still open, end to end on one axis of cells. An interruption is noted only at the two ends of its
/// range of slots, as a step up and a step down, so its cost does not depend on how many loads it holds. A sweep sums
/// the steps into load years.
/// </summary>
internal sealed class YearWindow
{
    // Small networks get many years, so that the hot loop is not left every few failures.
    private const int LeastCells = 1024;

    // For each value of a byte, the places of the bits that are set in it, and then the others.
    private static readonly Vector256<int>[] SetBits =
    [
        .. Enumerable
            .Range(0, 256)
            .Select(bits =>
                Vector256.Create<int>([.. Enumerable.Range(0, 8).OrderByDescending(bit => (bits >> bit) & 1)])
            ),
    ];

    private readonly AlignedArray<Vector256<double>> _basic;
    private readonly AlignedArray<Vector256<double>> _extra;

    // The cells that have a step, as flags and then as a list that begins with a spare 0.
    private readonly AlignedArray<byte> _marks;
    private readonly AlignedArray<int> _marked;
    private int _firstSlot;
    private int _markBytes;

    public YearWindow(TallyShape shape, Part[] parts)
    {
        var cells = parts.Max(part => SizeFor(part).Cells);
        MostYears = parts.Max(part => SizeFor(part).Years);
        _basic = new AlignedArray<Vector256<double>>(cells);
        _extra = new AlignedArray<Vector256<double>>(shape.HasMomentaryOrCost ? cells : 0);
        _marks = new AlignedArray<byte>((cells + 31) / 32 * 32);
        _marked = new AlignedArray<int>(1 + cells + 16);
        LoadYears = new LoadYears(cells, shape.HasMomentaryOrCost);
    }

    /// <summary>A year takes two to this power of cells, which is more than the part has slots.</summary>
    public int YearShift { get; private set; }

    /// <summary>A power of two.</summary>
    public int Years { get; private set; }

    /// <summary>The <see cref="Years"/> of the smallest part.</summary>
    public int MostYears { get; }

    public LoadYears LoadYears { get; }
    public Steps Basic
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new Steps(ref _basic[0], ref _marks[0]);
    }
    public Steps Extra
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new Steps(ref _extra[0], ref _marks[0]);
    }

    /// <summary>Gives the window, which must be empty, to a part.</summary>
    public void Begin(Part part)
    {
        (YearShift, Years, var cells) = SizeFor(part);
        _firstSlot = part.Slots.From;
        _markBytes = (cells + 31) / 32 * 32;
        LoadYears.FirstSlot = part.Slots.From;
        LoadYears.SlotMask = (1 << YearShift) - 1;
    }

    /// <summary>What to add to a slot for its cell, in a year that is so many after the window's first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public nint OriginOf(long year) => ((nint)year << YearShift) - _firstSlot;

    /// <summary>Empties the window into its <see cref="LoadYears"/>, and adds its steps to the totals.</summary>
    /// <param name="offset">Added to each load year's first cell.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sweep<TExtras>(ReplicationTotals totals, long offset)
        where TExtras : struct, IMomentaryOrCost
    {
        ref var marked = ref _marked[0];
        ref var end = ref At(ref marked, ListMarks());
        ref var steps = ref _basic[0];
        ref var sums = ref totals.BasicSteps[_firstSlot];
        ref var bounds = ref Unsafe.As<SlotRange, long>(ref LoadYears.Bounds[0]);
        ref var values = ref LoadYears.Basic[0];
        ref var extraSteps = ref _extra[0];
        ref var extraSums = ref totals.ExtraSteps[_firstSlot];
        ref var extraValues = ref LoadYears.Extra[0];
        nint slotMask = LoadYears.SlotMask;
        nint count = LoadYears.Count;
        Vector256<double> basic = default;
        Vector256<double> extra = default;
        for (; Unsafe.IsAddressLessThan(ref marked, ref end); marked = ref At(ref marked, 1))
        {
            // Each cell ends a load year and begins the next. One with no interruption is overwritten, which needs no
            // branch.
            At(ref bounds, count) = Unsafe.As<int, long>(ref marked) + offset;
            var cell = (nint)(uint)At(ref marked, 1);
            At(ref values, count) = basic;
            var any = basic.AsInt64().ToScalar();
            basic += Take(ref At(ref steps, cell), ref At(ref sums, cell & slotMask));
            if (TExtras.IsTallied)
            {
                At(ref extraValues, count) = extra;
                any |= extra.AsInt64().ToScalar();
                extra += Take(ref At(ref extraSteps, cell), ref At(ref extraSums, cell & slotMask));
            }

            count += any != 0 ? 1 : 0;
        }

        LoadYears.Count = (int)count;
    }

    private static (int YearShift, int Years, int Cells) SizeFor(Part part)
    {
        var shift = BitOperations.Log2((uint)part.SlotCount) + 1;
        var years = Math.Max(1, LeastCells >> shift);
        return (shift, years, ((years - 1) << shift) + part.SlotCount + 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Take(ref Vector256<double> step, ref Vector256<double> total)
    {
        var value = step;
        step = default;
        total += value;
        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ListEight(
        ref Vector256<int> setBits,
        ref int marked,
        ref nint count,
        byte bits,
        ref Vector256<int> first
    )
    {
        (At(ref setBits, bits) + first).StoreUnsafe(ref At(ref marked, count));
        count += BitOperations.PopCount(bits);
        first += Vector256.Create(8);
    }

    // Without a branch for each mark, which could not be predicted.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private nint ListMarks()
    {
        if (Avx512F.IsSupported)
            return ListMarksBySixteen();
        ref var setBits = ref First(SetBits);
        ref var marked = ref _marked[1];
        var first = Vector256<int>.Zero;
        nint count = 0;
        foreach (ref var marks in MemoryMarshal.Cast<byte, Vector256<byte>>(_marks.Span[.._markBytes]))
        {
            var bits = marks.ExtractMostSignificantBits();
            marks = default;
            ListEight(ref setBits, ref marked, ref count, (byte)bits, ref first);
            ListEight(ref setBits, ref marked, ref count, (byte)(bits >> 8), ref first);
            ListEight(ref setBits, ref marked, ref count, (byte)(bits >> 16), ref first);
            ListEight(ref setBits, ref marked, ref count, (byte)(bits >> 24), ref first);
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private nint ListMarksBySixteen()
    {
        ref var marked = ref _marked[1];
        var cells = Vector512<int>.Indices;
        nuint count = 0;
        foreach (ref var marks in MemoryMarshal.Cast<byte, Vector128<sbyte>>(_marks.Span[.._markBytes]))
        {
            var flags = marks;
            marks = default;
            var isMarked = Vector512.LessThan(Avx512F.ConvertToVector512Int32(flags), Vector512<int>.Zero);
            Avx512F.Compress(cells, isMarked, cells).StoreUnsafe(ref marked, count);
            count += (uint)BitOperations.PopCount(flags.ExtractMostSignificantBits());
            cells += Vector512.Create(16);
        }

        return (nint)count;
    }

    /// <summary>Four <see cref="LoadSum"/>s of the window, as the changes from each cell to the next.</summary>
    public readonly ref struct Steps(ref Vector256<double> steps, ref byte marks)
    {
        private readonly ref Vector256<double> _steps = ref steps;
        private readonly ref byte _marks = ref marks;

        /// <summary>
        /// For cells of the window, unchecked, and values that are <see cref="InterruptionValues.Exact(double)"/>.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Note(nint from, nint to, Vector256<double> values)
        {
            At(ref _marks, from) = byte.MaxValue;
            At(ref _marks, to) = byte.MaxValue;
            NoteInMarked(from, to, values);
        }

        /// <summary>The same, for cells in which the other four sums have just been noted.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void NoteInMarked(nint from, nint to, Vector256<double> values)
        {
            At(ref _steps, from) += values;
            At(ref _steps, to) -= values;
        }
    }
}
