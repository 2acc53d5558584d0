using System.Globalization;
using DistRel.Engine.Network;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Optimization.Search;
using DistRel.Engine.Results;
using DistRel.Engine.Scenarios;

namespace DistRel.Engine.Optimization;

/// <summary>
/// An optimisation in progress: the search, the frontier's values by <c>analyze</c>, and the checks of the chosen plan.
/// It hands out rounds of tasks, and whoever runs it has a <see cref="TaskSolver"/> answer them.
/// </summary>
internal sealed class OptimizationRun
{
    // A search that is stopped reports so many plans at most, so that it ends soon.
    private const int MostPartialPlans = 100;

    private const int LeastConfirmed = 10;
    private const int ConfirmingWork = 12_000;

    private readonly PlanningProblem _problem;
    private readonly double _today;
    private readonly IEnumerator<PlanTask[]> _rounds;
    private FrontierSearch _search;
    private List<ValuedPlan>? _frontier;
    private PlanChecks? _checks;
    private long _earlierAnalyses;

    /// <param name="problem">One that has passed the <see cref="ProblemChecks"/>.</param>
    public OptimizationRun(PlanningProblem problem)
    {
        _problem = problem;
        _today = TaskSolver.IndicesOf(problem.Today)[problem.Goal.Index].Mean;
        Solver = new TaskSolver(problem);
        _search = new FrontierSearch(problem, Solver, _today, problem.UsesExactMethods);
        _rounds = Steps().Where(round => round.Length > 0).GetEnumerator();
        Round = _rounds.MoveNext() ? _rounds.Current : [];
    }

    public TaskSolver Solver { get; }

    /// <summary>The tasks that it waits for; none once it is finished.</summary>
    public PlanTask[] Round { get; private set; }

    public bool IsFinished => Round.Length == 0;

    /// <summary>Goes on to the next round, once each task of this one has its answer.</summary>
    public void Advance() => Round = _rounds.MoveNext() ? _rounds.Current : [];

    public SearchProgress Progress()
    {
        var tried = _earlierAnalyses + _search.Analyses;
        var frontier = _frontier ?? _search.Frontier();
        var expected = _frontier is null ? _earlierAnalyses + _search.ExpectedAnalyses : tried;
        return new SearchProgress(
            tried,
            Math.Max(1, expected),
            _problem.Goal.Minimize,
            frontier[ChosenOf(frontier)].Value
        );
    }

    /// <summary>The chosen plan's result. Before the end, that is of the best that has been found so far.</summary>
    public StudyResult Result()
    {
        var frontier = _frontier ?? FrontierSoFar();
        var chosen = ChosenOf(frontier);
        var isProven = _frontier is not null && _search.IsProven;
        var bound = isProven ? null : _search.Bound();
        FrontierPoint PointOf(ValuedPlan plan, TakenChoice[] choices) =>
            new(CostOf(plan.Plan), plan.Value, choices)
            {
                Bound = bound?.FindLast(other => other.Outlay.Cost <= plan.Outlay.Cost).Value is { } least
                    ? Math.Min(least, plan.Value)
                    : null,
            };
        var points = frontier.Zip(_search.ChoicesOf(frontier.Select(plan => plan.Plan)), PointOf);
        var found = new OptimizationResult(_problem.Goal, isProven, _search.Methods, [.. points], chosen)
        {
            Today = _today,
            PlansTried = _earlierAnalyses + _search.Analyses,
            IsPartial = !IsFinished,
            Check = _checks?.Check,
            Robustness = _checks?.Robustness,
        };
        var result = _problem.Reader.ReadWhole(frontier[chosen].Plan).Analyze() with { Optimization = found };
        return WarningsOf(found).Aggregate(result, (warned, warning) => warned.Warned(warning));
    }

