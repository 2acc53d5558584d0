using DistRel.Engine.Network;
using DistRel.Engine.Optimization.Plans;

namespace DistRel.Engine.Optimization.Search;

/// <summary>A plan of one part that has been analysed, or is about to be.</summary>
internal sealed class TriedPlan(IndexSet plan, Outlay outlay)
{
    public IndexSet Plan => plan;
    public Outlay Outlay => outlay;

    /// <summary>Infinite for a plan that cannot be had.</summary>
    public double Value { get; set; } = double.PositiveInfinity;

    /// <summary>What further choices may gain; null unless that was asked for.</summary>
    public (int Choice, double Gain)[]? Estimates { get; set; }

    /// <summary>The task whose answer it waits for.</summary>
    public PlanTask? Pending { get; set; }

    /// <summary>Whether the search has looked at its neighbours.</summary>
    public bool IsExplored { get; set; }
}

/// <summary>All that is known of the plans of one part.</summary>
/// <param name="number">The part's, in the tasks.</param>
/// <param name="valueOfCost">What a unit of an <see cref="Outlay"/>'s cost adds to the value.</param>
internal sealed class PartPlans(int number, NetworkPart part, Allowance allowance, double valueOfCost)
{
    private readonly Dictionary<IndexSet, TriedPlan> _tried = [];
    private readonly FrontierBuilder _builder = new(allowance);
    private readonly List<PartPlans> _standIns = [];
    private double _workOfValid;
    private long _valid;

    public static IndexSet Empty { get; } = new([]);

    public NetworkPart Part => part;
    public Allowance Allowance => allowance;
    public double ValueOfCost => valueOfCost;

    /// <summary>The frontier of the plans so far, counts included.</summary>
    public ValuedPlan[] Frontier { get; private set; } = [];

    /// <summary>Goes up whenever a plan beats all that cost no more.</summary>
    public int Improvements { get; private set; }

    public long Analyses { get; private set; }

    /// <summary>The work of all analyses, those of stand-ins too.</summary>
    public double Work => _workOfValid + _standIns.Sum(standIn => standIn.Work);

    /// <summary>The mean work of an analysis so far, in the unit of a part's size.</summary>
    public double WorkOfEach => _workOfValid / Math.Max(1, _valid);

    /// <summary>Whether some plan had islands that only a simulation can follow.</summary>
    public bool HasUnjudgedPlans { get; private set; }

    /// <summary>Set where the values are those of a <see cref="StandIn"/>.</summary>
    private double? TieShare { get; init; }

    public PartPlans WithTieShare(double share)
    {
        _standIns.Add(new PartPlans(number, part, allowance, valueOfCost) { TieShare = share });
        return _standIns[^1];
    }

    public TriedPlan this[IndexSet plan] => _tried[plan];

    public bool Has(IndexSet plan) => _tried.ContainsKey(plan);

    /// <summary>The lowest value so far for a cost.</summary>
    public double BestFor(long cost) =>
        Frontier
            .TakeWhile(plan => plan.Outlay.Cost <= cost)
            .Select(plan => plan.Value)
            .DefaultIfEmpty(double.PositiveInfinity)
            .Min();

    public void Adopt(ValuedPlan[] frontier) => Frontier = frontier;

    /// <summary>Analyses those of the plans that have not been, in one round.</summary>
    /// <param name="remembers">False where no plan will be asked for again.</param>
    public IEnumerable<PlanTask[]> Try(IEnumerable<IndexSet> plans, bool withEstimates = false, bool remembers = true)
    {
        var asked = new List<PlanTask>();
        var awaited = new List<TriedPlan>();
        foreach (var plan in plans)
        {
            var isNew = !_tried.TryGetValue(plan, out var tried);
            tried ??= new TriedPlan(plan, allowance.Of(plan));
            if (remembers)
                _tried[plan] = tried;
            if (isNew || (withEstimates && tried.Estimates is null && tried.Pending?.Kind != TaskKind.HarmAndEstimates))
            {
                tried.Pending = new PlanTask(withEstimates ? TaskKind.HarmAndEstimates : TaskKind.Harm, number, plan)
                {
                    TieShare = TieShare,
                };
                asked.Add(tried.Pending);
            }

            if (tried.Pending is not null)
                awaited.Add(tried);
        }

        // Steps that go side by side may ask for one plan, and one of them may ask again before the other has its
        // answer.
        for (var tasks = asked.ToArray(); awaited.Count > 0; tasks = [])
        {
            Analyses += tasks.Length;
            yield return tasks;
            foreach (var tried in awaited.Where(tried => tried.Pending?.Answer is not null))
                Take(tried);
            awaited.RemoveAll(tried => tried.Pending is null);
        }
    }

    private void Take(TriedPlan tried)
    {
        var values = tried.Pending!.Values;
        if (tried.Pending.Kind == TaskKind.HarmAndEstimates)
            tried.Estimates = [.. values.Skip(2).Chunk(2).Select(pair => ((int)pair[0], pair[1]))];
        tried.Pending = null;
        HasUnjudgedPlans |= double.IsNaN(values[0]);
        if (!double.IsFinite(values[0]))
            return;
        _workOfValid += values[1];
        _valid++;
        tried.Value = values[0] + valueOfCost * tried.Outlay.Cost;
        bool IsAsGood(ValuedPlan other) =>
            other.Outlay.Cost <= tried.Outlay.Cost && !FrontierBuilder.Beats(tried.Value, other.Value);
        if (
            Array.Exists(Frontier, other =>
                IsAsGood(other) && allowance.AreWithin(other.Outlay.Counts, tried.Outlay.Counts)
            )
        )
            return;
        Improvements += Array.Exists(Frontier, IsAsGood) ? 0 : 1;
        _builder.Offer(Frontier);
        _builder.Offer([new ValuedPlan(tried.Outlay, tried.Value, JoinedChoices.Of(tried.Plan))]);
        Frontier = _builder.Build();
    }
}
