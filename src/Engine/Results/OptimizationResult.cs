namespace DistRel.Engine.Results;

/// <summary>What a plan is to achieve.</summary>
/// <param name="Minimize">The key of an index, or <see cref="TotalCost"/>.</param>
/// <param name="Budget">The most annual cost.</param>
/// <param name="Target">Where there is one, the cheapest plan whose value is no higher is chosen.</param>
internal sealed record Goal(string Minimize, double? Budget = null, double? Target = null)
{
    /// <summary>ECOST plus the annual costs.</summary>
    public const string TotalCost = "total_cost";

    public bool IsTotalCost => Minimize == TotalCost;

    /// <summary>The index that the value is made of.</summary>
    public string Index => IsTotalCost ? "ecost" : Minimize;

    public bool IsMetBy(double value) => value <= Target * (1 + 1e-9);
}

/// <summary>One option, as a plan takes it.</summary>
/// <param name="At">The component, for an option that may be taken at several.</param>
/// <param name="Change">What it does to the study, in the words of the study file.</param>
internal sealed record TakenChoice(string Option, string? At, double AnnualCost, string Change)
{
    /// <summary>
    /// By how much the index would be higher if the plan went without it; null where that is not known.
    /// </summary>
    public double? Benefit { get; init; }

    /// <summary>For an option with no <see cref="At"/>, the nodes of all that it adds, changes or removes.</summary>
    public IReadOnlyList<string> Nodes { get; init; } = [];
}

/// <summary>A plan that beats all cheaper ones.</summary>
internal sealed record FrontierPoint(double AnnualCost, double Value, IReadOnlyList<TakenChoice> Choices)
{
    /// <summary>
    /// No plan of this cost or less has a lower value. Null on a proven frontier, and where none is known.
    /// </summary>
    public double? Bound { get; init; }
}

/// <summary>Today's network and the chosen plan, simulated with the same failures.</summary>
internal sealed record PairedCheck(long Years, long Seed, Indices Today, Indices Plan, Indices Difference)
{
    private const int BadYear = 95;

    /// <summary>The values that one year in twenty exceeds; null for a simulation with no single years.</summary>
    public (double Today, double Plan)? BadYearsOf(string index) =>
        (Today[index].Annual, Plan[index].Annual) is ({ } today, { } plan)
            ? (today.Percentile(BadYear), plan.Percentile(BadYear))
            : null;
}

/// <summary>How the chosen plan fares over draws of the study's uncertain values.</summary>
/// <param name="Benefit">The range that holds 95% of the draws of what it takes off the index.</param>
/// <param name="WorthShare">
/// The share in which it saves more ECOST than it costs; null for a study with no ECOST.
/// </param>
/// <param name="TargetShare">The share in which it meets the target, if there is one.</param>
internal sealed record PlanRobustness(
    int Draws,
    (double Low, double High) Benefit,
    double? WorthShare,
    double? TargetShare
);

/// <param name="Methods">Those that found the frontier, by their keys in the result file.</param>
/// <param name="Frontier">By rising cost, from a plan that costs nothing.</param>
/// <param name="Chosen">The place on the frontier of the plan that the rest of the result is of.</param>
internal sealed record OptimizationResult(
    Goal Goal,
    bool IsProven,
    IReadOnlyList<string> Methods,
    IReadOnlyList<FrontierPoint> Frontier,
    int Chosen
)
{
    /// <summary>The value of the network as it is.</summary>
    public double Today { get; init; }

    /// <summary>The plans that the full failure rules were followed for.</summary>
    public long PlansTried { get; init; }

    /// <summary>The search was stopped before its end.</summary>
    public bool IsPartial { get; init; }

    public PairedCheck? Check { get; init; }
    public PlanRobustness? Robustness { get; init; }

    public FrontierPoint Plan => Frontier[Chosen];

    public bool? MeetsTarget => Goal.Target is null ? null : Goal.IsMetBy(Plan.Value);
}

/// <summary>How far a search has come.</summary>
/// <param name="PlansExpected">About the most that it will try; it may end sooner.</param>
/// <param name="Best">The value of the plan that would be chosen now.</param>
internal sealed record SearchProgress(long PlansTried, long PlansExpected, string Minimize, double Best)
{
    public double Share() => Math.Min(1, (double)PlansTried / Math.Max(1, PlansExpected));
}
