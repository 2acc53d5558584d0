using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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
/// depends on the repair, or a load that follows a profile. Each pass is a short loop with no branch to mispredict.
/// </summary>
/// <param name="mostQueued">The most interruptions that come at once.</param>
internal sealed class VaryingInterruptions(FailureTable table, Tally tally, YearWindow window, int mostQueued)
{
    private readonly SlotLayout _layout = table.Compiled.Layout;
    private readonly Sector?[] _sectorOf = Array.ConvertAll(table.Compiled.Layout.SectorOf, sector =>
        sector < 0 ? null : table.Compiled.Layout.Sectors[sector]
    );

    // As the table's, but that the first are the repairs of the block's failures.
    private readonly AlignedArray<double> _hours = new(table.HoursOfValues);

    // By place in the queue: the cost of waiting for the repair, and the mean load as a multiple of the average.
    private readonly AlignedArray<double> _waitingCosts = new(mostQueued);
    private readonly AlignedArray<double> _factors = new(mostQueued);

    // The places of those that wait for the repair.
    private readonly AlignedArray<int> _waiting = new(mostQueued + 1);

    /// <param name="queue">An interruption's number, and below it that of its failure.</param>
    /// <param name="origins">For each failure, where its year begins in the window.</param>
    /// <param name="basics">For each failure, what waiting for it adds; then the table's values.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Note(ReadOnlySpan<uint> queue, ReadOnlySpan<Failure> failures, ref nint origins, ref Four basics)
    {
        ref var first = ref MemoryMarshal.GetReference(failures);
        if (tally.Shape.Sectors > 0)
            FindWaitingCosts(queue, ListWaiting(queue), ref first);
        if (!table.HasLoadProfiles)
        {
            NoteAtAverage(queue, ref origins, ref basics);
            return;
        }

        FindFactors(queue, failures);
        NoteScaled(queue, ref first, ref origins, ref basics);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Four WithCost(Four extra, double cost) =>
        extra + (Vector256.Create(cost) & Vector256.Create(0, 0, -1, 0L).AsDouble());

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<int> ListWaiting(ReadOnlySpan<uint> queue)
    {
        ref var interruptions = ref First(table.Interruptions);
        ref var waiting = ref _waiting[0];
        _waitingCosts.Span[..queue.Length].Clear();
        nint count = 0;
        for (var place = 0; place < queue.Length; place++)
        {
            At(ref waiting, count) = place;
            count -= At(ref interruptions, (nint)(queue[place] >> Failure.BlockBits)).RepairMask;
        }

        return _waiting.Span[..(int)count];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindWaitingCosts(ReadOnlySpan<uint> queue, ReadOnlySpan<int> waiting, ref Failure failures)
    {
        ref var interruptions = ref First(table.Interruptions);
        ref var costs = ref _waitingCosts[0];
        var perCostUnit = 1 / _layout.CostUnit;
        var isFinal = !table.HasLoadProfiles;
        foreach (var place in waiting)
        {
            nuint entry = queue[place];
            ref var failure = ref At(ref failures, (nint)(entry % Failure.BlockSize));
            var slots = At(ref interruptions, (nint)(entry >> Failure.BlockBits)).Slots;
            if (At(_sectorOf, slots.From) is not { } sector)
                continue;
            var cost = sector.CostPerKw(failure.Repair) * perCostUnit * At(table.Rows, failure.Row).Level;
            At(ref costs, place) = cost = InterruptionValues.Exact(cost);
            if (isFinal)
                tally.LoneSums[failure.Row * tally.Shape.LoneSums + (int)LoneSum.Cost] += cost * KwOf(slots);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindFactors(ReadOnlySpan<uint> queue, ReadOnlySpan<Failure> failures)
    {
        ref var hours = ref _hours[0];
        for (var i = 0; i < failures.Length; i++)
            At(ref hours, i) = failures[i].Repair;
        ref var first = ref MemoryMarshal.GetReference(failures);
        ref var interruptions = ref First(table.Interruptions);
        ref var profileOf = ref First(_layout.ProfileOf);
        ref var factor = ref _factors[0];
        foreach (nuint entry in queue)
        {
            var failure = (nint)(entry % Failure.BlockSize);
            ref var interruption = ref At(ref interruptions, (nint)(entry >> Failure.BlockBits));
            factor = At(ref profileOf, interruption.Slots.From) is { } profile
                ? profile.FactorOver(At(ref first, failure).Time, At(ref hours, interruption.ValueOf(failure)))
                : 1;
            factor = ref At(ref factor, 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void NoteAtAverage(ReadOnlySpan<uint> queue, ref nint origins, ref Four basics)
    {
        var basicSteps = window.Basic;
        var extraSteps = window.Extra;
        ref var interruptions = ref First(table.Interruptions);
        ref var values = ref First(table.Values);
        ref var cost = ref _waitingCosts[0];
        foreach (nuint entry in queue)
        {
            var failure = (nint)(entry % Failure.BlockSize);
            ref var interruption = ref At(ref interruptions, (nint)(entry >> Failure.BlockBits));
            var from = At(ref origins, failure) + interruption.Slots.From;
            var to = At(ref origins, failure) + interruption.Slots.To;
            var extra = WithCost(At(ref values, interruption.Value).Extra, cost);
            basicSteps.Note(from, to, At(ref basics, interruption.ValueOf(failure)));
            extraSteps.NoteInMarked(from, to, extra);
            cost = ref At(ref cost, 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void NoteScaled(ReadOnlySpan<uint> queue, ref Failure failures, ref nint origins, ref Four basics)
    {
        var basicSteps = window.Basic;
        var extraSteps = window.Extra;
        var hasExtras = tally.Shape.HasMomentaryOrCost;
        ref var interruptions = ref First(table.Interruptions);
        ref var values = ref First(table.Values);
        ref var sizeBefore = ref First(_layout.SizeBefore);
        ref var costs = ref _waitingCosts[0];
        ref var factors = ref _factors[0];
        ref var loneSums = ref Unsafe.As<double, Four>(ref tally.LoneSums[0]);
        nint place = 0;
        foreach (nuint entry in queue)
        {
            var failure = (nint)(entry % Failure.BlockSize);
            ref var interruption = ref At(ref interruptions, (nint)(entry >> Failure.BlockBits));
            nint from = interruption.Slots.From;
            nint to = interruption.Slots.To;
            var (basic, extra) = InterruptionValues.Scaled(
                At(ref basics, interruption.ValueOf(failure)),
                WithCost(At(ref values, interruption.Value).Extra, At(ref costs, place)),
                At(ref factors, place++)
            );
            // In the order of the LoneSums, of which the hours of repair have been counted already.
            var perKw =
                (extra.Pick(2, 2, 2, 3) & Vector256.Create(0, -1, 0, -1L).AsDouble())
                | (basic & Vector256.Create(0, 0, -1, 0L).AsDouble());
            At(ref loneSums, At(ref failures, failure).Row) +=
                perKw * (At(ref sizeBefore, to).Kw - At(ref sizeBefore, from).Kw);
            var origin = At(ref origins, failure);
            basicSteps.Note(origin + from, origin + to, basic);
            if (hasExtras)
                extraSteps.NoteInMarked(origin + from, origin + to, extra);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double KwOf(SlotRange slots) => At(_layout.SizeBefore, slots.To).Kw - At(_layout.SizeBefore, slots.From).Kw;
}