    private IEnumerable<PlanTask[]> Steps()
    {
        for (var isLastTry = !_problem.UsesExactMethods; _frontier is null; isLastTry = true)
        {
            foreach (var round in _search.Run())
                yield return round;
            var found = Wanted(_search.Frontier());
            var tasks = TasksFor(ToConfirm(found));
            yield return tasks;
            var analysed = Analysed(found, tasks);
            if (
                isLastTry
                || found
                    .Zip(analysed)
                    .All(each => Math.Abs(each.First.Value - each.Second.Value) <= PartSolver.Rounding * _today)
            )
            {
                _frontier = FrontierOf(analysed);
                continue;
            }

            // The parts were not independent after all, as when a large mesh bounds the order of cut sets for all.
            _earlierAnalyses = _search.Analyses;
            _search = new FrontierSearch(_problem, Solver, _today, usesExactMethods: false);
        }

        var chosen = _frontier[ChosenOf(_frontier)].Plan;
        _checks = chosen.Count > 0 ? new PlanChecks(_problem, Solver, chosen, CostOf(chosen)) : null;
        foreach (
            var round in Rounds.Together([
                _search.FindBenefits(chosen, _frontier.Select(plan => plan.Plan)),
                _checks?.Run() ?? [],
            ])
        )
            yield return round;
    }

    // Where the values are already those of the full rules, analysing all again would be most of the work.
    private List<ValuedPlan> ToConfirm(List<ValuedPlan> frontier)
    {
        var most =
            _search.HasSlowWholeValues ? 1
            : _search.IsByProgrammeAlone ? Math.Max(LeastConfirmed, ConfirmingWork / Solver.Parts[0].Size)
            : int.MaxValue;
        return Some(frontier, most);
    }

    // Evenly spread, with the chosen one among them.
    private List<ValuedPlan> Some(List<ValuedPlan> frontier, int most)
    {
        var chosen = ChosenOf(frontier);
        return [.. frontier.Where((_, place) => (place - chosen) % (1 + (frontier.Count - 1) / most) == 0)];
    }

    // With no budget the frontier ends at the target.
    private List<ValuedPlan> Wanted(List<ValuedPlan> frontier) =>
        _problem.Goal.Budget is null ? frontier[..(ChosenOf(frontier) + 1)] : frontier;

    private int ChosenOf(List<ValuedPlan> frontier) =>
        frontier.FindIndex(plan => _problem.Goal.IsMetBy(plan.Value)) is >= 0 and var cheapest
            ? cheapest
            : frontier.Count - 1;

    private static PlanTask[] TasksFor(List<ValuedPlan> plans) =>
        [.. plans.Select(plan => new PlanTask(TaskKind.Index, 0, plan.Plan))];

    private double ValueOf(PlanTask task) => task.Values[0] + (_problem.Goal.IsTotalCost ? CostOf(task.Plan) : 0);

    // Without the last digits, in which 0.1 + 0.2 differs from 0.3.
    private double CostOf(IndexSet plan)
    {
        var sum = plan.Items.Sum(choice => _problem.Choices[choice].AnnualCost);
        return double.Parse(sum.ToString("G12", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }

    private List<ValuedPlan> Analysed(List<ValuedPlan> plans, PlanTask[] tasks)
    {
        var values = tasks.ToDictionary(task => task.Plan, ValueOf);
        return plans.ConvertAll(plan => plan with { Value = values.GetValueOrDefault(plan.Plan, plan.Value) });
    }

    private List<ValuedPlan> FrontierOf(List<ValuedPlan> plans) =>
        FrontierBuilder.ByCostAlone(plans.Prepend(new ValuedPlan(default, _today, null)));

    private List<ValuedPlan> FrontierSoFar()
    {
        var some = Some(Wanted(_search.Frontier()), MostPartialPlans);
        var tasks = TasksFor(ToConfirm(some));
        Array.ForEach(tasks, task => task.Answer = Solver.Solve(task, () => { }));
        return FrontierOf(Analysed(some, tasks));
    }

    private IEnumerable<string> WarningsOf(OptimizationResult found)
    {
        var goal = found.Goal;
        if (found.MeetsTarget == false)
        {
            var within = goal.Budget is null ? "with these options" : "within the budget";
            yield return $"{(found.IsProven ? "no plan can meet" : "no plan was found that meets")} the target of "
                + $"{Figures.Of(goal.Target!.Value)} {within}; the nearest is {Figures.Of(found.Plan.Value)}, "
                + $"for an annual cost of {Figures.Of(found.Plan.AnnualCost)}";
        }
        else if (found is { MeetsTarget: null, IsPartial: false, Plan.Choices.Count: 0 })
            yield return $"no plan{(goal.Budget is null ? "" : " within the budget")} was found that lowers {goal.Minimize}";
        if (_search.HasUnjudgedPlans)
            yield return "some plans were left out, since only a simulation can follow their islands";
        if (_checks?.Warning is { } warning)
            yield return warning;
    }
}
