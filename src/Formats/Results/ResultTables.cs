using DistRel.Engine.Results;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Results;

/// <summary>
/// A result as tables. Every result has all of them, even if empty, so none from an earlier run is left in a folder.
/// </summary>
internal static class ResultTables
{
    private static readonly string[] SimulatedColumns = ["_std_error", "_ci95_low", "_ci95_high", "_p95"];
    private static readonly string[] PartColumns =
    [
        "saifi",
        "saifi_share",
        "saidi",
        "saidi_share",
        "eens",
        "eens_share",
        "ecost",
        "ecost_share",
    ];

    public static Table[] Of(StudyResult result) =>
        [
            SystemTable(result.System.Indices),
            Groups("feeders", "feeder", result.Feeders),
            Groups("sectors", "sector", result.Sectors),
            Loads(result.Loads),
            Components(result),
            Causes(result),
            LoadCauses(result.Loads),
            CutSets(result.Loads),
            .. OptimizationOutput.Tables(result.Optimization),
            Sweep(result.Scenarios),
            SweepParts("sweep_feeders", "feeder", result.Scenarios, scenario => scenario.Feeders),
            SweepParts("sweep_loads", "load", result.Scenarios, scenario => scenario.Loads),
            new Table(
                "risk",
                ["level", "name", "index", "threshold", "share_of_years_above", "std_error", "ci95_low", "ci95_high"],
                OfSystemAndFeeders(result, Risks)
            ),
            new Table(
                "distributions",
                ["level", "name", "index", "above", "up_to", "probability"],
                OfSystemAndFeeders(result, Distributions)
            ),
            BottleneckResults.TableOf(result.Bottlenecks),
            .. RangeResults.Tables(result),
        ];

    private static Table SystemTable(Indices indices)
    {
        var percentiles = AnnualSpread.Levels.Select(level => $"p{level}");
        var rows = indices.Select(index => Row([index.Key, .. Cells(index.Value), .. Percentiles(index.Value)]));
        return new Table("system", ["index", "mean", "std_error", "ci95_low", "ci95_high", .. percentiles], rows);
    }

    private static Table Groups(string name, string label, IReadOnlyList<GroupResult> groups) =>
        Wide(
            name,
            [label, "customers", "average_kw"],
            groups,
            group => [group.Name, group.Customers, group.AverageKw],
            group => group.Indices
        );

    private static Table Loads(IReadOnlyList<LoadResult> loads) =>
        Wide(
            "loads",
            ["load", "feeder", "sector", "customers", "average_kw"],
            loads,
            row => [row.Load.Id, row.Feeder, row.Load.Sector, row.Load.Customers, row.Load.AverageKw],
            row => row.Indices
        );

    private static Table Components(StudyResult result)
    {
        var rows = result.Components.Select(part => Row([part.Name, part.Cause, .. Parts(part, result)]));
        return new Table("components", ["component", "cause", .. PartColumns], rows);
    }

    private static Table Causes(StudyResult result)
    {
        var rows = result.Causes.Select(part => Row([part.Name, .. Parts(part, result)]));
        return new Table("causes", ["cause", .. PartColumns], rows);
    }

    private static Table LoadCauses(IReadOnlyList<LoadResult> loads)
    {
        var rows =
            from load in loads
            from cause in load.Causes.Items
            select Row([load.Load.Id, cause.Component, cause.ByCount, cause.ByTime]);
        return new Table("load_causes", ["load", "component", "share_by_count", "share_by_time"], rows);
    }

    private static Table CutSets(IReadOnlyList<LoadResult> loads)
    {
        var rows =
            from load in loads
            from cut in load.CutSets.Items
            let names = string.Join(" + ", cut.Components)
            select Row([load.Load.Id, names, cut.Components.Length, cut.Frequency, cut.Duration, cut.Unavailability]);
        return new Table("cut_sets", ["load", "components", "order", "frequency", "duration", "unavailability"], rows);
    }

    private static Table Sweep(IReadOnlyList<ScenarioResult> scenarios)
    {
        string[] paths =
        [
            .. scenarios.SelectMany(scenario => scenario.Label.Values).Select(value => value.Path).Distinct(),
        ];
        return new Table(
            "sweep",
            [
                "scenario",
                "case",
                .. paths,
                "annual_cost",
                "index",
                "mean",
                "std_error",
                "ci95_low",
                "ci95_high",
                "p95",
                "difference",
                "difference_std_error",
                "difference_ci95_low",
                "difference_ci95_high",
            ],
            scenarios.SelectMany(scenario => SweepRows(scenario, paths))
        );
    }

