using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Numerics;
using DistRel.Engine.Tallies;
using static DistRel.Engine.Numerics.Unchecked;

namespace DistRel.Engine.Simulation.AnnualTallies;

/// <summary>
/// Counts load years in the loads' histograms. Their bins are worked out first, so that the loops that count hold
/// nothing else and can wait for many cache misses at once.
/// </summary>
internal sealed class LoadHistograms(Tally tally, LoadYears loadYears, bool canBeMomentary)
{
    // For each load year, its bins in up to four histograms.
    private readonly AlignedArray<Vector256<double>> _bins = new(loadYears.Basic.Span.Length);

    private int FirstColumn => loadYears.FirstSlot - tally.FirstSlot;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record()
    {
        FindBasicBins();
        Count(LoadHistogram.Interruptions, tally.Shape.EnergyVaries ? 4 : 3);
        if (!tally.Shape.HasMomentaryOrCost)
            return;
        var extras = loadYears.Extra.Span[..loadYears.Count];
        if (canBeMomentary)
        {
            for (var i = 0; i < extras.Length; i++)
                _bins[i] = Bins.Of(extras[i]).AsDouble();
            Count(LoadHistogram.Operations, 4);
        }

        for (var i = 0; i < extras.Length; i++)
            _bins[i] = Bins.Of(extras[i].Everywhere(2) + extras[i].Everywhere(3)).AsDouble();
        Count(LoadHistogram.Cost, 1);
    }

    // Of the interruptions, their hours, their mean duration and their energy.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindBasicBins()
    {
        var isDuration = Vector256.Create(0, 0, -1, 0L).AsDouble();
        ref var bins = ref _bins[0];
        foreach (var year in loadYears.Basic.Span[..loadYears.Count])
        {
            var divisor = Vector256.ConditionalSelect(isDuration, year.Everywhere(0), Vector256<double>.One);
            bins = Bins.Of(Bins.Ratio(year.Pick(0, 1, 1, 2), divisor)).AsDouble();
            bins = ref At(ref bins, 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CountRange(short[] row, nint from, nint to)
    {
        At(row, from)++;
        At(row, to)--;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(LoadHistogram first, int histograms)
    {
        var bins = _bins;
        var firstRow = (int)first * Bins.Count;
        ref var rows = ref tally.LoadHistograms.Cells[firstRow];
        for (
            nint i = 0;
            (i = CountInCells(ref rows, ref Unsafe.As<Vector256<double>, long>(ref bins[i]), histograms, i))
                < loadYears.Count;
            i++
        )
        {
            var from = FirstColumn + (loadYears.Bounds[i].From & loadYears.SlotMask);
            var to = FirstColumn + (loadYears.Bounds[i].To & loadYears.SlotMask);
            for (var histogramKind = 0; histogramKind < histograms; histogramKind++)
            {
                var row = firstRow + histogramKind * Bins.Count + (int)bins[i].AsInt64()[histogramKind];
                if (tally.LoadHistograms.Cells[row] is { } cells)
                    CountRange(cells, from, to);
                else
                    tally.LoadHistograms.AddRange(row, from, to);
            }
        }
    }

    // Stops at a load year one of whose rows has no cells. With no call in the loop, all of its variables stay in
    // registers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private nint CountInCells(ref short[]? rows, ref long bins, int histograms, nint i)
    {
        ref var bounds = ref loadYears.Bounds[0];
        nint firstSlot = FirstColumn;
        for (nint count = loadYears.Count, mask = loadYears.SlotMask; i < count; i++, bins = ref At(ref bins, 4))
        {
            var from = firstSlot + (At(ref bounds, i).From & mask);
            var to = firstSlot + (At(ref bounds, i).To & mask);
            if (At(ref rows, (nint)bins) is not { } first)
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

            CountRange(first, from, to);
        }

        return i;
    }
}
