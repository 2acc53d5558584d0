using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Tests.Support;

namespace DistRel.Tests.Optimization;

/// <summary>Holds each method to the frontier that analysing every plan gives, on random networks.</summary>
public sealed class FrontierTests
{
    private const Features OfRadial =
        Features.Chances | Features.Temporary | Features.Maintenance | Features.Weather | Features.Levels;

    private static readonly Features[] Mixes =
    [
        Features.None,
        Features.Temporary | Features.Chances,
        Features.Capacities,
        Features.Temporary | Features.Generators,
        Features.Maintenance | Features.Ageing,
    ];

    public static TheoryData<int> Many => Seeds.First(24);
    public static TheoryData<int> Few => Seeds.First(5);

    [Theory]
    [MemberData(nameof(Many))]
    public void The_programme_over_the_tree_gives_the_frontier_of_every_plan(int seed)
    {
        var problem = new RandomProblem(
            RandomProblem.Radial(seed, seed % 5 == 0 ? Features.None : OfRadial),
            seed,
            choices: 8,
            mayAdd: false
        );

        var found = problem.Optimize();

        Assert.Equal(["tree_programme"], found.Methods.Except(["knapsack"]));
        AssertProven(problem, found);
    }

    [Theory]
    [MemberData(nameof(Few))]
    public void With_ties_and_limits_the_frontier_is_that_of_every_plan_and_the_search_alone_is_within_a_hundredth(
        int seed
    )
    {
        var problem = new RandomProblem(
            RandomNetworks.Make(seed, Mixes[seed % Mixes.Length], rate: 0.2),
            seed / Mixes.Length + seed,
            choices: 10,
            mayAdd: true
        );

        var all = AssertProven(problem, problem.Optimize());

        var searched = problem.Optimize(usesExactMethods: false);
        Assert.False(searched.IsProven);
        AssertSound(problem, searched);
        Assert.All(all, plan => Assert.True(BestFor(searched, plan.Cost) <= 1.01 * plan.Value + 1e-12, $"{plan}"));
    }

    [Theory]
    [MemberData(nameof(Few))]
    public void No_plan_is_below_the_bound_of_a_network_with_ties(int seed)
    {
        var study = RandomNetworks.Make(seed, OfRadial | Features.Capacities, rate: 0.2);
        var problem = new RandomProblem(study, 6 * seed + seed % 3, choices: 8, mayAdd: false);

        // Enough for the programme, and too little to try every plan.
        var found = problem.Optimize(effort: 1e-4);

        var all = problem.EveryPlan();
        AssertSound(problem, found);
        foreach (var point in found.Frontier)
        {
            var least = all.Where(plan => plan.Cost <= point.AnnualCost * (1 + 1e-9)).Min(plan => plan.Value);
            Assert.InRange(found.IsProven ? point.Value : point.Bound.Value, 0, least * (1 + 1e-9));
        }
    }

    [Theory]
    [MemberData(nameof(Few))]
    public void Feeders_of_one_bus_are_combined_only_where_they_are_independent(int seed)
    {
        var study = Studies.Parse(
            SyntheticNetwork.Yaml(feeders: 4, sections: 2).Replace("format: 1", "", StringComparison.Ordinal)
        );
        var failing = new FailureData { PassiveRate = 0.1, Repair = TimeDistribution.Fixed(2) };
        study = seed % 2 == 0 ? study : study with { Sources = [study.Sources[0] with { Failure = failing }] };
        var problem = new RandomProblem(study, seed, choices: 9, mayAdd: seed % 3 == 0);

        AssertProven(problem, problem.Optimize());
    }

    [Theory]
    [MemberData(nameof(Few))]
    public void Under_ratings_voltages_and_phases_the_frontier_is_that_of_every_plan(int seed)
    {
        var limits = Enum.GetValues<Limited>();
        var problem = new RandomProblem(
            TiedFeeders.Make(seed, limits[^(1 + seed % limits.Length)]),
            seed,
            choices: 6,
            mayAdd: false
        );

        AssertProven(problem, problem.Optimize());
    }

    private static double BestFor(OptimizationResult found, double cost) =>
        found.Frontier.Last(point => point.AnnualCost <= cost * (1 + 1e-9)).Value;

    private static List<(double Cost, double Value)> AssertProven(RandomProblem problem, OptimizationResult found)
    {
        var all = problem.EveryPlan();
        Assert.True(found.IsProven);
        AssertSound(problem, found);
        Assert.All(all, plan => Assert.True(BestFor(found, plan.Cost) <= plan.Value + 1e-9 * found.Today, $"{plan}"));
        return all;
    }

    // Each plan is allowed, has its value and its benefits, and beats the one before.
    private static void AssertSound(RandomProblem problem, OptimizationResult found)
    {
        Assert.Equal(0, found.Frontier[0].AnnualCost);
        Assert.All(found.Frontier.Zip(found.Frontier.Skip(1)), pair =>
            Assert.True(pair.Second.AnnualCost > pair.First.AnnualCost && pair.Second.Value < pair.First.Value)
        );
        foreach (var point in found.Frontier)
        {
            var plan = RandomProblem.NumbersOf(point);
            Assert.True(problem.IsAllowed(plan));
            Assert.Equal(problem.ValueOf(plan), point.Value, 1e-11 * found.Today);
        }

        var chosen = RandomProblem.NumbersOf(found.Plan);
        foreach (var (number, choice) in chosen.Zip(found.Plan.Choices))
            Assert.Equal(
                problem.IndexOf([.. chosen.Except([number])]) - problem.IndexOf(chosen),
                choice.Benefit.Value,
                1e-8 * found.Today
            );
    }
}
