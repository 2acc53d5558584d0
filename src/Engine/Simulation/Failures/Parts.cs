using DistRel.Engine.Compilation;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation.Failures;

/// <summary>Whole areas and whole feeders, whose slots are neighbours. Its failures interrupt no other load.</summary>
/// <param name="Modes">By their places in the effect table, in rising order.</param>
internal sealed record Part(int Number, SlotRange Slots, int FirstFeeder, int EndFeeder, int[] Modes)
{
    public int SlotCount => Slots.To - Slots.From;
}

/// <summary>
/// Cuts a large study into parts that are independent, given the weather. Each is simulated for a whole batch while its
/// tables and histograms are in the processor's cache, and the system's years are added up afterwards.
/// </summary>
internal static class Parts
{
    /// <summary>So many slots stay in the second cache with their histograms, and fit in 256 cells a year.</summary>
    public const int UsualSlots = 255;

    /// <param name="mostSlots">Neighbouring areas share a part as long as they have no more.</param>
    public static Part[] Of(CompiledStudy study, int mostSlots)
    {
        var grid = study.Grid;
        var layout = study.Layout;
        var lastSlotOfArea = new Dictionary<int, int>();
        var areaOfSlot = new int[layout.SlotCount];
        foreach (var (load, (node, _)) in grid.LoadsAt.All.Index())
            areaOfSlot[layout.SlotOf[load]] = grid.Area[node];
        foreach (var (slot, area) in areaOfSlot.Index())
            lastSlotOfArea[area] = slot;

        // A part can end where no area and no feeder goes on.
        List<int> ends = [0];
        var reach = 0;
        for (var slot = 0; slot < layout.SlotCount; slot++)
        {
            reach = Math.Max(reach, lastSlotOfArea[areaOfSlot[slot]]);
            if (reach > slot || (slot + 1 < layout.SlotCount && layout.FeederOf[slot + 1] == layout.FeederOf[slot]))
                continue;
            if (ends.Count > 1 && slot + 1 - ends[^2] <= mostSlots)
                ends.RemoveAt(ends.Count - 1);
            ends.Add(slot + 1);
        }

        int PartOf(int area) =>
            ends.BinarySearch(lastSlotOfArea.GetValueOrDefault(area)) is var found && found >= 0 ? found : ~found - 1;
        var modes = study
            .EffectTable.Modes.Index()
            .ToLookup(mode => PartOf(grid.AreaOf(mode.Item.Element)), mode => mode.Index);
        Part PartUpTo(int end, int number) =>
            new(
                number,
                new SlotRange(ends[number], end),
                layout.FeederOf[ends[number]],
                layout.FeederOf[end - 1] + 1,
                [.. modes[number]]
            );
        return [.. ends.Skip(1).Select(PartUpTo)];
    }
}
