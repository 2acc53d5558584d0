using System.Text;
using DistRel.Engine.Analysis;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Formats.Documents;
using DistRel.Formats.Results;
using DistRel.Formats.Studies;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Report;

/// <summary>What the page's scripts are given to show.</summary>
internal static class ReportData
{
    // Beyond these a browser is no longer quick; the CSV tables hold everything.
    private const int MostComponentsDrawn = 20_000;
    private const int MostLoads = 5000;
    private const int MostFeeders = 200;
    private const int MostComponents = 500;

    private static readonly TimeUnit[] BothUnits = [TimeUnit.Hours, TimeUnit.Minutes];

    public static object Of(StudyResult result, string file)
    {
        var study = result.Compiled?.Study ?? StudyOf(result, file);
        var compiled =
            study is null || study.Components.Count > MostComponentsDrawn || study.Loads.Count > MostLoads
                ? null
                : result.Compiled ?? new CompiledStudy(study);
        var analytic = compiled is null || result.Years is null ? null : AnalyticOf(compiled);
        var keys = KeysOf([result.System.Indices]);
        var system = result.System;
        var feeders = Worst(result.Feeders, feeder => feeder.Indices["saidi"].Mean, MostFeeders);
        var loads = compiled is null
            ? Worst(result.Loads, load => load.Indices["unavailability"].Mean, MostLoads)
            : InTreeOrder(result, compiled, file);
        string[] cut =
            feeders.Count < result.Feeders.Count
            || loads.Count < result.Loads.Count
            || result.Components.Count > MostComponents
                ?
                [
                    $"The page lists at most the worst {MostFeeders} feeders, {MostLoads:N0} loads and {MostComponents} components; the CSV tables have all.",
                ]
                : [];
        string[] undrawn = compiled is not null
            ? []
            :
            [
                study is null
                    ? "The result does not hold its study, so there is no diagram."
                    : "The network is too large for a diagram.",
            ];
        return new
        {
            Summary = $"{Method(result)} {Figures.Count(result.Loads.Count, "load")}, {Figures.Count(system.Customers, "customer")}, {Figures.Of(system.AverageKw)} kW on average.",
            Notes = (string[])
                [
                    .. result.Notes,
                    .. analytic?.Warnings.Select(warning => $"Of the analytic values in the tables: {warning}") ?? [],
                    .. undrawn,
                    .. cut,
                ],
            Indices = keys.Select(Name),
            Units = BothUnits.Select(unit => InUnit(unit, result with { Feeders = feeders }, analytic, keys)),
            Sweep = result.Scenarios.Count > 1 ? Sweep(result.Scenarios) : null,
            Network = compiled is null ? null : DiagramData.Of(compiled),
            Loads = compiled is null ? null : loads.Select(load => Load(load, isBrief: loads.Count > 500)),
            Groups = feeders.Skip(feeders.Count == 1 ? 1 : 0).Prepend(system).Select(group => Group(group, keys)),
            Convergence = result.Convergence.Count > 1 ? result.Convergence : null,
            Components = result.Components.Take(MostComponents),
            result.Causes,
            Sectors = result.Sectors.Select(sector => new
            {
                sector.Name,
                Sustained = sector.Indices["ecost_sustained"].Mean,
                Momentary = sector.Indices["ecost_momentary"].Mean,
            }),
            Tables = ReportTables.OfLoadsAndComponents(
                result with
                {
                    Loads = loads,
                    Components = [.. result.Components.Take(MostComponents)],
                },
                analytic,
                keys
            ),
            Facts = new[] { Facts(result, study) },
            Input = compiled is null ? null : Encoding.UTF8.GetString(result.Input!.Json),
        };
    }

    public static object OfComparison(StudyResult a, StudyResult b, ScenarioResult[] pair) =>
        new
        {
            Summary = $"{pair[0].Label.Name} is the base case.",
            Notes = (string[])((a.Years ?? b.Years) is null ? [] : [ReportPage.UnpairedNote]),
            Units = BothUnits.Select(unit => new
            {
                unit.Symbol,
                unit.InOneHour,
                Ranking = Ranking(unit.Convert(pair), unit),
            }),
            Sweep = Sweep(pair),
            Facts = new[] { Facts(a, null), Facts(b, null) },
        };

