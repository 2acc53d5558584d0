using DistRel.Engine.Compilation;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Explaining;

/// <summary>Finds the failure modes that a user names.</summary>
internal sealed class FaultFinder(CompiledStudy study)
{
    /// <summary>Of every component, end device, source and generator.</summary>
    public string[] Ids { get; } =
    [.. Enumerable.Range(0, study.Grid.ElementCount).Select(element => study.Grid.Element(element).Id)];

    /// <summary>The mode's place in the effect table; -1 where the element has no such failures.</summary>
    /// <param name="kind">Active, passive or temporary; null for the first of these that the element has.</param>
    public int ModeOf(string id, string? kind)
    {
        bool IsOfKind(FaultKind own) =>
            own != FaultKind.Maintenance
            && (kind is null || kind.Equals(own.ToString(), StringComparison.OrdinalIgnoreCase));
        var element = Array.IndexOf(Ids, id);
        return Array.FindIndex(study.EffectTable.Modes, mode => mode.Element == element && IsOfKind(mode.Kind));
    }
}
