using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using DistRel.Engine.Limits;
using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>The limit that an island's power flow breaks with some loads and ties, if it breaks any.</summary>
internal delegate Limit? IslandCheck(RangeSet loads, RangeSet ties);

/// <summary>
/// Whom an island's generators carry. This is the one rule for it: the failure rules ask with a generator's least and
/// most output, and the simulation asks again with each hour's own where those two answers differ.
/// </summary>
internal sealed class IslandLoading
{
    private readonly IslandNetwork _network;
    private readonly Func<int, double> _supplyKw;
    private readonly Func<int, double> _demandKw;
    private readonly IslandCheck? _check;
    private readonly List<(int Load, int Block)> _served = [];
    private readonly bool _checksEachStep;

    /// <param name="supplyKw">By generator.</param>
    /// <param name="demandKw">By load.</param>
    /// <param name="waiting">The loads that have no supply yet. Any other keeps it, if it can be served at all.</param>
    /// <param name="absent">Loads that are out for another reason, and draw nothing.</param>
    public IslandLoading(
        IslandNetwork network,
        Func<int, double> supplyKw,
        Func<int, double> demandKw,
        RangeSet waiting,
        RangeSet absent = default,
        IslandCheck? check = null
    )
    {
        _network = network;
        _supplyKw = supplyKw;
        _demandKw = demandKw;
        _check = check;
        var loads = InServingOrder(waiting, absent);
        Serve(loads);
        // Most islands keep within their limits, and need only this one check.
        _checksEachStep = (check is not null || network.MixesPhases) && !IsWithinLimits([]);
        if (_checksEachStep)
            Serve(loads);
        Served = RangeSet.Of(_served.Select(load => load.Load));
    }

    public RangeSet Served { get; }
    public IslandFlow Flow { get; private set; }

    /// <summary>The last limit, other than a capacity, that has kept a load out.</summary>
    public Limit? Broken { get; private set; }

    /// <summary>What the served loads draw, by block.</summary>
    public double[] DemandByBlock()
    {
        var kw = new double[_network.Blocks];
        foreach (var (load, block) in _served)
            kw[block] += _demandKw(load);
        return kw;
    }

    /// <summary>The generators that are connected to a served load, and the ties that are closed for them.</summary>
    public (int[] Generators, int[] Ties) InUse()
    {
        var generators = _network
            .Generators.Where(each => ReachesServedLoad(each.Block))
            .Select(each => each.Generator);
        var ties = _network.Links.Where((link, i) => link.IsTie && Flow.IsUsed(i)).Select(link => link.Edge);
        return ([.. generators], [.. ties]);
    }

    [MemberNotNull(nameof(Flow))]
    private void Serve(List<(int Load, int Block)> loads)
    {
        _served.Clear();
        Flow = new IslandFlow(_network);
        foreach (var (generator, block) in _network.Generators)
            Flow.Offer(block, _supplyKw(generator));
        if (_network.ShedsLoads)
            ServeOneByOne(loads);
        else
            ServeWholeParts(loads);
    }

    private bool IsWithinLimits(List<(int Load, int Block)> added)
    {
        var loads = RangeSet.Of(_served.Concat(added).Select(load => load.Load));
        var ties = _network.Links.Where((link, i) => link.IsTie && Flow.IsUsed(i)).Select(link => link.Edge);
        var broken = loads.IsEmpty ? null : ShortPhase(loads) ?? _check?.Invoke(loads, RangeSet.Of(ties));
        Broken = broken ?? Broken;
        return broken is null;
    }

    // Loads draw evenly on their phases. What they draw on any set of phases must come from generators that have one.
    private Limit? ShortPhase(RangeSet loads)
    {
        var grid = _network.Grid;
        static double Count(Phases phases) => BitOperations.PopCount((uint)phases);
        for (var some = Phases.A; some < Phases.ABC && _network.MixesPhases; some++)
        {
            var drawn = loads
                .Indices()
                .Sum(load =>
                    _demandKw(load) * Count(grid.Phases.NeededBy(load) & some) / Count(grid.Phases.NeededBy(load))
                );
            var able = _network
                .Generators.Select(each => each.Generator)
                .Where(each => (grid.Study.Generators[each].Phases & some) != Phases.None);
            if (drawn * (1 - CapacityCheck.Tolerance) > able.Sum(_supplyKw))
                return new Limit(LimitKind.Phase, grid.Edges.Length + _network.Generators[0].Generator);
        }

        return null;
    }

    private bool ReachesServedLoad(int block)
    {
        var energized = _network.Downstream(block, Flow.IsUsed);
        return _served.Exists(load => energized[load.Block]);
    }

    private List<(int Load, int Block)> InServingOrder(RangeSet waiting, RangeSet absent)
    {
        var supplied = new List<(int Load, int Block)>(_network.Loads.Length);
        var others = new List<(int Load, int Block)>(_network.Loads.Length);
        foreach (var load in _network.Loads)
        {
            if (!absent.Contains(load.Load))
                (waiting.Contains(load.Load) ? others : supplied).Add(load);
        }

        supplied.AddRange(others);
        return supplied;
    }

    private void ServeOneByOne(List<(int Load, int Block)> loads)
    {
        Array.Fill(Flow.IsAllowed, true);
        foreach (var load in loads)
        {
            if (_checksEachStep ? TryServe([load]) : Flow.TryServe(load.Block, _demandKw(load.Load)))
                _served.Add(load);
        }
    }

    private bool TryServe(List<(int Load, int Block)> loads) =>
        Flow.Try(() =>
            loads.TrueForAll(load => Flow.TryServe(load.Block, _demandKw(load.Load)))
            && (!_checksEachStep || IsWithinLimits(loads))
        );

    // All that closed branches join is carried whole or not at all. Generators serve their own part before any tie
    // closes.
    private void ServeWholeParts(List<(int Load, int Block)> loads)
    {
        var isEnergized = new bool[_network.Blocks];
        int[] blocks = [.. loads.Select(load => load.Block).Union(Enumerable.Range(0, _network.Blocks))];
        ServeParts(closesTies: false);
        if (Array.Exists(_network.Links, link => link.IsTie))
            ServeParts(closesTies: true);

        void ServeParts(bool closesTies)
        {
            // Each part that comes on may open the way to another, of higher priority than those still to be tried.
            for (var i = 0; i < blocks.Length; i++)
            {
                if (!isEnergized[blocks[i]] && TryEnergize(blocks[i], loads, isEnergized, closesTies))
                    i = -1;
            }

            Allow(block => isEnergized[block], closesTies);
        }
    }

    private bool TryEnergize(int block, List<(int Load, int Block)> loads, bool[] isEnergized, bool closesTies)
    {
        var part = _network.Downstream(block, isTieClosed: _ => false);
        var added = loads.FindAll(load => part[load.Block] && !isEnergized[load.Block]);
        Allow(each => part[each] || isEnergized[each], closesTies);
        if (!TryServe(added))
            return false;
        _served.AddRange(added);
        for (var each = 0; each < part.Length; each++)
            isEnergized[each] |= part[each];
        return true;
    }

    private void Allow(Func<int, bool> isOn, bool closesTies)
    {
        foreach (var (i, link) in _network.Links.Index())
            Flow.IsAllowed[i] = isOn(link.From) && isOn(link.To) && (closesTies || !link.IsTie);
    }
}
