using DistRel.Engine.Network;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Optimization.Search;
using DistRel.Engine.Results;

namespace DistRel.Engine.Optimization;

/// <summary>Solves a network's parts side by side, and combines their frontiers.</summary>
internal sealed class FrontierSearch
{
    // The work that may go into the benefits of the choices of plans that are not chosen.
    private const double BenefitWork = 5e5;
    private const double SlowWork = 30_000;

    private readonly PlanningProblem _problem;
    private readonly Allowance _allowance;
    private readonly PartSolver[] _parts;
    private readonly double _today;
    private readonly int[] _partOf;

    /// <param name="today">The index of the network as it is.</param>
    public FrontierSearch(PlanningProblem problem, TaskSolver solver, double today, bool usesExactMethods)
    {
        _problem = problem;
        _today = today;
        var goal = problem.Goal;

        // A plan that costs more than today's ECOST cannot lower the total.
        _allowance = new Allowance(problem, goal.IsTotalCost ? Math.Min(goal.Budget ?? today, today) : goal.Budget);
        var valueOfCost = goal.IsTotalCost ? _allowance.InMoney(1) : 0;
        PartSolver SolverOf(int part) =>
            new(
                problem,
                new PartPlans(part, solver.Parts[part], _allowance, valueOfCost),
                solver.Changes,
                usesExactMethods
            );
        _parts = usesExactMethods ? [.. Enumerable.Range(1, solver.Parts.Length - 1).Select(SolverOf)] : [SolverOf(0)];
        _partOf = new int[problem.Choices.Count];
        foreach (var (number, part) in _parts.Index())
            Array.ForEach(part.Plans.Part.Choices, choice => _partOf[choice] = number);
    }

    public bool IsProven => Array.TrueForAll(_parts, part => part.IsProven);
    public bool IsByProgrammeAlone => Array.TrueForAll(_parts, part => part.IsByProgramme);
    public bool HasUnjudgedPlans => Array.Exists(_parts, part => part.Plans.HasUnjudgedPlans);

    /// <summary>
    /// Whether each value is that of an analysis of the whole network, which takes a good part of a second.
    /// </summary>
    public bool HasSlowWholeValues =>
        _parts is [{ Method: "search", Plans: { WorkOfEach: > SlowWork, Part.Study: var study } }]
        && (study.Components.Count, study.Loads.Count) == (_problem.Today.Components.Count, _problem.Today.Loads.Count);

    public long Analyses => _parts.Sum(part => part.Plans.Analyses);
    public long ExpectedAnalyses => _parts.Sum(part => part.ExpectedAnalyses);

    public string[] Methods =>
        [
            .. _parts.Select(part => part.Method).OfType<string>().Distinct(),
            .. _parts.Length > 1 ? ["knapsack"] : (string[])[],
        ];

    public IEnumerable<PlanTask[]> Run()
    {
        var size = _parts.Sum(part => (double)part.Plans.Part.Size);

        // With no budget the frontier ends at the target. A part that meets it alone needs no dearer plans.
        bool IsEnough(PartSolver part, double value) =>
            _problem.Goal.Budget is null && _problem.Goal.IsMetBy(_today + value - part.Today);
        IEnumerable<PlanTask[]> Solve(PartSolver part) =>
            part
                .Plans.Try([PartPlans.Empty])
                .Then(() => part.Solve(part.Plans.Part.Size / size, value => IsEnough(part, value)));
        return Rounds.Together(_parts.Select(Solve));
    }

    /// <summary>The frontier so far, with values of the whole system.</summary>
    public List<ValuedPlan> Frontier() =>
        Combined(_parts.Where(part => part.Plans.Frontier.Length > 0), part => part.Plans.Frontier);

    /// <summary>The frontier that no plan can beat; null where none is known.</summary>
    public List<ValuedPlan>? Bound() =>
        Array.Exists(_parts, part => part.Bound is null) ? null : Combined(_parts, part => part.Bound!);

    /// <summary>
    /// Finds the benefit of each choice of the chosen plan, and of the others' where that is not much work.
    /// </summary>
    public IEnumerable<PlanTask[]> FindBenefits(IndexSet chosen, IEnumerable<IndexSet> all)
    {
        IEnumerable<(int Part, IndexSet Plan)> Needed(IEnumerable<IndexSet> plans) =>
            plans
                .SelectMany(ByPart)
                .Distinct()
                .SelectMany(own => _parts[own.Part].NeededForBenefits(own.Plan), (own, plan) => (own.Part, plan))
                .Distinct();
        var work = 0.0;
        var affordable = Needed(all)
            .TakeWhile(each => (work += _parts[each.Part].Plans.WorkOfEach) <= BenefitWork * _problem.Effort);
        var needed = Needed([chosen]).Union(affordable).GroupBy(each => each.Part, each => each.Plan).ToList();
        return Rounds.Together(needed.Select(plans => _parts[plans.Key].Plans.Try(plans)));
    }

    /// <summary>The choices of some plans, as a result lists them.</summary>
    public List<TakenChoice[]> ChoicesOf(IEnumerable<IndexSet> plans)
    {
        var known = new Dictionary<(int Part, IndexSet Plan), double?[]>();
        IEnumerable<(int Choice, double? Benefit)> Benefits((int Part, IndexSet Plan) own)
        {
            if (!known.TryGetValue(own, out var benefits))
                known[own] = benefits = _parts[own.Part].BenefitsOf(own.Plan);
            return own.Plan.Items.Zip(benefits);
        }

        return
        [
            .. plans.Select(plan =>
                ByPart(plan).SelectMany(Benefits).OrderBy(each => each.Choice).Select(Taken).ToArray()
            ),
        ];
    }

    private TakenChoice Taken((int Choice, double? Benefit) taken)
    {
        var (option, at, cost, description, change, _) = _problem.Choices[taken.Choice];
        var today = _problem.Today;
        var nodes = PlanChanges
            .Touched(today.Components, change.Components)
            .SelectMany(component => new[] { component.From, component.To })
            .Concat(PlanChanges.Touched(today.Generators, change.Generators).Select(generator => generator.Node))
            .Concat(PlanChanges.Touched(today.Sources, change.Sources).Select(source => source.Node));
        const int MostNodes = 20;
        return new TakenChoice(_problem.Options[option].Name, at, cost, description)
        {
            Benefit = taken.Benefit,
            Nodes =
                at is null && nodes.Distinct().Take(MostNodes + 1).ToList() is { Count: <= MostNodes } few ? few : [],
        };
    }

    private IEnumerable<(int Part, IndexSet Plan)> ByPart(IndexSet plan) =>
        plan.Items.GroupBy(choice => _partOf[choice]).Select(own => (own.Key, new IndexSet([.. own])));

    private List<ValuedPlan> Combined(IEnumerable<PartSolver> parts, Func<PartSolver, ValuedPlan[]> frontierOf)
    {
        var builder = new FrontierBuilder(_allowance);
        var elsewhere = Math.Max(0, _today - parts.Sum(part => part.Today));
        ValuedPlan[] start = [new ValuedPlan(default, elsewhere, null)];
        return FrontierBuilder.ByCostAlone(parts.Select(frontierOf).Aggregate(start, builder.Sum));
    }
}
