using DistRel.Engine.Model;
using DistRel.Tests.Support;

namespace DistRel.Tests.Formats;

public sealed class MatpowerTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_case_file_gives_lines_transformers_ties_and_generators()
    {
        var study = Samples.Import(Samples.PathOf("case.m")).Study;

        Assert.Equal(
            [("1-2", ComponentKind.Line), ("2-3", ComponentKind.Transformer), ("1-2_2", ComponentKind.Line)],
            study.Components.Select(each => (each.Id, each.Kind))
        );
        Assert.True(study.Component("1-2_2").ToDevice.Device.NormallyOpen);
        Assert.Equal([300, 50], study.Loads.Select(load => load.AverageKw));
        Assert.Equal(
            ("1", "2", 200),
            (study.Sources.Single().Node, study.Generators.Single().Node, study.Generators[0].CapacityKw)
        );
    }

    [Fact]
    public void Loads_that_the_case_rescales_are_rescaled()
    {
        var path = _scratch.Write(
            "case.m",
            Samples.Text("case.m") + "mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;\n"
        );

        Assert.Equal([0.3, 0.05], Samples.Import(path).Study.Loads.Select(load => load.AverageKw));
    }

    [Theory]
    [InlineData(
        "mpc.gen =",
        "mpc.bus(2, PD) = rand();\nmpc.gen =",
        "case.m:10: error: this line changes the case's data"
    )]
    [InlineData(
        "2 3 0.01",
        "2 4 0.01",
        "case.m:16: error: the branch from 2 to 4 ends on a bus that is not in the bus table"
    )]
    [InlineData("0.3 0.1", "0.3", "this row has 12 values, and the first has 13")]
    [InlineData("0 -360 360;\n];", "0 -360 360;", "no closing bracket")]
    public void A_case_that_cannot_be_followed_is_refused(string old, string changed, string cause)
    {
        var path = _scratch.Write("case.m", Samples.Text("case.m").Replace(old, changed));

        Assert.Contains(cause, Assert.Throws<StudyException>(() => Samples.Import(path)).Message);
    }

    [Theory]
    [InlineData(',', '.', "")]
    [InlineData(';', ',', "bus.csv")]
    public void Tables_bring_their_failure_data_and_switchgear(char delimiter, char mark, string given)
    {
        foreach (var path in Directory.GetFiles(Samples.PathOf("matpower")))
            _scratch.Write(Path.GetFileName(path), File.ReadAllText(path).Replace(',', delimiter).Replace('.', mark));

        Expect.Close(
            300 * (0.1 * 4 + 0.2 * 0.5) + 50 * (0.1 * 4 + 0.2 * 5),
            Samples.Import(_scratch[given]).Study.Analyze().At("system/eens").Mean
        );
    }

    [Fact]
    public void A_reserve_takes_over_after_switching()
    {
        Expect.Close(
            300 * 0.3 * 0.5 + 50 * (0.1 * 0.5 + 0.2 * 5),
            Samples.Import(Samples.PathOf("matpower"), "3").Study.Analyze().At("system/eens").Mean
        );
        Assert.Contains(
            "--reserve 9: error: there is no such bus",
            Assert.Throws<StudyException>(() => Samples.Import(Samples.PathOf("matpower"), "9")).Message
        );
    }
}
