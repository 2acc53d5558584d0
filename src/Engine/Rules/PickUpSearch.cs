using DistRel.Engine.Limits;

namespace DistRel.Engine.Rules;

/// <summary>
/// Finds the radial pick-up that is worth the most, by branch and bound. Each step takes a gate next to what is on, and
/// tries first with it closed and then with it barred, so every radial way comes up once. Work is counted and not
/// timed, so a search that is cut short stops at the same place on every machine.
/// </summary>
internal sealed class PickUpSearch(PickUp pickUp)
{
    // Up to so many blocks with loads, a search gets all its work, which is about a second. Larger ones are knapsacks
    // that cannot be proven in any time, and in which the first pick-up is nearly the best, so they get less.
    private const int SmallBlocks = 30;
    private const double MostWork = 5e7;
    private const double LeastWork = 2e5;

    // A large search that has had its least work also stops within this share of its bound.
    private const double NearEnough = 0.01;

    // The search goes one call deeper for each block.
    private const int MostBlocks = 1000;

    private readonly NearestFirst _nearestFirst = new(pickUp);
    private PickUpBound _bound = null!;
    private Gate[] _best = [];
    private double[] _bestWorth = [];
    private double _boundKw;
    private long _work;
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

        _best = [.. pickUp.Gates];
        _bestWorth = pickUp.WorthNow();
        _bound = new PickUpBound(pickUp, wanted);
        pickUp.KeepFirst(0);
        _bound.Find(pickUp.WorthNow(), room);
        _boundKw = KwOf(_bound.Worth);
        _work = -SolverWork;
        _isCutShort = pickUp.Blocks.All.Count > MostBlocks && LoadWorth.Beats(_bound.Worth, _bestWorth);
        Explore(room, fits: true);
        Array.ForEach(_best, pickUp.Close);
        return _isCutShort ? Math.Max(_boundKw - KwOf(_bestWorth), double.Epsilon) : 0;
    }

    private long SolverWork => pickUp.Loaded.Flow?.Solver.Work ?? 0;

    private static double KwOf(double[] worth) => worth.SkipLast(1).Sum();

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
            _work += pickUp.Loaded.Circuit.Count + pickUp.Blocks.All.Count;
            _isCutShort = IsOutOfWork();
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

    private bool MayBeRelieved(Limit broken)
    {
        var relief = pickUp.ReliefLeft();
        return broken.Kind is LimitKind.Capacity or LimitKind.Collapse ? relief.Kw > 0 : !relief.IsNone;
    }

    private bool IsOutOfWork()
    {
        var work = _work + SolverWork;
        var smallness = SmallBlocks / (double)_nearestFirst.Wanted.Count;
        if (work < LeastWork || smallness >= 1)
            return work > MostWork;
        var isNear = KwOf(_bestWorth) >= (1 - NearEnough) * _boundKw && pickUp.Loaded.Flow is not null;
        return isNear || work > MostWork * smallness * smallness * smallness * smallness;
    }
}
