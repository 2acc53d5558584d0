using System.Text;
using System.Text.Json;
using DistRel.Engine.Results;
using DistRel.Formats.Studies;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Results;

/// <summary>
/// Writes what an optimisation adds to a result: its part of result.json, its tables, and the chosen plan.
/// </summary>
internal static class OptimizationOutput
{
    public const string PlanFile = "plan.yaml";

    /// <summary>The indices that the check gives.</summary>
    public static readonly string[] CheckedKeys = ["saifi", "saidi", "maifi", "eens", "ecost"];

    public static void Write(JsonLines lines, OptimizationResult found)
    {
        var json = lines.Json;
        json.WriteStartObject("optimization");
        json.WriteString("minimize", found.Goal.Minimize);
        WriteIfAny(json, "budget", found.Goal.Budget);
        WriteIfAny(json, "target", found.Goal.Target);
        if (found.MeetsTarget is { } isMet)
            json.WriteBoolean("target_met", isMet);
        json.WriteBoolean("proven", found.IsProven);
        json.WriteBoolean("partial", found.IsPartial);
        lines.Line("methods", found.Methods, (line, methods) => line.WriteArray(methods, line.WriteStringValue));
        json.WriteNumber("plans_tried", found.PlansTried);
        json.WriteNumber("today", found.Today);
        json.WriteNumber("chosen", found.Chosen);
        json.WriteArray("frontier", found.Frontier, point => WritePoint(lines, point));
        if (found.Check is { } check)
            lines.Object("check", () => WriteCheck(lines, check));
        if (found.Robustness is { } robustness)
            lines.Line("uncertainty", robustness, WriteRobustness);
        json.WriteEndObject();
    }

    /// <summary>The plans, and each one's choices. Both are empty for a result with no optimisation.</summary>
    public static Table[] Tables(OptimizationResult? found)
    {
        var points = (found?.Frontier ?? []).Index();
        var plans = points.Select(each =>
            new object?[]
            {
                each.Index,
                each.Item.AnnualCost,
                each.Item.Value,
                each.Item.Bound,
                each.Index == found!.Chosen ? "yes" : null,
                each.Item.Choices.Count,
                each.Index == 0
                    ? StepBetween([], each.Item.Choices)
                    : StepBetween(found.Frontier[each.Index - 1].Choices, each.Item.Choices),
            }
        );
        var choices = points.SelectMany(
            each => each.Item.Choices,
            (each, choice) =>
                new object?[] { each.Index, choice.Option, choice.At, choice.AnnualCost, choice.Benefit, choice.Change }
        );
        return
        [
            new Table("frontier", ["plan", "annual_cost", "value", "bound", "chosen", "choices", "step"], plans),
            new Table("frontier_choices", ["plan", "option", "at", "annual_cost", "benefit", "change"], choices),
        ];
    }

    /// <summary>How a plan differs from another, such as "add recloser at M3; drop switch at M2".</summary>
    public static string StepBetween(
        IReadOnlyList<TakenChoice> before,
        IReadOnlyList<TakenChoice> after,
        int most = 200
    )
    {
        string Listed(string verb, IEnumerable<TakenChoice> these, IEnumerable<TakenChoice> others)
        {
            var names = these.Select(NameOf).Except(others.Select(NameOf)).ToList();
            var more = names.Count > most ? $" and {names.Count - most:N0} more" : "";
            return names.Count == 0 ? "" : $"{verb} {string.Join(", ", names.Take(most))}{more}";
        }

        string[] steps = [Listed("add", after, before), Listed("drop", before, after)];
        return string.Join("; ", steps.Where(step => step.Length > 0));
    }

    public static string NameOf(TakenChoice choice) =>
        choice.At is null ? choice.Option : $"{choice.Option} at {choice.At}";

    /// <summary>Saves the study that an optimisation's result is of.</summary>
    public static void SavePlan(StudyResult result, string folder)
    {
        if (result is not { Optimization: { } found, Input: { } input })
            return;
        string[] comments =
        [
            $"The plan that distrel optimize chose, at an annual cost of {Figures.Of(found.Plan.AnnualCost)}:",
            .. found.Plan.Choices.Select(choice => $"  - {NameOf(choice)}"),
        ];
        var document = StudyDocument.Parse(Encoding.UTF8.GetString(input.Json), "result.json");
        StudyWriter.Save(document, Path.Combine(folder, PlanFile), comments);
    }

    private static void WriteIfAny(Utf8JsonWriter json, string key, double? value)
    {
        if (value is { } number)
            json.WriteNumber(key, number);
    }

    private static void WritePoint(JsonLines lines, FrontierPoint point)
    {
        lines.Json.WriteStartObject();
        lines.Json.WriteNumber("annual_cost", point.AnnualCost);
        lines.Json.WriteNumber("value", point.Value);
        WriteIfAny(lines.Json, "bound", point.Bound);
        lines.Line("choices", point.Choices, (json, choices) =>
            json.WriteArray(choices, choice => WriteChoice(json, choice))
        );
        lines.Json.WriteEndObject();
    }

    private static void WriteChoice(Utf8JsonWriter json, TakenChoice choice)
    {
        json.WriteStartObject();
        json.WriteString("option", choice.Option);
        if (choice.At is { } at)
            json.WriteString("at", at);
        json.WriteNumber("annual_cost", choice.AnnualCost);
        WriteIfAny(json, "benefit", choice.Benefit);
        json.WriteString("change", choice.Change);
        if (choice.Nodes.Count > 0)
            json.WriteArray("nodes", choice.Nodes, json.WriteStringValue);
        json.WriteEndObject();
    }

    private static void WriteCheck(JsonLines lines, PairedCheck check)
    {
        void WriteIndices(string name, Indices indices) =>
            lines.Object(name, CheckedKeys, key =>
                lines.Line(key, ResultWriter.WithoutBins(indices[key]), ResultWriter.WriteEstimate)
            );
        lines.Json.WriteNumber("years", check.Years);
        lines.Json.WriteNumber("seed", check.Seed);
        WriteIndices("today", check.Today);
        WriteIndices("plan", check.Plan);
        WriteIndices("difference", check.Difference);
        lines.Object("bad_year_difference", CheckedKeys, key =>
            WriteIfAny(lines.Json, key, check.BadYearsOf(key) is var (today, plan) ? plan - today : null)
        );
    }

    private static void WriteRobustness(Utf8JsonWriter json, PlanRobustness robustness)
    {
        json.WriteStartObject();
        json.WriteNumber("draws", robustness.Draws);
        json.WriteArray("benefit_range", [robustness.Benefit.Low, robustness.Benefit.High], json.WriteNumberValue);
        WriteIfAny(json, "chance_it_pays", robustness.WorthShare);
        WriteIfAny(json, "chance_of_target", robustness.TargetShare);
        json.WriteEndObject();
    }
}