    // Null for a study that only a simulation can follow.
    private static StudyResult? AnalyticOf(CompiledStudy study)
    {
        try
        {
            return Analyzer.Analyze(study, listed: 1);
        }
        catch (StudyException)
        {
            return null;
        }
    }

    private static Study? StudyOf(StudyResult result, string file)
    {
        try
        {
            return result.Input is { } input
                ? StudyReader.Read(StudyDocument.Parse(Encoding.UTF8.GetString(input.Json), file), new Problems())
                : null;
        }
        catch (StudyException bad)
        {
            throw new StudyException(
                new Place(file, 0),
                $"the result is damaged: in the study that it holds, {bad.Problems.First(p => !p.IsWarning).Message}"
            );
        }
    }

    private static List<LoadResult> InTreeOrder(StudyResult result, CompiledStudy study, string file)
    {
        var byId = result.Loads.ToLookup(load => load.Load.Id);
        return
        [
            .. study.Grid.Loads.Select(load =>
                byId[load.Id].FirstOrDefault()
                ?? throw new StudyException(
                    new Place(file, 0),
                    "the result is damaged: its loads are not those of the study that it holds"
                )
            ),
        ];
    }

    private static IReadOnlyList<T> Worst<T>(IReadOnlyList<T> all, Func<T, double> harm, int most) =>
        all.Count <= most ? all : [.. all.OrderByDescending(harm).Take(most)];

    private static string[] KeysOf(IEnumerable<Indices> all) =>
        [
            .. ((string[])["saifi", "saidi", "caidi", "maifi", "eens", "ecost"]).Where(key =>
                key is not ("maifi" or "ecost") || all.Any(indices => indices[key].Mean > 0)
            ),
        ];

    private static object Name(string key) =>
        new
        {
            Key = key,
            Label = IndexNames.Label(key),
            Unit = IndexNames.Unit(key),
            IsTime = TimeUnit.AppliesTo(key),
        };

    // The texts that depend on the unit of time. The charts convert their own numbers.
    private static object InUnit(TimeUnit unit, StudyResult inHours, StudyResult? analytic, string[] keys)
    {
        var result = unit.Convert(inHours);
        return new
        {
            unit.Symbol,
            unit.InOneHour,
            Headline = keys.Select(key => Headline(key, result.System.Indices[key], unit)),
            Ranking = result.Scenarios.Count > 1 ? Ranking(result.Scenarios, unit) : null,
            Tables = ReportTables.OfGroups(result, analytic is null ? null : unit.Convert(analytic), keys, unit),
        };
    }

    private static ReportTable Ranking(IReadOnlyList<ScenarioResult> scenarios, TimeUnit unit) =>
        ReportTables.Ranking(scenarios, KeysOf(scenarios.Select(scenario => scenario.System)), unit);

    private static string Method(StudyResult result) =>
        result switch
        {
            { Years: { } years } =>
                $"{(result.Partial ? "PARTIAL result, stopped after" : "Simulated for")} {Figures.Count(years, "year")}; ± gives the 95% interval of a mean.",
            { Method: "psp" } => "Expected values by the power supplied probability method.",
            { WithOverlaps: true } => "Expected values by the analytic method, with overlapping failures.",
            _ => "Expected values by the analytic method.",
        };

    private static object Headline(string key, Estimate estimate, TimeUnit unit) =>
        new
        {
            Label = IndexNames.Label(key),
            Unit = unit.UnitOf(key),
            Value = Figures.Of(estimate),
            Lines = (string?[])
                [
                    estimate.Annual is { } annual ? $"Bad year (P95): {Figures.Of(annual.Percentile(95), 3)}" : null,
                    estimate.Annual is { } tail ? $"Worst 5% mean: {Figures.Of(tail.WorstMean, 3)}" : null,
                    estimate.Annual?.Exceeds is var (threshold, probability)
                        ? $"Above {Figures.Of(threshold)} in {Figures.Percent(probability)} of years"
                        : null,
                ],
        };

    private static double[][]? Bins(Bin[]? bins) =>
        bins is [_, ..] ? Array.ConvertAll(bins, bin => new[] { bin.From, bin.To, bin.Probability }) : null;

