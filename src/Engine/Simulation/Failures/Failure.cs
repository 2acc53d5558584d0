using System.Runtime.CompilerServices;
using DistRel.Engine.Model;
using DistRel.Engine.Numerics;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation.Failures;

/// <summary>
/// One failure as drawn: when, with which effect, and how long its repair takes. Any further chance derives from its
/// seed.
/// </summary>
internal struct Failure
{
    /// <summary>Failures are drawn and tallied in blocks of two to this power.</summary>
    public const int BlockBits = 7;

    public const int BlockSize = 1 << BlockBits;

    public double Time;
    public double Repair;
    public ulong Seed;

    /// <summary>Its effect, by its place in <see cref="FailureTable.Rows"/>.</summary>
    public int Row;

    /// <summary>
    /// How long an action takes after this failure: one draw, however often and for whichever loads it is asked.
    /// </summary>
    public readonly double HoursOf(TimeDistribution time) =>
        time.IsFixed
            ? time.Mean
            : TimeDraws.Draw(RandomStream.Derive(Seed, BitConverter.DoubleToInt64Bits(time.Mean)), time);
}

/// <summary>One effect of one failure mode, as the hot loop reads it.</summary>
internal struct EffectRow
{
    /// <summary>Random bits above this pick a later effect of the same mode.</summary>
    public ulong Threshold;

    /// <summary>The mean of an exponential repair, 0 for none, and -1 for one that is drawn another way.</summary>
    public double MeanRepair;

    /// <summary>
    /// The time of the last stage; infinite for an effect that has no fixed interruptions and so leaves the hot loop.
    /// </summary>
    public double Span;

    public double Level;

    /// <summary>Failures in different areas cannot affect each other. Areas are numbered from 0 here.</summary>
    public int Area;

    public int FirstInterruption;
    public int EndInterruption;

    /// <summary>The first row with the same effect, which short circuits in one section share.</summary>
    public int FirstAlike;
}

/// <summary>
/// What a lone failure adds to a range of slots: one of the table's <see cref="FailureTable.Values"/>, or, where the
/// mask is set, those of its repair.
/// </summary>
internal readonly record struct SlotInterruption(SlotRange Slots, int Value, int RepairMask)
{
    /// <summary>Its place among values that begin with the repairs of a block, for the failure of that number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public nint ValueOf(nint failure) => Value + (failure & RepairMask);
}
