using DistRel.Formats.Documents;
using DistRel.Formats.Importers.Drafts;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>Adds the loads and generators that have supply, at the sizes that the script leaves them with.</summary>
internal sealed class DssLoads(DssCircuit circuit, DssTopology topology, DssFlowData flow, Draft draft)
{
    private static readonly string[] Shapes = ["yearly", "daily", "duty"];

    private readonly DssSupply _supply = new(circuit);

    public void AddAll()
    {
        AccountForLoadsOutsideZones();
        foreach (var unit in circuit.Of("load", "generator"))
        {
            var kw = unit is DssLoad load ? AverageKw(load) : unit.Number("kw") ?? 1000;
            var isInService = unit.IsEnabled && !unit.IsOpen(1);
            if (isInService && unit is DssLoad && !HasSupply(unit))
                draft.Ignore("loads that no source reaches");
            else if (isInService && unit is DssLoad feeding && kw < 0)
                draft.AddFeedIn(unit.Id, unit.Place, unit.Bus(1), -kw, -Kvar(feeding, kw));
            else if (!isInService || !topology.IsMetered(unit.Bus(1)) || kw < 0)
                draft.Ignore("loads and generators that are disabled, open, negative, or outside the meters' zones");
            else if (unit is DssLoad supplied)
                AddLoad(supplied, kw);
            else
                AddGenerator(unit, kw);
        }
    }

    private void AccountForLoadsOutsideZones()
    {
        bool IsOutside(DssLoad load) =>
            load.IsEnabled && !load.IsOpen(1) && !topology.IsMetered(load.Bus(1)) && _supply.LivePhases(load) > 0;
        var outside = circuit.Of("load").Cast<DssLoad>().Where(load => IsOutside(load) && AverageKw(load) > 0).ToList();
        if (outside.Count > 0)
            draft.Ignore(
                $"{outside.Sum(AverageKw):N0} kW outside the meters' zones, which a power flow therefore lacks",
                0
            );
    }

    private bool HasSupply(DssObject load)
    {
        var live = _supply.LivePhases(load);
        var bus = Words.Shorten(load.Text("bus1") ?? load.Bus(1));
        if (live == 0)
            circuit.Warnings.Add("no supply", load, $"is left out, since no source reaches its bus '{bus}'");
        else if (live < load.Phases)
            circuit.Warnings.Add(
                "part supply",
                load,
                $"has supply on only {live} of its {load.Phases} phases, but counts in full"
            );
        return live > 0;
    }

    private DssLoadShape? ActualShape(DssLoad load)
    {
        var name = Shapes.Select(load.Text).FirstOrDefault(name => name is not (null or "none"));
        return circuit.Objects.GetValueOrDefault($"loadshape.{name}") is DssLoadShape { IsActual: true } shape
            ? shape
            : null;
    }

    private double AverageKw(DssLoad load)
    {
        var multiplier = load.FollowsMultiplier ? circuit.Options.LoadMultiplier : 1;
        return ActualShape(load)?.Mean ?? load.Kw * multiplier * circuit.Options.Growth;
    }

    private static double Kvar(DssLoad load, double kw) => load.Kw == 0 ? load.Kvar : load.Kvar * kw / load.Kw;

    private void AddLoad(DssLoad load, double kw)
    {
        var bus = load.Bus(1);
        draft.AddAt(
            "loads",
            bus,
            load.Place,
            [
                ("id", load.Name),
                ("node", bus),
                ("customers", load.Number("numcust") ?? 1),
                ("average_kw", kw),
                .. draft.Flow.Checked(load.Id, load.Place, ("average_kvar", Kvar(load, kw))),
                flow.PhasesOf(load),
            ]
        );
        AccountForSize(load);
        if (load.Text("numcust") is null)
            draft.Assume("loads with no NumCust are one customer, as in OpenDSS");
        if (load.Number("relweight") is not (null or 1))
            circuit.Warnings.Add("relweight", load, "has a RelWeight, which RelCalc applies and the importer does not");
    }

    private void AccountForSize(DssLoad load)
    {
        var shape = ActualShape(load);
        if (shape?.Mean is not null)
        {
            draft.Assume("a load with a shape of actual kW has the shape's mean as its average");
            return;
        }

        if (shape is not null)
            circuit.Warnings.Add(
                "shape",
                load,
                $"keeps its nominal kW, since the actual values of {Words.Shorten(shape.Id)} cannot be read"
            );
        draft.Assume(
            load.IsGivenByEnergy
                ? "a load that is given in kWh has its mean power, without the Cfactor that makes it a peak"
                : "a load's nominal kW is its average"
        );
        if (load.FollowsMultiplier && circuit.Options.LoadMultiplier != 1)
            draft.Assume($"loads are multiplied by the last LoadMult, {Nodes.Text(circuit.Options.LoadMultiplier)}");
        if (circuit.Options.Growth != 1)
            draft.Assume($"loads have grown by a factor of {Nodes.Text(circuit.Options.Growth)} by the script's year");
        if (circuit.Options.Year != 0 && load.Text("growth") is not null)
            circuit.Warnings.Add(
                "growth",
                load,
                "has a growth shape, which is not followed: it grows at the circuit's rate"
            );
    }

    private void AddGenerator(DssObject unit, double kw)
    {
        var bus = unit.Bus(1);
        var factor = unit.Number("pf") ?? 0.88;
        var kvar = unit.Number("kvar") ?? (Math.Abs(factor) is > 0 and < 1 ? kw * Math.Tan(Math.Acos(factor)) : 0);
        if (unit.Number("model") == 3)
            draft.Flow.WarnOfHeldVoltage(unit.Id, unit.Place);
        draft.AddAt(
            "generators",
            bus,
            unit.Place,
            [
                ("id", unit.Id),
                ("node", bus),
                ("capacity_kw", kw),
                ("start", "1h"),
                flow.PhasesOf(unit),
                .. draft.Output(unit.Id, unit.Place, kw, kvar, kw),
            ]
        );
        draft.Assume("generators never fail, feed in their kW at all times, and can carry an island after 1 h");
    }
}
