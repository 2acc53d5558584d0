using DistRel.Engine.Network;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Optimization.Search;
using DistRel.Engine.Results;
using DistRel.Engine.Scenarios;
using DistRel.Engine.Simulation.Batches;

namespace DistRel.Engine.Optimization;

/// <summary>
/// Puts the chosen plan beside today's network: in a paired simulation, and at draws of the uncertain inputs.
/// </summary>
internal sealed class PlanChecks(PlanningProblem problem, TaskSolver solver, IndexSet plan, double annualCost)
{
    // Unless the study says how long to simulate, it is for about so many failures.
    private const double UsualFailures = 100_000;
    private const long LeastYears = 1_000;
    private const long MostYears = 100_000;
    private const int BatchesInRound = 16;

    public PairedCheck? Check { get; private set; }
    public PlanRobustness? Robustness { get; private set; }

    /// <summary>Why there is no <see cref="Robustness"/>, although the study has uncertain inputs.</summary>
    public string? Warning { get; private set; }

    public IEnumerable<PlanTask[]> Run() => Simulate().Concat(problem.Today.Uncertainty.Count > 0 ? Draw() : []);

    private IEnumerable<PlanTask[]> Simulate()
    {
        var pair = solver.PairOf(plan);
        var settings = problem.Today.Simulation with { Seed = problem.Seed };
        if (settings is { Years: null, Precision: null })
        {
            var years = UsualFailures / BatchPlan.EventsPerYear(pair.Model(0));
            settings = settings with
            {
                Years = (long)Math.Ceiling(Math.Clamp(years, LeastYears, MostYears) / LeastYears) * LeastYears,
            };
        }

        var sweep = new SweepRun(pair, RunRequest.Of(settings));
        IEnumerable<PlanTask[]> Batches(int scenario)
        {
            var run = sweep.RunOf(scenario)!;
            while (!run.IsFinished)
            {
                var next = Enumerable.Range(run.Merged, Math.Min(BatchesInRound, run.Plan.Count - run.Merged));
                PlanTask[] round =
                [
                    .. next.Select(batch => new PlanTask(TaskKind.Batch, scenario, plan, run.Plan[batch])),
                ];
                yield return round;
                Array.ForEach(round, task => run.Accept(task.Batch.Index, task.Answer!));
            }
        }

        foreach (
            var round in sweep.CanStartScenarios
                ? Rounds.Together([Batches(0), Batches(1)])
                : Batches(0).Concat(Batches(1))
        )
            yield return round;
        sweep.Reduce();
        var compared = sweep.Reduced.Single();
        var today = sweep.Base.SystemIndices(withYears: true);
        Check = new PairedCheck(sweep.Base.Years, problem.Seed, today, compared.System, compared.Difference);
    }

    private IEnumerable<PlanTask[]> Draw()
    {
        PlanTask[] Draws(IndexSet of) =>
            [.. Enumerable.Range(0, solver.DrawCount).Select(draw => new PlanTask(TaskKind.Draw, draw, of))];
        var (before, after) = (Draws(PartPlans.Empty), Draws(plan));
        yield return [.. before, .. after];
        if (before.Concat(after).Any(task => double.IsInfinity(task.Values[0])))
        {
            Warning = "the plan was not tried over 'uncertainty', since some of its values make the study invalid";
            yield break;
        }

        double[] Savings(int index) =>
            [.. before.Zip(after, (today, planned) => today.Values[index] - planned.Values[index]).Order()];
        var benefits = Savings(0);
        var tail = (int)(0.025 * benefits.Length);
        var goal = problem.Goal;
        double ShareOf(IEnumerable<bool> outcomes) => outcomes.Average(holds => holds ? 1.0 : 0);
        Robustness = new PlanRobustness(
            benefits.Length,
            (benefits[tail], benefits[^(tail + 1)]),
            problem.HasPrices && before[0].Values[1] > 0
                ? ShareOf(Savings(1).Select(saved => saved > annualCost))
                : null,
            goal.Target is null
                ? null
                : ShareOf(after.Select(task => goal.IsMetBy(task.Values[0] + (goal.IsTotalCost ? annualCost : 0))))
        );
    }
}
