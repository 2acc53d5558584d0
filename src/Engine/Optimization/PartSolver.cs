using DistRel.Engine.Network;
using DistRel.Engine.Numerics;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Optimization.Radial;
using DistRel.Engine.Optimization.Search;

namespace DistRel.Engine.Optimization;

/// <summary>Finds the frontier of one part, by the first method that can.</summary>
/// <param name="usesExactMethods">False for the search alone.</param>
internal sealed class PartSolver(PlanningProblem problem, PartPlans plans, PlanChanges changes, bool usesExactMethods)
{
    /// <summary>The programme's sums and the analytic method's may differ by this share.</summary>
    public const double Rounding = 1e-8;

    // Work is counted in the unit of a part's size. A million take a thread about three seconds.
    private const double WholeSearchWork = 1e7;
    private const double SearchWork = 8e6;
    private const int MostStarts = 30;

    // A search that can make no more analyses by the full rules begins on a stand-in, if it is limits that slow them.
    private const int FewAnalyses = 5000;
    private const int MostPlansCounted = 1_000_000_000;
    private const double RoundWork = 1e5;

    // The search ends after so many rounds of rebuilding plans that find nothing better.
    private const int Patience = 25;

    // Set where its values are exact.
    private TreeProgramme? _programme;
    private Func<long> _expectedAnalyses = () => 0;

    public PartPlans Plans => plans;

    /// <summary>The method's key in the result file; null until one is begun.</summary>
    public string? Method { get; private set; }

    /// <summary>The frontier that no plan can beat; null where none is known.</summary>
    public ValuedPlan[]? Bound { get; private set; }

    /// <summary>Whether its frontier is the programme's, which is exact for it.</summary>
    public bool IsByProgramme => _programme is not null;

    public bool IsProven { get; private set; }

    /// <summary>About the most analyses that it will have made in the end.</summary>
    public long ExpectedAnalyses => Math.Max(plans.Analyses, _expectedAnalyses());

    /// <summary>The value of the part as it is.</summary>
    public double Today => plans[PartPlans.Empty].Value;

    /// <param name="share">Its share of the work that all parts may do together.</param>
    /// <param name="isEnough">Whether a value is so low that no dearer plan is wanted.</param>
    public IEnumerable<PlanTask[]> Solve(double share, Func<double, bool> isEnough) =>
        (usesExactMethods ? ByProgramme(isBound: false) : [])
            .Then(() => usesExactMethods && Bound is null ? ByProgramme(isBound: true) : [])
            .Then(() => usesExactMethods && !IsProven ? ByTryingAll(Math.Max(share, 0.05)) : [])
            .Then(() => IsProven || Method == "every_plan" ? [] : BySearch(share, isEnough));

    /// <summary>The plans that must have been tried for <see cref="BenefitsOf"/> to know all.</summary>
    public IEnumerable<IndexSet> NeededForBenefits(IndexSet plan) =>
        _programme is null ? plan.Items.Select(plan.Without).Append(plan).Where(each => !plans.Has(each)) : [];

    /// <summary>
    /// For each choice of a plan, the harm that there would be more without it; null where that is not known.
    /// </summary>
    public double?[] BenefitsOf(IndexSet plan)
    {
        if (_programme is not null)
            return Array.ConvertAll(_programme.BenefitsOf(plan), benefit => (double?)benefit);
        double? HarmOf(IndexSet each) =>
            plans.Has(each) && plans[each] is var tried && double.IsFinite(tried.Value)
                ? tried.Value - plans.ValueOfCost * tried.Outlay.Cost
                : null;
        return Array.ConvertAll(plan.Items, choice => HarmOf(plan.Without(choice)) - HarmOf(plan));
    }

