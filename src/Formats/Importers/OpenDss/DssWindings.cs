using System.Numerics;
using DistRel.Formats.Importers.Drafts;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>A bank of transformers as one ratio and one impedance, with its regulators' set point.</summary>
internal sealed class DssWindings(
    DssCircuit circuit,
    DssTopology topology,
    DssPhases phases,
    DssVoltages voltages,
    Draft draft
)
{
    private readonly ILookup<string, DssObject> _controls = circuit
        .Of("regcontrol")
        .Where(control => control.IsEnabled && circuit.Options.AreControlsOn)
        .ToLookup(control => control.Text("transformer") ?? "");

    private Dictionary<string, Complex> KvaBeyond => field ??= SumLoads();

    /// <summary>Its units share the load evenly.</summary>
    public Windings Of(DssBranch branch)
    {
        var units = branch.Transformers.Select(unit => OfUnit(unit, branch)).ToList();
        var squared = units.Count * units.Count;
        var regulated = units.FindAll(unit => unit.RegulatedPu is not null);
        return new Windings(
            units.Average(unit => unit.Tap),
            units.Sum(unit => unit.R) / squared,
            units.Sum(unit => unit.X) / squared
        )
        {
            RatingKva = units.Sum(unit => unit.RatingKva),
            NoLoadKw = units.Sum(unit => unit.NoLoadKw),
            NoLoadKvar = units.Sum(unit => unit.NoLoadKvar),
            RegulatedPu = regulated.Average(unit => unit.RegulatedPu),
            TapRange = regulated.Average(unit => unit.TapRange),
        };
    }

    private static int WindingNamed(DssObject control, string property) =>
        (int)Math.Clamp(control.Number(property) ?? control.Number("winding") ?? 1, 1, 100);

    private Windings OfUnit(DssTransformer unit, DssBranch branch)
    {
        var (near, far) = (unit.WindingsAt(branch.From), unit.WindingsAt(branch.To));
        var control = _controls[unit.Name].FirstOrDefault();
        var moved = control is null ? 0 : WindingNamed(control, "tapwinding");
        var (least, most) = (unit.Number($"mintap{moved}") ?? 0.9, unit.Number($"maxtap{moved}") ?? 1.1);
        // The star point of three windings has no winding, and stands for the first at its rated voltage.
        double Turns(int[] windings, string bus) =>
            windings is [var n, ..]
                ? unit.ToNeutralKv(n)
                    * (n == moved ? (least + most) / 2 : unit.Number($"tap{n}") ?? 1)
                    / voltages.ToNeutralKv(bus)
                : unit.ToNeutralKv(1) / voltages.ToNeutralKv(bus);
        Complex Side(int[] windings) =>
            windings.Aggregate(Complex.Zero, (sum, n) =>
                sum + unit.StarPercent(n) / (windings.Length * windings.Length)
            );

        var toSide = Turns(far, branch.To);
        var z = (Side(near) + Side(far)) * 10 / unit.Kva(1) * toSide * toSide;
        var hasCore = near.Contains(1) || far.Contains(1);
        var core = hasCore ? unit.Kva(1) / 100 / (toSide * toSide) : 0;
        var windings = new Windings(toSide / Turns(near, branch.From), z.Real, z.Imaginary)
        {
            RatingKva = hasCore ? unit.Number("normhkva") ?? unit.Kva(1) : far.Sum(unit.Kva),
            NoLoadKw = core * (unit.Number("%noloadloss") ?? 0),
            NoLoadKvar = core * (unit.Number("%imag") ?? 0),
        };
        if (control is null || !(near.Contains(moved) || far.Contains(moved)))
            return windings;
        var range = (most - least) / (most + least);
        return windings with
        {
            RegulatedPu = SetPoint(control, unit, branch),
            TapRange = Math.Abs(range - 0.1) < 1e-9 ? null : range,
        };
    }

    private double SetPoint(DssObject control, DssTransformer unit, DssBranch branch)
    {
        var winding = Math.Min(WindingNamed(control, "winding"), unit.Windings);
        var bus = unit.Bus(winding);
        var isDelta = unit.Phases == 1 ? DssPhases.PhaseNodes(unit, winding).Length > 1 : unit.IsDelta(winding);
        var volts = voltages.ToNeutralKv(bus) * 1000 * (isDelta ? Math.Sqrt(3) : 1);
        draft.Assume("regulators hold their vreg exactly, with no band and no steps, and a bank holds its units' mean");
        if (control.Text("bus") is not null)
            circuit.Warnings.Add(
                "regulated bus",
                control,
                "watches another bus, but is taken to hold its own terminal"
            );
        // The compensator's R and X are the volts that it adds at the current ctprim.
        var compensator = new Complex(control.Number("r") ?? 0, control.Number("x") ?? 0);
        var added = 0.0;
        if (compensator != 0 || control.Number("ldc_z") is not (null or 0))
        {
            var amps =
                KvaBeyond.GetValueOrDefault(bus) / (DssPhases.Count(phases.Of(branch)) * voltages.ToNeutralKv(bus));
            var drop = control.Number("ldc_z") is { } z and not 0
                ? z * amps.Magnitude
                : (compensator * Complex.Conjugate(amps)).Real;
            added = drop / (control.Number("ctprim") ?? 300);
            draft.Assume("line-drop compensation raises a regulator's set point by what it adds at the normal load");
        }

        return ((control.Number("vreg") ?? 120) + added) * (control.Number("ptratio") ?? 60) / volts;
    }

    // The loads less the capacitors at and beyond each bus, without losses.
    private Dictionary<string, Complex> SumLoads()
    {
        var kva = new Dictionary<string, Complex>();
        void Add(string bus, Complex more) => kva[bus] = kva.GetValueOrDefault(bus) + more;
        foreach (var load in circuit.Of("load").Cast<DssLoad>().Where(load => load.IsEnabled))
            Add(load.Bus(1), new Complex(load.Kw, load.Kvar) * circuit.Options.LoadMultiplier);
        foreach (var shunt in DssShunts.In(circuit))
            Add(shunt.Bus(1), new Complex(0, -DssShunts.Kvar(shunt, phases, voltages, circuit.Options.Hertz)));
        foreach (var (bus, branch) in topology.Feeding.Reverse())
        {
            if (branch is not null)
                Add(branch.Across(bus), kva.GetValueOrDefault(bus));
        }

        return kva;
    }
}
