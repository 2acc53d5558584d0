using System.Runtime.InteropServices;
using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.PowerFlow;

/// <summary>Nodes of a <see cref="Circuit"/> that plain wires join, with the edge that feeds them.</summary>
internal struct Bus
{
    /// <summary>An earlier bus; -1 for a root.</summary>
    public int Parent;

    public int Edge;

    /// <summary>The node at which the edge arrives.</summary>
    public int Node;

    /// <summary>For the far end of an edge that closes a loop, the bus that it is joined to; otherwise -1.</summary>
    public int Joins;

    public Phases Phases;

    /// <summary>The voltage that a root holds.</summary>
    public double RootPu;

    public double Kw;
    public double Kvar;

    /// <summary>What its generators could give.</summary>
    public double GeneratorKw;

    /// <summary>What they do give.</summary>
    public double DispatchedKw;

    public double CapacitorKvar;
}

/// <summary>The edges that are closed, and the nodes that are held at their voltage, for a circuit to grow by.</summary>
internal interface ICircuitWay
{
    bool Passes(int edge, int from, int beyond);

    /// <summary>The bus of a node that the circuit takes as a root; -1 for any other node.</summary>
    int RootAt(int node);
}

/// <summary>
/// An energized part of the grid, as trees of buses that grow from roots of fixed voltage. An edge that closes a loop
/// ends in a bus of its own, which is joined to another. Whatever was added last can be taken off again.
/// </summary>
/// <param name="isWire">For each edge, whether its two ends may be one bus.</param>
internal sealed class Circuit(Grid grid, bool[] isWire)
{
    private readonly int[] _busOf = Unplaced(grid.NodeCount);
    private readonly long[] _growthOf = new long[grid.Edges.Length];
    private readonly List<int> _nodes = [];
    private Bus[] _buses = new Bus[64];
    private long _growth;

    /// <summary>A size to which the circuit can return. The default is the empty circuit.</summary>
    public readonly record struct Size(int Buses, int Nodes, int Loops);

    public Span<Bus> Buses => _buses.AsSpan(0, Count);
    public int Count { get; private set; }
    public int Loops { get; private set; }

    /// <summary>In the order in which they were reached.</summary>
    public ReadOnlySpan<int> Nodes => CollectionsMarshal.AsSpan(_nodes);

    public Size Mark => new(Count, _nodes.Count, Loops);

    /// <summary>The first buses, which have not been taken off since a solver last set this.</summary>
    public int Unchanged { get; set; }

    /// <summary>-1 for a node outside the circuit.</summary>
    public int BusOf(int node) => _busOf[node];

    public void ShrinkTo(Size size)
    {
        foreach (var node in Nodes[size.Nodes..])
            _busOf[node] = -1;
        CollectionsMarshal.SetCount(_nodes, size.Nodes);
        Count = size.Buses;
        Loops = size.Loops;
        Unchanged = Math.Min(Unchanged, Count);
    }

    public int AddRoot(int node, double voltagePu, Phases phases)
    {
        var bus = AddBus(parent: -1, edge: -1, node);
        _buses[bus].RootPu = voltagePu;
        _buses[bus].Phases = phases;
        Place(node, bus);
        return bus;
    }

    /// <summary>Adds all that can be reached over some edges, each from a node that is in the circuit.</summary>
    public void Grow(ReadOnlySpan<(int Node, int Edge)> starts, ICircuitWay way)
    {
        var before = Mark;
        _growth++;
        foreach (var (node, edge) in starts)
        {
            if (_growthOf[edge] != _growth)
                Cross(node, edge, way, mayShareBus: false);
        }

        var incidence = grid.Incidence;
        for (var next = before.Nodes; next < _nodes.Count; next++)
        {
            var node = _nodes[next];
            if (_buses[_busOf[node]].Parent < 0)
                continue;
            foreach (var (_, index) in incidence[node])
            {
                ref var edge = ref grid.Edges[index];
                if (_growthOf[index] != _growth && edge.CarriesFrom(node) && way.Passes(index, node, edge.Across(node)))
                    Cross(node, index, way, isWire[index]);
            }
        }

        if (Loops > before.Loops && grid.Phases.AreUneven)
            SpreadPhasesRoundLoops(before.Buses);
    }

    private static int[] Unplaced(int nodes)
    {
        var buses = new int[nodes];
        Array.Fill(buses, -1);
        return buses;
    }

    private void Cross(int node, int edge, ICircuitWay way, bool mayShareBus)
    {
        _growthOf[edge] = _growth;
        var beyond = grid.Edges[edge].Across(node);
        var isDownTheTree = grid.ParentEdge[beyond] == edge;
        if (_busOf[beyond] < 0 && (isDownTheTree || way.RootAt(beyond) < 0))
        {
            Place(beyond, mayShareBus ? _busOf[node] : AddBus(_busOf[node], edge, beyond));
        }
        else if (_busOf[beyond] != _busOf[node] || !isWire[edge])
        {
            var end = grid.SuppliedEnd(edge);
            var bus = AddBus(_busOf[grid.Edges[edge].Across(end)], edge, end);
            _buses[bus].Joins = _busOf[end];
            Loops++;
        }
    }

    private int AddBus(int parent, int edge, int node)
    {
        if (Count == _buses.Length)
            Array.Resize(ref _buses, 2 * Count);
        _buses[Count] = new Bus
        {
            Parent = parent,
            Edge = edge,
            Node = node,
            Joins = -1,
            Phases = parent < 0 ? Phases.None : _buses[parent].Phases & grid.Edges[edge].Phases,
        };
        return Count++;
    }

    private void Place(int node, int bus)
    {
        _busOf[node] = bus;
        _nodes.Add(node);
    }

    private void SpreadPhasesRoundLoops(int first)
    {
        var grew = true;
        while (grew)
        {
            grew = false;
            for (var i = first; i < Count; i++)
            {
                var bus = _buses[i];
                if (bus.Parent < 0)
                    continue;
                var edge = grid.Edges[bus.Edge];
                var end = bus.Joins >= 0 ? bus.Joins : i;
                Pass(bus.Parent, end, edge.Phases);
                Pass(end, bus.Parent, edge.OneWay ? Phases.None : edge.Phases);
            }
        }

        void Pass(int from, int to, Phases through)
        {
            var added = _buses[from].Phases & through & ~_buses[to].Phases;
            if (added == Phases.None || to < first || _buses[to].Parent < 0)
                return;
            _buses[to].Phases |= added;
            grew = true;
        }
    }
}