    // Ties can only lessen the harm down to the programme's bound, and limits can only add to it. So where there are
    // any, its plans are proven only if the full rules give each of them the programme's value.
    private IEnumerable<PlanTask[]> ByProgramme(bool isBound)
    {
        if (RadialFeeder.Of(problem, plans.Part, changes, plans.Allowance, isBound) is not { } feeder)
            yield break;
        var programme = new TreeProgramme(feeder, plans.Allowance, plans.ValueOfCost);
        if (programme.Solve(problem.Effort) is not { } frontier)
            yield break;
        Bound = frontier;
        bool IsReached(ValuedPlan plan) => Math.Abs(plans[plan.Plan].Value - plan.Value) <= Rounding * Today;
        if (feeder.IsExact)
        {
            _programme = programme;
            plans.Adopt(frontier);
        }
        else
        {
            // The dearest plan is the likeliest to fall short.
            var rounds = plans
                .Try([frontier[^1].Plan])
                .Then(() => IsReached(frontier[^1]) ? plans.Try(frontier.Select(plan => plan.Plan)) : []);
            foreach (var round in rounds)
                yield return round;
            if (!IsReached(frontier[^1]) || !frontier.All(IsReached))
                yield break;
        }

        Method = "tree_programme";
        IsProven = true;
    }

    private IEnumerable<PlanTask[]> ByTryingAll(double share)
    {
        var all = plans.Allowance.PlansOf(plans.Part.Choices);
        int Affordable() =>
            (int)Math.Min(WholeSearchWork * share * problem.Effort / plans.WorkOfEach, MostPlansCounted);
        var count = all.Take(Affordable() + 1).Count();
        if (count > Affordable())
            yield break;

        // That shows what larger plans take to analyse, and leaves good ones to a search that is stopped.
        if (count > RoundWork / plans.WorkOfEach)
        {
            foreach (var round in SearchOf(plans, mostWork: 0, _ => false).Run())
                yield return round;
            if (count > Affordable())
                yield break;
        }

        Method = "every_plan";
        var expected = plans.Analyses + count;
        _expectedAnalyses = () => expected;
        var perRound = (int)Math.Max(64, RoundWork / plans.WorkOfEach);
        foreach (var round in all.Chunk(perRound).SelectMany(some => plans.Try(some, remembers: false)))
            yield return round;
        IsProven = !plans.HasUnjudgedPlans;
        Bound = IsProven ? plans.Frontier : Bound;
    }

    private IEnumerable<PlanTask[]> BySearch(double share, Func<double, bool> isEnough)
    {
        Method = "search";
        var work = SearchWork * share * problem.Effort;
        var search = SearchOf(plans, work, isEnough);
        _expectedAnalyses = () => search.MostAnalyses;
        var bound = Bound ?? [];
        IndexSet[] starts =
        [
            .. bound
                .Reverse()
                .Where((_, rank) => rank % (1 + bound.Length / MostStarts) == 0)
                .Select(plan => plan.Plan),
        ];
        var areLimitsDear =
            search.MostAnalyses < FewAnalyses
            && plans.WorkOfEach > 4 * plans.Part.Size
            && !KnownFeatures.AreUnlimited(plans.Part.Study, plans.Part.Study.Components);
        if (!areLimitsDear)
            return plans.Try(starts).Concat(search.Run());

        // Adding one choice takes about ten analyses.
        return StandIn
            .Search(plans, (standIn, part) => SearchOf(standIn, part * work * 0.7, isEnough), starts)
            .Then(() =>
                search.Run(startsAfresh: 20 * plans.Frontier.Max(plan => plan.Plan.Count) < search.MostAnalyses)
            );
    }

    private LocalSearch SearchOf(PartPlans among, double mostWork, Func<double, bool> isEnough)
    {
        var neighbours = new Neighbours(among, choice => Upgrade.Of(problem, choice) is not null);
        var seed = RandomStream.Derive((ulong)problem.Seed, plans.Part.Choices[0]);
        return new LocalSearch(
            among,
            neighbours,
            mostWork,
            (int)Math.Ceiling(Patience * problem.Effort),
            seed,
            isEnough
        );
    }
}
