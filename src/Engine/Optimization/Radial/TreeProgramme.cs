using DistRel.Engine.Network;
using DistRel.Engine.Optimization.Plans;

namespace DistRel.Engine.Optimization.Radial;

/// <summary>
/// The dynamic programme over the tree of Usberti, Vizcaino González, de Assis and Cavellucci (2025). Given the devices
/// above a node, what its branches do is independent of all else. Their state is the nearest breaker; here it is every
/// device above that matters, and each state keeps a frontier where theirs keeps a value for each count.
/// </summary>
/// <param name="valueOfCost">What a unit of an <see cref="Outlay"/>'s cost adds to the value.</param>
internal sealed class TreeProgramme(RadialFeeder feeder, Allowance allowance, double valueOfCost)
{
    private const long UsualStates = 2_000_000;
    private const long UsualSteps = 400_000_000;

    // The most plans in the frontiers that are held at one time, which bounds the memory whatever the effort.
    private const long MostPlansHeld = 4_000_000;

    private static readonly ValuedPlan[] NoBranches = [default];

    private readonly Grid _grid = feeder.Grid;

    /// <summary>From a state above a branch, by one of its variants, to a state below it.</summary>
    private readonly record struct Step(double Harm, int Below);

    /// <summary>The frontier; null where it would take too much work.</summary>
    public ValuedPlan[]? Solve(double effort)
    {
        if (StepsOfEachBranch((long)(UsualStates * Math.Min(effort, 5))) is not { } steps)
            return null;
        var builder = new FrontierBuilder(allowance);

        // For each node and each state of it, the frontier of those of its branches that are done.
        var done = new ValuedPlan[]?[]?[steps.Length];
        long held = 0;
        for (var node = steps.Length - 1; node > 0; node--)
        {
            var variants = Array.ConvertAll(feeder.Variants[node], Priced);
            var ofParent = done[_grid.Parent[node]] ??= new ValuedPlan[steps[node].Length / variants.Length][];
            for (var state = 0; state < ofParent.Length; state++)
            {
                for (var variant = 0; variant < variants.Length; variant++)
                {
                    var (harm, below) = steps[node][state * variants.Length + variant];
                    var own = variants[variant];
                    builder.Offer(done[node]?[below] ?? NoBranches, own with { Value = own.Value + harm });
                }

                held -= ofParent[state]?.Length ?? 0;
                ofParent[state] = ofParent[state] is { } others
                    ? builder.Sum(others, builder.Build())
                    : builder.Build();
                held += ofParent[state]!.Length;
                if (builder.Steps > UsualSteps * effort || held > MostPlansHeld)
                    return null;
            }

            held -= done[node]?.Sum(frontier => frontier!.Length) ?? 0;
            done[node] = null;
        }

        return done[0]![0];
    }

    /// <summary>
    /// For each of a plan's choices, in their order, the harm that the plan would have more without it.
    /// </summary>
    public double[] BenefitsOf(IndexSet plan)
    {
        var taken = new Variant[feeder.Variants.Length];
        var passed = new (double Harm, DevicesAbove Below)[taken.Length];
        passed[0] = (0, feeder.Start);
        for (var node = 1; node < taken.Length; node++)
        {
            taken[node] = feeder
                .Variants[node]
                .Where(each => each.Choices.Items.All(c => Allowance.Holds(plan, c)))
                .MaxBy(each => each.Choices.Count)!;
            passed[node] = feeder.Pass(node, taken[node], passed[_grid.Parent[node]].Below);
        }

        var benefits = new double[plan.Count];
        var changed = new DevicesAbove[taken.Length];
        double Without(int top, int choice)
        {
            var lesser = Array.Find(feeder.Variants[top], each =>
                each.Choices.Equals(taken[top].Choices.Without(choice))
            )!;
            changed[_grid.Parent[top]] = passed[_grid.Parent[top]].Below;
            var more = 0.0;
            var node = top;
            while (node < _grid.End[top])
            {
                (var harm, changed[node]) = feeder.Pass(
                    node,
                    node == top ? lesser : taken[node],
                    changed[_grid.Parent[node]]
                );
                more += harm - passed[node].Harm;
                node = changed[node] == passed[node].Below ? _grid.End[node] : node + 1;
            }

            return more;
        }

        for (var node = 1; node < taken.Length; node++)
        {
            foreach (var choice in taken[node].Choices.Items)
                benefits[Array.BinarySearch(plan.Items, choice)] = Without(node, choice);
        }

        return benefits;
    }

    private ValuedPlan Priced(Variant variant)
    {
        var outlay = allowance.Of(variant.Choices);
        return new ValuedPlan(outlay, valueOfCost * outlay.Cost, JoinedChoices.Of(variant.Choices));
    }

    // Down the tree, to find the states that each node can have. Null where there are too many.
    private Step[][]? StepsOfEachBranch(long most)
    {
        var steps = new Step[feeder.Variants.Length][];
        var states = new DevicesAbove[steps.Length][];
        var numbers = new OrderedDictionary<DevicesAbove, int>();
        states[0] = [feeder.Start];
        for (var node = 1; node < steps.Length; node++)
        {
            var above = states[_grid.Parent[node]];
            var variants = feeder.Variants[node];
            most -= (long)above.Length * variants.Length;
            if (most < 0)
                return null;
            steps[node] = new Step[above.Length * variants.Length];
            numbers.Clear();
            for (var i = 0; i < steps[node].Length; i++)
            {
                var (harm, below) = feeder.Pass(node, variants[i % variants.Length], above[i / variants.Length]);
                numbers.TryAdd(below, numbers.Count, out var number);
                steps[node][i] = new Step(harm, number);
            }

            states[node] = [.. numbers.Keys];
        }

        return steps;
    }
}
