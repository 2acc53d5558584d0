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

    /// <param name="result">In that unit of time, as is <paramref name="analytic"/>.</param>
    public static IEnumerable<ReportTable> OfGroups(
        StudyResult result,
        StudyResult? analytic,
        string[] keys,
        TimeUnit unit
    )
    {
        yield return System(result, analytic, unit);
        if (result.Feeders.Prepend(result.System).SelectMany(group => Risks(group, unit)).ToList() is [_, ..] risks)
            yield return new ReportTable(
                "Risk",
                [
                    "Where",
                    "Index",
                    "Threshold",
                    "Years above it, with the 95% interval",
                    "Bad year (P95)",
                    "Worst 5% average",
                ],
                risks
            );
        foreach (
            var (noun, groups) in new[] { ("Feeder", result.Feeders), ("Sector", result.Sectors) }.Where(list =>
                list.Item2.Count > 1
            )
        )
        {
            yield return new ReportTable(
                $"{noun}s",
                [noun, "Customers", .. keys.Select(key => Heading(key, unit))],
                groups.Select(
                    object[] (group) =>
                        [group.Name, Cell(group.Customers), .. keys.Select(key => Cell(group.Indices[key]))]
                )
            );
        }
    }

    public static IEnumerable<ReportTable> OfLoadsAndComponents(
        StudyResult result,
        StudyResult? analytic,
        string[] keys
    )
    {
        var columns = Array.FindAll(LoadColumns, column => column.Key switch
            {
                "momentary" => keys.Contains("maifi"),
                "ecost" => keys.Contains("ecost"),
                _ => true,
            });
        var expected = analytic?.Loads.ToDictionary(load => load.Load.Id, load => load.Indices);
        var compared = expected is null ? [] : LoadColumns[..2];
        yield return new ReportTable(
            "Loads",
            [
                "Load",
                "Feeder",
                "Customers",
                .. columns.Select(column => column.Label),
                .. compared.Select(column => $"Analytic {column.Label.ToLowerInvariant()}"),
            ],
            result.Loads.Select(
                object[] (load) =>
                    [
                        load.Load.Id,
                        load.Feeder,
                        Cell(load.Load.Customers),
                        .. columns.Select(column => Cell(load.Indices.GetValueOrDefault(column.Key))),
                        .. compared.Select(column => Cell(expected![load.Load.Id][column.Key])),
                    ]
            )
        );
        var shares = keys.Contains("ecost") ? 4 : 3;
        yield return new ReportTable(
            "Components",
            (
                (string[])["Component", "Kind", "Share of SAIFI", "Share of SAIDI", "Share of EENS", "Share of ECOST"]
            ).Take(2 + shares),
            result.Components.Select(
                object[] (part) =>
                    [
                        part.Name,
                        part.Cause ?? "",
                        .. part.Shares(result.System).Take(shares).Select(share => Share(share.Share)),
                    ]
            )
        );
    }

    /// <summary>Best first: by net benefit where costs are stated, or else by ECOST, or else by SAIDI.</summary>
    public static ReportTable Ranking(IReadOnlyList<ScenarioResult> scenarios, string[] keys, TimeUnit unit)
    {
        var by = keys.Contains("ecost") ? "ecost" : "saidi";
        var isPriced = by == "ecost" && scenarios.Any(scenario => scenario.NetBenefit is not null);
        string[] changed = [.. keys.Where(key => key != "caidi")];
        return new ReportTable(
            $"Ranked by {(isPriced ? "ECOST plus yearly cost" : IndexNames.Label(by))}, best first",
            [
                "Rank",
                "Scenario",
                Heading(by, unit),
                .. changed.Select(key => $"Change in {Heading(key, unit)}"),
                .. isPriced ? ["Yearly cost", "Net benefit (cost/yr)"] : Array.Empty<string>(),
            ],
            scenarios
                .OrderBy(scenario => scenario.System[by].Mean + (isPriced ? scenario.Label.AnnualCost ?? 0 : 0))
                .Select(
                    object[] (scenario, rank) =>
                        [
                            Cell(rank + 1),
                            scenario.Label.Name,
                            Cell(scenario.System[by]),
                            .. changed.Select(key => Change(scenario.Difference.GetValueOrDefault(key))),
                            .. isPriced
                                ? [Cell(scenario.Label.AnnualCost), Change(scenario.NetBenefit)]
                                : Array.Empty<object>(),
                        ]
                )
        );
    }

    private static ReportTable System(StudyResult result, StudyResult? analytic, TimeUnit unit)
    {
        var indices = result.System.Indices.Where(index => index.Value.Mean > 0 || index.Key is "saifi" or "saidi");
        if (result.Years is null)
            return new ReportTable(
                "System",
                ["Index", "Unit", "Expected"],
                indices.Select(
                    object[] (index) => [IndexNames.Label(index.Key), unit.UnitOf(index.Key), Cell(index.Value)]
                )
            );
        return new ReportTable(
            "System",
            ["Index", "Unit", "Simulated", "Analytic", "Median year", "Bad year (P95)", "Worst 5% average"],
            indices.Select(
                object[] (index) =>
                    [
                        IndexNames.Label(index.Key),
                        unit.UnitOf(index.Key),
                        Cell(index.Value),
                        Cell(analytic?.System.Indices.GetValueOrDefault(index.Key)),
                        Rough(index.Value.Annual?.Percentile(50)),
                        Rough(index.Value.Annual?.Percentile(index.Key == "asai" ? 5 : 95)),
                        Rough(index.Value.Annual?.WorstMean),
                    ]
            )
        );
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

    private static string Heading(string key, TimeUnit unit) => $"{IndexNames.Label(key)} ({unit.UnitOf(key)})";

    private static object[] Cell(Estimate? estimate) =>
        estimate is null ? ["", 0] : [Figures.Of(estimate), estimate.Mean];

    private static object[] Cell(double? value) => value is { } number ? [Figures.Of(number), number] : ["", 0];

    private static object[] Rough(double? value) => value is { } number ? [Figures.Of(number, 3), number] : ["", 0];

    private static object[] Change(Estimate? change) =>
        change is null ? ["", 0] : [Figures.Signed(change), change.Mean];

    private static object[] Share(double share) => [Figures.Percent(share), share];
}
