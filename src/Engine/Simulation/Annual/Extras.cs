namespace DistRel.Engine.Simulation.Annual;

/// <summary>Whether a study has momentary interruptions or costs, as a type, so that each hot loop is compiled for just that case.</summary>
internal interface IExtras
{
    static abstract bool Exist { get; }
}

internal readonly struct WithExtras : IExtras
{
    public static bool Exist => true;
}

internal readonly struct NoExtras : IExtras
{
    public static bool Exist => false;
}
