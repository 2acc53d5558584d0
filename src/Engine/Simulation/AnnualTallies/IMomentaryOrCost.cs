namespace DistRel.Engine.Simulation.AnnualTallies;

/// <summary>
/// Whether a study has momentary interruptions or costs, as a type, so that each hot loop is compiled for just that
/// case.
/// </summary>
internal interface IMomentaryOrCost
{
    static abstract bool IsTallied { get; }
}

internal readonly struct WithMomentaryOrCost : IMomentaryOrCost
{
    public static bool IsTallied => true;
}

internal readonly struct SustainedOnly : IMomentaryOrCost
{
    public static bool IsTallied => false;
}
