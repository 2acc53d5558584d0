using DistRel.Engine.Compilation;
using DistRel.Engine.Results;
using DistRel.Engine.Rules;
using DistRel.Formats.Documents;

namespace DistRel.Cli.Terminal;

/// <summary>What a study holds, in a few lines.</summary>
internal static class StudySummary
{
    public static void Show(TextWriter output, CompiledStudy study)
    {
        foreach (var (label, value) in Lines(study).Where(line => line.Value.Length > 0))
            output.WriteLine($"  {label.PadRight(12)}{Words.Printable(value)}");
    }

    private static IEnumerable<(string Label, string Value)> Lines(CompiledStudy compiled)
    {
        var study = compiled.Study;
        var grid = compiled.Grid;
        var layout = compiled.Layout;
        var size = layout.GroupSizes[compiled.Shape.System];
        var kinds = grid
            .Edges.Where(edge => !edge.IsSource)
            .CountBy(edge => edge.Element.Cause)
            .Select(kind => Figures.Count(kind.Value, kind.Key));
        var chords = grid.ChordEnds.All.Select(end => grid.Edges[end.Edge]).Distinct().ToLookup(edge => edge.IsTie);
        var rates = compiled
            .EffectTable.Modes.GroupBy(mode => mode.Kind)
            .OrderBy(modes => modes.Key)
            .Select(modes =>
                $"{Figures.Of(modes.Sum(mode => mode.MeanRate(study.Weather)))} {(modes.Key == FaultKind.Maintenance ? "planned" : modes.Key.ToString().ToLowerInvariant())}"
            );
        yield return (
            "Supply",
            Figures.Count(study.Sources.Count, "source")
                + (study.Generators.Count > 0 ? $", {Figures.Count(study.Generators.Count, "generator")}" : "")
        );
        yield return ("Components", string.Join(", ", kinds));
        yield return ("Length", study.Components.Sum(c => c.LengthKm) is > 0 and var km ? $"{km:#,0.###} km" : "");
        yield return (
            "Layout",
            $"{Figures.Count(grid.NodeNames.Count(name => name is not null), "node")}, {(chords[false].Any() ? Figures.Count(chords[false].Count(), "closed loop") : "radial")}, {Figures.Count(chords[true].Count(), "normally open point")}"
        );
        yield return (
            "Loads",
            $"{study.Loads.Count:N0} on {Figures.Count(layout.FeederNames.Count, "feeder")}, with {Figures.Count(size.Customers, "customer")} and {size.Kw:#,0.#} kW"
        );
        yield return ("Sectors", string.Join(", ", layout.SectorNames));
        yield return (
            "Failures",
            compiled.EffectTable.Modes.Length == 0 ? "none" : $"{string.Join(", ", rates)}, a year"
        );
    }
}
