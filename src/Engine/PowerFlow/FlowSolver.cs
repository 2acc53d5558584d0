using System.Numerics;
using System.Runtime.CompilerServices;
using DistRel.Engine.Network;

namespace DistRel.Engine.PowerFlow;

/// <summary>A bus of a solved circuit. Its branch is seen from the side that feeds it.</summary>
internal struct BusFlow
{
    public int Parent;
    public double Ratio;
    public Complex Impedance;
    public Complex HalfShunt;

    /// <summary>The voltage that a regulator holds here; 0 where there is none.</summary>
    public double RegulatedPu;

    public Complex Voltage;

    /// <summary>The current in the branch's impedance.</summary>
    public Complex Current;

    /// <summary>What the buses below draw, while a sweep gathers it.</summary>
    public Complex Below;
}

/// <summary>What enters a branch on the side that feeds it, and what leaves it on the other.</summary>
/// <param name="Current">The larger of the two ends', on the 'to' side.</param>
internal readonly record struct BranchPower(Complex In, Complex Out, double Current)
{
    public double Kva => Math.Sqrt(Math.Max(FlowSolver.Squared(In), FlowSolver.Squared(Out)));
}

/// <summary>
/// The balanced AC power flow, by backward and forward sweeps, with loops closed by compensating currents
/// (Shirmohammadi, Hong, Semlyen and Luo, 1988). Loads draw constant power. It uses only arithmetic and square roots,
/// so its digits are the same on every machine. Each solution starts from the last, as far as the circuit is the same.
/// </summary>
internal sealed class FlowSolver(Grid grid, Circuit circuit, double tolerancePu)
{
    private const int MostSweeps = 200;
    private const int MostSweepsWithLoops = 2000;
    private const double CollapsedPu = 0.2;

    // Rated branches with no impedance still share a loop's load, by their ratings. This is their drop when full.
    private const double NegligibleDropPu = 1e-8;
    private const double UnratedKva = 1e6;

    private readonly Branch[] _branches = Branches.Of(grid).All;
    private readonly LoopCurrents _loops = new(circuit);
    private BusFlow[] _flows = new BusFlow[64];

    public Span<BusFlow> Flows => _flows.AsSpan(0, circuit.Count);

