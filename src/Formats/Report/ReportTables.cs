using DistRel.Engine.Results;
using DistRel.Formats.Results;

namespace DistRel.Formats.Report;

/// <param name="Rows">A cell is its text, or its text and the number by which it sorts.</param>
internal sealed record ReportTable(string Title, IEnumerable<string> Header, IEnumerable<object[]> Rows);

/// <summary>The report's sortable tables.</summary>
internal static class ReportTables
{
    public static readonly (string Key, string Label)[] LoadColumns =
    [
        ("frequency", "Interruptions (/yr)"),
        ("unavailability", "Time out (h/yr)"),
        ("duration", "Duration (h)"),
        ("eens", "EENS (kWh/yr)"),
        ("momentary", "Momentary (/yr)"),
        ("ecost", "ECOST (cost/yr)"),
    ];

    private static readonly string[] BadYears = ["Bad year (P95)", "Worst 5% average"];

    /// <param name="result">In that unit of time, as is <paramref name="analytic"/>.</param>
    public static IEnumerable<ReportTable> OfGroups(
        StudyResult result,
        StudyResult? analytic,
        string[] keys,
        TimeUnit unit
    )
    {
        yield return System(result, analytic, unit);
        var risks = result.Feeders.Prepend(result.System).SelectMany(group => Risks(group, unit)).ToList();
        string[] header = ["Where", "Index", "Threshold", "Years above it, with the 95% interval", .. BadYears];
        if (risks.Count > 0)
            yield return new ReportTable("Risk", header, risks);
        if (result.Feeders.Count > 1)
            yield return Groups("Feeder", result.Feeders, keys, unit);
        if (result.Sectors.Count > 1)
            yield return Groups("Sector", result.Sectors, keys, unit);
    }

    public static ReportTable Loads(StudyResult result, StudyResult? analytic, string[] keys)
    {
        bool IsShown(string key) =>
            key is not ("momentary" or "ecost") || keys.Contains(key == "ecost" ? key : "maifi");
        var columns = Array.FindAll(LoadColumns, column => IsShown(column.Key));
        var expected = analytic?.Loads.ToDictionary(load => load.Load.Id, load => load.Indices);
        var compared = expected is null ? [] : LoadColumns[..2];
        object[] Row(LoadResult load)
        {
            var indices = load.Indices;
            var own = columns.Select(column => Cell(indices.GetValueOrDefault(column.Key)));
            var beside = compared.Select(column => Cell(expected![load.Load.Id][column.Key]));
            return [load.Load.Id, load.Feeder, Cell(load.Load.Customers), .. own, .. beside];
        }

        List<string> header = ["Load", "Feeder", "Customers", .. columns.Select(column => column.Label)];
        header.AddRange(compared.Select(column => $"Analytic {column.Label.ToLowerInvariant()}"));
        return new ReportTable("Loads", header, result.Loads.Select(Row));
    }

    /// <summary>None where no limit keeps a load out.</summary>
    public static ReportTable[] Bottlenecks(StudyResult result)
    {
        string[] header = ["Limit", "Keeps out (kWh/yr)", "Customer hours (/yr)"];
        var rows = result.Bottlenecks.Select(each =>
            new object[] { each.Limit.Text, Cell(each.Eens), Cell(each.CustomerHours) }
        );
        return result.Bottlenecks.Count == 0 ? [] : [new ReportTable("Bottlenecks", header, rows)];
    }

    public static ReportTable Components(StudyResult result, string[] keys)
    {
        var shares = keys.Contains("ecost") ? 4 : 3;
        object[] Row(Contribution part) =>
            [part.Name, part.Cause ?? "", .. part.Shares(result.System).Take(shares).Select(each => Share(each.Share))];
        string[] header = ["Component", "Kind", "Share of SAIFI", "Share of SAIDI", "Share of EENS", "Share of ECOST"];
        return new ReportTable("Components", header.Take(2 + shares), result.Components.Select(Row));
    }