    private static object Group(GroupResult group, string[] keys) =>
        new
        {
            group.Name,
            Years = keys.Where(key => key != "caidi")
                .ToDictionary(key => key, key => Bins(group.Indices[key].Annual?.Distribution)),
            Risks = keys.ToDictionary(key => key, key => Risk(group.Indices[key])),
            Durations = Bins(group.OutageDurations),
        };

    private static object? Risk(Estimate estimate) =>
        estimate.Annual?.Exceeds is var (threshold, share)
            ? new
            {
                Threshold = threshold,
                Share = share.Mean,
                share.Ci95?.Low,
                share.Ci95?.High,
                Text = Figures.Percent(share),
            }
            : null;

    private static object Load(LoadResult load, bool isBrief) =>
        new
        {
            load.Load.Id,
            load.Feeder,
            load.Load.Customers,
            Kw = load.Load.AverageKw,
            Values = ReportTables.LoadColumns.Select(column =>
                load.Indices.TryGetValue(column.Key, out var estimate) ? estimate.Mean : 0
            ),
            Texts = ReportTables.LoadColumns.Select(column =>
                load.Indices.TryGetValue(column.Key, out var estimate) ? Figures.Of(estimate) : ""
            ),
            Interruptions = Bins(load.Indices.GetValueOrDefault("frequency")?.Annual?.Distribution),
            Hours = Bins(load.Indices.GetValueOrDefault("unavailability")?.Annual?.Distribution),
            Causes = load
                .Causes.Items.Take(isBrief ? 5 : 10)
                .Select(cause =>
                    new[] { cause.Component, Figures.Percent(cause.ByCount), Figures.Percent(cause.ByTime) }
                ),
        };

    private static object Sweep(IReadOnlyList<ScenarioResult> scenarios)
    {
        var keys = KeysOf(scenarios.Select(scenario => scenario.System));
        return new
        {
            Indices = keys.Select(Name),
            Scenarios = scenarios.Select(scenario => new
            {
                scenario.Label.Name,
                scenario.Label.Case,
                Varied = scenario.Label.Values.Select(value => new
                {
                    value.Path,
                    value.Value,
                    Number = Quantities.Hours(value.Value) ?? Quantities.Share(value.Value),
                }),
                Means = keys.Select(key => scenario.System[key].Mean),
                Halves = keys.Select(key => scenario.System[key].HalfWidth),
                Priced = scenario is { NetBenefit: { } net, Label.AnnualCost: { } cost }
                    ? new
                    {
                        Cost = cost,
                        Benefit = net.Mean + cost,
                        Half = net.HalfWidth,
                    }
                    : null,
            }),
        };
    }

    private static IEnumerable<string[]> Facts(StudyResult result, Study? study)
    {
        yield return ["Study", result.Study];
        yield return ["Method", Method(result)];
        if (result.Seed is { } seed)
            yield return ["Seed", $"{seed}"];
        if (result.Input is { } input)
        {
            yield return ["DistRel version", input.Version];
            yield return ["Input SHA-256", input.Sha256];
            yield return
            [
                "Command",
                result.Years is { } years
                    ? $"distrel run study.json --seed {result.Seed} --years {years}"
                    : $"distrel analyze study.json --method {result.Method}{(result.WithOverlaps ? " --overlaps" : "")}",
            ];
        }

        if (study is null)
            yield break;
        yield return
        [
            "Manual switching",
            $"{Figures.Hours(study.Settings.Switching.Mean)}, where an element gives no time of its own",
        ];
        yield return ["Momentary", $"Interruptions of up to {Figures.Hours(study.Settings.MomentaryLimitHours)}"];
        yield return
        [
            "Weather",
            study.Weather is { } weather
                ? $"Adverse for {Figures.Percent(weather.AdverseShare)} of the time"
                : "Not modelled",
        ];
        yield return
        [
            "Demand",
            study.Profiles.Count > 0 ? "Hourly profiles"
            : study.LoadLevels.Count > 1 ? $"{study.LoadLevels.Count} levels"
            : "Constant",
        ];
        yield return ["Network", "Supply depends on connection and on stated capacities; there is no power flow."];
    }
}