    /// <summary>The buses that all sweeps so far have passed, as a measure of work.</summary>
    public long Work { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Squared(Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;

    /// <summary>False where the flow does not converge.</summary>
    public bool Solve()
    {
        Prepare();
        var hasConverged = circuit.Loops == 0 ? SolveRadial() : SolveMeshed();
        circuit.Unchanged = hasConverged ? circuit.Count : 0;
        return hasConverged;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BranchPower PowerOf(int bus)
    {
        ref var flow = ref _flows[bus];
        var sending = Scaled(_flows[flow.Parent].Voltage, flow.Ratio);
        var entering = flow.Current + Times(flow.HalfShunt, sending);
        var leaving = flow.Current - Times(flow.HalfShunt, flow.Voltage);
        var current = Math.Sqrt(Math.Max(Squared(entering), Squared(leaving)));
        return new BranchPower(
            Times(sending, Complex.Conjugate(entering)),
            Times(flow.Voltage, Complex.Conjugate(leaving)),
            flow.Ratio != 1 && IsReversed(circuit.Buses[bus]) ? current * flow.Ratio : current
        );
    }

    // The library's products also look out for infinities, and cost a call each.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex Scaled(Complex value, double factor) => new(value.Real * factor, value.Imaginary * factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex Times(Complex a, Complex b) =>
        new(a.Real * b.Real - a.Imaginary * b.Imaginary, a.Imaginary * b.Real + a.Real * b.Imaginary);

    private bool IsReversed(in Bus bus) => grid.Edges[bus.Edge].To != bus.Node;

    private void Prepare()
    {
        if (_flows.Length < circuit.Count)
            Array.Resize(ref _flows, 2 * circuit.Count);
        var buses = circuit.Buses;
        for (var i = circuit.Unchanged; i < buses.Length; i++)
            _flows[i] =
                buses[i].Parent < 0 ? new BusFlow { Parent = -1, Voltage = buses[i].RootPu } : StartOf(buses[i]);
    }

    private BusFlow StartOf(in Bus bus)
    {
        ref var branch = ref _branches[bus.Edge];
        var referred = IsReversed(bus) ? branch.Ratio * branch.Ratio : 1;
        var ratio = branch.Ratio / referred;
        var impedance = branch.Impedance * (1 / referred);
        if (circuit.Loops > 0 && impedance == Complex.Zero && (branch.IsRated || bus.Joins >= 0))
            impedance = new Complex(
                0,
                NegligibleDropPu / Math.Min(UnratedKva, Math.Min(branch.RatedKva, branch.RatedCurrent))
            );
        return new BusFlow
        {
            Parent = bus.Parent,
            Ratio = ratio,
            Impedance = impedance,
            HalfShunt = branch.HalfShunt * referred,
            // A regulator that is fed backwards stays on its neutral tap.
            RegulatedPu = branch.RegulatedPu is { } target && grid.SuppliedEnd(bus.Edge) == bus.Node ? target : 0,
            Voltage = _flows[bus.Parent].Voltage * ratio,
        };
    }

    private bool SolveRadial()
    {
        for (var sweep = 0; sweep < MostSweeps; sweep++)
        {
            if (!GatherCurrents())
                return false;
            if (SpreadVoltages(movesTaps: true) < tolerancePu * tolerancePu)
                return true;
        }

        return false;
    }

    // Taps move only between settled flows, and all at once, so that regulators in parallel keep in step.
    private bool SolveMeshed()
    {
        _loops.Begin(Flows);
        var settled = new Complex[circuit.Count];
        var sweepsOnTheseTaps = 0;
        for (var sweep = 0; sweep < MostSweepsWithLoops && sweepsOnTheseTaps++ < MostSweeps; sweep++)
        {
            _loops.AddTo(Flows);
            if (!GatherCurrents())
                return false;
            SpreadVoltages(movesTaps: false);
            _loops.Close(Flows);
            var change = 0.0;
            for (var i = 0; i < settled.Length; i++)
            {
                change = Math.Max(change, Squared(_flows[i].Voltage - settled[i]));
                settled[i] = _flows[i].Voltage;
            }

            if (!(change < tolerancePu * tolerancePu))
                continue;
            var step = 0.0;
            for (var i = 0; i < settled.Length; i++)
                step = Math.Max(step, _flows[i].RegulatedPu > 0 ? MoveTap(i, settled[i]) : 0);
            if (step < 100 * tolerancePu)
                return true;
            _loops.Factor(Flows);
            sweepsOnTheseTaps = 0;
        }

        return false;
    }

    // False where a voltage has collapsed.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool GatherCurrents()
    {
        var buses = circuit.Buses;
        var flows = Flows;
        var isSound = true;
        Work += flows.Length;
        for (var i = flows.Length - 1; i >= 0; i--)
        {
            ref var bus = ref buses[i];
            ref var flow = ref flows[i];
            var squared = Squared(flow.Voltage);
            isSound &= squared > CollapsedPu * CollapsedPu;
            var inverse = 1 / squared;
            var drawn = new Complex((bus.Kw - bus.DispatchedKw) * inverse, bus.CapacitorKvar - bus.Kvar * inverse);
            var current = flow.Current = flow.Below + Times(drawn + flow.HalfShunt, flow.Voltage);
            flow.Below = default;
            if (flow.Parent < 0)
                continue;
            ref var parent = ref flows[flow.Parent];
            parent.Below += Scaled(current + Times(flow.HalfShunt, Scaled(parent.Voltage, flow.Ratio)), flow.Ratio);
        }

        return isSound;
    }

    // Returns the square of the largest change.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SpreadVoltages(bool movesTaps)
    {
        var flows = Flows;
        var change = 0.0;
        for (var i = 0; i < flows.Length; i++)
        {
            ref var flow = ref flows[i];
            if (flow.Parent < 0)
                continue;
            var drop = Times(flow.Impedance, flow.Current);
            var voltage = Scaled(flows[flow.Parent].Voltage, flow.Ratio) - drop;
            if (flow.RegulatedPu > 0 && movesTaps)
            {
                var step = MoveTap(i, voltage);
                change = Math.Max(change, step * step);
                voltage = Scaled(flows[flow.Parent].Voltage, flow.Ratio) - drop;
            }

            var moved = Squared(voltage - flow.Voltage);
            change = moved <= change ? change : moved;
            flow.Voltage = voltage;
        }

        return change;
    }

    // Returns how far it has moved.
    private double MoveTap(int index, Complex voltage)
    {
        ref var flow = ref _flows[index];
        ref var bus = ref circuit.Buses[index];
        var neutral = IsReversed(bus) ? 1 / _branches[bus.Edge].Ratio : _branches[bus.Edge].Ratio;
        var range = grid.Edges[bus.Edge].Element.Electrical.TapRange;
        var before = flow.Ratio;
        var wanted =
            before + (flow.RegulatedPu - Math.Sqrt(Squared(voltage))) / Math.Sqrt(Squared(_flows[flow.Parent].Voltage));
        flow.Ratio = Math.Clamp(wanted, neutral * (1 - range), neutral * (1 + range));
        return Math.Abs(flow.Ratio - before);
    }
}
