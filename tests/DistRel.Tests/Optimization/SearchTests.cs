using System.Text.RegularExpressions;
using DistRel.Engine.Network;
using DistRel.Engine.Optimization;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Optimization.Search;
using DistRel.Formats.Documents;
using DistRel.Formats.Options;
using DistRel.Formats.Studies;
using DistRel.Tests.Support;

namespace DistRel.Tests.Optimization;

/// <summary>The search on feeders with too many choices to try each on every plan, where it goes by estimates.</summary>
public sealed class SearchTests
{
    private const string Options = """
        optimize={effort: 0.02, options: [
          {name: recloser, at: {from_device: none}, device: recloser, max_count: 2},
          {name: switch, at: {from_device: none}, device: switch, max_count: 3}]}
        """;

    [Theory]
    [InlineData]
    [InlineData("components.TIE1.capacity_kw=900", "optimize.effort=0.1")]
    public void With_a_tie_it_is_no_worse_than_adding_the_best_device_one_at_a_time(params string[] changes)
    {
        var problem = ProblemOf(feeders: 2, changes);
        var plan = new IndexSet([]);
        double ValueOf(int choice) =>
            TaskSolver.IndicesOf(problem.Reader.Read(plan.With(choice)).ApplyTo(problem.Today))["eens"].Mean;
        bool IsFree(int choice) =>
            plan.Items.All(other => problem.Choices[other].At != problem.Choices[choice].At)
            && plan.Items.Count(other => problem.Choices[other].Option == problem.Choices[choice].Option)
                < problem.Options[problem.Choices[choice].Option].MostCount;

        var found = problem.Optimize(new ParallelOptions()).Optimization;

        Assert.Equal(["search"], found.Methods);
        foreach (var point in found.Frontier.Skip(1))
        {
            var best = Enumerable.Range(0, problem.Choices.Count).Where(IsFree).MinBy(ValueOf);
            Assert.InRange(point.Value, point.Bound.Value, ValueOf(best) * (1 + 1e-9));
            plan = plan.With(best);
        }

        Assert.Equal(5, plan.Count);
    }

    [Fact]
    public void With_no_tie_it_is_within_a_hundredth_of_the_programme()
    {
        var problem = ProblemOf(feeders: 1);

        var exact = (problem with { Effort = 1 }).Optimize(new ParallelOptions()).Optimization;
        var searched = (problem with { UsesExactMethods = false, Effort = 0.2 })
            .Optimize(new ParallelOptions())
            .Optimization;

        Assert.Equal(["tree_programme"], exact.Methods);
        Assert.Equal(6, searched.Frontier.Count);
        Assert.All(exact.Frontier.Zip(searched.Frontier), pair =>
            Assert.InRange(pair.Second.Value / pair.First.Value, 1 - 1e-9, 1.01)
        );
    }

    [Fact]
    public void A_stand_in_has_the_harm_of_the_full_rules_where_a_tie_feeds_one_way_of_blocks()
    {
        // The tie can take the last load, or the last two, but not all three. L3 is written against the supply.
        var study = Studies.Parse(
            """
            types: {line: {failure_rate: 0.1, repair: 5h}}
            sources: [{id: G, node: S}, {id: H, node: Z}]
            components:
              - {id: L1, type: line, from: S, to: A, from_device: breaker}
              - {id: L2, type: line, from: A, to: B, from_device: switch}
              - {id: L3, type: line, from: C, to: B, to_device: switch}
              - {id: L4, type: line, from: C, to: D, from_device: switch}
              - {id: T, kind: switch, from: D, to: Z, normally_open: true, capacity_kw: 250}
            loads: [{id: P, node: B, average_kw: 100}, {id: Q, node: C, average_kw: 100}, {id: R, node: D, average_kw: 100}]
            """
        );
        double EensOf(double tieShare) =>
            TaskSolver.IndicesOf(StandIn.Of(study, new TieReach(new Grid(study)), tieShare))["eens"].Mean;

        // P waits for the repair of L1 and L2, Q for L3, and R for L4. All else takes an hour.
        Assert.Equal(10 * (3 * 4 + 4 * 4), EensOf(1), 1e-9);
        Assert.Equal(TaskSolver.IndicesOf(study)["eens"].Mean, EensOf(1), 1e-9);
        Assert.Equal(10 * (3 * 4 + 9 * 4), EensOf(0), 1e-9);
    }

    private static PlanningProblem ProblemOf(int feeders, params string[] changes)
    {
        var yaml = Regex.Replace(
            SyntheticNetwork.Yaml(feeders, 32 / feeders),
            "from_device: (recloser|remote|switch)",
            "from_device: none"
        );
        var document = Overrides.Apply(StudyDocument.Parse($"{yaml}\nsimulation: {{years: 1}}", "test.yaml"), Options);
        document = changes.Aggregate(document, (changed, change) => Overrides.Apply(changed, change));
        return OptionReader.Read(document, StudyReader.Read(document, new Problems()), new Problems());
    }
}
