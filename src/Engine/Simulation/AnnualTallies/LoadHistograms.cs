using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Numerics;
using DistRel.Engine.Tallies;
using static DistRel.Engine.Numerics.Unchecked;

namespace DistRel.Engine.Simulation.AnnualTallies;

/// <summary>
/// Counts load years in the loads' histograms. Their bins and columns are worked out first, several at a time, so that
/// the loops that count hold nothing else and can wait for many cache misses at once.
/// </summary>
internal sealed class LoadHistograms(Tally tally, LoadYears loadYears, bool canBeMomentary)
{
    // For each load year, its bins in up to four histograms.
    private readonly AlignedArray<Vector256<long>> _bins = new(loadYears.Basic.Span.Length);

    /// <summary>Leaves the load years' bounds changed, so it is the last to read them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record()
    {
        TurnBoundsIntoColumns();
        FindBasicBins();
        Count(LoadHistogram.Interruptions, tally.Shape.EnergyVaries ? 4 : 3);
        if (!tally.Shape.HasMomentaryOrCost)
            return;
        if (canBeMomentary)
        {
            FindExtraBins(addsCosts: false);
            Count(LoadHistogram.Operations, 4);
        }

        FindExtraBins(addsCosts: true);
        Count(LoadHistogram.Cost, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CountRange(short[] row, nint from, nint to)
    {
        At(row, from)++;
        At(row, to)--;
    }

    // The last vector may reach beyond the load years, where it does no harm.
    private Span<Vector512<double>> InPairs(AlignedArray<Vector256<double>> values) =>
        MemoryMarshal.Cast<Vector256<double>, Vector512<double>>(values.Span[..(loadYears.Count + 1)]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TurnBoundsIntoColumns()
    {
        var mask = Vector512.Create(loadYears.SlotMask);
        var firstColumn = Vector512.Create(loadYears.FirstSlot - tally.FirstSlot);
        var bounds = loadYears.Bounds.Span[..(loadYears.Count + LoadYears.Overrun)];
        foreach (ref var cells in MemoryMarshal.Cast<SlotRange, Vector512<int>>(bounds))
            cells = (cells & mask) + firstColumn;
    }

    // Of the interruptions, their hours, their mean duration and their energy.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindBasicBins()
    {
        var isDuration = Vector512.Create(0, 0, -1, 0, 0, 0, -1, 0L).AsDouble();
        ref var bins = ref Unsafe.As<Vector256<long>, Vector512<long>>(ref _bins[0]);
        foreach (var years in InPairs(loadYears.Basic))
        {
            var divisors = Vector512.MaxNative(years.PickInEach(0, 0, 0, 0) & isDuration, Vector512<double>.One);
            bins = Bins.Of(years.PickInEach(0, 1, 1, 2) / divisors);
            bins = ref At(ref bins, 1);
        }
    }

    // Of the four further sums, or of the two costs together.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindExtraBins(bool addsCosts)
    {
        ref var bins = ref Unsafe.As<Vector256<long>, Vector512<long>>(ref _bins[0]);
        foreach (var years in InPairs(loadYears.Extra))
        {
            bins = Bins.Of(addsCosts ? years.PickInEach(2, 2, 2, 2) + years.PickInEach(3, 3, 3, 3) : years);
            bins = ref At(ref bins, 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(LoadHistogram first, int histograms)
    {
        var firstRow = (int)first * Bins.Count;
        for (var i = 0; (i = CountInCells(firstRow, histograms, i)) < loadYears.Count; i++)
        {
            for (var kind = 0; kind < histograms; kind++)
            {
                var row = firstRow + kind * Bins.Count + (int)_bins[i][kind];
                if (tally.LoadHistograms.Cells[row] is { } cells)
                    CountRange(cells, loadYears.Bounds[i].From, loadYears.Bounds[i].To);
                else
                    tally.LoadHistograms.AddRange(row, loadYears.Bounds[i].From, loadYears.Bounds[i].To);
            }
        }
    }

    // Stops at a load year one of whose rows has no cells. Each number of histograms has a loop of its own, and with no
    // call in it all of its variables stay in registers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int CountInCells(int firstRow, int histograms, int first)
    {
        ref var rows = ref tally.LoadHistograms.Cells[firstRow];
        var columns = loadYears.Bounds.Span[first..loadYears.Count];
        ref var bins = ref Unsafe.As<Vector256<long>, long>(ref _bins[first]);
        return first
            + histograms switch
            {
                1 => CountInCells(ref rows, ref bins, columns, 1),
                3 => CountInCells(ref rows, ref bins, columns, 3),
                _ => CountInCells(ref rows, ref bins, columns, 4),
            };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountInCells(ref short[]? rows, ref long bins, Span<SlotRange> columns, int histograms)
    {
        ref var first = ref MemoryMarshal.GetReference(columns);
        ref var end = ref At(ref first, columns.Length);
        ref var range = ref first;
        for (; Unsafe.IsAddressLessThan(ref range, ref end); range = ref At(ref range, 1), bins = ref At(ref bins, 4))
        {
            nint from = (nint)(uint)range.From;
            nint to = (nint)(uint)range.To;
            if (At(ref rows, (nint)bins) is not { } firstCells)
                break;
            if (histograms > 1)
            {
                if (
                    At(ref rows, (nint)At(ref bins, 1) + Bins.Count) is not { } second
                    || At(ref rows, (nint)At(ref bins, 2) + 2 * Bins.Count) is not { } third
                )
                    break;
                if (histograms > 3)
                {
                    if (At(ref rows, (nint)At(ref bins, 3) + 3 * Bins.Count) is not { } fourth)
                        break;
                    CountRange(fourth, from, to);
                }

                CountRange(second, from, to);
                CountRange(third, from, to);
            }

            CountRange(firstCells, from, to);
        }

        return (int)(Unsafe.ByteOffset(ref first, ref range) / Unsafe.SizeOf<SlotRange>());
    }
}
