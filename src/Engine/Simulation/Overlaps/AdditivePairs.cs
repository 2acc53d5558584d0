using System.Runtime.CompilerServices;
using DistRel.Engine.Simulation.AnnualTallies;
using DistRel.Engine.Simulation.Failures;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation.Overlaps;

/// <summary>
/// Records two failures whose effects add up, as their <see cref="EffectExtent"/> tells. A load that the first still
/// has out when the second hits it has one interruption, the first's, until both have let it go.
/// </summary>
internal sealed class AdditivePairs(FailureTable table, InterruptionRecorder recorder)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record(in Failure first, in Failure second)
    {
        var absorbs = false;
        var lengthens = false;
        foreach (var earlier in table.InterruptionsOf(first.Row))
        {
            var left = first.Time + SustainedHours(first, earlier) - second.Time;
            foreach (var later in left > 0 ? table.InterruptionsOf(second.Row) : [])
            {
                if (earlier.Slots.From < later.Slots.To && later.Slots.From < earlier.Slots.To)
                {
                    absorbs = true;
                    lengthens = lengthens || SustainedHours(second, later) > left;
                }
            }
        }

        if (lengthens)
            RecordParts(first, second, isFirst: true);
        else
            recorder.Lone(first);
        if (absorbs)
            RecordParts(second, first, isFirst: false);
        else
            recorder.Lone(second);
    }

    private double SustainedHours(in Failure failure, SlotInterruption interruption) =>
        interruption.RepairMask != 0 ? failure.Repair : table.Values[interruption.Value].Basic[1];

    // An effect's interruptions come in the order of their slots, so each is cut in one pass over the other's.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RecordParts(in Failure failure, in Failure other, bool isFirst)
    {
        foreach (var interruption in table.InterruptionsOf(failure.Row))
        {
            var (from, to) = interruption.Slots;
            var end = failure.Time + SustainedHours(failure, interruption);
            foreach (var cut in table.InterruptionsOf(other.Row))
            {
                var otherEnd = other.Time + SustainedHours(other, cut);
                if (
                    cut.Slots.To <= from
                    || to <= cut.Slots.From
                    || (isFirst ? end <= other.Time || otherEnd <= end : otherEnd <= failure.Time)
                )
                    continue;
                recorder.Part(
                    failure,
                    interruption with
                    {
                        Slots = new SlotRange(from, cut.Slots.From),
                    },
                    failure.Repair
                );
                var shared = new SlotInterruption(
                    new SlotRange(Math.Max(from, cut.Slots.From), from = Math.Min(to, cut.Slots.To)),
                    0,
                    RepairMask: -1
                );
                if (isFirst)
                    recorder.Part(failure, shared, otherEnd - failure.Time);
            }

            recorder.Part(failure, interruption with { Slots = new SlotRange(from, to) }, failure.Repair);
        }
    }
}
