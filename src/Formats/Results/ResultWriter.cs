using System.Text.Json;
using DistRel.Engine.Results;

namespace DistRel.Formats.Results;

/// <summary>Writes result.json, as docs/results.md describes it.</summary>
internal static class ResultWriter
{
    public const int Format = 1;

    private static readonly string[] PercentileKeys = Array.ConvertAll(AnnualSpread.Levels, level => $"p{level}");

    public static void Write(Stream stream, StudyResult result)
    {
        using (var lines = new JsonLines(stream))
        {
            lines.Json.WriteStartObject();
            WriteHeading(lines, result);
            if (result.Optimization is { } found)
                OptimizationOutput.Write(lines, found);
            WriteEach(
                lines,
                result,
                (name, group) => WriteIndices(lines, name, group.Indices),
                load => WriteIndices(lines, load.Load.Id, load.Indices)
            );
            lines.Object("causes", result.Causes, part =>
                lines.Line(part.Name, (part, result.System), WriteContribution)
            );
            lines.Object("components", result.Components, part =>
                lines.Line(part.Name, (part, result.System), WriteContribution)
            );
            lines.Object("details", () =>
                WriteEach(
                    lines,
                    result,
                    (name, group) => lines.Line(name, (group, result.System), WriteDetails),
                    load => WriteDetails(lines, load)
                )
            );
            if (result.Scenarios.Count > 0)
                lines.Json.WriteArray("scenarios", result.Scenarios, scenario => WriteScenario(lines, scenario));
            BottleneckResults.Write(lines, result.Bottlenecks);
            RangeResults.Write(lines, result);
            if (result.Convergence.Count > 0)
                lines.Line("convergence", result.Convergence, WriteConvergence);
            if (result.Run is not null || result.Input is not null)
                lines.Line("run", result, WriteRun);
            lines.Json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    public static void WriteEstimate(Utf8JsonWriter json, Estimate estimate)
    {
        json.WriteStartObject();
        json.WriteNumber("mean", estimate.Mean);
        if (estimate is { StdError: { } error, Ci95: var (low, high) })
        {
            json.WriteNumber("std_error", error);
            json.WriteArray("ci95", [low, high], json.WriteNumberValue);
        }

        if (estimate.InputRange is var (least, highest))
            json.WriteArray("input_range", [least, highest], json.WriteNumberValue);
        if (estimate.Annual is { } annual)
        {
            json.WriteStartObject("percentiles");
            for (var i = 0; i < PercentileKeys.Length; i++)
                json.WriteNumber(PercentileKeys[i], annual.Percentiles[i]);
            json.WriteEndObject();
            json.WriteNumber("worst_5_percent_mean", annual.WorstMean);
        }

        if (estimate.Annual?.Exceeds is var (threshold, share))
        {
            json.WriteNumber("threshold", threshold);
            json.WriteNumber("exceedance_probability", share.Mean);
            if (share is { StdError: { } shareError, Ci95: var (fewest, most) })
            {
                json.WriteNumber("exceedance_std_error", shareError);
                json.WriteArray("exceedance_ci95", [fewest, most], json.WriteNumberValue);
            }
        }

        if (estimate.Annual is { Distribution: [_, ..] bins })
        {
            json.WritePropertyName("distribution");
            WriteBins(json, bins);
        }

        json.WriteEndObject();
    }

    private static void WriteHeading(JsonLines lines, StudyResult result)
    {
        var json = lines.Json;
        json.WriteNumber("format", Format);
        json.WriteString("study", result.Study);
        json.WriteString("method", result.Method);
        if (result is { Years: { } years, Seed: { } seed })
        {
            json.WriteNumber("years", years);
            json.WriteNumber("seed", seed);
            json.WriteBoolean("partial", result.Partial);
        }

        if (result.WithOverlaps)
            json.WriteBoolean("overlaps", true);
        if (result.CutSetOrderBound is { } order)
            json.WriteNumber("cut_set_order_bound", order);
        if (result.SourceStates.Count > 0)
            lines.Object("source_states", result.SourceStates, state =>
                json.WriteNumber(state.State, state.Probability)
            );
        json.WriteArray("notes", result.Notes, json.WriteStringValue);
    }

    private static void WriteEach(
        JsonLines lines,
        StudyResult result,
        Action<string, GroupResult> writeGroup,
        Action<LoadResult> writeLoad
    )
    {
        writeGroup("system", result.System);
        lines.Object("feeders", result.Feeders, feeder => writeGroup(feeder.Name, feeder));
        lines.Object("sectors", result.Sectors, sector => writeGroup(sector.Name, sector));
        lines.Object("loads", result.Loads, writeLoad);
    }

    private static void WriteIndices(JsonLines lines, string name, Indices indices) =>
        lines.Object(name, indices, index => lines.Line(index.Key, index.Value, WriteEstimate));

    private static void WriteDetails(Utf8JsonWriter json, (GroupResult Group, GroupResult System) of)
    {
        json.WriteStartObject();
        json.WriteNumber("customers", of.Group.Customers);
        json.WriteNumber("average_kw", of.Group.AverageKw);
        json.WritePropertyName("outage_durations");
        WriteBins(json, of.Group.OutageDurations);
        if (of.Group.Contribution is { } part)
        {
            json.WritePropertyName("contribution");
            WriteContribution(json, (part, of.System));
        }

        json.WriteEndObject();
    }

    private static void WriteDetails(JsonLines lines, LoadResult load)
    {
        lines.Object(load.Load.Id, () =>
        {
            lines.Json.WriteString("node", load.Load.Node);
            lines.Json.WriteString("feeder", load.Feeder);
            if (load.Load.Sector is { } sector)
                lines.Json.WriteString("sector", sector);
            lines.Json.WriteNumber("customers", load.Load.Customers);
            lines.Json.WriteNumber("average_kw", load.Load.AverageKw);
            lines.Line("outage_durations", load.OutageDurations, WriteBins);
            WriteListing(lines, "causes", load.Causes, static (json, cause) =>
            {
                json.WriteStartObject();
                json.WriteString("component", cause.Component);
                json.WriteNumber("by_count", cause.ByCount);
                json.WriteNumber("by_time", cause.ByTime);
                json.WriteEndObject();
            });
            WriteListing(lines, "cut_sets", load.CutSets, static (json, cut) =>
            {
                json.WriteStartObject();
                json.WriteArray("components", cut.Components, json.WriteStringValue);
                json.WriteNumber("frequency", cut.Frequency);
                json.WriteNumber("duration", cut.Duration);
                json.WriteNumber("unavailability", cut.Unavailability);
                json.WriteEndObject();
            });
            if (load.MinimalPaths is { } paths)
                WriteListing(lines, "minimal_paths", paths, static (json, path) =>
                    json.WriteArray(path, json.WriteStringValue)
                );
        });
    }

    private static void WriteListing<T>(
        JsonLines lines,
        string name,
        Listing<T> listing,
        Action<Utf8JsonWriter, T> write
    )
    {
        lines.Line(name, listing.Items, (json, items) => json.WriteArray(items, item => write(json, item)));
        if (!listing.IsComplete)
            lines.Json.WriteBoolean($"more_{name}", true);
    }

    private static void WriteBins(Utf8JsonWriter json, Bin[] bins) => json.WriteArray(bins, bin =>
        {
            json.WriteStartArray();
            json.WriteNumberValue(bin.From);
            if (double.IsFinite(bin.To))
                json.WriteNumberValue(bin.To);
            else
                json.WriteNullValue();
            json.WriteNumberValue(bin.Probability);
            json.WriteEndArray();
        });

    private static void WriteContribution(Utf8JsonWriter json, (Contribution Part, GroupResult System) of)
    {
        json.WriteStartObject();
        if (of.Part.Cause is { } cause)
            json.WriteString("cause", cause);
        foreach (var (index, value, share) in of.Part.Shares(of.System))
        {
            json.WriteStartObject(index);
            json.WriteNumber("mean", value);
            json.WriteNumber("share", share);
            json.WriteEndObject();
        }

        if (of.Part.EcostMomentary > 0)
            json.WriteNumber("momentary_part_of_ecost", of.Part.EcostMomentary);
        json.WriteEndObject();
    }

    private static void WriteScenario(JsonLines lines, ScenarioResult scenario)
    {
        var json = lines.Json;
        var label = scenario.Label;
        json.WriteStartObject();
        json.WriteString("name", label.Name);
        json.WriteString("case", label.Case);
        lines.Object("values", label.Values, value => json.WriteString(value.Path, value.Value));
        if (label.AnnualCost is { } cost)
            json.WriteNumber("annual_cost", cost);
        if (scenario.ChanceItPays is { } chance)
            json.WriteNumber("chance_it_pays", chance);
        // A thousand scenarios' distributions would be most of the file, so they keep their percentiles alone.
        lines.Object("system", scenario.System, index =>
            lines.Line(index.Key, WithoutBins(index.Value), WriteEstimate)
        );
        WriteIndices(lines, "difference", scenario.Difference);
        WriteIfAny(lines, "feeders", scenario.Feeders);
        WriteIfAny(lines, "loads", scenario.Loads);
        json.WriteEndObject();
    }

    private static void WriteIfAny(JsonLines lines, string key, IReadOnlyList<NamedIndices> parts)
    {
        if (parts.Count > 0)
            lines.Object(key, parts, part => lines.Line(part.Name, part.Indices, WriteOnOneLine));
    }

    private static void WriteOnOneLine(Utf8JsonWriter json, Indices indices)
    {
        json.WriteStartObject();
        foreach (var (key, estimate) in indices)
        {
            json.WritePropertyName(key);
            WriteEstimate(json, estimate);
        }

        json.WriteEndObject();
    }

    public static Estimate WithoutBins(Estimate estimate) =>
        estimate.Annual is { } annual ? estimate with { Annual = annual with { Distribution = [] } } : estimate;

    private static void WriteConvergence(Utf8JsonWriter json, IReadOnlyList<Milestone> steps) =>
        json.WriteArray(steps, step =>
            json.WriteArray(
                [step.Years, step.Saifi, step.SaifiHalfWidth, step.Saidi, step.SaidiHalfWidth],
                json.WriteNumberValue
            )
        );

    private static void WriteRun(Utf8JsonWriter json, StudyResult result)
    {
        json.WriteStartObject();
        if (result.Run is { } run)
        {
            json.WriteNumber("simulation_seconds", run.SimulationSeconds);
            json.WriteNumber("threads", run.Threads);
        }

        if (result.Input is { } input)
        {
            json.WriteString("version", input.Version);
            json.WriteString("input_sha256", input.Sha256);
            json.WritePropertyName("input");
            json.WriteRawValue(input.Json, skipInputValidation: true);
        }

        json.WriteEndObject();
    }
}
