using System.Numerics;
using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.PowerFlow;

/// <summary>
/// An edge in per unit, on a base of 1 kVA: an ideal ratio at its 'from' end, and then a π section. So a power is in
/// kVA, and a current is the kVA that it would carry at the nominal voltage.
/// </summary>
/// <param name="AmpsPerUnit">The amps in each conductor on the 'to' side, for a current of 1.</param>
/// <param name="RatedCurrent">Infinite where there is none, as is <paramref name="RatedKva"/>.</param>
internal readonly record struct Branch(
    double Ratio,
    Complex Impedance,
    Complex HalfShunt,
    double AmpsPerUnit,
    double RatedCurrent,
    double RatedKva,
    double? RegulatedPu
)
{
    public bool IsRated => double.IsFinite(RatedCurrent) || double.IsFinite(RatedKva);

    /// <summary>Whether it can neither lower a voltage nor be overloaded, though its ratio may not be 1.</summary>
    public bool IsIdeal => Impedance == Complex.Zero && HalfShunt == Complex.Zero && !IsRated && RegulatedPu is null;
}

/// <summary>A grid's electrical data, worked out once.</summary>
internal sealed class Branches
{
    /// <exception cref="StudyException">A voltage is missing, or a branch joins two different ones.</exception>
    private Branches(Grid grid)
    {
        NominalKv = NominalVoltages.Of(grid);
        All = Array.ConvertAll(grid.Edges, edge => BranchOf(edge, LivePhases(grid, edge)));
        CapacitorKvar = new double[grid.NodeCount];
        foreach (var (capacitor, node) in grid.Study.Capacitors.Zip(grid.CapacitorNodes))
            CapacitorKvar[node] += capacitor.Kvar;
    }

    public double[] NominalKv { get; }

    /// <summary>By edge.</summary>
    public Branch[] All { get; }

    /// <summary>By node, at the nominal voltage.</summary>
    public double[] CapacitorKvar { get; }

    /// <exception cref="StudyException">A voltage is missing, or a branch joins two different ones.</exception>
    public static Branches Of(Grid grid) => grid.Derived(static grid => new Branches(grid));

    // Beyond a lateral of one phase, a branch has only that one in use, whether or not it says so.
    private static Phases LivePhases(Grid grid, Edge edge)
    {
        var live = edge.Phases & grid.Phases.At(edge.From) & grid.Phases.At(edge.To);
        return live == Phases.None ? edge.Phases : live;
    }

    private Branch BranchOf(Edge edge, Phases phases)
    {
        var data = edge.Element.Electrical;
        var kv = NominalKv[edge.To];
        if (edge.IsBus || double.IsNaN(kv))
            return new Branch(1, 0, 0, 0, double.PositiveInfinity, double.PositiveInfinity, null);

        // A branch of fewer phases carries all of its power on those.
        var shareOfPhases = BitOperations.PopCount((uint)phases) / 3.0;
        var baseOhm = 1000 * kv * kv * shareOfPhases;
        var ampsPerUnit = 1 / (Math.Sqrt(3) * kv * shareOfPhases);
        var impedance = new Complex(data.ROhm / baseOhm, data.XOhm / baseOhm);
        if (data.RatingKva is { } kva)
            impedance += new Complex(data.RPercent / (100 * kva), data.XPercent / (100 * kva));
        var shunt = new Complex(data.NoLoadKw, data.BMicrosiemens * 1e-6 * baseOhm - data.NoLoadKvar);
        var ratio = data.Tap * ((edge.Element as Source)?.VoltagePu ?? 1);
        return new Branch(
            ratio * (NominalVoltages.Beyond(edge, NominalKv) / kv),
            impedance,
            shunt * 0.5,
            ampsPerUnit,
            data.RatingAmps / ampsPerUnit ?? double.PositiveInfinity,
            data.RatingKva ?? double.PositiveInfinity,
            data.RegulatedPu
        );
    }
}
