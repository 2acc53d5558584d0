using System.Numerics;
using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.PowerFlow;

/// <summary>The flow in a component or a source.</summary>
/// <param name="Kw">What enters at its 'from' end, as does <paramref name="Kvar"/>; negative the other way.</param>
/// <param name="Kva">At the end that carries more, as are <paramref name="Amps"/>, which are the 'to' side's.</param>
/// <param name="Loading">The share of its rating; NaN where it has none.</param>
/// <param name="Tap">The factor on the 'to' side's voltage, where a regulator has moved it or as it was given.</param>
internal readonly record struct BranchFlow(
    double Kw,
    double Kvar,
    double Kva,
    double Amps,
    double Loading,
    double LossKw,
    double Tap
);

/// <summary>The power flow of the network while nothing has failed.</summary>
internal sealed class NormalFlow : ICircuitWay
{
    private const double TolerancePu = 1e-10;

    private readonly Grid _grid;
    private readonly Branches _branches;
    private readonly Circuit _circuit;
    private readonly FlowSolver _solver;
    private readonly int[] _busOfEdge;

    /// <param name="loadFactor">For each load in tree order, its demand over its average.</param>
    /// <param name="generatorKw">For each generator, what it gives.</param>
    /// <exception cref="StudyException">A voltage is missing, or a branch joins two different ones.</exception>
    public NormalFlow(Grid grid, Func<int, double> loadFactor, Func<int, double> generatorKw)
    {
        _grid = grid;
        _branches = Branches.Of(grid);
        _circuit = new Circuit(grid, isWire: new bool[grid.Edges.Length]);
        _circuit.AddRoot(0, voltagePu: 1, Phases.ABC);
        _circuit.Grow(grid.Incidence[0], this);
        AddPowers(loadFactor, generatorKw);
        _busOfEdge = new int[grid.Edges.Length];
        for (var bus = 1; bus < _circuit.Count; bus++)
            _busOfEdge[_circuit.Buses[bus].Edge] = bus;
        _solver = new FlowSolver(grid, _circuit, TolerancePu);
        Converged = _solver.Solve();
    }

    /// <summary>Where it is false, the other values mean nothing.</summary>
    public bool Converged { get; }

    public int Loops => _circuit.Loops;

    public double LossesKw => Enumerable.Range(1, _circuit.Count - 1).Sum(bus => LossKw(bus, _solver.PowerOf(bus)));

    /// <summary>With each load at its average, and each generator at its normal output.</summary>
    /// <exception cref="StudyException">A voltage is missing, or a branch joins two different ones.</exception>
    public static NormalFlow Solve(Grid grid) => new(grid, _ => 1, unit => grid.Study.Generators[unit].OutputKw);

    public double NominalKv(int node) => _branches.NominalKv[node];

    /// <summary>0 for a node with no supply.</summary>
    public double VoltagePu(int node) =>
        _circuit.BusOf(node) is >= 0 and var bus ? Math.Sqrt(FlowSolver.Squared(_solver.Flows[bus].Voltage)) : 0;

    public BranchFlow Branch(int edge)
    {
        var branch = _branches.All[edge];
        var tap = _grid.Edges[edge].Element.Electrical.Tap;
        if (_busOfEdge[edge] is not (> 0 and var bus))
            return new BranchFlow(0, 0, 0, 0, branch.IsRated ? 0 : double.NaN, 0, tap);
        var power = _solver.PowerOf(bus);
        var isForward = _circuit.Buses[bus].Node == _grid.Edges[edge].To;
        var entering = isForward ? power.In : -power.Out;
        var ratio = isForward ? _solver.Flows[bus].Ratio : 1 / _solver.Flows[bus].Ratio;
        return new BranchFlow(
            entering.Real,
            entering.Imaginary,
            power.Kva,
            power.Current * branch.AmpsPerUnit,
            branch.IsRated ? Math.Max(power.Current / branch.RatedCurrent, power.Kva / branch.RatedKva) : double.NaN,
            LossKw(bus, power),
            tap * (ratio / branch.Ratio)
        );
    }

    bool ICircuitWay.Passes(int edge, int from, int beyond) => !_grid.Edges[edge].IsTie;

    int ICircuitWay.RootAt(int node) => -1;

    // From the current, since the difference of the two ends' powers would lose a small loss in rounding.
    private double LossKw(int bus, BranchPower power)
    {
        var flow = _solver.Flows[bus];
        return flow.HalfShunt == Complex.Zero
            ? flow.Impedance.Real * FlowSolver.Squared(flow.Current)
            : (power.In - power.Out).Real;
    }

    private void AddPowers(Func<int, double> loadFactor, Func<int, double> generatorKw)
    {
        var buses = _circuit.Buses;
        foreach (var node in _circuit.Nodes)
            buses[_circuit.BusOf(node)].CapacitorKvar = _branches.CapacitorKvar[node];
        foreach (var (load, (node, _)) in _grid.LoadsAt.All.Index())
        {
            ref var bus = ref buses[_circuit.BusOf(node)];
            bus.Kw += _grid.Loads[load].AverageKw * loadFactor(load);
            bus.Kvar += _grid.Loads[load].AverageKvar * loadFactor(load);
        }

        foreach (var (generator, node) in _grid.GeneratorNodes.Index())
        {
            if (_circuit.BusOf(node) is not (>= 0 and var bus))
                continue;
            buses[bus].DispatchedKw += generatorKw(generator);
            buses[bus].Kvar -= _grid.Study.Generators[generator].OutputKvar;
        }
    }
}
