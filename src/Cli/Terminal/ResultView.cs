using DistRel.Engine.Results;
using DistRel.Formats.Documents;
using DistRel.Formats.Results;

namespace DistRel.Cli.Terminal;

/// <summary>A result as tables in the terminal, with the system's indices last, where the eye lands.</summary>
internal static class ResultView
{
    private const int MostRows = 30;
    private const int MostComponents = 5;
    private const int MostScenarios = 200;

    public static void Show(Streams streams, StudyResult result)
    {
        streams.Out.WriteLine(Words.Printable(result.Study));
        if (result.Optimization is { } found)
        {
            FrontierView.Show(streams, found);
            return;
        }

        if (result.Scenarios.Count > 0)
            ShowScenarios(streams, result.Scenarios);
        else
            ShowTables(streams, result);
        RangeView.Show(streams, result);
        streams.Out.WriteLine();
        streams.Out.WriteLine(Footing(result));
        foreach (var note in result.Notes.Where(note => !StudyResult.IsWarning(note)))
            streams.Out.WriteLine(Words.Printable(note));
    }

    /// <summary>The base case with its values, and each scenario with its difference from them.</summary>
    public static void ShowScenarios(Streams streams, IReadOnlyList<ScenarioResult> scenarios)
    {
        bool Any(string key) => scenarios.Any(scenario => scenario.System[key].Mean > 0);
        string[] keys = ["saifi", "saidi", .. If(Any("maifi"), "maifi"), "eens", .. If(Any("ecost"), "ecost")];
        var isPriced = Any("ecost") && scenarios.Any(scenario => scenario.Label.AnnualCost is not null);
        var table = new TextTable(["Scenario", .. keys.Select(IndexNames.Label), .. If(isPriced, "Net benefit")]);
        foreach (var scenario in scenarios.Take(MostScenarios))
        {
            string Cell(string key) =>
                scenario.Difference.TryGetValue(key, out var change)
                    ? Figures.Signed(change)
                    : Figures.Of(scenario.System[key]);
            var benefit = scenario.NetBenefit is { } net ? Figures.Signed(net) : "";
            table.Add([scenario.Label.Name, .. keys.Select(Cell), .. If(isPriced, benefit)]);
        }

        table.Show(streams);
        streams.Out.WriteLine(
            "The first row gives the values for each year, and the others their differences from it."
                + (
                    scenarios.Count > MostScenarios
                        ? $" {scenarios.Count - MostScenarios:N0} more are in what --out writes."
                        : ""
                )
        );
    }

    private static void ShowTables(Streams streams, StudyResult result)
    {
        var system = result.System.Indices;
        var hasMomentary = system["maifi"].Mean > 0;
        var hasCost = system["ecost"].Mean > 0;
        string[] groupKeys = ["saifi", "saidi", "caidi", "eens", .. If(hasMomentary, "maifi"), .. If(hasCost, "ecost")];
        string[] loadKeys =
        [
            "frequency",
            "duration",
            "unavailability",
            "eens",
            .. If(hasMomentary, "momentary"),
            .. If(hasCost, "ecost"),
        ];
        string[] loadHeader =
        [
            "λ /yr",
            "r h",
            "U h/yr",
            "EENS kWh/yr",
            .. If(hasMomentary, "Momentary /yr"),
            .. If(hasCost, "ECOST /yr"),
        ];
        ShowRows(
            streams,
            ["Load", .. loadHeader],
            result.Loads,
            load => (load.Load.Id, load.Indices),
            loadKeys,
            "unavailability"
        );
        foreach (
            var (title, groups) in new[] { ("Feeder", result.Feeders), ("Sector", result.Sectors) }.Where(list =>
                list.Item2.Count > 1
            )
        )
            ShowRows(
                streams,
                [title, .. groupKeys.Select(IndexNames.Label)],
                groups,
                group => (group.Name, group.Indices),
                groupKeys,
                "saidi"
            );
        ShowParts(streams, "Cause", result.Causes.Count > 1 ? result.Causes : [], result, hasCost);
        ShowParts(streams, "Worst components", result.Components.Take(MostComponents), result, hasCost);
        BottleneckView.Show(streams, result.Bottlenecks, MostComponents);

        var isSimulated = result.Years is not null;
        var hasYears = system["saifi"].Annual is not null;
        var table = new TextTable([
            "System",
            isSimulated ? "Mean ± 95%" : "Expected",
            .. If(hasYears, "Median", "Bad year (P95)"),
            "Unit ",
        ]);
        foreach (var (key, estimate) in system.Where(index => IsTelling(index.Key, hasMomentary, hasCost)))
        {
            // For availability the bad year is the low one.
            string Year(int level) =>
                estimate.Annual is { } annual
                    ? Figures.Of(annual.Percentile(key == "asai" ? 100 - level : level), 3)
                    : "";
            table.Add([
                IndexNames.Label(key),
                Figures.Of(estimate),
                .. If(hasYears, Year(50), Year(95)),
                IndexNames.Unit(key),
            ]);
        }

        table.Show(streams);
        foreach (var (key, estimate) in system)
        {
            if (estimate.Annual is { Exceeds: var (threshold, share) } annual)
            {
                streams.Out.WriteLine(
                    $"{IndexNames.Label(key)} exceeds {Figures.Of(threshold)} {IndexNames.Unit(key)} "
                        + $"in {Figures.Percent(share)} of years; "
                        + $"the worst 5% average {Figures.Of(annual.WorstMean, 3)}."
                );
            }
        }
    }

