using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Model;
using DistRel.Engine.Numerics;
using DistRel.Engine.Simulation.Failures;
using DistRel.Engine.Tallies;
using static DistRel.Engine.Numerics.Unchecked;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace DistRel.Engine.Simulation.AnnualTallies;

/// <summary>
/// Notes the queued interruptions of <see cref="LoneFailures"/> where they need more than a look in a table: a cost that
/// depends on the repair, or a load that follows a profile.
/// </summary>
internal sealed class VaryingInterruptions(FailureTable table, Tally tally, YearWindow window)
{
    private readonly SlotLayout _layout = table.Compiled.Layout;
    private readonly Sector?[] _sectorOf = Array.ConvertAll(table.Compiled.Layout.SectorOf, sector =>
        sector < 0 ? null : table.Compiled.Layout.Sectors[sector]
    );

    /// <param name="queue">An interruption's number, and below it that of its failure.</param>
    /// <param name="origins">For each failure, where its year begins in the window.</param>
    /// <param name="basics">For each failure, what waiting for it adds; then the table's values.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Note(
        ReadOnlySpan<uint> queue,
        ReadOnlySpan<Failure> failures,
        AlignedArray<nint> origins,
        AlignedArray<Four> basics
    )
    {
        var basicSteps = window.Basic;
        var extraSteps = window.Extra;
        var hasExtras = tally.Shape.HasMomentaryOrCost;
        var hasProfiles = table.HasLoadProfiles;
        var perCostUnit = 1 / _layout.CostUnit;
        nint sumsInRow = tally.Shape.LoneSums;
        ref var loneSums = ref tally.LoneSums[0];
        foreach (nuint entry in queue)
        {
            var number = (nint)(entry % Failure.BlockSize);
            ref readonly var failure = ref failures[(int)number];
            ref var interruption = ref At(table.Interruptions, (nint)(entry >> Failure.BlockBits));
            var (from, to) = interruption.Slots;
            var basic = basics[interruption.Value + (number & interruption.RepairMask)];
            var extra = At(table.Values, interruption.Value).Extra;
            var hours = At(table.HoursOfValues, interruption.Value);
            var kw = At(_layout.SizeBefore, to).Kw - At(_layout.SizeBefore, from).Kw;
            ref var sums = ref At(ref loneSums, sumsInRow * failure.Row);
            if (interruption.RepairMask != 0)
            {
                hours = failure.Repair;
                var cost = (At(_sectorOf, from)?.CostPerKw(hours) ?? 0) * perCostUnit;
                extra = InterruptionValues.Exact(Vector256.Create(0, 0, cost * At(table.Rows, failure.Row).Level, 0));
                if (!hasProfiles)
                    At(ref sums, (int)LoneSum.Cost) += extra[2] * kw;
            }

            if (hasProfiles)
            {
                if (At(_layout.ProfileOf, from) is { } profile)
                    (basic, extra) = InterruptionValues.Scaled(basic, extra, profile.FactorOver(failure.Time, hours));
                At(ref sums, (int)LoneSum.Cost) += extra[2] * kw;
                At(ref sums, (int)LoneSum.Kwh) += basic[2] * kw;
                At(ref sums, (int)LoneSum.MomentaryCost) += extra[3] * kw;
            }

            var origin = origins[number];
            basicSteps.Note(origin + from, origin + to, basic);
            if (hasExtras)
                extraSteps.Note(origin + from, origin + to, extra);
        }
    }
}
