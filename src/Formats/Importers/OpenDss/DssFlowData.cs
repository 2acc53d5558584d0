using System.Numerics;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Importers.Drafts;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>Reduces a circuit of conductors to a balanced one: phases, voltages, impedances and ratings.</summary>
internal sealed class DssFlowData
{
    private readonly DssCircuit _circuit;
    private readonly Draft _draft;
    private readonly DssPhases _phases;
    private readonly Dictionary<DssBranch, Phases> _branchPhases;
    private readonly DssVoltages _voltages;
    private readonly DssWindings _windings;
    private readonly Dictionary<DssGeometry, (DssLineMatrix?, double?)> _geometries = [];

    public DssFlowData(DssCircuit circuit, DssTopology topology, Draft draft)
    {
        _circuit = circuit;
        _draft = draft;
        _phases = new DssPhases(topology);
        _branchPhases = DssBranchPhases.Of(circuit, topology, _phases);
        _voltages = new DssVoltages(circuit, topology, _phases);
        _windings = new DssWindings(circuit, topology, _phases, _voltages, draft);
        foreach (var (bus, kv) in _voltages.NominalKv)
            draft.Flow.NominalKv[bus] = kv;
    }

    private double Hertz => _circuit.Options.Hertz;

    public Setting[] OfSource(DssObject source)
    {
        var bus = source.Bus(1);
        var pu = (source.Number("pu") ?? 1) * DssVoltages.RatedKv(source, "basekv", 115) / _voltages.ToNeutralKv(bus);
        // A study's source has three phases, which share the load.
        var ohms = ((DssSource)source).Ohms * 3 / source.Phases;
        return _draft.Flow.OfSource(source.Id, source.Place, bus, Math.Round(pu, 8), ohms.Real, ohms.Imaginary);
    }

    /// <summary>The field of a load's or a generator's phases. With none, a load needs all that reach its node.</summary>
    public Setting PhasesOf(DssObject unit) =>
        ("phases", DssPhases.Letters(unit is DssLoad ? _phases.NeededBy(unit) : _phases.Of(unit, 1)));

    public void AddShunts()
    {
        foreach (var unit in DssShunts.In(_circuit))
            _draft.AddCapacitor(unit.Id, unit.Place, unit.Bus(1), DssShunts.Kvar(unit, _phases, _voltages, Hertz));
        if (_circuit.Of("capcontrol").Count > 0)
            _draft.Assume("capacitors stay as the script leaves them, whatever their controls would do", 0);
    }

    public Branch WithImpedance(Branch described, DssBranch branch)
    {
        var phases = _branchPhases[branch];
        described = described with { Phases = DssPhases.Letters(phases) };
        if (branch.Transformers.Any())
            return described with { Windings = _windings.Of(branch) };
        if (branch.IsOpen && branch.Units.Find(_phases.JoinsDifferentPhases) is { } tie)
            _circuit.Warnings.Add("tie", tie, "joins different phases, and a study's tie supplies only the same phase");
        return described with { Conductors = ConductorsOf(branch, DssPhases.Count(phases)) };
    }

    // The units' conductors share the load evenly. Where there are more or fewer of them than the branch has phases, as
    // on a secondary, the values are scaled to give the same drop and the same loading.
    private Conductors? ConductorsOf(DssBranch branch, int phases)
    {
        var conductors = new List<(Complex Ohms, double Microsiemens, double? Amps)>();
        foreach (var unit in branch.Units)
        {
            var live = _phases.LiveConductors(unit, branch.IsOpen);
            if (live.Length == 0)
                continue;
            var each = unit is DssLine line
                ? OfLine(line, live)
                : (DssShunts.Ohms(unit, Hertz), 0, unit.Number("normamps"));
            conductors.AddRange(Enumerable.Repeat(each, live.Length));
        }

        if (conductors.Count == 0 || !_voltages.NominalKv.ContainsKey(branch.From))
            return null;
        var voltageRatio = _voltages.NominalKv[branch.From] / Math.Sqrt(3) / _voltages.ToNeutralKv(branch.From);
        var scale = voltageRatio * voltageRatio * phases / conductors.Count;
        var ohms = conductors.Aggregate(Complex.Zero, (sum, each) => sum + each.Ohms) / conductors.Count * scale;
        var amps = conductors.Min(each => each.Amps);
        if (amps is null && branch.Units[0] is DssLine { IsSwitch: false })
            _draft.Assume("lines with no normamps have no rating, where OpenDSS takes 400 A");
        return new Conductors(ohms.Real, ohms.Imaginary, conductors.Average(each => each.Microsiemens) / scale)
        {
            RatingAmps = amps * voltageRatio / scale,
        };
    }

    private (Complex Ohms, double Microsiemens, double? Amps) OfLine(DssLine line, int[] live)
    {
        var constants = line.Constants;
        var ownKm = Tables.Units.Kilometres(line.Text("units") ?? "");
        var (matrix, amps) = constants.Layout is null
            ? (constants.Matrix(line.Phases, ownKm, Hertz), null)
            : FromLayout(line);
        if (matrix is null || live[^1] >= matrix.Order)
        {
            _circuit.Warnings.Add(
                "impedance",
                line,
                "has no impedance, since a matrix, a wire or a spacing of it cannot be read"
            );
            return (0, 0, constants.Amps);
        }

        if (constants.IsDefault)
            _draft.Assume(
                "lines with no impedance have 0.058 + j0.1206 Ω for each unit of their length: OpenDSS's default"
            );
        var length = line.Length * (constants.Layout is null ? ownKm / constants.CodeUnitKm ?? 1 : ownKm * 1000 ?? 1);
        var (ohms, nanofarads) = matrix.Balanced(live, _phases.IsSplitPhase(line.Bus(1)));
        return (ohms * length, nanofarads * length * 2 * Math.PI * Hertz / 1000, constants.Amps ?? amps);
    }

    // For one metre, with the rating of the geometry or of its first wire.
    private (DssLineMatrix? Matrix, double? Amps) FromLayout(DssLine line)
    {
        (DssLineMatrix?, double?) Of(DssConductor[]? conductors, double? amps) =>
            conductors is [var first, ..]
                ? (
                    DssCarson.Matrix(conductors, Hertz),
                    amps ?? first.Data.Number("normamps") ?? first.Data.Number("emergamps") / 1.5
                )
                : (null, null);
        if (line.Constants.Layout == "spacing")
            return Of(DssGeometry.ConductorsOf(line, _circuit), null);
        if (_circuit.Objects.GetValueOrDefault($"linegeometry.{line.Text("geometry")}") is not DssGeometry geometry)
            return (null, null);
        if (!_geometries.TryGetValue(geometry, out var known))
            _geometries[geometry] = known = Of(geometry.Conductors(), geometry.Number("normamps"));
        return known;
    }
}
