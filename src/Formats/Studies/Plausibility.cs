using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Results;
using DistRel.Engine.Rules;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Studies;

/// <summary>Warnings of data that is allowed, but is far more often a slip than the truth.</summary>
internal static class Plausibility
{
    // Some twenty times the worst overhead lines. Very short links get the benefit of the doubt up to one failure in
    // twenty years.
    private const double MostPerKm = 5;
    private const double LeastToMatter = 0.05;

    public static IEnumerable<Problem> Of(CompiledStudy compiled)
    {
        var study = compiled.Study;
        var grid = compiled.Grid;
        static double Rate(Component line) => line.Failure.ActiveRate + line.Failure.PassiveRate;
        var frail = study
            .Components.Where(line =>
                line.LengthKm > 0 && Rate(line) > Math.Max(MostPerKm * line.LengthKm, LeastToMatter)
            )
            .ToList();
        if (frail.MaxBy(Rate) is { } worst)
        {
            yield return new Problem(
                worst.Place,
                $"{Figures.Count(frail.Count, "line")} fail implausibly often for their length, such as '{Words.Shorten(worst.Id)}': {Figures.Of(Rate(worst), 3)} times a year "
                    + $"on {Figures.Of(worst.LengthKm * 1000, 3)} m. Is a rate for each mile or kilometre being applied to each foot or metre?",
                IsWarning: true
            );
        }

        var zones = grid.Zones(new Boundary(BoundaryKind.Protective)).Top;
        var bare = compiled
            .EffectTable.Modes.Where(mode => mode.Kind == FaultKind.Active)
            .Select(mode => grid.Edges[mode.Element])
            .Where(edge =>
                edge.Element is Component { Kind: ComponentKind.Line }
                && zones[edge.To] < grid.SuppliedCount
                && grid.Parent[zones[edge.To]] == 0
            )
            .ToList();
        if (bare is [var first, ..])
        {
            yield return new Problem(
                first.Element.Place,
                $"a feeder has no protection: a fault on {(bare.Count > 1 ? $"any of {bare.Count:N0} lines, such as " : "")}'{Words.Shorten(first.Element.Id)}' trips its source. "
                    + "If there is a breaker, give the first line 'from_device: breaker'",
                IsWarning: true
            );
        }

        if (compiled.EffectTable.Modes.Length == 0)
            yield return new Problem(study.Place, "nothing in this study can fail", IsWarning: true);
    }
}
