using System.Text;
using DistRel.Engine.Reporting;
using DistRel.Engine.Results;

namespace DistRel.Formats.Report;

/// <summary>What the page's scripts are given to show.</summary>
internal static class ReportData
{
    // Beyond these a browser is no longer quick; the CSV tables hold everything.
    private const int MostLoads = ReportContent.MostLoadsDrawn;
    private const int MostFeeders = 200;
    private const int MostComponents = 500;

    private static readonly TimeUnit[] BothUnits = [TimeUnit.Hours, TimeUnit.Minutes];

    public static object Of(ReportContent content)
    {
        var (whole, study, outline, analytic) = content;
        var network = content.IsLarge ? null : outline;
        var keys = ChartData.KeysOf([whole.System.Indices]);
        var result = whole with
        {
            Feeders = Worst(whole.Feeders, feeder => feeder.Indices["saidi"].Mean, MostFeeders),
            Loads = network is null ? WorstLoads(whole) : InTreeOrder(whole, network),
            Components = [.. whole.Components.Take(MostComponents)],
        };
        var feeders = result.Feeders.Count == 1 ? [] : result.Feeders;
        var causes = result.Loads.Count > 500 ? 5 : 10;
        return new
        {
            Summary = ReportTexts.Summary(whole),
            Notes = NotesOn(content),
            Indices = keys.Select(ChartData.Name),
            Units = BothUnits.Select(unit => InUnit(unit, result, analytic, keys)),
            Sweep = result.Scenarios.Count > 1 ? ChartData.Sweep(result.Scenarios) : null,
            Frontier = result.Optimization is { } found ? FrontierData.Of(found, network) : null,
            Network = network is null ? null : DiagramData.Of(network),
            Overview = content.IsLarge ? OverviewData.Of(outline!, whole, keys) : null,
            Loads = network is null ? null : result.Loads.Select(load => ChartData.Load(load, causes)),
            Groups = feeders.Prepend(result.System).Select(group => ChartData.Group(group, keys)),
            Inputs = result.InputEffects.Count > 0 ? RangeData.Inputs(result.InputEffects) : null,
            Measured = result.Measured,
            Convergence = result.Convergence.Count > 1 ? result.Convergence : null,
            result.Components,
            result.Causes,
            Sectors = result.Sectors.Select(ChartData.Sector),
            Tables = ReportTables
                .Bottlenecks(result)
                .Concat([ReportTables.Loads(result, analytic, keys), ReportTables.Components(result, keys)]),
            Facts = new[] { ReportTexts.Facts(result, study) },
            Input = network is null ? null : Encoding.UTF8.GetString(result.Input!.Json),
        };
    }

    public static object OfComparison(StudyResult a, StudyResult b, ScenarioResult[] pair)
    {
        object InOwnUnit(TimeUnit unit) =>
            new
            {
                unit.Symbol,
                unit.InOneHour,
                Ranking = Ranking(unit.Convert(pair), unit),
            };
        string[] notes = (a.Years ?? b.Years) is null ? [] : [ReportTexts.UnpairedNote];
        return new
        {
            Summary = $"{pair[0].Label.Name} is the base case.",
            Notes = notes,
            Units = BothUnits.Select(InOwnUnit),
            Sweep = ChartData.Sweep(pair),
            Facts = new[] { ReportTexts.Facts(a, null), ReportTexts.Facts(b, null) },
        };
    }

    private static List<string> NotesOn(ReportContent content)
    {
        var result = content.Result;
        List<string> notes = [.. result.Notes];
        foreach (var warning in content.Analytic?.Warnings ?? [])
            notes.Add($"Of the analytic values in the tables: {warning}");
        if (content.Network?.FlowNote is { } noFlow)
            notes.Add(noFlow);
        if (content.Study is null)
            notes.Add("The result does not hold its study, so there is no diagram.");
        var limits = $"{MostFeeders} feeders, {MostLoads:N0} loads and {MostComponents} components";
        if (
            result.Feeders.Count > MostFeeders
            || result.Loads.Count > MostLoads
            || result.Components.Count > MostComponents
        )
            notes.Add($"The page lists at most the worst {limits}; the CSV tables have all.");
        return notes;
    }

    private static List<LoadResult> InTreeOrder(StudyResult result, NetworkOutline network)
    {
        var byId = result.Loads.ToLookup(load => load.Load.Id);
        return [.. network.Loads.Select(load => byId[load.Id].First())];
    }

    private static IReadOnlyList<LoadResult> WorstLoads(StudyResult result) =>
        Worst(result.Loads, load => load.Indices["unavailability"].Mean, MostLoads);

    private static IReadOnlyList<T> Worst<T>(IReadOnlyList<T> all, Func<T, double> harm, int most) =>
        all.Count <= most ? all : [.. all.OrderByDescending(harm).Take(most)];

    // The texts that depend on the unit of time. The charts convert their own numbers.
    private static object InUnit(TimeUnit unit, StudyResult inHours, StudyResult? analytic, string[] keys)
    {
        var result = unit.Convert(inHours);
        return new
        {
            unit.Symbol,
            unit.InOneHour,
            Headline = keys.Select(key => ReportTexts.Headline(key, result.System.Indices[key], unit)),
            Ranking = result.Scenarios.Count > 1 ? Ranking(result.Scenarios, unit) : null,
            Tables = ReportTables.OfGroups(result, analytic is null ? null : unit.Convert(analytic), keys, unit),
            Ranges = RangeData.Tables(result, keys, unit),
            Measured = RangeData.Measured(result.Measured, unit),
        };
    }

    private static ReportTable Ranking(IReadOnlyList<ScenarioResult> scenarios, TimeUnit unit) =>
        ReportTables.Ranking(scenarios, ChartData.KeysOf(scenarios.Select(scenario => scenario.System)), unit);
}
