using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Formats.Results;

namespace DistRel.Formats.Report;

/// <summary>The report's words: its summary, its headline figures and the facts of the run.</summary>
internal static class ReportTexts
{
    public const string UnpairedNote =
        "The intervals take the two results as independent. As scenarios of one sweep they would be tighter.";

    public static string Summary(StudyResult result) =>
        $"{Method(result)} {Figures.Count(result.Loads.Count, "load")}, "
        + $"{Figures.Count(result.System.Customers, "customer")}, {Figures.Of(result.System.AverageKw)} kW on average.";

    public static object Headline(string key, Estimate estimate, TimeUnit unit)
    {
        var lines = new List<string>();
        if (estimate.InputRange is not null)
            lines.Add($"From the inputs: {Figures.Range(estimate)}");
        if (estimate.Annual is { } annual)
        {
            lines.Add($"Bad year (P95): {Figures.Of(annual.Percentile(95), 3)}");
            lines.Add($"Worst 5% mean: {Figures.Of(annual.WorstMean, 3)}");
        }

        if (estimate.Annual?.Exceeds is var (threshold, probability))
            lines.Add($"Above {Figures.Of(threshold)} in {Figures.Percent(probability)} of years");
        return new
        {
            Label = IndexNames.Label(key),
            Unit = unit.UnitOf(key),
            Value = Figures.Of(estimate),
            Lines = lines,
        };
    }

    /// <summary>Pairs of a label and a text.</summary>
    public static IEnumerable<string[]> Facts(StudyResult result, Study? study) =>
        study is null ? FactsOfRun(result) : FactsOfRun(result).Concat(Assumptions(study));

    private static string Method(StudyResult result)
    {
        if (result.Years is { } years)
        {
            var start = result.Partial ? "PARTIAL result, stopped after" : "Simulated for";
            return $"{start} {Figures.Count(years, "year")}; ± gives the 95% interval of a mean.";
        }

        if (result.Method == "psp")
            return "Expected values by the power supplied probability method.";
        return $"Expected values by the analytic method{(result.WithOverlaps ? ", with overlapping failures" : "")}.";
    }

    private static string CommandFor(StudyResult result) =>
        result.Years is { } years
            ? $"distrel run study.json --seed {result.Seed} --years {years}"
            : $"distrel analyze study.json --method {result.Method}{(result.WithOverlaps ? " --overlaps" : "")}";

    private static IEnumerable<string[]> FactsOfRun(StudyResult result)
    {
        yield return ["Study", result.Study];
        yield return ["Method", Method(result)];
        if (result.Seed is { } seed)
            yield return ["Seed", $"{seed}"];
        if (result.Input is not { } input)
            yield break;
        yield return ["DistRel version", input.Version];
        yield return ["Input SHA-256", input.Sha256];
        yield return ["Command", CommandFor(result)];
    }

    private static IEnumerable<string[]> Assumptions(Study study)
    {
        var switching = Figures.Hours(study.Settings.Switching.Mean);
        var adverse = study.Weather is { } weather ? Figures.Percent(weather.AdverseShare) : null;
        var levels = study.LoadLevels.Count > 1 ? $"{study.LoadLevels.Count} levels" : "Constant";
        yield return ["Manual switching", $"{switching}, where an element gives no time of its own"];
        yield return ["Momentary", $"Interruptions of up to {Figures.Hours(study.Settings.MomentaryLimitHours)}"];
        yield return ["Weather", adverse is null ? "Not modelled" : $"Adverse for {adverse} of the time"];
        yield return ["Demand", study.Profiles.Count > 0 ? "Hourly profiles" : levels];
        yield return ["Network", "Supply depends on connection and on stated capacities; there is no power flow."];
    }
}