    /// <summary>Best first: by net benefit where costs are stated, or else by ECOST, or else by SAIDI.</summary>
    public static ReportTable Ranking(IReadOnlyList<ScenarioResult> scenarios, string[] keys, TimeUnit unit)
    {
        var by = keys.Contains("ecost") ? "ecost" : "saidi";
        var isPriced = by == "ecost" && scenarios.Any(scenario => scenario.NetBenefit is not null);
        string[] changed = [.. keys.Where(key => key != "caidi")];
        double Score(ScenarioResult scenario) =>
            scenario.System[by].Mean + (isPriced ? scenario.Label.AnnualCost ?? 0 : 0);
        object[] Row(ScenarioResult scenario, int better)
        {
            var changes = changed.Select(key => Change(scenario.Difference.GetValueOrDefault(key)));
            object[] prices = isPriced ? [Cell(scenario.Label.AnnualCost), Change(scenario.NetBenefit)] : [];
            return [Cell(better + 1), scenario.Label.Name, Cell(scenario.System[by]), .. changes, .. prices];
        }

        List<string> header = ["Rank", "Scenario", Heading(by, unit)];
        header.AddRange(changed.Select(key => $"Change in {Heading(key, unit)}"));
        if (isPriced)
            header.AddRange("Yearly cost", "Net benefit (cost/yr)");
        var title = $"Ranked by {(isPriced ? "ECOST plus yearly cost" : IndexNames.Label(by))}, best first";
        return new ReportTable(title, header, scenarios.OrderBy(Score).Select(Row));
    }

    private static ReportTable Groups(string noun, IEnumerable<GroupResult> groups, string[] keys, TimeUnit unit)
    {
        object[] Row(GroupResult group) =>
            [group.Name, Cell(group.Customers), .. keys.Select(key => Cell(group.Indices[key]))];
        string[] header = [noun, "Customers", .. keys.Select(key => Heading(key, unit))];
        return new ReportTable($"{noun}s", header, groups.Select(Row));
    }

    private static ReportTable System(StudyResult result, StudyResult? analytic, TimeUnit unit)
    {
        var indices = result.System.Indices;
        object[] Mean(string key) => [IndexNames.Label(key), unit.UnitOf(key), Cell(indices[key])];
        object[] WithYears(string key)
        {
            var years = indices[key].Annual;
            var expected = Cell(analytic?.System.Indices.GetValueOrDefault(key));
            var badYear = years?.Percentile(key == "asai" ? 5 : 95);
            return [.. Mean(key), expected, Rough(years?.Percentile(50)), Rough(badYear), Rough(years?.WorstMean)];
        }

        var shown = indices.Keys.Where(key => indices[key].Mean > 0 || key is "saifi" or "saidi");
        if (result.Years is null)
            return new ReportTable("System", ["Index", "Unit", "Expected"], shown.Select(Mean));
        string[] header = ["Index", "Unit", "Simulated", "Analytic", "Median year", .. BadYears];
        return new ReportTable("System", header, shown.Select(WithYears));
    }

    private static IEnumerable<object[]> Risks(GroupResult group, TimeUnit unit)
    {
        foreach (var (key, estimate) in group.Indices)
        {
            if (estimate.Annual is { Exceeds: var (threshold, share) } annual)
                yield return
                [
                    group.Name,
                    Heading(key, unit),
                    Cell(threshold),
                    new object[] { Figures.Percent(share), share.Mean },
                    Rough(annual.Percentile(95)),
                    Rough(annual.WorstMean),
                ];
        }
    }

    public static string Heading(string key, TimeUnit unit) => $"{IndexNames.Label(key)} ({unit.UnitOf(key)})";

    private static object[] Cell(Estimate? estimate) =>
        estimate is null ? ["", 0] : [Figures.Of(estimate), estimate.Mean];

    public static object[] Cell(double? value) => value is { } number ? [Figures.Of(number), number] : ["", 0];

    public static object[] Rough(double? value) => value is { } number ? [Figures.Of(number, 3), number] : ["", 0];

    private static object[] Change(Estimate? change) =>
        change is null ? ["", 0] : [Figures.Signed(change), change.Mean];

    public static object[] Share(double share) => [Figures.Percent(share), share];
}
