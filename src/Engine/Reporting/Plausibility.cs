using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Results;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Reporting;

/// <summary>Warnings of data that is allowed, but is far more often a slip than the truth.</summary>
internal static class Plausibility
{
    // Some twenty times the rate of the worst overhead lines.
    private const double MostPerKm = 5;

    // Very short links get the benefit of the doubt up to one failure in twenty years.
    private const double LeastToMatter = 0.05;

    public static IEnumerable<Problem> Of(CompiledStudy compiled)
    {
        if (FrailLines(compiled.Study) is { } frail)
            yield return frail;
        if (UnprotectedLines(compiled) is { } unprotected)
            yield return unprotected;
        if (compiled.EffectTable.Modes.Length == 0)
            yield return new Problem(compiled.Study.Place, "nothing in this study can fail", IsWarning: true);
    }

    private static double RateOf(Component line) => line.Failure.ActiveRate + line.Failure.PassiveRate;

    private static Problem? FrailLines(Study study)
    {
        bool IsFrail(Component line) =>
            line.LengthKm > 0 && RateOf(line) > Math.Max(MostPerKm * line.LengthKm, LeastToMatter);
        var frail = study.Components.Where(IsFrail).ToList();
        if (frail.MaxBy(RateOf) is not { } worst)
            return null;
        var message =
            $"{Figures.Count(frail.Count, "line")} fail implausibly often for their length, "
            + $"such as '{Problem.Shorten(worst.Id)}': {Figures.Of(RateOf(worst), 3)} times a year "
            + $"on {Figures.Of(worst.LengthKm * 1000, 3)} m. "
            + "Is a rate for each mile or kilometre being applied to each foot or metre?";
        return new Problem(worst.Place, message, IsWarning: true);
    }

    private static Problem? UnprotectedLines(CompiledStudy compiled)
    {
        var grid = compiled.Grid;
        var zones = grid.Zones(new Boundary(BoundaryKind.Protective)).Top;
        bool IsInZoneOfSource(Edge edge) => zones[edge.To] < grid.SuppliedCount && grid.Parent[zones[edge.To]] == 0;
        var faulting = compiled
            .EffectTable.Modes.Where(mode => mode.Kind == FaultKind.Active)
            .Select(mode => grid.Edges[mode.Element]);
        var bare = faulting
            .Where(edge => edge.Element is Component { Kind: ComponentKind.Line } && IsInZoneOfSource(edge))
            .ToList();
        if (bare.Count == 0)
            return null;
        var first = bare[0].Element;
        var others = bare.Count > 1 ? $"any of {bare.Count:N0} lines, such as " : "";
        var message =
            $"a feeder has no protection: a fault on {others}'{Problem.Shorten(first.Id)}' trips its source. "
            + "If there is a breaker, give the first line 'from_device: breaker'";
        return new Problem(first.Place, message, IsWarning: true);
    }
}
