using DistRel.Engine.Compilation;
using DistRel.Engine.Network;
using DistRel.Engine.Results;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Reporting;

/// <summary>What a study holds, in a few lines.</summary>
internal static class StudyFacts
{
    /// <summary>A value is empty where there is nothing to say.</summary>
    public static IEnumerable<(string Label, string Value)> Of(CompiledStudy compiled)
    {
        var study = compiled.Study;
        var generators = study.Generators.Count > 0 ? $", {Figures.Count(study.Generators.Count, "generator")}" : "";
        yield return ("Supply", Figures.Count(study.Sources.Count, "source") + generators);
        var kinds = compiled.Grid.Edges.Where(edge => !edge.IsSource).CountBy(edge => edge.Element.Cause);
        yield return ("Components", string.Join(", ", kinds.Select(kind => Figures.Count(kind.Value, kind.Key))));
        var km = study.Components.Sum(component => component.LengthKm);
        yield return ("Length", km > 0 ? $"{km:#,0.###} km" : "");
        yield return ("Layout", Layout(compiled.Grid));
        yield return ("Loads", Loads(compiled));
        yield return ("Sectors", string.Join(", ", compiled.Layout.SectorNames));
        yield return ("Failures", Failures(compiled));
    }

    private static string Layout(Grid grid)
    {
        var chords = grid.ChordEnds.All.Select(end => grid.Edges[end.Edge]).Distinct().ToList();
        var loops = chords.Count(chord => !chord.IsTie);
        var nodes = Figures.Count(grid.NodeNames.Count(name => name is not null), "node");
        var shape = loops > 0 ? Figures.Count(loops, "closed loop") : "radial";
        return $"{nodes}, {shape}, {Figures.Count(chords.Count - loops, "normally open point")}";
    }

    private static string Loads(CompiledStudy compiled)
    {
        var size = compiled.Layout.GroupSizes[compiled.Shape.System];
        return $"{compiled.Study.Loads.Count:N0} on {Figures.Count(compiled.Layout.FeederNames.Count, "feeder")}, "
            + $"with {Figures.Count(size.Customers, "customer")} and {size.Kw:#,0.#} kW";
    }

    private static string Failures(CompiledStudy compiled)
    {
        var rates = new List<string>();
        foreach (var modes in compiled.EffectTable.Modes.GroupBy(mode => mode.Kind).OrderBy(modes => modes.Key))
        {
            var kind = modes.Key == FaultKind.Maintenance ? "planned" : modes.Key.ToString().ToLowerInvariant();
            rates.Add($"{Figures.Of(modes.Sum(mode => mode.MeanRate(compiled.Study.Weather)))} {kind}");
        }

        return rates.Count == 0 ? "none" : $"{string.Join(", ", rates)}, a year";
    }
}
