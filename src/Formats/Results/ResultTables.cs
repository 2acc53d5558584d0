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

    public static Table[] Of(StudyResult result)
    {
        (string Level, GroupResult Group)[] groups =
        [
            ("system", result.System),
            .. result.Feeders.Select(feeder => ("feeder", feeder)),
        ];
        return
        [
            new Table(
                "system",
                [
                    "index",
                    "mean",
                    "std_error",
                    "ci95_low",
                    "ci95_high",
                    .. AnnualSpread.Levels.Select(level => $"p{level}"),
                ],
                result.System.Indices.Select(index =>
                    Row([
                        index.Key,
                        index.Value.Mean,
                        index.Value.StdError,
                        index.Value.Ci95?.Low,
                        index.Value.Ci95?.High,
                        .. AnnualSpread.Levels.Select(level => index.Value.Annual?.Percentile(level)),
                    ])
                )
            ),
            Wide(
                "feeders",
                ["feeder", "customers", "average_kw"],
                result.Feeders,
                f => [f.Name, f.Customers, f.AverageKw],
                f => f.Indices
            ),
            Wide(
                "sectors",
                ["sector", "customers", "average_kw"],
                result.Sectors,
                s => [s.Name, s.Customers, s.AverageKw],
                s => s.Indices
            ),
            Wide(
                "loads",
                ["load", "feeder", "sector", "customers", "average_kw"],
                result.Loads,
                l => [l.Load.Id, l.Feeder, l.Load.Sector, l.Load.Customers, l.Load.AverageKw],
                l => l.Indices
            ),
            new Table(
                "components",
                ["component", "cause", .. PartColumns],
                result.Components.Select(part => Row([part.Name, part.Cause, .. Parts(part, result)]))
            ),
            new Table(
                "causes",
                ["cause", .. PartColumns],
                result.Causes.Select(part => Row([part.Name, .. Parts(part, result)]))
            ),
            new Table(
                "load_causes",
                ["load", "component", "share_by_count", "share_by_time"],
                result.Loads.SelectMany(
                    load => load.Causes.Items,
                    (load, cause) => Row([load.Load.Id, cause.Component, cause.ByCount, cause.ByTime])
                )
            ),
            new Table(
                "cut_sets",
                ["load", "components", "order", "frequency", "duration", "unavailability"],
                result.Loads.SelectMany(
                    load => load.CutSets.Items,
                    (load, cut) =>
                        Row([
                            load.Load.Id,
                            string.Join(" + ", cut.Components),
                            cut.Components.Length,
                            cut.Frequency,
                            cut.Duration,
                            cut.Unavailability,
                        ])
                )
            ),
            Sweep(result.Scenarios),
            new Table(
                "risk",
                ["level", "name", "index", "threshold", "share_of_years_above", "std_error", "ci95_low", "ci95_high"],
                groups.SelectMany(of => Risks(of.Level, of.Group))
            ),
            new Table(
                "distributions",
                ["level", "name", "index", "above", "up_to", "probability"],
                groups.SelectMany(of =>
                    of.Group.Indices.Select(index => (index.Key, Bins: index.Value.Annual?.Distribution ?? []))
                        .Append((Key: "outage_duration", Bins: of.Group.OutageDurations))
                        .SelectMany(
                            index => index.Bins,
                            (index, bin) =>
                                Row([
                                    of.Level,
                                    of.Group.Name,
                                    index.Key,
                                    bin.From,
                                    double.IsFinite(bin.To) ? bin.To : null,
                                    bin.Probability,
                                ])
                        )
                )
            ),
        ];
    }

    private static Table Sweep(IReadOnlyList<ScenarioResult> scenarios)
    {
        string[] paths =
        [
            .. scenarios.SelectMany(scenario => scenario.Label.Values).Select(value => value.Path).Distinct(),
        ];
        static object?[] Cells(Estimate? of) => [of?.Mean, of?.StdError, of?.Ci95?.Low, of?.Ci95?.High];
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
            scenarios.SelectMany(
                scenario => scenario.System,
                (scenario, index) =>
                    Row([
                        scenario.Label.Name,
                        scenario.Label.Case,
                        .. paths.Select(path =>
                            scenario.Label.Values.FirstOrDefault(value => value.Path == path).Value
                        ),
                        scenario.Label.AnnualCost,
                        index.Key,
                        .. Cells(index.Value),
                        index.Value.Annual?.Percentile(95),
                        .. Cells(scenario.Difference.GetValueOrDefault(index.Key)),
                    ])
            )
        );
    }

    private static IEnumerable<object?[]> Risks(string level, GroupResult group)
    {
        foreach (var (key, estimate) in group.Indices)
        {
            if (estimate.Annual?.Exceeds is var (threshold, share))
                yield return
                [
                    level,
                    group.Name,
                    key,
                    threshold,
                    share.Mean,
                    share.StdError,
                    share.Ci95?.Low,
                    share.Ci95?.High,
                ];
        }
    }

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
        return new Table(
            name,
            [
                .. labels,
                .. first.Keys,
                .. isSimulated ? first.Keys.SelectMany(_ => SimulatedColumns, string.Concat) : [],
            ],
            rows.Select(row =>
                Row([
                    .. labelsOf(row),
                    .. indicesOf(row).Values.Select(estimate => estimate.Mean),
                    .. isSimulated
                        ? indicesOf(row)
                            .Values.SelectMany(e =>
                                new[] { e.StdError, e.Ci95?.Low, e.Ci95?.High, e.Annual?.Percentile(95) }
                            )
                        : [],
                ])
            )
        );
    }
}