    // Scenarios may differ in their indices, as when only one has maintenance.
    private static Table SweepParts(
        string name,
        string label,
        IReadOnlyList<ScenarioResult> scenarios,
        Func<ScenarioResult, IReadOnlyList<NamedIndices>> partsOf
    )
    {
        string[] keys = [.. scenarios.SelectMany(partsOf).SelectMany(part => part.Indices.Keys).Distinct()];
        var rows =
            from scenario in scenarios
            from part in partsOf(scenario)
            let means = keys.Select(key => part.Indices.GetValueOrDefault(key)?.Mean)
            select Row([scenario.Label.Name, part.Name, .. means]);
        return new Table(name, ["scenario", label, .. keys], rows);
    }

    private static IEnumerable<object?[]> SweepRows(ScenarioResult scenario, string[] paths)
    {
        var label = scenario.Label;
        var values = paths.Select(path => label.Values.FirstOrDefault(value => value.Path == path).Value);
        object?[] labels = [label.Name, label.Case, .. values, label.AnnualCost];
        foreach (var (key, estimate) in scenario.System)
        {
            var difference = scenario.Difference.GetValueOrDefault(key);
            yield return [.. labels, key, .. Cells(estimate), estimate.Annual?.Percentile(95), .. Cells(difference)];
        }
    }

    private static IEnumerable<object?[]> OfSystemAndFeeders(
        StudyResult result,
        Func<string, GroupResult, IEnumerable<object?[]>> rowsOf
    ) => rowsOf("system", result.System).Concat(result.Feeders.SelectMany(feeder => rowsOf("feeder", feeder)));

    private static IEnumerable<object?[]> Distributions(string level, GroupResult group)
    {
        var annual = group.Indices.Select(index => (index.Key, index.Value.Annual?.Distribution ?? []));
        foreach (var (key, bins) in annual.Append(("outage_duration", group.OutageDurations)))
        {
            foreach (var bin in bins)
            {
                double? upTo = double.IsFinite(bin.To) ? bin.To : null;
                yield return [level, group.Name, key, bin.From, upTo, bin.Probability];
            }
        }
    }

    private static IEnumerable<object?[]> Risks(string level, GroupResult group)
    {
        foreach (var (key, estimate) in group.Indices)
        {
            if (estimate.Annual?.Exceeds is var (threshold, share))
                yield return [level, group.Name, key, threshold, .. Cells(share)];
        }
    }

    private static object?[] Cells(Estimate? of) => [of?.Mean, of?.StdError, of?.Ci95?.Low, of?.Ci95?.High];

    private static IEnumerable<double?> Percentiles(Estimate of) =>
        AnnualSpread.Levels.Select(level => of.Annual?.Percentile(level));

    private static double?[] Uncertainty(Estimate of) =>
        [of.StdError, of.Ci95?.Low, of.Ci95?.High, of.Annual?.Percentile(95)];

    private static object?[] Row(object?[] cells) => cells;

    private static IEnumerable<object?> Parts(Contribution part, StudyResult result) =>
        part.Shares(result.System).SelectMany(share => new object?[] { share.Value, share.Share });

    // The means stand together, and after them each index's uncertainty and bad year.
    private static Table Wide<T>(
        string name,
        string[] labels,
        IReadOnlyList<T> rows,
        Func<T, object?[]> labelsOf,
        Func<T, Indices> indicesOf
    )
    {
        var first = rows.Count > 0 ? indicesOf(rows[0]) : [];
        var isSimulated = first.Values.Any(estimate => estimate.StdError is not null);
        var moreColumns = isSimulated ? first.Keys.SelectMany(_ => SimulatedColumns, string.Concat) : [];
        return new Table(name, [.. labels, .. first.Keys, .. moreColumns], rows.Select(CellsOf));

        object?[] CellsOf(T row)
        {
            var estimates = indicesOf(row).Values;
            var moreCells = isSimulated ? estimates.SelectMany(Uncertainty) : [];
            return [.. labelsOf(row), .. estimates.Select(estimate => estimate.Mean), .. moreCells];
        }
    }
}
