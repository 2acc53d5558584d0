using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation;

/// <summary>One failure as drawn: when, with which effect, and how long its repair takes. Any further chance derives from its seed.</summary>
internal struct Failure
{
    public double Time;
    public double Repair;
    public ulong Seed;
    public int Row;
}

/// <summary>One effect of one failure mode, as the hot loop reads it.</summary>
internal struct Row
{
    /// <summary>Random bits above this pick a later effect of the same mode.</summary>
    public ulong Threshold;

    /// <summary>The mean of an exponential repair, 0 for none, and -1 for one that is drawn another way.</summary>
    public double MeanRepair;

    /// <summary>The time of the last stage; infinite for an effect that has no fixed pieces and so leaves the hot loop.</summary>
    public double Span;

    public double Level;

    /// <summary>Failures in different areas cannot affect each other. Areas are numbered from 0 here.</summary>
    public int Area;

    public int FirstPiece;
    public int EndPiece;
}

/// <summary>
/// What a lone failure adds to a range of slots: one of the model's <see cref="SimulationModel.Values"/>, or, where the mask is
/// set, those of its repair.
/// </summary>
internal readonly record struct Piece(SlotRange Slots, int Value, int RepairMask);
