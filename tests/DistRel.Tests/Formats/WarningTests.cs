using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Rules;
using DistRel.Formats;
using DistRel.Tests.Support;

namespace DistRel.Tests.Formats;

/// <summary>Input that is allowed, but gives a number that the user would not expect.</summary>
public class WarningTests
{
    private const string RandomTime = "{distribution: exponential, mean: 4min}";

    [Theory]
    [InlineData("missing-rate", "component 'L2' has a repair time but no failure rate")]
    [InlineData(
        "missing-rate",
        "'L2' has a repair time",
        "components.L2={id: L2, from: B, to: C, repair: 4h, failure_rate: null}"
    )]
    [InlineData(
        "missing-rate",
        "'L2' has a length",
        "components.L2={id: L2, from: B, to: C, length_km: 2, failure_rate_per_km: ''}"
    )]
    [InlineData(
        "missing-rate",
        "'L2' has a repair time",
        "components.L2={id: L2, kind: transformer, from: B, to: C, repair: 9h}"
    )]
    [InlineData("missing-rate", "'L1' has a repair time", "types.overhead.failure_rate_per_km=null")]
    [InlineData("idle-generator", "generator 'G' can never help: its island holds at least 2,400 kW")]
    [InlineData("tiny-solar", "generator 'PV' can never help: every load")]
    [InlineData("standby-generator", "'GEN' can never help: it takes longer to start", "generators.GEN.start=11h")]
    [InlineData("standby-generator", "'GEN' can never help: it gives no power", "generators.GEN.start_probability=0")]
    [InlineData("standby-generator", "'GEN' can never help: no failure cuts it off", "sources.S.failure_rate=0")]
    [InlineData(
        "starter",
        "'G' can never help: no failure leaves it",
        "generators=[{id: G, node: SUB, capacity_kw: 9000}]",
        "components.L1.from_device=switch"
    )]
    [InlineData(
        "starter",
        "settings: 'switching' is random, and above the momentary limit of 5 min in 28.7%",
        $"settings.switching={RandomTime}"
    )]
    [InlineData(
        "starter",
        "'L2': 'switching' is random, and within",
        "components.L2.switching={distribution: exponential, mean: 1h}"
    )]
    [InlineData(
        "standby-generator",
        "'ATS': 'operating_time' is random",
        $"components.ATS.operating_time={RandomTime}"
    )]
    [InlineData("standby-generator", "'GEN': 'start' is random", $"generators.GEN.start={RandomTime}")]
    public async Task Every_command_and_the_library_name_the_entry(string name, string words, params string[] changes)
    {
        string[] options = [Repository.Case(name), .. changes.SelectMany(change => new[] { "--set", change })];
        foreach (var command in new string[][] { ["check"], ["analyze"], ["run", "--years", "100"] })
        {
            var outcome = await Distrel.Run([.. command, .. options]);
            Assert.Equal(0, outcome.Code);
            Assert.Contains(outcome.Error.Split('\n'), line => line.Contains("warning: ") && line.Contains(words));
        }

        Assert.Contains(StudyFile.Load(Repository.Case(name), changes).Warnings, warning => warning.Contains(words));
    }

    [Theory]
    [InlineData("missing-rate", "components.L2.failure_rate=0")]
    [InlineData("idle-generator", "settings.island_shedding=true")]
    [InlineData("standby-generator")]
    [InlineData("microgrid")]
    [InlineData("generator-with")]
    [InlineData("dual-feed", "generators=[{id: G, node: B, capacity_kw: 1000, start: 1min}]")]
    [InlineData("starter", "settings.switching={distribution: lognormal, mean: 1h, std_dev: 20min}")]
    public void What_is_meant_gets_none(string name, params string[] changes) =>
        Assert.Empty(StudyFile.Load(Repository.Case(name), changes).Warnings);

    [Fact]
    public async Task One_that_only_a_scenario_has_names_that_scenario()
    {
        var sweep = "sweep={scenarios: [{name: spur, add: {components: [{id: L3, from: B, to: C, length_km: 1}]}}]}";
        var outcome = await Distrel.Run("check", Repository.Case("starter"), "--set", sweep);
        Assert.Matches("warning: component 'L3' has a length .* scenario 'spur'", outcome.Error);
    }

    // The warning must never be wrong: taking the generator away then changes nothing.
    [Fact]
    public void On_random_networks_a_generator_that_is_said_never_to_help_does_not()
    {
        var idle = 0;
        for (var seed = 0; seed < 60; seed++)
        {
            var study = RandomNetworks.Make(
                seed,
                Features.Generators | Features.Standby | (seed % 2 == 0 ? Features.Loops : 0),
                rate: 30
            );
            study = study with
            {
                Generators = [.. study.Generators.Select(unit => unit with { Failure = new FailureData() })],
            };
            var compiled = new CompiledStudy(study);
            var warnings = IdleGenerators
                .Of(compiled.Grid, compiled.EffectTable)
                .Where(warning => warning.Message.Contains("can never help"))
                .ToList();
            var useful = study.Generators.Where(unit =>
                !warnings.Exists(warning => warning.Message.Contains($"'{unit.Id}'"))
            );
            idle += warnings.Count;
            if (warnings.Count > 0)
                Expect.Close(
                    study.Simulate(20).At("system/eens").Mean,
                    (study with { Generators = [.. useful] }).Simulate(20).At("system/eens").Mean
                );
        }

        Assert.True(idle >= 5, $"Only {idle} generators were idle.");
    }
}
