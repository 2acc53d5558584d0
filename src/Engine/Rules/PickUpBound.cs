using DistRel.Engine.Limits;

namespace DistRel.Engine.Rules;

/// <summary>
/// The most that a pick-up could still become worth, and the gate to decide on next. Blocks that are off and adjoin
/// form a part. No edge brings the parts below it more than its headroom, and no part takes more than it holds.
/// </summary>
internal sealed class PickUpBound
{
    // Loads that are all whole numbers of watts have a common divisor, to which any room can be rounded down.
    private const double WattsPerKw = 1000;

    private readonly PickUp _pickUp;
    private readonly int[] _rank;
    private readonly double[] _partKw;
    private readonly Stack<Block> _pending = new();
    private readonly double _averagePerDemand;
    private readonly double _divisorKw;
    private readonly Dictionary<int, double> _wantedKwByTie = [];
    private double[] _wantedKw = [];

    /// <param name="wanted">The blocks that have loads, the most wanted first.</param>
    public PickUpBound(PickUp pickUp, List<Block> wanted)
    {
        _pickUp = pickUp;
        _rank = new int[pickUp.Blocks.All.Count];
        _partKw = new double[_rank.Length];
        Worth = new double[pickUp.Worth.Classes];
        long divisor = 0;
        foreach (var (rank, block) in wanted.Index())
        {
            _rank[block.Number] = rank + 1;
            foreach (var load in block.Loads.Where(load => pickUp.Grid.Loads[load].AverageKw > 0))
            {
                var kw = pickUp.Grid.Loads[load].AverageKw;
                _averagePerDemand = Math.Max(
                    _averagePerDemand,
                    kw / pickUp.Loaded.Demand?.KwOf(pickUp.Grid, load) ?? 1
                );
                var watts = Math.Round(kw * WattsPerKw);
                var isWhole = divisor >= 0 && Math.Abs(kw * WattsPerKw - watts) < 1e-6 && watts is >= 1 and < 1e15;
                divisor = isWhole ? CommonDivisor(divisor, (long)watts) : -1;
            }
        }

        _divisorKw = divisor / WattsPerKw;
    }

    /// <summary>As <see cref="Find"/> left it.</summary>
    public double[] Worth { get; }

    /// <summary>For some ties, the most kW that each can bring when no other is closed.</summary>
    public Dictionary<int, double> MostKwByTie { get; } = [];

    /// <summary>Works out <see cref="Worth"/>, and returns a gate that might be closed next; null for none.</summary>
    public Gate? Find(double[] worthNow, Headroom room)
    {
        var buses = _pickUp.Loaded.Circuit.Buses;
        if (_wantedKw.Length < buses.Length)
            _wantedKw = new double[2 * buses.Length];
        Array.Clear(_wantedKw, 0, buses.Length);
        Array.Clear(Worth);
        Array.Fill(_partKw, double.NaN);
        _wantedKwByTie.Clear();
        var next = GatherParts(room);
        var leftKw = 0.0;
        for (var i = buses.Length - 1; i >= 0; i--)
        {
            if (buses[i].Parent < 0)
                leftKw += _wantedKw[i];
            else if (_wantedKw[i] > 0)
                _wantedKw[buses[i].Parent] += Within(_wantedKw[i], room.Kw[i]);
        }

        if (MostKwByTie.Count > 0)
            leftKw = Math.Min(leftKw, _wantedKwByTie.Sum(tie => Math.Min(tie.Value, LeftKwOf(tie.Key))));
        for (var i = 0; i < Worth.Length; i++)
        {
            var added = i == Worth.Length - 1 ? Worth[i] : Math.Min(Worth[i], leftKw);
            leftKw -= added;
            Worth[i] = worthNow[i] + added;
        }

        return next;
    }

    private static long CommonDivisor(long a, long b) => b == 0 ? a : CommonDivisor(b, a % b);

    private double LeftKwOf(int tie) =>
        Math.Max(0, MostKwByTie.GetValueOrDefault(tie, double.PositiveInfinity) - _pickUp.KwBy(tie));

    // The average kW, of those wanted, that a room for demand can bring.
    private double Within(double wantedKw, double roomKw)
    {
        var kw = Math.Max(0, roomKw) * _averagePerDemand;
        return !(kw < wantedKw) ? wantedKw
            : _divisorKw > 0 ? Math.Floor(kw / _divisorKw + 1e-9) * _divisorKw
            : kw;
    }

    private Gate? GatherParts(Headroom room)
    {
        (Gate? Gate, (int Tie, int Block) Rank) next = (null, (int.MaxValue, 0));
        var reliefKw = _pickUp.ReliefLeft().Kw;
        foreach (var block in _pickUp.Blocks.All)
        {
            if (block.IsOn || block.IsWithheld)
                continue;
            foreach (var gate in block.Gates)
            {
                if (_pickUp.BusBefore(gate) is not (>= 0 and var bus))
                    continue;
                var capacityKw = _pickUp.Loaded.Demand is null
                    ? double.PositiveInfinity
                    : _pickUp.Grid.Edges[gate.Edge].Element.CapacityKw * (1 + CapacityCheck.Tolerance) + reliefKw;
                if (block.DemandKw > Math.Min(capacityKw, room.OnTheWayKw[bus]))
                    continue;
                if (double.IsNaN(_partKw[block.Number]))
                    AddPart(block);
                if (_partKw[block.Number] < 0)
                    continue;
                var kw = Within(_partKw[block.Number], capacityKw);
                _wantedKw[bus] += kw;
                if (MostKwByTie.Count > 0)
                    _wantedKwByTie[gate.Tie] = _wantedKwByTie.GetValueOrDefault(gate.Tie) + kw;
                // One tie's share is settled before the next is begun, since only a settled share tightens the bound.
                var rank = (gate.Tie + (gate.From is null ? _pickUp.Grid.Edges.Length : 0), _rank[block.Number]);
                if (rank.CompareTo(next.Rank) < 0)
                    next = (gate, rank);
            }
        }

        return next.Gate;
    }

    // Adds a part's loads to the worth, and gives each of its blocks their kW, or -1 if the part is of no use.
    private void AddPart(Block first)
    {
        List<Block> part = [];
        var kw = 0.0;
        var isOfUse = false;
        _partKw[first.Number] = 0;
        _pending.Push(first);
        while (_pending.TryPop(out var block))
        {
            part.Add(block);
            isOfUse |= block.IsOfUse;
            foreach (var load in block.Loads)
            {
                _pickUp.Worth.Add(Worth, load);
                kw += _pickUp.Grid.Loads[load].AverageKw;
            }

            foreach (var gate in block.Gates)
            {
                if (
                    gate.From is not { IsOn: false, IsWithheld: false } next
                    || _pickUp.IsBarred[gate.Edge]
                    || !double.IsNaN(_partKw[next.Number])
                )
                    continue;
                _partKw[next.Number] = 0;
                _pending.Push(next);
            }
        }

        foreach (var block in part)
            _partKw[block.Number] = isOfUse ? kw : -1;
    }
}
