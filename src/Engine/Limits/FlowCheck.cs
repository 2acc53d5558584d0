using DistRel.Engine.Network;
using DistRel.Engine.PowerFlow;

namespace DistRel.Engine.Limits;

/// <summary>Whether a circuit's power flow keeps within the ratings, and above the least voltage.</summary>
internal sealed class FlowCheck(Grid grid, Circuit circuit)
{
    // A state that is just as bad as the normal one must pass, though the two flows are solved apart.
    public const double Tolerance = 1e-6;

    // Generators leave this share of a rating free for the losses and the fall in voltage that they do not foresee.
    private const double ExportMargin = 0.05;

    private readonly List<Allowance> _accepted = [];
    private Allowances? _allowances;

    public FlowSolver Solver { get; } = new(grid, circuit, tolerancePu: 1e-8);

    public void Begin(double level)
    {
        _allowances = Allowances.Of(grid, level);
        _accepted.Clear();
    }

    public Allowance AllowanceOf(int bus) =>
        bus < _accepted.Count ? _accepted[bus] : _allowances!.For(circuit.Buses[bus]);

    /// <summary>From now on, a limit that the flow last solved breaks is only to be made no worse.</summary>
    public void Accept()
    {
        for (var bus = 0; bus < circuit.Count; bus++)
        {
            if (circuit.Buses[bus].Parent < 0)
            {
                _accepted.Add(default);
                continue;
            }

            var (leastPu, current, kva) = AllowanceOf(bus);
            var power = Solver.PowerOf(bus);
            var voltage = Math.Sqrt(FlowSolver.Squared(Solver.Flows[bus].Voltage));
            _accepted.Add(
                new Allowance(Math.Min(leastPu, voltage), Math.Max(current, power.Current), Math.Max(kva, power.Kva))
            );
        }
    }

    /// <summary>The most overloaded branch, or else the node that is furthest too low; null where all is well.</summary>
    public Limit? Broken(bool hasGenerators)
    {
        if (hasGenerators)
            Dispatch();
        if (!Solver.Solve())
            return new Limit(LimitKind.Collapse);
        var buses = circuit.Buses;
        var flows = Solver.Flows;
        var overload = (Share: 1 + Tolerance, Edge: -1);
        var sag = (SquaredPu: Tolerance, Node: -1);
        for (var bus = 0; bus < buses.Length; bus++)
        {
            if (buses[bus].Parent < 0)
                continue;
            var (leastPu, current, kva) = AllowanceOf(bus);
            var lack = leastPu * leastPu - FlowSolver.Squared(flows[bus].Voltage);
            if (lack > sag.SquaredPu)
                sag = (lack, buses[bus].Node);
            if (double.IsInfinity(current) && double.IsInfinity(kva))
                continue;
            var power = Solver.PowerOf(bus);
            var share = Math.Max(power.Current / current, double.IsInfinity(kva) ? 0 : power.Kva / kva);
            if (share > overload.Share)
                overload = (share, buses[bus].Edge);
        }

        return overload.Edge >= 0 ? new Limit(LimitKind.Rating, overload.Edge)
            : sag.Node >= 0 ? new Limit(LimitKind.Voltage, sag.Node)
            : null;
    }

    // Generators give all that they can, short of overloading a branch with their surplus or sending it to a root.
    private void Dispatch()
    {
        var buses = circuit.Buses;
        var below = new (double Kw, double Kvar, double GivenKw)[buses.Length];
        var kept = new double[buses.Length];
        for (var i = buses.Length - 1; i >= 0; i--)
        {
            ref var bus = ref buses[i];
            kept[i] = 1;
            if (bus.Parent < 0)
                continue;
            var kw = below[i].Kw + bus.Kw;
            var kvar = below[i].Kvar + bus.Kvar - bus.CapacitorKvar;
            var offered = below[i].GivenKw + bus.GeneratorKw;
            var given = offered > kw ? Math.Min(offered, kw + MostExportKw(i, kvar)) : offered;
            kept[i] = offered > 0 ? given / offered : 1;
            ref var above = ref below[bus.Parent];
            above = (above.Kw + kw, above.Kvar + kvar, above.GivenKw + given);
        }

        for (var i = 0; i < buses.Length; i++)
        {
            kept[i] *= buses[i].Parent < 0 ? 1 : kept[buses[i].Parent];
            buses[i].DispatchedKw = buses[i].GeneratorKw * kept[i];
        }
    }

    private double MostExportKw(int index, double kvar)
    {
        ref var bus = ref circuit.Buses[index];
        if (circuit.Buses[bus.Parent].Parent < 0 || grid.Edges[bus.Edge].OneWay)
            return 0;
        var allowance = AllowanceOf(index);
        var kva = (1 - ExportMargin) * Math.Min(allowance.MostCurrent, allowance.MostKva);
        return Math.Min(grid.Edges[bus.Edge].Element.CapacityKw, Math.Sqrt(Math.Max(0, kva * kva - kvar * kvar)));
    }
}
