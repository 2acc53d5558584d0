using DistRel.Engine.Results;

namespace DistRel.Formats.Results;

/// <summary>What the terminal and the report say of an optimisation.</summary>
internal static class OptimizationTexts
{
    public static readonly string[] CheckHeader =
    [
        "Index",
        "Today",
        "With the plan",
        "Change",
        "Bad year (P95) today",
        "With the plan",
        "Unit ",
    ];

    public static string Label(string minimize) =>
        minimize == Goal.TotalCost ? "Total cost" : IndexNames.Label(minimize);

    public static string Summary(OptimizationResult found)
    {
        var (goal, plan) = (found.Goal, found.Plan);
        var name = goal.IsTotalCost ? "the total cost" : Label(goal.Minimize);
        var value = $"{name} from {Figures.Of(found.Today)} to {Figures.Of(plan.Value)} {IndexNames.Unit(goal.Index)}";
        var which =
            found.MeetsTarget == true
                ? $"The cheapest plan that meets the target of {Figures.Of(goal.Target!.Value)}"
                : "The best plan";
        if (plan.Choices.Count == 0)
            return found.MeetsTarget == true
                ? "The network meets the target as it is."
                : "The best plan changes nothing.";
        return $"{which} takes {value}, for an annual cost of {Figures.Of(plan.AnnualCost)}.";
    }

    public static string Proof(OptimizationResult found)
    {
        static string Named(string method) =>
            method switch
            {
                "tree_programme" => "a dynamic programme over the tree",
                "every_plan" => "trying every plan",
                "knapsack" => "a knapsack over independent feeders",
                _ => "a search",
            };
        var by = found.Methods.Count == 0 ? "" : $" by {string.Join(" and ", found.Methods.Select(Named))}";
        var tried = $"{Figures.Count(found.PlansTried, "plan")} were analysed";
        var bound = found.Plan.Bound is { } least ? $" No plan of this cost can be below {Figures.Of(least)}." : "";
        if (found.IsProven)
            return $"The frontier is proven the best{by}.{(found.IsPartial ? " The checks of the plan were stopped." : "")}";
        return found.IsPartial
            ? $"PARTIAL result, stopped after {tried}.{bound}"
            : $"The frontier was found{by}, and is not proven the best; {tried}.{bound}";
    }

    public static string CheckTitle(PairedCheck check) =>
        $"Both networks were simulated with the same failures, for {Figures.Count(check.Years, "year")} with seed {check.Seed}. A ± gives the 95% interval.";

    public static IEnumerable<string[]> CheckRows(PairedCheck check) =>
        OptimizationOutput
            .CheckedKeys.Where(key => check.Today[key].Mean + check.Plan[key].Mean > 0)
            .Select(key =>
                (string[])
                    [
                        IndexNames.Label(key),
                        Figures.Of(check.Today[key]),
                        Figures.Of(check.Plan[key]),
                        Figures.Signed(check.Difference[key]),
                        .. check.BadYearsOf(key) is var (today, plan)
                            ? [Figures.Of(today, 3), Figures.Of(plan, 3)]
                            : (string[])["", ""],
                        IndexNames.Unit(key),
                    ]
            );

    /// <summary>Null for a study with no uncertain inputs.</summary>
    public static string? Robustness(OptimizationResult found)
    {
        if (found.Robustness is not var (draws, (low, high), worth, target))
            return null;
        var index = found.Goal.Index;
        var pays = worth is null
            ? "Whether it is worth its cost needs a 'sector' for the loads, and an 'annual_cost' for the options."
            : $"It saves more ECOST than it costs in {Figures.Chance(worth)} of them.";
        return $"In 95% of {draws:N0} draws of the uncertain inputs, the plan lowers {IndexNames.Label(index)} by "
            + $"{Figures.Range(low, high)} {IndexNames.Unit(index)}. {pays}"
            + (target is null ? "" : $" It meets the target in {Figures.Chance(target)}.");
    }
}
