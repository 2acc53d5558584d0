using DistRel.Engine.Network;
using DistRel.Engine.PowerFlow;

namespace DistRel.Engine.Limits;

/// <summary>
/// Whether a circuit's loads can be supplied within its edges' capacity_kw. It is a transport model: on a closed loop
/// power takes whichever way has room, generators give what is needed, and voltage plays no part.
/// </summary>
internal sealed class CapacityCheck(Grid grid, Circuit circuit)
{
    /// <summary>A load that fills a capacity exactly must fit, whatever the rounding of the sum.</summary>
    public const double Tolerance = 1e-9;

    private const int Unseen = -2;

    // By bus: what its edge carries toward it, and what its generators have left.
    private double[] _flowKw = [];
    private double[] _spareKw = [];

    // For each bus that the last search came to, the edge that leads on toward the load, named by its own bus.
    private int[] _onward = [];

    /// <summary>Null where all fits.</summary>
    public Limit? Broken()
    {
        if (_flowKw.Length < circuit.Count)
        {
            _flowKw = new double[2 * circuit.Count];
            _spareKw = new double[_flowKw.Length];
            _onward = new int[_flowKw.Length];
        }

        var full = FullestOfTree();
        if (full >= 0 && circuit.Loops > 0)
            full = FullOfMesh();
        return full < 0 ? null : new Limit(LimitKind.Capacity, circuit.Buses[full].Edge);
    }

    private double CapacityKw(int bus, bool isBackward) =>
        grid.Edges[circuit.Buses[bus].Edge] is var edge && isBackward && edge.OneWay ? 0 : edge.Element.CapacityKw;

    // The bus whose edge is the most overloaded when no loop is used; -1 for none.
    private int FullestOfTree()
    {
        var buses = circuit.Buses;
        Array.Clear(_flowKw, 0, buses.Length);
        var fullest = -1;
        var worst = 1 + Tolerance;
        for (var i = buses.Length - 1; i >= 0; i--)
        {
            ref var bus = ref buses[i];
            if (bus.Parent < 0)
                continue;
            var kw = _flowKw[i] + bus.Kw - bus.GeneratorKw;
            var capacity = CapacityKw(i, isBackward: kw < 0);
            if (kw > worst * capacity + Tolerance)
            {
                fullest = i;
                worst = kw / capacity;
            }

            _flowKw[bus.Parent] += Math.Max(kw, -capacity);
        }

        return fullest;
    }

    // Serves bus after bus by augmenting paths. Returns a bus whose edge is full, or -1 if all is served.
    private int FullOfMesh()
    {
        var buses = circuit.Buses;
        List<(int Bus, int Edge)> ends = [];
        for (var i = 0; i < buses.Length; i++)
        {
            _flowKw[i] = 0;
            _spareKw[i] = buses[i].Parent < 0 ? double.PositiveInfinity : buses[i].GeneratorKw;
            if (buses[i].Parent >= 0)
                ends.AddRange((buses[i].Parent, i), (FarEnd(i), i));
        }

        var edgesAt = new GroupedArray<(int Bus, int Edge)>(buses.Length, ends, end => end.Bus);
        for (var load = 0; load < buses.Length; load++)
        {
            var negligible = Math.Max(buses[load].Kw, 1) * Tolerance;
            var left = buses[load].Kw;
            while (left > negligible)
            {
                var supply = FindSupply(load, edgesAt, negligible, out var full);
                if (supply < 0)
                    return full;
                left -= Push(supply, load, left);
            }
        }

        return -1;
    }

    private int FarEnd(int edge) => circuit.Buses[edge].Joins is >= 0 and var joined ? joined : edge;

    private int Across(int edge, int bus) => bus == FarEnd(edge) ? circuit.Buses[edge].Parent : FarEnd(edge);

    private double Room(int edge, int from) =>
        from == circuit.Buses[edge].Parent
            ? CapacityKw(edge, isBackward: false) - _flowKw[edge]
            : CapacityKw(edge, isBackward: true) + _flowKw[edge];

    private int FindSupply(int load, GroupedArray<(int Bus, int Edge)> edgesAt, double negligible, out int full)
    {
        Array.Fill(_onward, Unseen, 0, circuit.Count);
        _onward[load] = -1;
        full = load;
        var pending = new Queue<int>([load]);
        while (pending.TryDequeue(out var bus))
        {
            if (_spareKw[bus] > negligible)
                return bus;
            foreach (var (_, edge) in edgesAt[bus])
            {
                var from = Across(edge, bus);
                if (_onward[from] != Unseen)
                    continue;
                if (Room(edge, from) <= negligible)
                {
                    full = double.IsFinite(CapacityKw(edge, isBackward: false)) ? edge : full;
                    continue;
                }

                _onward[from] = edge;
                pending.Enqueue(from);
            }
        }

        return -1;
    }

    private double Push(int supply, int load, double wantedKw)
    {
        var kw = Math.Min(wantedKw, _spareKw[supply]);
        for (var at = supply; at != load; at = Across(_onward[at], at))
            kw = Math.Min(kw, Room(_onward[at], at));
        for (var at = supply; at != load; at = Across(_onward[at], at))
            _flowKw[_onward[at]] += at == circuit.Buses[_onward[at]].Parent ? kw : -kw;
        _spareKw[supply] -= kw;
        return kw;
    }
}
