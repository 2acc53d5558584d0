using DistRel.Engine.Results;
using DistRel.Formats.Results;

namespace DistRel.Formats.Report;

/// <summary>What the report shows of a study's uncertain inputs and measured years.</summary>
internal static class RangeData
{
    public static object Inputs(IEnumerable<InputEffect> effects) =>
        effects.Select(effect => new { effect.Name, Swings = effect.Swings.ToDictionary() });

    /// <param name="result">In that unit of time.</param>
    public static IEnumerable<ReportTable> Tables(StudyResult result, string[] keys, TimeUnit unit)
    {
        if (result.InputEffects.Count == 0)
            yield break;
        yield return System(result, unit);
        string[] headings = [.. keys.Select(key => ReportTables.Heading(key, unit))];
        if (result.Scenarios.Count > 1)
            yield return Differences(result.Scenarios, keys, headings);
        object[] Row(GroupResult feeder) => [feeder.Name, .. keys.Select(key => Range(feeder.Indices[key]))];
        if (result.Feeders.Count > 1)
            yield return new ReportTable("Each feeder's ranges", ["Feeder", .. headings], result.Feeders.Select(Row));
    }

    /// <summary>The system's years come first, the latest on top. Null where none are set among simulated ones.</summary>
    public static ReportTable? Measured(IReadOnlyList<MeasuredValue> values, TimeUnit unit)
    {
        var years = values
            .Where(each => each.ShareAbove is not null)
            .GroupBy(each => (each.Feeder, each.Year))
            .OrderBy(year => year.Key.Feeder is not null)
            .ThenByDescending(year => year.Key.Year)
            .ToList();
        object[] Row(IGrouping<(string? Feeder, int? Year), MeasuredValue> year)
        {
            object[] Cells(string key, double factor)
            {
                var found = year.FirstOrDefault(each => each.Index == key);
                object[] above = [Figures.Chance(found?.ShareAbove), found?.ShareAbove ?? 0];
                return [ReportTables.Rough(found?.Value * factor), above];
            }

            return
            [
                year.Key.Feeder ?? "system",
                $"{year.Key.Year}",
                .. Cells("saifi", 1),
                .. Cells("saidi", unit.InOneHour),
            ];
        }

        const string Above = "Simulated years above it";
        string[] header =
        [
            "Where",
            "Year",
            ReportTables.Heading("saifi", unit),
            Above,
            ReportTables.Heading("saidi", unit),
            Above,
        ];
        return years.Count == 0
            ? null
            : new ReportTable("The measured years among the simulated ones", header, years.Select(Row));
    }

    private static ReportTable System(StudyResult result, TimeUnit unit)
    {
        var isSimulated = result.Years is not null;
        object[] Row(KeyValuePair<string, Estimate> index)
        {
            var (key, estimate) = index;
            object[] mean = [Figures.Of(estimate), estimate.Mean];
            return [IndexNames.Label(key), unit.UnitOf(key), mean, Range(estimate)];
        }

        var rows = result.System.Indices.Where(index => index.Value.InputRange is (_, > 0)).Select(Row);
        var mean = isSimulated ? "Mean ± the simulation's noise" : "Expected";
        return new ReportTable("The system's ranges", ["Index", "Unit", mean, "95% range from the inputs"], rows);
    }

    private static ReportTable Differences(IReadOnlyList<ScenarioResult> scenarios, string[] keys, string[] headings)
    {
        var isPriced = scenarios.Any(scenario => scenario.ChanceItPays is not null);
        object[] Row(ScenarioResult scenario)
        {
            object[] chance = [Figures.Chance(scenario.ChanceItPays), scenario.ChanceItPays ?? 0];
            object[] prices = isPriced ? [Range(scenario.NetBenefit), chance] : [];
            return [scenario.Label.Name, .. keys.Select(key => Range(scenario.Difference[key])), .. prices];
        }

        string[] priced = isPriced ? ["Net benefit (cost/yr)", "Chance that it pays"] : [];
        var rows = scenarios.Skip(1).Select(Row);
        return new ReportTable("The ranges of each scenario's differences", ["Scenario", .. headings, .. priced], rows);
    }

    private static object[] Range(Estimate? estimate) => [Figures.Range(estimate), estimate?.InputRange?.High ?? 0];
}
