using System.Runtime.InteropServices;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.PowerFlow;

namespace DistRel.Engine.Limits;

/// <summary>A circuit with its loads, generators and capacitors on it, and the checks of its limits.</summary>
internal sealed class LoadedCircuit
{
    private readonly Grid _grid;
    private readonly double[]? _capacitorKvar;
    private readonly CapacityCheck? _capacities;
    private Func<int, bool>? _isRunning;
    private int _loadedNodes;

    public LoadedCircuit(Grid grid, bool checksFlow = true)
    {
        _grid = grid;
        Circuit = new Circuit(grid, LoadGroups.Of(grid).IsWire);
        _capacities = grid.CapacityAreas.Count > 0 ? new CapacityCheck(grid, Circuit) : null;
        if (!grid.Study.Settings.UsesPowerFlow || !checksFlow)
            return;
        Flow = new FlowCheck(grid, Circuit);
        _capacitorKvar = Branches.Of(grid).CapacitorKvar;
    }

    /// <summary>A size to which it can return.</summary>
    public readonly record struct Size(Circuit.Size Circuit, int Loads, int Unphased, int Generators);

    public Circuit Circuit { get; }

    /// <summary>Null where the study has no power flow.</summary>
    public FlowCheck? Flow { get; }

    /// <summary>Whether the flow of the circuit as it was last checked has been solved.</summary>
    public bool IsSolved { get; private set; }

    /// <summary>Null where no load draws anything, so that only phases can bind.</summary>
    public Demand? Demand { get; private set; }

    /// <summary>The loads that have the phases that they need. Those on a root are left out.</summary>
    public List<int> Loads { get; } = [];

    /// <summary>The loads that lack a phase, and draw nothing.</summary>
    public List<int> Unphased { get; } = [];

    public List<int> Generators { get; } = [];

    public Size Mark => new(Circuit.Mark, Loads.Count, Unphased.Count, Generators.Count);

    /// <param name="isRunning">Whether a generator runs beside the grid; null where none does.</param>
    public void Begin(Demand? demand, Func<int, bool>? isRunning)
    {
        ShrinkTo(default);
        Demand = demand;
        _isRunning = isRunning;
        if (demand is { Level: var level })
            Flow?.Begin(level);
    }

    public void ShrinkTo(Size size)
    {
        Circuit.ShrinkTo(size.Circuit);
        _loadedNodes = size.Circuit.Nodes;
        CollectionsMarshal.SetCount(Loads, size.Loads);
        CollectionsMarshal.SetCount(Unphased, size.Unphased);
        CollectionsMarshal.SetCount(Generators, size.Generators);
    }

    /// <inheritdoc cref="Circuit.Grow"/>
    public void Grow(ReadOnlySpan<(int Node, int Edge)> starts, ICircuitWay way)
    {
        Circuit.Grow(starts, way);
        var buses = Circuit.Buses;
        foreach (var node in Circuit.Nodes[_loadedNodes..])
        {
            ref var bus = ref buses[Circuit.BusOf(node)];
            if (bus.Parent >= 0)
                Equip(node, ref bus);
        }

        _loadedNodes = Circuit.Nodes.Length;
    }

    /// <summary>Takes a load that is in the circuit off its bus, or puts it on.</summary>
    public void Switch(int load, bool isOn) =>
        Draw(load, ref Circuit.Buses[Circuit.BusOf(_grid.LoadsAt.All[load].Node)], isOn ? 1 : -1);

    /// <summary>What a generator adds on a bus with these phases: nothing unless it runs, and has all of them.</summary>
    public double OutputOf(int generator, Phases phases) =>
        Demand?.OutputOf(_grid, generator) is > 0 and var kw
        && (phases & ~_grid.Study.Generators[generator].Phases) == Phases.None
        && _isRunning?.Invoke(generator) == true
            ? kw
            : 0;

    /// <summary>A limit that the circuit breaks; null where it keeps to all.</summary>
    public Limit? Broken()
    {
        IsSolved = false;
        return Demand is null ? null : _capacities?.Broken() ?? BrokenFlow();
    }

    /// <summary>As <see cref="Broken"/>, of the power flow alone.</summary>
    public Limit? BrokenFlow()
    {
        var broken = Flow?.Broken(Generators.Count > 0);
        IsSolved = Flow is not null && broken is not { Kind: LimitKind.Collapse };
        return broken;
    }

    /// <summary>The nearest edge on the way to a load that lacks a phase which the load needs.</summary>
    public Limit PhaseLimitOf(int load)
    {
        var buses = Circuit.Buses;
        var needed = _grid.Phases.NeededBy(load);
        var edge = -1;
        for (var bus = Circuit.BusOf(_grid.LoadsAt.All[load].Node); buses[bus].Parent >= 0; bus = buses[bus].Parent)
        {
            edge = buses[bus].Edge;
            if ((needed & ~_grid.Edges[edge].Phases) != Phases.None)
                break;
        }

        return new Limit(LimitKind.Phase, edge);
    }

    private void Equip(int node, ref Bus bus)
    {
        for (var load = _grid.LoadsAt.First(node); load < _grid.LoadsAt.First(node + 1); load++)
        {
            if (bus.Phases != Phases.ABC && (_grid.Phases.NeededBy(load) & ~bus.Phases) != Phases.None)
            {
                Unphased.Add(load);
                continue;
            }

            Loads.Add(load);
            Draw(load, ref bus, 1);
        }

        if (_capacitorKvar is not null)
            bus.CapacitorKvar += _capacitorKvar[node];
        foreach (var generator in _isRunning is null ? [] : _grid.GeneratorsAt[node])
        {
            if (OutputOf(generator, bus.Phases) is not (> 0 and var kw))
                continue;
            Generators.Add(generator);
            bus.GeneratorKw += kw;
            bus.Kvar -= _grid.Study.Generators[generator].OutputKvar;
        }
    }

    private void Draw(int load, ref Bus bus, int sign)
    {
        if (Demand is not { } demand)
            return;
        bus.Kw += sign * demand.KwOf(_grid, load);
        if (Flow is not null)
            bus.Kvar += sign * _grid.Loads[load].AverageKvar * demand.FactorOf(_grid, load);
    }
}
