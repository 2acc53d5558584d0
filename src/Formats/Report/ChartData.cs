using DistRel.Engine.Results;
using DistRel.Formats.Results;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Report;

/// <summary>The numbers of the report's charts, as its scripts take them.</summary>
internal static class ChartData
{
    private static readonly string[] MainIndices = ["saifi", "saidi", "caidi", "maifi", "eens", "ecost"];

    /// <summary>The indices to show: MAIFI and ECOST only where some of the results have them.</summary>
    public static string[] KeysOf(IEnumerable<Indices> all) =>
        Array.FindAll(MainIndices, key => key is not ("maifi" or "ecost") || all.Any(indices => indices[key].Mean > 0));

    public static object Name(string key) =>
        new
        {
            Key = key,
            Label = IndexNames.Label(key),
            Unit = IndexNames.Unit(key),
            IsTime = TimeUnit.AppliesTo(key),
        };

    public static object Group(GroupResult group, string[] keys) =>
        new
        {
            group.Name,
            Years = keys.Except(["caidi"]).ToDictionary(key => key, key => AnnualBins(group.Indices, key)),
            Risks = keys.ToDictionary(key => key, key => Risk(group.Indices[key])),
            Durations = Bins(group.OutageDurations),
        };

    public static object Sector(GroupResult sector) =>
        new
        {
            sector.Name,
            Sustained = sector.Indices["ecost_sustained"].Mean,
            Momentary = sector.Indices["ecost_momentary"].Mean,
        };

    /// <param name="causes">How many of its causes to list.</param>
    public static object Load(LoadResult load, int causes, bool withYears = true)
    {
        static string[] Row(CauseShare cause) =>
            [cause.Component, Figures.Percent(cause.ByCount), Figures.Percent(cause.ByTime)];
        var indices = load.Indices;
        var estimates = ReportTables.LoadColumns.Select(column => indices.GetValueOrDefault(column.Key));
        return new
        {
            load.Load.Id,
            load.Feeder,
            load.Load.Customers,
            Kw = load.Load.AverageKw,
            Values = estimates.Select(estimate => estimate?.Mean ?? 0),
            Texts = estimates.Select(estimate => estimate is null ? "" : Figures.Of(estimate)),
            Interruptions = withYears ? AnnualBins(indices, "frequency") : null,
            Hours = withYears ? AnnualBins(indices, "unavailability") : null,
            Causes = load.Causes.Items.Take(causes).Select(Row),
        };
    }

    public static object Sweep(IReadOnlyList<ScenarioResult> scenarios)
    {
        var keys = KeysOf(scenarios.Select(scenario => scenario.System));
        return new { Indices = keys.Select(Name), Scenarios = scenarios.Select(scenario => Scenario(scenario, keys)) };
    }

    private static object Scenario(ScenarioResult scenario, string[] keys) =>
        new
        {
            scenario.Label.Name,
            scenario.Label.Case,
            Varied = scenario.Label.Values.Select(varied => Varied(varied.Path, varied.Value)),
            Means = keys.Select(key => scenario.System[key].Mean),
            Halves = keys.Select(key => scenario.System[key].HalfWidth),
            Priced = Priced(scenario),
        };

    private static object Varied(string path, string value) =>
        new
        {
            Path = path,
            Value = value,
            Number = Quantities.Hours(value) ?? Quantities.Share(value),
        };

    private static object? Priced(ScenarioResult scenario)
    {
        if (scenario is not { NetBenefit: { } net, Label.AnnualCost: { } cost })
            return null;
        return new
        {
            Cost = cost,
            Benefit = net.Mean + cost,
            Half = net.HalfWidth,
        };
    }

    private static object? Risk(Estimate estimate)
    {
        if (estimate.Annual?.Exceeds is not var (threshold, share))
            return null;
        return new
        {
            Threshold = threshold,
            Share = share.Mean,
            share.Ci95?.Low,
            share.Ci95?.High,
            Text = Figures.Percent(share),
        };
    }

    private static double[][]? AnnualBins(Indices indices, string key) =>
        Bins(indices.GetValueOrDefault(key)?.Annual?.Distribution);

    private static double[][]? Bins(Bin[]? bins) =>
        bins is [_, ..] ? Array.ConvertAll(bins, bin => new[] { bin.From, bin.To, bin.Probability }) : null;
}
