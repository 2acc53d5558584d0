using DistRel.Engine.Results;

namespace DistRel.Engine;

/// <summary>What an optimisation has found.</summary>
public sealed class PlanFrontier
{
    internal PlanFrontier(OptimizationResult found)
    {
        Plans = [.. found.Frontier.Select(point => new Plan(point))];
        Chosen = Plans[found.Chosen];
        IsProven = found.IsProven;
        IsPartial = found.IsPartial;
        MeetsTarget = found.MeetsTarget;
        Difference = IndexValue.Of(found.Check?.Difference ?? []);
        ChanceItPays = found.Robustness?.WorthShare;
    }

    /// <summary>Each plan that beats all cheaper ones, from one that costs nothing.</summary>
    public IReadOnlyList<Plan> Plans { get; }

    /// <summary>The cheapest that meets the target, or else the best.</summary>
    public Plan Chosen { get; }

    /// <summary>Whether it is certain that no other plan beats any of these.</summary>
    public bool IsProven { get; }

    /// <summary>Whether it was cancelled before its end.</summary>
    public bool IsPartial { get; }

    /// <summary>Null where there is no target.</summary>
    public bool? MeetsTarget { get; }

    /// <summary>
    /// By how much the chosen plan's indices exceed today's, in a paired simulation. Empty if it changes nothing.
    /// </summary>
    public IReadOnlyDictionary<string, IndexValue> Difference { get; }

    /// <summary>
    /// The share of the draws of uncertain inputs in which the chosen plan saves more ECOST than it costs; null without
    /// such inputs, or without prices.
    /// </summary>
    public double? ChanceItPays { get; }
}

/// <summary>Some of a study's options, taken together.</summary>
public sealed class Plan
{
    internal Plan(FrontierPoint point)
    {
        AnnualCost = point.AnnualCost;
        Value = point.Value;
        Bound = point.Bound;
        Choices = [.. point.Choices.Select(choice => new PlanChoice(choice))];
    }

    /// <summary>The sum of its choices' costs.</summary>
    public double AnnualCost { get; }

    /// <summary>What is minimised, by the analytic method.</summary>
    public double Value { get; }

    /// <summary>No plan of this cost has a lower value. Null on a proven frontier, and where none is known.</summary>
    public double? Bound { get; }

    /// <summary>In the order of the study's options.</summary>
    public IReadOnlyList<PlanChoice> Choices { get; }
}

/// <summary>One option, as a plan takes it.</summary>
public sealed class PlanChoice
{
    internal PlanChoice(TakenChoice choice)
    {
        Option = choice.Option;
        At = choice.At;
        AnnualCost = choice.AnnualCost;
        Benefit = choice.Benefit;
    }

    /// <summary>The option's name.</summary>
    public string Option { get; }

    /// <summary>The component's id, for an option that may be taken at several.</summary>
    public string? At { get; }

    /// <summary>What it costs each year.</summary>
    public double AnnualCost { get; }

    /// <summary>
    /// By how much the index would be higher if the plan went without it; null where that is not known.
    /// </summary>
    public double? Benefit { get; }
}
