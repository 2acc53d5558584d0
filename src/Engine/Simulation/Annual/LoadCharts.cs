using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Numerics;
using DistRel.Engine.Tallies;
using static DistRel.Engine.Numerics.Unchecked;

namespace DistRel.Engine.Simulation.Annual;

/// <summary>
/// Counts segments in the loads' histograms. Their bins are worked out first, so that the loops that count hold nothing else
/// and can wait for many cache misses at once.
/// </summary>
internal sealed class LoadCharts(Tally tally, Segments segments)
{
    /// <summary>The bins of a segment's first four charts. Another loop asks for them, whose other work hides the division.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> BinsOf(Vector256<double> year)
    {
        var interruptions = year.Everywhere(0);
        var divisor = Vector256.ConditionalSelect(Vector256.Create(0, 0, -1, 0L).AsDouble(), interruptions, Vector256<double>.One);
        return Bins.Of(Bins.Ratio(year.Pick(0, 1, 1, 2), divisor)).AsDouble();
    }

    /// <summary>For segments whose basic values have given way to their <see cref="BinsOf"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record()
    {
        Count(segments.Basic, LoadChart.Interruptions, tally.Shape.EnergyVaries ? 4 : 3);
        if (!tally.Shape.HasMomentaryOrCost)
            return;
        ref var others = ref segments.Basic[0];
        foreach (ref var year in segments.Extra.Span[..segments.Count])
        {
            var costs = year.Everywhere(2) + year.Everywhere(3);
            (others, year) = (Bins.Of(costs).AsDouble(), Bins.Of(year).AsDouble());
            others = ref At(ref others, 1);
        }

        Count(segments.Extra, LoadChart.Operations, 4);
        Count(segments.Basic, LoadChart.Cost, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CountRange(short[] row, nint from, nint to)
    {
        At(row, from)++;
        At(row, to)--;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Count(Aligned<Vector256<double>> bins, LoadChart first, int charts)
    {
        var firstRow = (int)first * Bins.Count;
        ref var rows = ref tally.LoadCharts.Cells[firstRow];
        for (nint i = 0; (i = CountInCells(ref rows, ref Unsafe.As<Vector256<double>, long>(ref bins[i]), charts, i)) < segments.Count; i++)
        {
            int from = segments.Bounds[i].From & segments.SlotMask, to = segments.Bounds[i].To & segments.SlotMask;
            for (var chart = 0; chart < charts; chart++)
            {
                var row = firstRow + chart * Bins.Count + (int)bins[i].AsInt64()[chart];
                if (tally.LoadCharts.Cells[row] is { } cells)
                    CountRange(cells, from, to);
                else
                    tally.LoadCharts.AddRange(row, from, to);
            }
        }
    }

    // Stops at a segment one of whose rows has no cells. With no call in the loop, all of its variables stay in registers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private nint CountInCells(ref short[]? rows, ref long bins, int charts, nint i)
    {
        ref var bounds = ref segments.Bounds[0];
        for (nint count = segments.Count, mask = segments.SlotMask; i < count; i++, bins = ref At(ref bins, 4))
        {
            nint from = At(ref bounds, i).From & mask, to = At(ref bounds, i).To & mask;
            if (At(ref rows, (nint)bins) is not { } first)
                break;
            if (charts > 1)
            {
                if (At(ref rows, (nint)At(ref bins, 1) + Bins.Count) is not { } second
                    || At(ref rows, (nint)At(ref bins, 2) + 2 * Bins.Count) is not { } third)
                    break;
                if (charts > 3)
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
