using DistRel.Engine.Limits;

namespace DistRel.Engine.Rules;

/// <summary>
/// Finds the radial pick-up that is worth the most, by branch and bound. Each step takes a gate next to what is on, and
/// tries first with it closed and then with it barred, so every radial way comes up once. Work is counted and not
/// timed, so a search that is cut short stops at the same place on every machine.
/// </summary>
internal sealed class PickUpSearch(PickUp pickUp)
{
    // A search gets all its work, which is about a second, where its blocks offer up to so many choices. Far more come
    // from many laterals, which make a knapsack in which the first pick-up is nearly the best. Capacities alone still
    // bound it well, but under a power flow no amount of work would prove it.
    private const double FewChoices = 1 << 18;
    private const double MostWork = 5e7;
    private const double LeastWorkByCapacity = 5e6;
    private const double LeastWorkByFlow = 1.5e5;

    private const double TrivialChoices = 1000;

    // The search goes one call deeper for each block.
    private const int MostBlocks = 1000;

    private readonly NearestFirst _nearestFirst = new(pickUp);
    private PickUpBound _bound = null!;
    private Gate[] _best = [];
    private double[] _bestWorth = [];
    private double _workLeft;
    private bool _isCutShort;

    /// <summary>Leaves the best pick-up closed, from a circuit that has just been checked with no block on.</summary>
    /// <returns>For a search that was cut short, the most kW by which another might be better; otherwise 0.</returns>
    public double Run()
    {
        var room = pickUp.Headroom();
        _nearestFirst.Run(room);
        var wanted = _nearestFirst.Wanted;
        if (pickUp.Loads.Length == wanted.Sum(block => block.Loads.Count))
            return 0;

        var first = (Gates: pickUp.Gates.ToArray(), Worth: pickUp.WorthNow());
        _bound = new PickUpBound(pickUp, wanted);
        pickUp.KeepFirst(0);
        var choices = Choices();
        _workLeft = WorkFor(choices) + SolverWork;
        _isCutShort = pickUp.Blocks.All.Count > MostBlocks;
        if (choices is > TrivialChoices and <= FewChoices)
            BoundEachTie(room);

        (_best, _bestWorth) = first;
        _bound.Find(pickUp.WorthNow(), room);
        double[] bound = [.. _bound.Worth];
        Explore(room, fits: true);
        CloseBest();
        return _isCutShort && LoadWorth.Beats(bound, _bestWorth)
            ? Math.Max(KwOf(bound) - KwOf(_bestWorth), double.Epsilon)
            : 0;
    }

    private long SolverWork => pickUp.Loaded.Flow?.Solver.Work ?? 0;

    private static double KwOf(double[] worth) => worth.SkipLast(1).Sum();

    // No tie brings more beside others than it can alone, unless what they pick up relieves a feeder that they share.
    private void BoundEachTie(Headroom room)
    {
        var gates = pickUp.Blocks.All.SelectMany(block => block.Gates);
        Gate[] ties = [.. gates.Where(gate => gate.From is null && pickUp.MayClose(gate))];
        var groups = ties.Select(tie => LoadGroups.Of(pickUp.Grid)[tie.Beyond]).OfType<LoadGroup>().ToList();
        var areApart = groups.Distinct().Count() == groups.Count;
        if (ties.Length < 2 || pickUp.Worth.Classes > 2 || !(areApart || pickUp.ReliefLeft().IsNone))
            return;
        foreach (var tie in ties)
        {
            Array.ForEach(ties, other => pickUp.IsBarred[other.Edge] = other != tie);
            _bestWorth = new double[pickUp.Worth.Classes];
            Explore(room, fits: true);
            if (!_isCutShort)
                _bound.MostKwByTie[tie.Edge] = KwOf(_bestWorth);
        }

        Array.ForEach(ties, tie => pickUp.IsBarred[tie.Edge] = false);
    }

    private void Explore(Headroom room, bool fits)
    {
        var worth = pickUp.WorthNow();
        if (fits && LoadWorth.Beats(worth, _bestWorth))
        {
            _best = [.. pickUp.Gates];
            _bestWorth = worth;
        }

        var closed = pickUp.Gates.Count;
        List<int> barred = [];
        while (!_isCutShort && _bound.Find(worth, room) is { } gate && LoadWorth.Beats(_bound.Worth, _bestWorth))
        {
            _workLeft -= pickUp.Loaded.Circuit.Count + pickUp.Blocks.All.Count;
            _isCutShort = _workLeft < SolverWork;
            pickUp.Close(gate);
            var broken = pickUp.Loaded.Broken();
            if (broken is null || MayBeRelieved(broken.Value))
            {
                var further = pickUp.Headroom();
                if (broken is null || !further.IsExhausted)
                    Explore(further, fits: broken is null);
            }

            pickUp.KeepFirst(closed);
            pickUp.IsBarred[gate.Edge] = true;
            barred.Add(gate.Edge);
        }

        foreach (var edge in barred)
            pickUp.IsBarred[edge] = false;
    }

    // The search may have closed a gate on its way that leads to nothing.
    private void CloseBest()
    {
        var isOfUse = new bool[pickUp.Blocks.All.Count];
        foreach (var gate in Enumerable.Reverse(_best))
        {
            isOfUse[gate.Into.Number] |= gate.Into.IsOfUse;
            if (gate.From is { } from)
                isOfUse[from.Number] |= isOfUse[gate.Into.Number];
        }

        foreach (var gate in _best.Where(gate => isOfUse[gate.Into.Number]))
            pickUp.Close(gate);
    }

    private bool MayBeRelieved(Limit broken)
    {
        var relief = pickUp.ReliefLeft();
        return broken.Kind is LimitKind.Capacity or LimitKind.Collapse ? relief.Kw > 0 : !relief.IsNone;
    }

    private double WorkFor(double choices)
    {
        var share = Math.Min(1, FewChoices / choices);
        return Math.Max(MostWork * share * share, pickUp.Loaded.Flow is null ? LeastWorkByCapacity : LeastWorkByFlow);
    }

    // About how many sets of blocks could be on, if each were supplied by its shortest way. Those of several ties
    // multiply, but since each tie is bounded alone, the search is far from trying them all.
    private double Choices()
    {
        var choices = new double[pickUp.Blocks.All.Count];
        Array.Fill(choices, 1);
        var all = 1.0;
        var largest = 1.0;
        foreach (var block in Enumerable.Reverse(pickUp.Blocks.All))
        {
            var own = choices[block.Number] + (block.Loads.Count > 0 && !block.IsWithheld ? 1 : 0);
            if (block.Gates.Find(gate => gate.From?.Distance < block.Distance) is { From: { } from })
            {
                choices[from.Number] *= own;
                continue;
            }

            all *= own;
            largest = Math.Max(largest, own);
        }

        return Math.Sqrt(all) * Math.Sqrt(largest);
    }
}
