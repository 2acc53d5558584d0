using System.Text.RegularExpressions;
using DistRel.Engine.Scenarios;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

public sealed class ImplausibleResultTests
{
    private const string FarAbove = "far above what utilities usually report";

    [Theory]
    [InlineData("analyze", "components.L2.failure_rate=5000", "impossible: load 'Farms'")]
    [InlineData("analyze --method psp", "components.L2.failure_rate=5000", "impossible: load 'Farms'")]
    [InlineData("analyze --overlaps", "components.L2.failure_rate=200", "SAIFI is")]
    [InlineData("analyze", "components.L2.repair=9000h", "SAIDI is")]
    [InlineData("run --years 200 --seed 1", "components.L2.failure_rate=200", "SAIFI is")]
    public async Task The_warning_names_the_component_behind_it(string command, string change, string expected)
    {
        var outcome = await Distrel.Run([.. command.Split(' '), Repository.Case("starter"), "--set", change, "--json"]);

        Assert.Matches($"warning: .*{expected}.* The largest causes: 'L2'", outcome.Error);
        Assert.Single(Regex.Matches(outcome.Out, "The largest causes"));
    }

    [Fact]
    public void One_bad_feeder_in_a_sound_system_is_named()
    {
        var result = Studies.Case("rbts2-a", "components.S12.failure_rate=150").Analyze();

        Assert.InRange(result.System.Indices["saifi"].Mean, 0, 1);
        Assert.Contains(result.Warnings, warning =>
            Regex.IsMatch(warning, $"^on feeder .*{FarAbove}.*worst load: 'S12'")
        );
    }

    [Theory]
    [InlineData("analyze")]
    [InlineData("run --years 200 --seed 1")]
    public async Task So_is_a_scenario(string command)
    {
        var outcome = await Distrel.Run([
            .. command.Split(' '),
            Repository.Case("starter"),
            "--vary",
            "components.L2.failure_rate=1,200",
        ]);

        Assert.Matches(
            $"in scenario 'components.L2.failure_rate=200', SAIFI is .*{FarAbove}.* causes: 'L2'",
            outcome.Error
        );
    }

    [Fact]
    public void Keeping_the_loads_of_scenarios_changes_no_warning()
    {
        const string Vary = "sweep={vary: {components.L2.failure_rate: [1, 200]}}";

        var without = Studies.Set("starter", Vary).Analyze().Warnings;
        var with = Studies.Set("starter", Vary, "sweep.keep_loads=true").Analyze().Warnings;

        Assert.Contains(without, warning => warning.Contains("overlapping failures", StringComparison.Ordinal));
        Assert.Equal(without, with);
    }

    [Fact]
    public void No_example_has_the_warning()
    {
        var examples = Directory.GetFiles(Repository.PathOf("examples"), "*.yaml");

        Assert.NotEmpty(examples);
        Assert.All(examples, path => Assert.Empty(Studies.Load(path).Simulate(years: 100).Warnings));
    }
}
