using DistRel.Engine.Model;
using DistRel.Engine.Reporting;
using DistRel.Formats.Documents;
using DistRel.Formats.Importers.Pandapower;
using DistRel.Tests.Support;

namespace DistRel.Tests.Formats;

/// <summary>Published networks, which are not in the repository, against what their own tools give.</summary>
public sealed class RealNetworkTests : IDisposable
{
    private static readonly string Folder = Repository.PathOf("..", "shared", "real");
    private static readonly string Absence = Directory.Exists(Folder)
        ? null
        : "Needs the published networks in ../shared/real.";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [RealTheory]
    [InlineData("opendss/8500-Node/Run_RecloserSiting.DSS", 2.001473, 6.004419, 1177)]
    [InlineData("opendss/123Bus/Protected.dss", 0.573441, 1.720323, 91)]
    public async Task An_IEEE_feeder_gives_the_indices_of_OpenDSS(
        string script,
        double saifi,
        double saidi,
        double customers
    )
    {
        var study = await Imported(script, []);
        var result = Studies.Load(study, "settings.switching=3h").Analyze();

        Assert.Equal(customers, result.System.Customers);
        Expect.Close(saifi, result.At("system/saifi").Mean, 1e-6);
        Expect.Close(saidi, result.At("system/saidi").Mean, 1e-6);
        Expect.Close(saifi, Studies.Load(study).Analyze().At("system/saifi").Mean, 1e-6);
    }

    [RealTheory]
    [InlineData(4166.48, "--reserve", "36,62,88")]
    [InlineData(10602.99)]
    public async Task CINELDI_gives_its_energy_not_supplied(double kwh, params string[] options) =>
        Assert.Equal(kwh, Studies.Load(await Imported("cineldi", options)).Analyze().At("system/eens").Mean, 2);

    [RealTheory]
    [InlineData("pandapower/mv_oberrhein.json")]
    public async Task Oberrhein_has_its_counts_and_runs(string file)
    {
        var study = Studies.Load(await Imported(file, []));
        var lines = study.Components.Where(component => component.Kind == ComponentKind.Line).ToList();
        var devices = study
            .Components.SelectMany(component => new[] { component.FromDevice, component.ToDevice })
            .OfType<Component>()
            .ToList();

        Assert.Equal(
            (179, 181, 108.746),
            (study.Positions.Count, lines.Count, Math.Round(lines.Sum(line => line.LengthKm), 3))
        );
        Assert.Equal(
            (2, 147, 37116),
            (study.Sources.Count, study.Loads.Count, Math.Round(study.Loads.Sum(load => load.AverageKw)))
        );
        Assert.Equal(
            [(ComponentKind.Breaker, 4), (ComponentKind.Switch, 318)],
            devices.CountBy(device => device.Kind).Select(kind => (kind.Key, kind.Value)).Order()
        );
        Assert.Equal(6, devices.Count(device => device.Device.NormallyOpen));
        Expect.Near(study.Analyze().At("system/saifi").Mean, study.Simulate(20_000).At("system/saifi"));
    }

    // CINELDI's are the values of its own tables. The others are OpenDSS's, which sees the unbalance too.
    [RealTheory]
    [InlineData("cineldi", 198.516, 2e-4, "96", 0.95279, 2e-4)]
    [InlineData("opendss/123Bus/IEEE123Master.dss", 95.98, 0.06, "65", 0.99523, 0.01)]
    [InlineData("opendss/8500-Node/Master.dss", 1210.26, 0.06, "m1069468", 1.01689, 0.01)]
    public async Task A_feeder_gives_its_losses_and_voltages(
        string source,
        double kw,
        double withinKw,
        string node,
        double pu,
        double withinPu
    )
    {
        var flow = FlowResult.Of(Studies.Load(await Imported(source, [])));

        Assert.Empty(flow.Warnings);
        Expect.Close(kw, flow.LossesKw, withinKw);
        Expect.Close(pu, flow.Nodes.Single(each => each.Name == node).VoltagePu, withinPu);
    }

    [RealTheory]
    [InlineData("pandapower/mv_oberrhein.json")]
    public async Task Oberrhein_has_the_voltages_that_its_file_holds(string file)
    {
        var network = (Mapping)
            DataFrame.Member((Mapping)DataFrame.Parse(File.ReadAllText(Path.Combine(Folder, file)), file), "_object");
        var names = DataFrame.Read(network, "bus").ToDictionary(bus => bus.Index, bus => bus.Text("name"));

        var nodes = FlowResult.Of(Studies.Load(await Imported(file, []))).Nodes.ToDictionary(node => node.Name);

        Assert.Equal(179, nodes.Count);
        foreach (var bus in DataFrame.Read(network, "res_bus"))
            Expect.Close(bus.Required("vm_pu"), nodes[names[bus.Index]].VoltagePu, 5e-6);
    }

    [RealTheory]
    [InlineData("mux/study.yaml")]
    public void A_utilitys_layers_are_read_as_they_are(string file)
    {
        var study = Studies.Load(Path.Combine(Folder, file));
        var result = study.Analyze();

        Assert.Equal(13_340, result.System.Customers);
        Expect.Close(0.767085, result.At("system/saifi").Mean, 1e-4);
        Assert.Equal(
            study.Components.SelectMany(each => new[] { each.From, each.To }).Distinct().Count(),
            study.Positions.Count
        );
    }

    private async Task<string> Imported(string source, string[] options)
    {
        var outcome = await Distrel.Run([
            "import",
            Path.Combine(Folder, source),
            "--out",
            _scratch["study.yaml"],
            .. options,
        ]);
        Assert.True(outcome.Code == 0, outcome.Error);
        return _scratch["study.yaml"];
    }

    private sealed class RealTheoryAttribute : TheoryAttribute
    {
        public RealTheoryAttribute() => Skip = Absence;
    }
}
