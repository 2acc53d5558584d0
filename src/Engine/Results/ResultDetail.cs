namespace DistRel.Engine.Results;

/// <summary>How much of a result is wanted.</summary>
/// <param name="Listed">How many causes and cut sets to list for each load, if not the usual number.</param>
/// <param name="IsSystemOnly">
/// Leaves out the loads, sectors and components, and all of the feeders but their indices, as a scenario's result does.
/// </param>
/// <param name="IsOfScenario">A sweep judges its scenarios' plausibility together, so this one is not judged alone.</param>
internal sealed record ResultDetail(int? Listed = null, bool IsSystemOnly = false, bool IsOfScenario = false)
{
    public static readonly ResultDetail Usual = new();
    public static readonly ResultDetail SystemOnly = new(IsSystemOnly: true);
}
