using DistRel.Engine.Results;
using DistRel.Formats.Results;

namespace DistRel.Cli.Terminal;

/// <summary>The ranges from a study's uncertain inputs, and its measured years, as tables of their own.</summary>
internal static class RangeView
{
    private const int MostInputs = 8;
    private const int MostRows = 30;

    private static readonly string[] Keys = ["saifi", "saidi", "caidi", "maifi", "eens", "ecost"];

    public static void Show(Streams streams, StudyResult result)
    {
        ShowMeasured(streams, result);
        var system = result.System.Indices;
        var keys = Array.FindAll(Keys, key => system[key].InputRange is (_, > 0));
        if (keys.Length == 0)
            return;
        var ranges = new TextTable("Uncertain inputs", "Mean", "95% range from the inputs", "Unit ");
        foreach (var key in keys)
            ranges.Add(
                IndexNames.Label(key),
                Figures.Of(system[key].Mean, 4),
                Figures.Range(system[key]),
                IndexNames.Unit(key)
            );
        ranges.Show(streams);
        keys = [.. keys.Except(["caidi"])];
        ShowRanking(streams, result.InputEffects, keys);
        if (result.Scenarios.Count > 1)
            ShowScenarios(streams, result.Scenarios, keys);
        if (result.Years is not null)
            streams.Out.WriteLine("A ± is only the simulation's noise. More years narrow it, but not these ranges.");
    }

    private static void ShowRanking(Streams streams, IReadOnlyList<InputEffect> effects, string[] keys)
    {
        var table = new TextTable(["Share of the doubt", .. keys.Select(key => $"in {IndexNames.Label(key)}")]);
        var largest = effects.OrderByDescending(effect =>
            effect.Swings.Values.Select(swing => swing.Share).DefaultIfEmpty().Max()
        );
        foreach (var (name, swings) in effects.Intersect(largest.Take(MostInputs)))
            table.Add([name, .. keys.Select(key => Figures.Percent(swings.GetValueOrDefault(key).Share))]);
        table.Show(streams);
        if (effects.Count > MostInputs)
            streams.Out.WriteLine(
                $"The {MostInputs} of {effects.Count:N0} inputs that matter most; --out writes them all."
            );
    }

    private static void ShowScenarios(Streams streams, IReadOnlyList<ScenarioResult> scenarios, string[] keys)
    {
        var isPriced = scenarios.Any(scenario => scenario.ChanceItPays is not null);
        string[] header = ["Range of the difference", .. keys.Select(IndexNames.Label)];
        var table = new TextTable(isPriced ? [.. header, "Net benefit", "Chance it pays"] : header);
        foreach (var scenario in scenarios.Skip(1).Take(MostRows))
        {
            string[] cells = [scenario.Label.Name, .. keys.Select(key => Figures.Range(scenario.Difference[key]))];
            table.Add(
                isPriced ? [.. cells, Figures.Range(scenario.NetBenefit), Figures.Chance(scenario.ChanceItPays)] : cells
            );
        }

        table.Show(streams);
        if (scenarios.Count > MostRows + 1)
            streams.Out.WriteLine($"{scenarios.Count - MostRows - 1:N0} more are in what --out writes.");
    }

    // The system's years, or the feeders' where those are all that was measured.
    private static void ShowMeasured(Streams streams, StudyResult result)
    {
        var placed = result.Measured.Where(each => each.ShareAbove is not null).ToList();
        var shown = placed.Exists(each => each.Feeder is null) ? placed.FindAll(each => each.Feeder is null) : placed;
        if (shown.Count == 0)
            return;
        var table = new TextTable("Measured", "SAIFI", "Simulated years above it", "SAIDI", "Simulated years above it");
        foreach (var year in shown.GroupBy(each => $"{each.Feeder} {each.Year}".Trim()).TakeLast(MostRows))
        {
            string[] Cells(string key) =>
                year.FirstOrDefault(each => each.Index == key) is { } found
                    ? [Figures.Of(found.Value, 4), Figures.Chance(found.ShareAbove)]
                    : ["", ""];
            table.Add([year.Key.Length > 0 ? year.Key : "system", .. Cells("saifi"), .. Cells("saidi")]);
        }

        table.Show(streams);
    }
}
