using System.Text.Json;
using DistRel.Engine.Results;

namespace DistRel.Formats.Results;

// Reads what OptimizationOutput writes.
internal static partial class ResultReader
{
    private static double? OptionalNumber(JsonElement parent, string key) =>
        Optional(parent, key) is { } value ? Number(value) : null;

    private static OptimizationResult Optimization(JsonElement found)
    {
        var goal = new Goal(
            Text(found.At("minimize")),
            OptionalNumber(found, "budget"),
            OptionalNumber(found, "target")
        );
        var frontier = Items(found.At("frontier"), FrontierPoint);
        var chosen = found.At("chosen").GetInt32();
        if (chosen < 0 || chosen >= frontier.Length)
            throw new InvalidDataException("the chosen plan is not on the frontier");
        if (!OptimizationOutput.CheckedKeys.Contains(goal.Index))
            throw new InvalidDataException("'minimize' is not an index that can be");
        return new OptimizationResult(
            goal,
            found.At("proven").GetBoolean(),
            Items(found.At("methods"), Text),
            frontier,
            chosen
        )
        {
            Today = found.Number("today"),
            PlansTried = found.At("plans_tried").GetInt64(),
            IsPartial = found.At("partial").GetBoolean(),
            Check = Optional(found, "check") is { } check ? PairedCheck(check) : null,
            Robustness = Optional(found, "uncertainty") is { } drawn ? PlanRobustness(drawn) : null,
        };
    }

    private static FrontierPoint FrontierPoint(JsonElement point) =>
        new(point.Number("annual_cost"), point.Number("value"), Items(point.At("choices"), TakenChoice))
        {
            Bound = OptionalNumber(point, "bound"),
        };

    private static TakenChoice TakenChoice(JsonElement choice) =>
        new(
            Text(choice.At("option")),
            Optional(choice, "at")?.GetString(),
            choice.Number("annual_cost"),
            Text(choice.At("change"))
        )
        {
            Benefit = OptionalNumber(choice, "benefit"),
            Nodes = Items(Optional(choice, "nodes"), Text),
        };

    private static PairedCheck PairedCheck(JsonElement check)
    {
        Indices Of(string key) => Indices(check.At(key), OptimizationOutput.CheckedKeys);
        return new PairedCheck(
            check.At("years").GetInt64(),
            check.At("seed").GetInt64(),
            Of("today"),
            Of("plan"),
            Of("difference")
        );
    }

    private static PlanRobustness PlanRobustness(JsonElement drawn) =>
        new(
            drawn.At("draws").GetInt32(),
            (Number(drawn.At("benefit_range")[0]), Number(drawn.At("benefit_range")[1])),
            OptionalNumber(drawn, "chance_it_pays"),
            OptionalNumber(drawn, "chance_of_target")
        );
}
