using DistRel.Engine.Network;
using DistRel.Engine.Numerics;
using DistRel.Engine.Optimization.Plans;

namespace DistRel.Engine.Optimization.Search;

/// <summary>
/// The search for a part that no exact method can solve. It first adds the best choice one at a time. Then it tries
/// dropping, adding and swapping a choice in each plan on the frontier, which is a Pareto local search. When that finds
/// no more, it takes plans apart at random and builds them up again.
/// </summary>
/// <param name="mostWork">The work after which it begins nothing new.</param>
/// <param name="isEnough">Whether a value is so low that no dearer plan is wanted.</param>
internal sealed class LocalSearch(
    PartPlans plans,
    Neighbours neighbours,
    double mostWork,
    int patience,
    ulong seed,
    Func<double, bool> isEnough
)
{
    // How many plans are worked on side by side. It does not depend on the machine, so neither does the course.
    private const int MostSideBySide = 8;

    // How many additions are analysed at a time, and how many times over, before a step takes the best so far.
    private const int Breadth = 6;
    private const int MostLooks = 4;

    // An estimate may be too low by this factor.
    private const double Optimism = 1.05;

    private RandomStream _random = new(seed);

    public long MostAnalyses => (long)(mostWork / plans.WorkOfEach);

    private int SideBySide => (int)Math.Clamp(MostAnalyses / 200, 1, MostSideBySide);

    private long MostCost =>
        plans
            .Frontier.Where(plan => isEnough(plan.Value))
            .Select(plan => plan.Outlay.Cost)
            .DefaultIfEmpty(plans.Allowance.Budget)
            .First();

    /// <param name="startsAfresh">
    /// False to go on from the frontier as it is, with no adding one at a time first.
    /// </param>
    public IEnumerable<PlanTask[]> Run(bool startsAfresh = true)
    {
        var costsDiffer = plans.Part.Choices.DistinctBy(choice => plans.Allowance.Of(choice).Cost).Count() > 1;
        bool[] byRatio =
            !startsAfresh ? []
            : costsDiffer ? [false, true]
            : [false];
        var chains = byRatio.Select(each => Grow(PartPlans.Empty, long.MaxValue, each, [], Breadth));
        foreach (var round in Rounds.Together(chains))
            yield return round;
        var idle = 0;
        while (idle < patience && plans.Work < mostWork)
        {
            var before = plans.Improvements;
            var frontier = Frontier();
            var open = frontier.FindAll(plan => !plan.IsExplored);
            var steps =
                open.Count > 0
                    ? Spread(open).Select(Explore)
                    : Enumerable.Range(0, SideBySide).Select(_ => Rebuild(frontier));
            foreach (var round in Rounds.Together(steps))
                yield return round;
            idle = plans.Improvements > before ? 0 : idle + (open.Count > 0 ? 0 : 1);
        }

        foreach (var round in startsAfresh && plans.Work >= mostWork && mostWork > 0 ? CarryUp() : [])
            yield return round;
    }

    private List<TriedPlan> Frontier()
    {
        var mostCost = MostCost;
        return
        [
            .. FrontierBuilder
                .ByCostAlone(plans.Frontier)
                .Where(plan => plan.Outlay.Cost <= mostCost)
                .Select(plan => plans[plan.Plan]),
        ];
    }

    // Where the work ran out, what was last found for one cost may not have reached the dearer plans yet.
    private IEnumerable<PlanTask[]> CarryUp()
    {
        for (
            var cost = -1L;
            Frontier().Find(each => each.Outlay.Cost > cost && !each.IsExplored) is { } plan;
            cost = plan.Outlay.Cost
        )
        {
            foreach (var round in neighbours.Prepare([plan.Plan]).Then(() => neighbours.Try(plan, Promising(plan))))
                yield return round;
        }
    }

    // The dearest, which is the one that is chosen, and others from all along the frontier.
    private List<TriedPlan> Spread(List<TriedPlan> open) =>
        [open[^1], .. Shuffled(open.SkipLast(1)).Take(SideBySide - 1)];

    /// <summary>
    /// Adds the best choice, by its gain or by its gain for its cost, for as long as one gains anything.
    /// </summary>
    /// <param name="barred">Choices that it does not add.</param>
    /// <param name="onEnd">Is told the plan that it ends with.</param>
    private IEnumerable<PlanTask[]> Grow(
        IndexSet start,
        long mostCost,
        bool byRatio,
        int[] barred,
        int breadth,
        Action<TriedPlan>? onEnd = null
    )
    {
        var next = start;
        while (true)
        {
            foreach (var round in neighbours.Prepare([next]))
                yield return round;
            var plan = plans[next];
            double Score(Addition addition) =>
                byRatio ? addition.Gain / Math.Max(1, addition.Outlay.Cost - plan.Outlay.Cost) : addition.Gain;
            List<Addition> Ranked() =>
                [
                    .. neighbours
                        .Of(plan, Math.Min(mostCost, MostCost))
                        .Where(each => !barred.Contains(each.Choice))
                        .OrderByDescending(Score),
                ];
            bool IsKnown(Addition addition) => plans.Has(addition.Plan) && plans[addition.Plan].Pending is null;
            for (var look = 0; look < MostLooks && double.IsFinite(plan.Value); look++)
            {
                var ranked = Ranked();
                var best = ranked.Where(IsKnown).Select(Score).Append(0).Max();
                var hopeful = ranked.Where(each => !IsKnown(each) && Score(each) * Optimism > best);
                List<Addition> some =
                [
                    .. hopeful.Where((each, rank) => rank < breadth || double.IsInfinity(each.Gain)),
                ];
                if (some.Count == 0)
                    break;
                foreach (var round in neighbours.Try(plan, some))
                    yield return round;
            }

            var better = Ranked()
                .FindAll(each => IsKnown(each) && FrontierBuilder.Beats(plans[each.Plan].Value, plan.Value));
            if (better.Count == 0)
            {
                onEnd?.Invoke(plan);
                yield break;
            }

            next = better[0].Plan;
        }
    }

    /// <summary>Tries the plans that differ from one by a choice that is dropped, added, or both.</summary>
    private IEnumerable<PlanTask[]> Explore(TriedPlan plan)
    {
        if (plan.IsExplored)
            return [];
        plan.IsExplored = true;

        // Where the work would not last for all of a large plan's choices, some are taken at random.
        var most = (int)Math.Clamp(MostAnalyses / 100, 10, int.MaxValue);
        IndexSet[] bases = [plan.Plan, .. Shuffled(plan.Plan.Items).Take(most).Select(plan.Plan.Without)];
        return neighbours
            .Prepare(bases)
            .Then(() => Rounds.Together(bases.Select(each => neighbours.Try(plans[each], Promising(plans[each])))));
    }

    private List<Addition> Promising(TriedPlan plan)
    {
        var untried = neighbours.Of(plan, MostCost).FindAll(addition => !plans.Has(addition.Plan));
        if (neighbours.TriesAll)
            return untried;
        return
        [
            .. untried
                .Where(addition => plan.Value - addition.Gain * Optimism < plans.BestFor(addition.Outlay.Cost))
                .GroupBy(addition => addition.Outlay)
                .SelectMany(alike => alike.Take(2))
                .Take(Breadth),
        ];
    }

    /// <summary>
    /// Drops a few of a plan's choices, forces some others in, and grows it again. That finds choices which gain only
    /// together, such as a tie and the switch that it needs.
    /// </summary>
    private IEnumerable<PlanTask[]> Rebuild(List<TriedPlan> frontier)
    {
        var place = Below(4) == 0 ? frontier.Count - 1 : Below(frontier.Count);
        var mostCost = place + 1 < frontier.Count ? frontier[place + 1].Outlay.Cost - Below(2) : MostCost;
        var old = frontier[place].Plan;
        int[] dropped = [.. Shuffled(old.Items).Take(1 + Below(3))];
        var plan = dropped.Aggregate(old, (left, choice) => left.Without(choice));
        foreach (var round in neighbours.Prepare([plan]))
            yield return round;

        // The estimates now favour the places that the dropped choices served.
        int[] favoured = [.. (plans[plan].Estimates ?? []).Select(each => each.Choice)];
        List<int> forced = [];
        for (var count = Below(3); count > 0; count--)
        {
            var pool = Below(2) == 0 && favoured.Length > 0 ? favoured : neighbours.Unestimated;
            pool = pool.Length > 0 ? pool : favoured;
            if (pool.Length > 0)
                plan = Forcing(plan, pool[Below(pool.Length)], forced, mostCost);
        }

        var byRatio = Below(2) == 0;
        IEnumerable<PlanTask[]> GrowFrom(IndexSet start, int[] barred) =>
            Grow(start, mostCost, byRatio, barred, breadth: 2, last => plan = last.Plan);

        // Each new choice then has its turn to give way to a better one.
        var rounds = GrowFrom(plan, Below(2) == 0 ? dropped : [.. dropped.Take(1)])
            .Then(() =>
                neighbours.TriesAll
                    ? Explore(plans[plan])
                    : plan
                        .Items.Except(old.Items)
                        .Take(Breadth)
                        .SelectMany(choice => GrowFrom(plan.Without(choice), []))
            );
        foreach (var round in rounds)
            yield return round;
    }

    /// <summary>The plan with the choice, and without as many others as make room for it, if any do.</summary>
    /// <param name="forced">The choices that stay. This one joins them.</param>
    private IndexSet Forcing(IndexSet plan, int choice, List<int> forced, long mostCost)
    {
        var allowance = plans.Allowance;
        bool Fits(IndexSet each) =>
            allowance.Of(each) is var outlay && outlay.Cost <= mostCost && allowance.Allows(outlay);
        forced.Add(choice);
        var larger = allowance.Taking(plan, choice);
        foreach (var other in Shuffled(larger.Items.Except(forced)))
            larger = Fits(larger) ? larger : larger.Without(other);
        return Fits(larger) ? larger : plan;
    }

    private List<T> Shuffled<T>(IEnumerable<T> items) => [.. items.OrderBy(_ => _random.Next())];

    private int Below(int count) => (int)(_random.Uniform() * count);
}
