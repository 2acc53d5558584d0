using DistRel.Engine.Network;
using DistRel.Engine.PowerFlow;

namespace DistRel.Engine.Limits;

/// <summary>The most that generators, capacitors and charging which are not yet connected could give.</summary>
internal readonly record struct Relief(double Kw, double Kvar)
{
    public static Relief operator +(Relief a, Relief b) => new(a.Kw + b.Kw, a.Kvar + b.Kvar);

    public bool IsNone => Kw == 0 && Kvar == 0;
}

/// <summary>
/// For each bus of a circuit that has just been checked, a bound on the further kW that its edge can carry. It is never
/// too low, since it leaves out the further losses, and it is negative where no relief could mend a broken limit.
/// </summary>
internal sealed class Headroom
{
    // Where power flows backwards, more load lessens the losses. This factor on the bounds allows for that.
    private const double Slack = 1.05;

    /// <param name="kvarPerKw">The least that any further load draws.</param>
    public Headroom(Grid grid, LoadedCircuit loaded, Relief relief, double kvarPerKw)
    {
        var buses = loaded.Circuit.Buses;
        Kw = new double[buses.Length];
        OnTheWayKw = new double[buses.Length];
        Array.Fill(Kw, double.PositiveInfinity);
        var isOnLoop = OnLoops(buses);
        if (loaded.Demand is not null && grid.CapacityAreas.Count > 0)
            BoundByCapacities(grid, buses, relief);
        if (loaded.IsSolved)
            BoundByFlow(loaded, relief, kvarPerKw, isOnLoop);
        for (var i = 0; i < buses.Length; i++)
        {
            Kw[i] = isOnLoop[i] ? double.PositiveInfinity : Kw[i];
            OnTheWayKw[i] = buses[i].Parent < 0 ? Kw[i] : Math.Min(Kw[i], OnTheWayKw[buses[i].Parent]);
            IsExhausted |= Kw[i] < 0;
        }
    }

    public double[] Kw { get; }

    /// <summary>The least on the way from each bus's root.</summary>
    public double[] OnTheWayKw { get; }

    public bool IsExhausted { get; }

    private static bool[] OnLoops(ReadOnlySpan<Bus> buses)
    {
        var isOnLoop = new bool[buses.Length];
        for (var end = 0; end < buses.Length; end++)
        {
            var (first, second) = (end, buses[end].Joins);
            while (buses[end].Joins >= 0 && first != second)
            {
                var lower = Math.Max(first, second);
                isOnLoop[lower] = true;
                (first, second) = (buses[lower].Parent, Math.Min(first, second));
            }
        }

        return isOnLoop;
    }

    // The kW that can be added to a power, with so many kvar for each, within an apparent power.
    private static double RoomWithin(double kva, double kw, double kvar, double kvarPerKw)
    {
        if (kvar < 0)
            return kva - kw;
        var a = 1 + kvarPerKw * kvarPerKw;
        var b = kw + kvarPerKw * kvar;
        var square = b * b - a * (kw * kw + kvar * kvar - kva * kva);
        return square < 0 ? -1 : (Math.Sqrt(square) - b) / a;
    }

    // How far the relief could raise the square of any voltage, if it all came in at the far end of the longest way.
    private static double MostLift(ReadOnlySpan<BusFlow> flows, Relief relief)
    {
        var lifts = new double[flows.Length];
        foreach (var i in Enumerable.Range(0, flows.Length))
        {
            var own = 2 * (flows[i].Impedance.Real * relief.Kw + Math.Abs(flows[i].Impedance.Imaginary) * relief.Kvar);
            lifts[i] = flows[i].Parent < 0 ? 0 : flows[i].Ratio * flows[i].Ratio * lifts[flows[i].Parent] + own;
        }

        return lifts.Max();
    }

    private void BoundByCapacities(Grid grid, ReadOnlySpan<Bus> buses, Relief relief)
    {
        var netKw = new double[buses.Length];
        for (var i = buses.Length - 1; i >= 0; i--)
        {
            if (buses[i].Parent < 0)
                continue;
            netKw[i] += buses[i].Kw - buses[i].GeneratorKw;
            netKw[buses[i].Parent] += netKw[i];
            var capacity = grid.Edges[buses[i].Edge].Element.CapacityKw;
            Kw[i] = (capacity + 1) * CapacityCheck.Tolerance + capacity - netKw[i] + relief.Kw;
        }
    }

    // More load P + jQ below a bus lowers the square of every voltage below it by at least 2(RP + XQ), with R + jX the
    // impedance on the way to it (Baran and Wu, 1989). A regulator hides the way above it.
    private void BoundByFlow(LoadedCircuit loaded, Relief relief, double kvarPerKw, bool[] isOnLoop)
    {
        var check = loaded.Flow!;
        var buses = loaded.Circuit.Buses;
        var flows = check.Solver.Flows;
        var isMonotonic = relief.IsNone && loaded.Generators.Count == 0;
        foreach (var bus in buses)
        {
            relief += new Relief(bus.GeneratorKw - bus.DispatchedKw, 0);
            isMonotonic &= bus.CapacitorKvar == 0 && bus.Kvar >= 0;
        }

        var slack = isMonotonic ? 1 : Slack;
        relief = new Relief(slack * relief.Kw, slack * relief.Kvar);
        var way = new (double R, double X, double Margin)[buses.Length];
        for (var i = 0; i < buses.Length; i++)
        {
            ref var flow = ref flows[i];
            if (flow.Parent < 0)
                continue;
            var (leastPu, current, kva) = check.AllowanceOf(i);
            var squared = flow.Ratio * flow.Ratio;
            if (flow.RegulatedPu == 0 && !isOnLoop[i])
            {
                way[i].R = squared * way[flow.Parent].R + flow.Impedance.Real;
                way[i].X = squared * way[flow.Parent].X + flow.Impedance.Imaginary;
            }

            way[i].Margin = FlowSolver.Squared(flow.Voltage) - leastPu * leastPu + FlowCheck.Tolerance;
            if (double.IsInfinity(current) && double.IsInfinity(kva))
                continue;
            // A current allows more power if the voltage rises, which it can only with relief or a tap that moves.
            var sendingPu = Math.Sqrt(FlowSolver.Squared(flows[flow.Parent].Voltage)) * Math.Max(1, flow.Ratio);
            var mayRise = !relief.IsNone || flow.RegulatedPu > 0;
            var most =
                (1 + FlowCheck.Tolerance)
                * Math.Min(kva, current * (mayRise ? Math.Max(sendingPu, 1) * Slack : sendingPu));
            var power = check.Solver.PowerOf(i).In;
            var room = RoomWithin(most, power.Real - relief.Kw, power.Imaginary - relief.Kvar, kvarPerKw);
            Kw[i] = Math.Min(Kw[i], room > 0 ? slack * room : room);
        }

        var mostLift = relief.IsNone ? 0 : MostLift(flows, relief);
        for (var i = buses.Length - 1; i >= 0; i--)
        {
            ref var flow = ref flows[i];
            if (flow.Parent < 0 || flow.RegulatedPu > 0 || isOnLoop[i])
                continue;
            var (r, x, margin) = way[i];
            way[flow.Parent].Margin = Math.Min(way[flow.Parent].Margin, margin / (flow.Ratio * flow.Ratio));
            if (x >= 0 && r + kvarPerKw * x > 0)
                Kw[i] = Math.Min(Kw[i], slack * (margin + mostLift) / (2 * (r + kvarPerKw * x)));
        }
    }
}
