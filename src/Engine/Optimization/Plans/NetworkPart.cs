using DistRel.Engine.Model;
using DistRel.Engine.Scenarios;

namespace DistRel.Engine.Optimization.Plans;

/// <summary>Some loads, with all that bears on them. No choice outside it changes what they suffer.</summary>
/// <param name="Study">The part as it is today.</param>
/// <param name="Choices">In rising order.</param>
/// <param name="Places">
/// Those of its components and generators in the whole study; null for a part that is the whole.
/// </param>
internal sealed record NetworkPart(Study Study, int[] Choices, (int[] Components, int[] Generators)? Places = null)
{
    /// <summary>A measure of the time that one plan takes to analyse.</summary>
    public int Size => Study.Components.Count + 20;

    public static NetworkPart Whole(PlanningProblem problem) =>
        new(problem.Today, [.. Enumerable.Range(0, problem.Choices.Count)]);

    /// <param name="change">Of the whole study, by some of this part's choices.</param>
    public Study After(StudyChange change)
    {
        if (Places is not var (components, generators))
            return change.ApplyTo(Study);
        return Study with
        {
            Components = Within(change.Components, components).ApplyTo(Study.Components),
            Generators = Within(change.Generators, generators).ApplyTo(Study.Generators),
        };
    }

    private static ListChange<T> Within<T>(ListChange<T> change, int[] places)
        where T : class =>
        new(
            change.Replaced.ToDictionary(each => Array.BinarySearch(places, each.Key), each => each.Value),
            change.Added
        );
}
