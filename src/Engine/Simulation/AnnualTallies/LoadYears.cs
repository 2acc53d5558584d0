using System.Runtime.Intrinsics;
using DistRel.Engine.Numerics;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation.AnnualTallies;

/// <summary>
/// Neighbouring loads whose year was the same, each with the annual totals of every load in it. They come in the order
/// of the <see cref="YearWindow"/>'s cells, and gather here until there are enough to count in a burst.
/// </summary>
/// <param name="mostAtOnce">How many one sweep can add.</param>
internal sealed class LoadYears(int mostAtOnce, bool hasExtras)
{
    /// <summary>
    /// Long enough that a loop's one mispredicted branch does not matter, and short enough to stay in the nearest
    /// cache.
    /// </summary>
    public const int Burst = 512;

    /// <summary>So many may be read and written beyond the last, by loops that take eight at a time.</summary>
    public const int Overrun = 7;

    public int Count { get; set; }

    /// <summary>
    /// Cells, whose bits in this mask are a slot, less <see cref="FirstSlot"/>. The other bits of a load year's first cell tell its year from the
    /// others here.
    /// </summary>
    public int SlotMask { get; set; }

    /// <summary>That of the part in progress.</summary>
    public int FirstSlot { get; set; }

    public AlignedArray<SlotRange> Bounds { get; } = new(Burst + mostAtOnce + Overrun);
    public AlignedArray<Vector256<double>> Basic { get; } = new(Burst + mostAtOnce + Overrun);
    public AlignedArray<Vector256<double>> Extra { get; } = new(hasExtras ? Burst + mostAtOnce + Overrun : 0);
}
