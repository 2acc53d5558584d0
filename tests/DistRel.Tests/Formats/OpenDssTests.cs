using DistRel.Engine.Model;
using DistRel.Formats.Studies;
using DistRel.Tests.Support;

namespace DistRel.Tests.Formats;

public sealed class OpenDssTests : IDisposable
{
    private const string Spur = "New Line.Spur bus1=a bus2=b length=1.5 units=km\n~ faultrate=0.4 pctperm=100 repair=2";
    private static readonly string Feeder = Samples.Text("feeder.dss");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Two_commands_lead_from_a_script_to_its_indices()
    {
        var imported = await Distrel.Run("import", Samples.PathOf("feeder.dss"), "--out", _scratch["valley.yaml"]);
        var result = Studies.Load(_scratch["valley.yaml"]).Analyze();

        Assert.Equal((0, ""), (imported.Code, imported.Error));
        Assert.Matches("(?s)an OpenDSS script.*2 lines.*40 customers.*Ignored:.*Assumed:", imported.Out);
        Expect.Close(0.25 + 0.6 * 10 / 40, result.At("system/saifi").Mean);
        Expect.Close(0.25 * 4 + 0.6 * 2 * 10 / 40, result.At("system/saidi").Mean);
    }

    [Theory]
    [InlineData(
        "NEW object=LINE.SPUR Bus1 = A.1.2.3, Bus2=\"B\" Length=(3 2 /) Units=KM ! length=9\nMore FaultRate=[0.4] // repair=9\nM pctperm=100\n~repair=2"
    )]
    [InlineData("New Line.Spur a b code 1.5 units=km faultrate=0.4 100 2")]
    [InlineData("n Line.Spur bus1=a bus2=b len=1.5 un=km fault=0.4 pct=100 rep=2")]
    [InlineData("New Line.Spur like=Trunk bus1=a bus2=b length=1.5 faultrate=0.8 repair=2")]
    [InlineData(
        "New Line.Spur a b\nEdit Line.Spur length=1.5 units=km\nLine.Spur.faultrate=0.4\nBatchEdit Line.^sp pctperm=100 repair=2"
    )]
    [InlineData("var @long=1.5\nNew Line.Spur a b length=@long units=km faultrate=0.4 pctperm=100 repair=2")]
    [InlineData(
        "New LineCode.C units=km faultrate=9\nNew Line.Spur a b linecode=C length=1.5 faultrate=0.4 pctperm=100 repair=2"
    )]
    [InlineData(Spur + "\n/* New Line.Old a c\nNew Load.Old bus1=a\n*/")]
    [InlineData(Spur + "\nOpen Line.Spur 1\nClose Line.Spur 1\nDisable Line.Spur\nEnable Line.Spur")]
    [InlineData(
        Spur + "\nNew Line.Old a b enabled=no\nNew Load.Old bus1=a\nDisable Load.Old\nNew Capacitor.C bus1=a enabled=no"
    )]
    [InlineData(Spur + "\0\r\nSolve\0")]
    public void Every_way_to_write_a_line_gives_the_same_study(string spur) =>
        Assert.Equal(
            Json(Samples.PathOf("feeder.dss")),
            Json(_scratch.Write("feeder.dss", Feeder.Replace(Spur, spur)))
        );

    [Theory]
    [InlineData(@"Redirect PARTS\Spur.DSS")]
    [InlineData(@"Redirect ""C:\My feeders\Parts\spur.dss""")]
    [InlineData(@"Redirect .\parts\spur")]
    [InlineData("Compile (parts/empty.dss)\nRedirect spur.dss")]
    [InlineData("Redirect parts/empty.dss\nRedirect parts/spur.dss")]
    public void Included_files_are_found_as_on_Windows(string include)
    {
        _scratch.Write("parts/spur.dss", Spur);
        _scratch.Write("parts/empty.dss", "! nothing");

        Assert.Equal(
            Json(Samples.PathOf("feeder.dss")),
            Json(_scratch.Write("feeder.dss", Feeder.Replace(Spur, include)))
        );
    }

    [Theory]
    [InlineData("New Line.Tie b sub switch=yes\nOpen Line.Tie 2")]
    [InlineData("New Line.Tie b sub switch=yes enabled=no")]
    [InlineData("New Line.Tie b sub switch=yes\nNew SwtControl.S switchedobj=Line.Tie switchedterm=1 action=open")]
    public void An_open_switch_is_a_tie(string tie)
    {
        var line = With(tie).Component("line.tie");

        Assert.Equal(0.001, line.LengthKm);
        Assert.Single(new[] { line.FromDevice, line.ToDevice }, end => end?.Device.NormallyOpen == true);
    }

    [Theory]
    [InlineData("Relay", "Breaker")]
    [InlineData("Recloser", "Recloser")]
    [InlineData("Fuse", "Fuse")]
    public void A_protective_device_stands_at_the_end_that_is_fed(string control, string kind)
    {
        var line = With($"New Line.Back c b\nNew {control}.P Line.Back 1\nNew Load.C bus1=c").Component("line.back");

        Assert.Equal((null, kind), (line.FromDevice, line.ToDevice.Kind.ToString()));
    }

    [Fact]
    public void A_bank_of_single_phase_units_is_one_path_and_two_whole_transformers_are_two()
    {
        static string Units(int phases, params string[] nodes) =>
            "New Load.C bus1=c\n"
            + string.Concat(
                nodes.Select(
                    (node, i) =>
                        $"New Transformer.T{i} phases={phases} buses=[a{node} c{node}] faultrate=0.01 pctperm=100 repair=10\n"
                )
            );

        Expect.Close(0.25 + 0.03, With(Units(1, ".1", ".2", ".3")).Analyze().At("loads/c/frequency").Mean);
        Expect.Close(0.25 + 0.02, With(Units(1, ".1.2", ".3.2")).Analyze().At("loads/c/frequency").Mean);
        Assert.Equal(
            2,
            With(Units(3, "", "")).Components.Count(component => component.Kind == ComponentKind.Transformer)
        );
    }