    private static string[] If(bool condition, params string[] items) => condition ? items : [];

    private static bool IsTelling(string key, bool hasMomentary, bool hasCost)
    {
        bool Starts(string start) => key.StartsWith(start, StringComparison.Ordinal);
        var needsMomentary = Starts("maifi") || Starts("cemsmi") || Starts("ecost_");
        return (hasMomentary || !needsMomentary) && (hasCost || !Starts("ecost"));
    }

    private static string FootingOfRun(StudyResult result, long years)
    {
        var start = result.Partial ? "PARTIAL result, stopped after" : "Simulated";
        var length = $"{start} {Figures.Count(years, "year")} with seed {result.Seed}";
        if (result.Run is not { } run)
            return $"{length}.";
        return $"{length}, in {Figures.Seconds(run.SimulationSeconds)} on {Figures.Count(run.Threads, "thread")}.";
    }

    private static string FootingOfPsp(StudyResult result)
    {
        static string TextOf((string State, double Probability) each) =>
            $"{each.State.Replace('_', ' ')} {Figures.Of(each.Probability, 3)}";
        return $"Power supplied probability method: {string.Join(", ", result.SourceStates.Select(TextOf))}.";
    }

    private static string Footing(StudyResult result) =>
        result switch
        {
            { Years: { } years } => FootingOfRun(result, years),
            { Method: "psp" } => FootingOfPsp(result),
            { WithOverlaps: true } => "Expected values by the analytic method, with overlapping failures.",
            _ => "Expected values by the analytic method.",
        };

    // A large network's indices are packed, and would fill the memory if all were read at once.
    private static void ShowRows<T>(
        Streams streams,
        string[] header,
        IReadOnlyList<T> rows,
        Func<T, (string Name, Indices Indices)> read,
        string[] keys,
        string worstBy
    )
    {
        var table = new TextTable(header);
        var shown =
            rows.Count <= MostRows
                ? rows
                : rows.OrderByDescending(row => read(row).Indices[worstBy].Mean).Take(MostRows / 2);
        foreach (var (name, indices) in shown.Select(read))
            table.Add([
                name,
                .. keys.Select(key => keys.Length > 4 ? Figures.Mean(indices[key]) : Figures.Of(indices[key])),
            ]);
        table.Show(streams);
        if (rows.Count > MostRows)
            streams.Out.WriteLine(
                $"The {MostRows / 2} of {rows.Count:N0} with the most hours out; --out writes them all."
            );
    }

    private static void ShowParts(
        Streams streams,
        string title,
        IEnumerable<Contribution> parts,
        StudyResult result,
        bool hasCost
    )
    {
        if (!parts.Any())
            return;
        var table = new TextTable([title, "of SAIFI", "of SAIDI", "of EENS", .. If(hasCost, "of ECOST")]);
        foreach (var part in parts)
            table.Add([
                part.Name,
                .. part.Shares(result.System).Take(hasCost ? 4 : 3).Select(share => Figures.Percent(share.Share)),
            ]);
        table.Show(streams);
    }
}
