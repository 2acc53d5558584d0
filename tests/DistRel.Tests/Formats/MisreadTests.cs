using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Importers;
using DistRel.Formats.Importers.Drafts;
using DistRel.Formats.Tables;
using DistRel.Tests.Support;

namespace DistRel.Tests.Formats;

/// <summary>Ordinary input in which one statement, format or flag changes the meaning of another.</summary>
public sealed class MisreadTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("like-device.dss", 3, 210)]
    [InlineData("open-source.dss", 3, 200)]
    [InlineData("open-each-conductor.dss", 2, 200)]
    [InlineData("one-phase-open.dss", 1.00004, 120)]
    [InlineData("swtcontrol-order.dss", 3, 200)]
    [InlineData("reconductor.dss", 1.012, 200)]
    [InlineData("useactual.dss", 1, 600)]
    [InlineData("ends-with-clear.dss", 0.02, 10)]
    [InlineData("mp_ref_gen_off.m", 0.0794, 300)]
    [InlineData("pp_relay_breakers.json", 0.794, 300)]
    [InlineData("pp_switch_in_service.json", 0.81385, 300)]
    [InlineData("pp_layout_2_0.json", 0.794, 300)]
    [InlineData("xl_merged.xlsx", 0.25, 300)]
    [InlineData("xl_formula_no_value.xlsx", 0.25, 300)]
    [InlineData("xl_unit_in_format.xlsx", 0.25, 300)]
    public void A_file_gives_what_its_own_tool_means(string name, double saifi, double kw)
    {
        var study = name.StartsWith("xl_", StringComparison.Ordinal)
            ? Studies.Load(Sample(name))
            : Samples.Import(Sample(name)).Study;

        Expect.Close(saifi, study.Analyze().At("system/saifi").Mean);
        Expect.Close(kw, study.Loads.Sum(load => load.AverageKw));
    }

    [Fact]
    public void Parallel_transformers_back_each_other_up() =>
        Assert.InRange(
            Samples.Import(Sample("pp_parallel_trafo.json")).Study.Analyze().At("system/saifi").Mean,
            1e-9,
            1e-7
        );

    [Fact]
    public void Two_conductors_on_one_node_both_carry_supply()
    {
        var script = Samples.Text("feeder.dss") + "New Line.X b.1.1 c.1.2 phases=2\nNew Load.X phases=1 bus1=c.2";

        Assert.Contains(Samples.Import(_scratch.Write("feeder.dss", script)).Study.Loads, load => load.Id == "x");
    }

    [Fact]
    public void An_elapsed_time_is_hours() =>
        Expect.Close(1.125, Studies.Load(Sample("xl_elapsed_time.xlsx")).Analyze().At("system/saidi").Mean);

    [Fact]
    public void A_skipped_sheet_is_named_when_the_study_fails_for_want_of_it() =>
        Assert.Contains(
            "[Lines]: warning",
            Assert.Throws<StudyException>(() => Studies.Load(Sample("xl_sheet_lines.xlsx"))).Message
        );

    [Theory]
    [InlineData("0.0 \"MW\"", "1500 MW")]
    [InlineData(@"#,##0\ \k\W;[Red]-#,##0", "1500 kW")]
    [InlineData("0.0, \"MW\"", "1.5 MW")]
    [InlineData("General\" min\"", "1500 min")]
    [InlineData("0 \"kV\"", "1500")]
    [InlineData("_-* #,##0.00_-", "1500")]
    public void A_number_format_can_hold_the_unit(string format, string shown) =>
        Assert.Equal(shown, new NumberFormat(-1, format).Show(1500));

    [Theory]
    [InlineData("Line.Spur.lenght=2", "line.spur has no property 'lenght', so it is ignored; did you mean 'length'?")]
    [InlineData("New Lien.X a c", "unknown class 'lien'")]
    [InlineData("Opne Line.Spur", "unknown command 'Opne'")]
    [InlineData("Set LoadMutl=2", "unknown option 'loadmutl'")]
    [InlineData("Line.Spur.linecode=k", "the linecode 'k' is not defined")]
    [InlineData("New Load.X bus1=bb", "load.x is left out, since no source reaches its bus 'bb'")]
    [InlineData("New Line.Spur length=2", "line.spur is defined again")]
    [InlineData("New UPFC.U bus1=a bus2=c", "a upfc joins buses")]
    [InlineData("AllocateLoads", "the importer does not follow 'allocateloads'")]
    [InlineData("Remove Line.Spur", "Remove leaves a load of")]
    [InlineData("New Line.X b c length=500 units=ft", "import with --failure-data catalogue")]
    public void What_a_script_does_and_is_not_followed_is_warned_of_with_its_line(string more, string warning)
    {
        var problems = new Problems();

        Importer.Read(
            _scratch.Write("feeder.dss", Samples.Text("feeder.dss") + more),
            new TextFiles(problems),
            new ImportOptions()
        );

        Assert.Contains(problems.Warnings, each => each.Place.Line == 10 && each.Message.Contains(warning));
    }

    [Theory]
    [InlineData("length=2000 units=m", null, 2 * 0.0397)]
    [InlineData("length=2 linecode=buried faultrate=9", null, 2 * 1.609344 * 0.0179)]
    [InlineData("length=2", null, 2 * 0.3048 * 0.0397)]
    [InlineData("length=2000", null, 2 * 0.3048 * 0.0397)]
    [InlineData("length=2000", "m", 2 * 0.0397)]
    public void The_catalogue_goes_by_true_lengths_and_protects_a_bare_feeder(string line, string unit, double rate)
    {
        var script = $"""
            New Circuit.C bus1=s
            New LineCode.Buried units=mi linetype=ug
            New Line.L a s {line}
            New Transformer.T buses=[a b] kvs=[12.47 0.48]
            New Load.P bus1=a
            """;
        var options = new ImportOptions { UsesCatalogue = true, LengthUnit = unit };

        var study = Importer.Read(_scratch.Write("bare.dss", script), new TextFiles(new Problems()), options).Study;

        Assert.Equal(ComponentKind.Breaker, study.Component("line.l").ToDevice.Kind);
        Expect.Close(rate, study.Analyze().At("system/saifi").Mean);
    }

    [Theory]
    [InlineData("k = 2; mpc.bus(:, PD) = mpc.bus(:, PD) * k;", 700)]
    [InlineData("if 1 > 2, mpc.bus(2, 3) = 9; elseif true\n mpc.bus(2, 3) = 1;\nelse\n mpc.bus(2, 3) = 5; end", 1050)]
    [InlineData("for i = 2:size(mpc.bus, 1)\n mpc.bus(i, PD) = i / 10;\nend", 500)]
    [InlineData("mpc.bus([2 3], PD) = [1 -0.5 + 1]';", 1500)]
    [InlineData("mpc.bus(mpc.bus(:, PD) > 0.1, PD) = -2^2 + sqrt(25);", 1050)]
    [InlineData("mpc.bus(:, QD) = rand(3, 1); name = 'a; 100% b'; return\nmpc.bus(2, PD) = 9;", 350)]
    public void A_cases_code_is_followed(string code, double kw) =>
        Expect.Close(kw, CaseWith(code).Loads.Sum(load => load.AverageKw));

    [Theory]
    [InlineData("mpc = scale_load(2, mpc);")]
    [InlineData("k = 2; k = rand(); mpc.bus(:, PD) = k;")]
    [InlineData("if rand() > 0.5, mpc.bus(2, PD) = 1; end")]
    [InlineData("while true, x = 1; end")]
    [InlineData("adjust_loads")]
    [InlineData("x = 1:1e12;")]
    public void Code_that_could_change_a_case_and_is_not_followed_is_refused(string code) =>
        Assert.Contains("case.m:19: error", Assert.Throws<StudyException>(() => CaseWith(code)).Message);

    private static string Sample(string name) => Samples.PathOf(Path.Combine("misread", name));

    private Study CaseWith(string code) =>
        Samples.Import(_scratch.Write("case.m", Samples.Text("case.m") + code)).Study;
}
