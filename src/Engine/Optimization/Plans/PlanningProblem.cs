using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Results;
using DistRel.Engine.Scenarios;

namespace DistRel.Engine.Optimization.Plans;

/// <summary>Something that money can buy, once or at each of several components.</summary>
/// <param name="MostCount">How often a plan may take it; null for as often as the budget allows.</param>
internal sealed record PlanOption(string Name, Place Place, int? MostCount);

/// <summary>A field of an entry of the study, or, with no <paramref name="Field"/>, the whole entry.</summary>
internal readonly record struct FieldPath(string Entry, string? Field)
{
    public bool Overlaps(FieldPath other) =>
        Entry == other.Entry && (Field is null || other.Field is null || Field == other.Field);
}

/// <summary>An option at one place. A plan is a set of choices, by their numbers.</summary>
/// <param name="Option">Its place in the problem's options.</param>
/// <param name="At">The component, for an option that may be taken at several.</param>
/// <param name="Change">What it does to today's study, by itself.</param>
/// <param name="Sets">Two choices that set the same field exclude each other.</param>
internal sealed record Choice(
    int Option,
    string? At,
    double AnnualCost,
    string Description,
    StudyChange Change,
    FieldPath[] Sets
)
{
    /// <summary>Whether it changes anything but components and generators, and so may bear on all else.</summary>
    public bool IsWide { get; init; }
}

/// <summary>Reads what choices do together from the study as it was written. Any thread may use it.</summary>
internal interface IPlanReader
{
    /// <summary>With every check that a scenario gets.</summary>
    /// <param name="drawn">A value for each uncertain input, which the plan is then applied to.</param>
    /// <exception cref="StudyException">The plan makes the study invalid.</exception>
    StudyChange Read(IndexSet plan, double[]? drawn = null);

    /// <summary>The component after choices that are all at it, with no look at the rest of the study.</summary>
    /// <exception cref="StudyException">The choices make the component invalid.</exception>
    Component ReadComponent(IndexSet choices);

    /// <summary>The plan as a study that stands alone.</summary>
    Sweep ReadWhole(IndexSet plan);
}

/// <summary>A study, the choices that could improve it, and what they are to achieve.</summary>
internal sealed record PlanningProblem(
    Study Today,
    Goal Goal,
    IReadOnlyList<PlanOption> Options,
    IReadOnlyList<Choice> Choices,
    IPlanReader Reader
)
{
    public const long UsualSeed = 1;

    /// <summary>Where the section was written.</summary>
    public Place Place { get; init; }

    /// <summary>False for the search alone.</summary>
    public bool UsesExactMethods { get; init; } = true;

    /// <summary>False where some costs only count devices, and are no money.</summary>
    public bool HasPrices { get; init; } = true;

    /// <summary>A factor on the work that each method may do.</summary>
    public double Effort { get; init; } = 1;

    /// <summary>
    /// Of the search and of the check. It is fixed unless the study gives one, so that a run can be repeated.
    /// </summary>
    public long Seed => Today.Simulation.Seed ?? UsualSeed;
}
