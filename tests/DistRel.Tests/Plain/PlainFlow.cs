using System.Numerics;
using DistRel.Engine.Model;
using MathNet.Numerics.LinearAlgebra;

namespace DistRel.Tests.Plain;

/// <summary>
/// The power flow as textbooks give it: Gauss's method on the whole admittance matrix, in kV, ohms and MVA. It knows
/// nothing of trees, loops or per unit. Every component and source must have an impedance.
/// </summary>
internal sealed class PlainFlow
{
    private readonly Study _study;
    private readonly IReadOnlyDictionary<string, double> _nominalKv;
    private readonly List<string> _nodes;

    // The ideal ratios at a branch's two ends. A regulator's tap changer is at the end that feeds it.
    private readonly Dictionary<Component, (double From, double To)> _taps;
    private MathNet.Numerics.LinearAlgebra.Vector<Complex> _kv;

    /// <param name="regulatedNodes">For each regulator, the node that it holds.</param>
    public PlainFlow(
        Study study,
        IReadOnlyDictionary<string, double> nominalKv,
        IReadOnlyDictionary<string, string> regulatedNodes
    )
    {
        _study = study;
        _nominalKv = nominalKv;
        _nodes = [.. nominalKv.Keys];
        _taps = study.Components.Where(IsClosed).ToDictionary(each => each, each => (1.0, 1.0));
        _kv = CreateVector.DenseOfEnumerable(_nodes.Select(node => new Complex(nominalKv[node], 0)));
        var moved = 1.0;
        while (moved > 1e-12)
        {
            Solve();
            moved = regulatedNodes
                .Select(each => MoveTap(study.Components.Single(c => c.Id == each.Key), each.Value))
                .DefaultIfEmpty()
                .Max();
        }
    }

    public double VoltagePu(string node) => At(node).Magnitude / _nominalKv[node];

    /// <summary>What enters at the 'from' end, what is lost, and the larger current of the two ends on the 'to' side.</summary>
    public (Complex Kva, double LossKw, double Amps) Of(Component branch)
    {
        if (!IsClosed(branch))
            return default;
        var (ratio, series, half) = Model(branch);
        var (sending, receiving) = (At(branch.From) * ratio, At(branch.To) * _taps[branch].To);
        var entering = (sending - receiving) * series + sending * half;
        var leaving = (sending - receiving) * series - receiving * half;
        var kva = 1000 * sending * Complex.Conjugate(entering);
        var amps =
            1000
            * Math.Max(entering.Magnitude, leaving.Magnitude)
            / Math.Sqrt(3)
            * 3
            / PhaseCount(branch)
            * _taps[branch].To;
        return (kva, (kva - 1000 * receiving * Complex.Conjugate(leaving)).Real, amps);
    }

    private static bool IsClosed(Component branch) => branch.ToDevice?.Device.NormallyOpen != true;

    private static int PhaseCount(Component branch) => int.PopCount((int)branch.Phases);

    private Complex At(string node) => _kv[_nodes.IndexOf(node)];

    private (double Ratio, Complex Series, Complex HalfShunt) Model(Component branch)
    {
        var data = branch.Electrical;
        var toKv = _nominalKv[branch.To];
        var ohms = new Complex(data.ROhm, data.XOhm) * 3 / PhaseCount(branch);
        if (data.RatingKva is { } kva)
            ohms += new Complex(data.RPercent, data.XPercent) / 100 * toKv * toKv / (kva / 1000);
        var core = new Complex(data.NoLoadKw, -data.NoLoadKvar) / 1000 / (toKv * toKv);
        var charging = new Complex(0, data.BMicrosiemens * 1e-6 * PhaseCount(branch) / 3);
        return (data.Tap * _taps[branch].From * toKv / _nominalKv[branch.From], 1 / ohms, (core + charging) / 2);
    }

    private void Solve()
    {
        var y = CreateMatrix.Dense<Complex>(_nodes.Count, _nodes.Count);
        var fromSources = CreateVector.Dense<Complex>(_nodes.Count);
        var mva = CreateVector.Dense<Complex>(_nodes.Count);
        foreach (var branch in _taps.Keys)
        {
            var (ratio, series, half) = Model(branch);
            var (a, b) = (_nodes.IndexOf(branch.From), _nodes.IndexOf(branch.To));
            y[a, a] += (series + half) * ratio * ratio;
            var far = _taps[branch].To;
            y[b, b] += (series + half) * far * far;
            y[a, b] -= series * ratio * far;
            y[b, a] -= series * ratio * far;
        }

        foreach (var source in _study.Sources)
        {
            var at = _nodes.IndexOf(source.Node);
            var admittance = 1 / new Complex(source.Electrical.ROhm, source.Electrical.XOhm);
            y[at, at] += admittance;
            fromSources[at] += admittance * source.VoltageKv.Value * source.VoltagePu;
        }

        foreach (var (capacitor, at) in _study.Capacitors.Select(each => (each, _nodes.IndexOf(each.Node))))
            y[at, at] += new Complex(0, capacitor.Kvar / 1000 / Math.Pow(_nominalKv[capacitor.Node], 2));
        foreach (var load in _study.Loads)
            mva[_nodes.IndexOf(load.Node)] -= new Complex(load.AverageKw, load.AverageKvar) / 1000;
        foreach (var generator in _study.Generators)
            mva[_nodes.IndexOf(generator.Node)] += new Complex(generator.OutputKw, generator.OutputKvar) / 1000;

        var factors = y.LU();
        for (var step = 0; step < 60; step++)
            _kv = factors.Solve(fromSources + mva.PointwiseDivide(_kv).Conjugate());
    }

    // Returns how far it has moved.
    private double MoveTap(Component regulator, string node)
    {
        var data = regulator.Electrical;
        var raised = _taps[regulator].From * _taps[regulator].To;
        var wanted = Math.Clamp(
            raised * data.RegulatedPu.Value / VoltagePu(node),
            1 - data.TapRange,
            1 + data.TapRange
        );
        _taps[regulator] = node == regulator.To ? (wanted, 1) : (1, wanted);
        return Math.Abs(wanted - raised);
    }
}
