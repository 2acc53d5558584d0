using DistRel.Engine.Model;
using DistRel.Engine.Reporting;
using DistRel.Engine.Scenarios;
using DistRel.Tests.Support;

namespace DistRel.Tests.Formats;

public sealed class ElectricalFieldTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("components.V2.r_ohm=-1", "component 'V2': 'r_ohm' cannot be negative")]
    [InlineData("types.cable.r_ohm_per_km=-1", "type 'cable': 'r_ohm_per_km' cannot be negative")]
    [InlineData("components.TX.r_percent=-1%", "component 'TX': 'r_percent' cannot be negative")]
    [InlineData("components.TX.rating_kva=null", "component 'TX' has an impedance in percent but no 'rating_kva'")]
    [InlineData("components.TX.x_ohm_per_km=1", "component 'TX' has 'x_ohm_per_km' but no 'length_km'")]
    [InlineData("components.TX.tap=3", "component 'TX': 'tap' is a multiple of the nominal value")]
    [InlineData("components.TX.regulated_pu=11.3", "component 'TX': 'regulated_pu' is a multiple")]
    [InlineData("components.V2.to_kv=0.4", "component 'V2' is a line, and 'to_kv' is for transformers")]
    [InlineData("components.V2.rating_a=0", "component 'V2': 'rating_a' must be above zero")]
    [InlineData("components.V2.phases=3", "component 'V2': 'phases' must be the letters of its phases")]
    [InlineData("sources.GRID.voltage_kv=66000", "source 'GRID': 'voltage_kv' is 66000, which looks like volts")]
    [InlineData("loads.Sawmill.power_factor=0.9", "load 'Sawmill' has both 'average_kvar' and 'power_factor'")]
    [InlineData("loads.Farms.power_factor=95", "load 'Farms': 'power_factor' cannot be above 1")]
    [InlineData("capacitors.C1.node=X", "capacitor 'C1' is on node 'X', to which nothing is connected")]
    [InlineData(
        "generators=[{id: G, node: VA, capacity_kw: 5, output_kw: 6}]",
        "generator 'G' has an 'output_kw' above"
    )]
    public void A_value_that_cannot_be_is_refused_by_name(string change, string error) =>
        Assert.Contains(error, Assert.Throws<StudyException>(() => Studies.Case("limited-tie", change)).Message);

    [Theory]
    [InlineData("components.V2.r_ohm_per_km=310", "line 'V2' has 310 Ω for each km")]
    [InlineData("components.T1.b_us_per_km=95000", "line 'T1' has 95,000 µS for each km")]
    [InlineData(
        "components.V2={id: V2, from: VA, to: VB, length_km: 3, r_ohm: 0.001, failure_rate: 0}",
        "line 'V2' has 0.000333 Ω"
    )]
    [InlineData(
        "components.V2={id: V2, from: VA, to: VB, length_km: 3, failure_rate: 0}",
        "line 'V2' has a length but no impedance"
    )]
    [InlineData("components.V2={id: V2, from: VA, to: VB, r_ohm: 930}", "line 'V2' alone would lose")]
    [InlineData("components.V2.rating_a=0.28", "line 'V2' is rated for less than a tenth")]
    [InlineData("components.TX.rating_kva=10", "transformer 'TX' alone would lose")]
    [InlineData(
        "components.TX={id: TX, kind: transformer, from: HV, to: BUS, to_kv: 11, rating_kva: 1e4, x_percent: 0.1}",
        "transformer 'TX' has an impedance of 0.1%"
    )]
    [InlineData("sources.GRID.voltage_kv=null", "error: source 'GRID' has no voltage_kv")]
    [InlineData("loads.Farms.average_kw=300000", "error: the power flow does not converge")]
    public async Task Data_in_the_wrong_unit_is_named_wherever_a_flow_is_used(string change, string message)
    {
        string[] study = [Repository.Case("limited-tie"), "--set", change];
        string[] off = ["--set", "settings.power_flow=false"];

        Assert.Contains(message, (await Distrel.Run(["check", .. study])).Error);
        Assert.Contains(message, (await Distrel.Run(["flow", .. study, .. off])).Error);
        Assert.DoesNotContain(message, (await Distrel.Run(["check", .. study, .. off])).Error);
    }

    [Fact]
    public void Lines_in_per_unit_are_noticed_together()
    {
        string[] types = ["overhead", "spur", "cable"];
        var changes = types.SelectMany(type =>
            new[] { $"types.{type}.r_ohm_per_km=0.003", $"types.{type}.x_ohm_per_km=0.004" }
        );

        Assert.Empty(FlowResult.Of(Studies.Case("limited-tie")).Warnings);
        Assert.Contains(
            "in per unit",
            FlowResult.Of(Studies.Case("limited-tie", [.. changes])).Warnings.Single().Message
        );
    }

    [Theory]
    [InlineData("r_ohm,x_ohm_per_km,b_us,rating_a", "0.6,0.4,20,250")]
    [InlineData("R (ohm/km),X [Ω/km],B (µS/km),Rating (kA)", "0.3,0.4,10,0.25")]
    [InlineData("Resistance (mΩ),x_ohm_per_mile,B (mS),Rating (A)", "600,0.6437376,0.02,250")]
    [InlineData("R,Reactance (ohms per 1000 m),b_us_per_km,Rating", "0.6 ohm,0.4,10,250 A")]
    public void A_table_may_give_its_own_units(string header, string cells)
    {
        _scratch.Write("lines.csv", $"id,from,to,length_km,{header}\nL,s,a,2,{cells}");
        _scratch.Write("sources.csv", "id,node,Voltage (V),Voltage (%),Rating (MVA)\nS,s,11000,103,8");
        _scratch.Write("loads.csv", "id,node,Average load (MW),Average load (Mvar),Phase\nP,a,0.2,0.1,b");
        var path = _scratch.Write(
            "s.yaml",
            "{format: 1, sources: sources.csv, components: lines.csv, loads: loads.csv}"
        );

        var study = Studies.Load(path);

        var (line, source, load) = (study.Components[0].Electrical, study.Sources[0], study.Loads[0]);
        double[] expected = [0.6, 0.8, 20, 250, 11, 1.03, 8000, 200, 100];
        double?[] read =
        [
            line.ROhm,
            line.XOhm,
            line.BMicrosiemens,
            line.RatingAmps,
            source.VoltageKv,
            source.VoltagePu,
            source.Electrical.RatingKva,
            load.AverageKw,
            load.AverageKvar,
        ];
        Assert.Equal(expected, read.Select(value => Math.Round(value.Value, 9)));
        Assert.Equal(Phases.B, load.Phases);
    }

    [Fact]
    public void A_scenario_may_add_change_and_remove_capacitors()
    {
        const string Scenarios =
            "[{name: a, add: {capacitors: [{id: C2, node: VC, kvar: 90}]}}, {name: b, set: {capacitors.C1.kvar: 5}}, {name: c, remove: C1}]";
        var sweep = Studies.Set("limited-tie", $"sweep.scenarios={Scenarios}");

        var studies = Enumerable.Range(1, 3).Select(each => sweep.ChangeOf(each).ApplyTo(sweep.Base)).ToList();

        Assert.Equal([540, 5, 0], studies.Select(study => study.Capacitors.Sum(each => each.Kvar)));
        Assert.All(studies, study => Assert.False(Likeness.AreAlike(sweep.Base, study)));
    }
}
