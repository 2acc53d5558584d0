using System.Numerics;

namespace DistRel.Engine.PowerFlow;

/// <summary>
/// The currents that close a circuit's loops. Each leaves the far end of a closing edge and enters the bus that it is
/// joined to, and together they must make those two voltages equal.
/// </summary>
internal sealed class LoopCurrents(Circuit circuit)
{
    private (int End, int Joins)[] _loops = [];
    private Complex[] _currents = [];

    // The loops' impedance matrix as its LU factors, row by row.
    private Complex[][] _factors = [];

    // What some loop currents alone do to each bus.
    private Complex[] _addedCurrent = [];
    private Complex[] _addedVoltage = [];

    public void Begin(ReadOnlySpan<BusFlow> flows)
    {
        _loops = new (int, int)[circuit.Loops];
        var found = 0;
        for (var bus = 0; bus < flows.Length; bus++)
        {
            if (circuit.Buses[bus].Joins >= 0)
                _loops[found++] = (bus, circuit.Buses[bus].Joins);
        }

        _currents = new Complex[found];
        _addedCurrent = new Complex[flows.Length];
        _addedVoltage = new Complex[flows.Length];
        Factor(flows);
    }

    /// <summary>Works out the loops' impedances, for the taps as they are now.</summary>
    public void Factor(ReadOnlySpan<BusFlow> flows)
    {
        // The matrix is symmetric, so the answer to one loop's current is a row as well as a column.
        _factors = new Complex[_loops.Length][];
        for (var loop = 0; loop < _loops.Length; loop++)
        {
            var unit = new Complex[_loops.Length];
            unit[loop] = 1;
            Respond(flows, unit);
            _factors[loop] = Array.ConvertAll(_loops, each => _addedVoltage[each.Joins] - _addedVoltage[each.End]);
        }

        foreach (var (k, pivot) in _factors.Index())
        {
            pivot[k] = Complex.Conjugate(pivot[k]) * (1 / FlowSolver.Squared(pivot[k]));
            foreach (var row in _factors.AsSpan(k + 1))
            {
                var factor = row[k] *= pivot[k];
                for (var column = k + 1; column < row.Length && factor != Complex.Zero; column++)
                    row[column] -= factor * pivot[column];
            }
        }
    }

    /// <summary>Lets the next sweep draw the currents that have been found so far.</summary>
    public void AddTo(Span<BusFlow> flows)
    {
        foreach (var (loop, (end, joins)) in _loops.Index())
        {
            flows[end].Below += _currents[loop];
            flows[joins].Below -= _currents[loop];
        }
    }

    /// <summary>Adds the currents that take away the loops' differences of voltage, and what they do.</summary>
    public void Close(Span<BusFlow> flows)
    {
        var added = new Complex[_loops.Length];
        foreach (var (loop, (end, joins)) in _loops.Index())
        {
            added[loop] = flows[end].Voltage - flows[joins].Voltage;
            for (var column = 0; column < loop; column++)
                added[loop] -= _factors[loop][column] * added[column];
        }

        for (var loop = added.Length - 1; loop >= 0; loop--)
        {
            for (var column = loop + 1; column < added.Length; column++)
                added[loop] -= _factors[loop][column] * added[column];
            added[loop] *= _factors[loop][loop];
            _currents[loop] += added[loop];
        }

        Respond(flows, added);
        for (var bus = 0; bus < flows.Length; bus++)
        {
            flows[bus].Current += _addedCurrent[bus];
            flows[bus].Voltage += _addedVoltage[bus];
        }
    }

    private void Respond(ReadOnlySpan<BusFlow> flows, Complex[] currents)
    {
        Array.Clear(_addedCurrent);
        foreach (var (loop, (end, joins)) in _loops.Index())
        {
            _addedCurrent[end] += currents[loop];
            _addedCurrent[joins] -= currents[loop];
        }

        for (var bus = flows.Length - 1; bus >= 0; bus--)
        {
            if (flows[bus].Parent >= 0)
                _addedCurrent[flows[bus].Parent] += _addedCurrent[bus] * flows[bus].Ratio;
        }

        for (var bus = 0; bus < flows.Length; bus++)
        {
            ref readonly var flow = ref flows[bus];
            if (flow.Parent >= 0)
                _addedVoltage[bus] = _addedVoltage[flow.Parent] * flow.Ratio - flow.Impedance * _addedCurrent[bus];
        }
    }
}