    [Theory]
    [InlineData(".1", "c")]
    [InlineData(".2", "line.east.end")]
    public void A_loop_is_a_second_path_only_if_a_phase_runs_round_it(string phase, string end) =>
        Assert.Equal(
            end,
            With($"New Line.West a.1 c.1 phases=1\nNew Line.East b{phase} c{phase} phases=1\nNew Load.C bus1=c.1")
                .Component("line.east")
                .To
        );

    [Theory]
    [InlineData("New Line.X b c faultrate=1", "20% of the faults are permanent")]
    [InlineData("New Line.X b c pctperm=100", "0.1 faults a year")]
    [InlineData("New Line.X b c", "repairs with no time take 3 h")]
    [InlineData("New Transformer.X buses=[b c] pctperm=100", "OpenDSS gives them none")]
    [InlineData("New Line.X b c repair=0", "repair=0")]
    public void Each_default_is_accounted_for(string branch, string note)
    {
        var draft = Samples.Import(_scratch.Write("feeder.dss", Feeder + branch)).Draft;

        Assert.Contains(draft.Assumed.Concat(draft.Ignored), line => line.Contains(note));
    }

    [Fact]
    public void A_three_winding_transformer_fails_once_for_both_sides()
    {
        var result = With(
                """
                New Transformer.T windings=3 faultrate=0.01 pctperm=100
                ~ wdg=1 bus=a
                ~ wdg=2 bus=c
                ~ wdg=3 bus=d
                New Transformer.Split phases=1 windings=3 buses=[d.1 e.1.0 e.0.2]
                New Load.C bus1=c
                New Load.E bus1=e
                """
            )
            .Analyze();

        Expect.Close(0.26, result.At("loads/c/frequency").Mean);
        Expect.Close(0.26, result.At("loads/e/frequency").Mean);
    }

    [Fact]
    public void Reactors_loads_generators_and_coordinates_are_read()
    {
        _scratch.Write("xy.csv", "A, 1.5, 2\nnowhere, 0, 0\n");

        var study = With(
            "New Reactor.R bus1=b bus2=c\nNew Load.C bus1=c kva=100 pf=0.9\nNew Generator.G bus1=b kw=75\nBusCoords XY.csv\nSetBusXY b 3 -4"
        );

        Assert.Equal(
            (0.0005, 90, 75),
            (
                study.Component("reactor.r").Failure.ActiveRate,
                study.Loads[2].AverageKw,
                study.Generators.Single().CapacityKw
            )
        );
        Assert.Equal([new Position("a", 1.5, 2), new Position("b", 3, -4)], study.Positions);
    }

    [Fact]
    public void Only_a_meters_zone_counts()
    {
        var study = With("New EnergyMeter.M Line.Spur 1");

        Assert.Equal("farm", study.Loads.Single().Id);
        Expect.Close(0.6, study.Analyze().At("system/saifi").Mean);
    }

    [Fact]
    public async Task Implausible_data_is_warned_of()
    {
        var script = _scratch.Write(
            "bare.dss",
            "New Circuit.C\nNew Line.Drop sourcebus a length=100 units=ft\nNew Load.P bus1=a"
        );

        var outcome = await Distrel.Run("import", script, "--out", _scratch["bare.yaml"]);

        Assert.Equal(0, outcome.Code);
        Assert.Contains("'line.drop': 2", outcome.Error);
        Assert.Contains("a feeder has no protection", outcome.Error);
    }

    [Fact]
    public async Task A_script_runs_nothing_and_writes_nothing()
    {
        var script = _scratch.Write(
            "feeder.dss",
            Feeder
                + $"""
                DOScmd touch {_scratch["ran"]}
                Export Voltages {_scratch["voltages.csv"]}
                Save Circuit dir={_scratch["saved"]}
                Set DataPath={_scratch["data"]}
                AlignFile feeder.dss
                """
        );

        var outcome = await Distrel.Run("import", script, "--out", _scratch["out.yaml"]);

        Assert.Contains("doscmd (1), export (1), save (1)", outcome.Out);
        Assert.Equal(
            ["feeder.dss", "out.yaml"],
            Directory.GetFileSystemEntries(_scratch.Folder).Select(Path.GetFileName).Order()
        );
    }

    [Theory]
    [InlineData(
        "Redirect other.dss",
        "other.dss:1: error: 'FEEDER.dss' includes itself, through feeder.dss → other.dss"
    )]
    [InlineData("Redirect absent.dss", "there is no such file")]
    [InlineData(
        "Edit Line.Spurr length=2",
        "feeder.dss:10: error: there is no object 'Line.Spurr'; did you mean 'spur'?"
    )]
    [InlineData("Edit Line.Spur length=far", "feeder.dss:10: error: line.spur: 'length' must be a number")]
    [InlineData("BatchEdit Line.( length=2", "cannot use the pattern")]
    [InlineData("var @a=(@a 1 +)\nLine.Spur.length=@a", "is defined by itself")]
    public void A_broken_script_is_refused_with_the_cause(string more, string cause)
    {
        _scratch.Write("other.dss", "Redirect FEEDER.dss");

        Assert.Contains(cause, Assert.Throws<StudyException>(() => With(more)).Message);
    }

    private static string Json(string path) =>
        System.Text.Encoding.UTF8.GetString(StudyWriter.ToJson(Samples.Import(path).Document));

    private Study With(string more) => Samples.Import(_scratch.Write("feeder.dss", Feeder + more)).Study;
}
