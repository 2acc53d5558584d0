using DistRel.Engine.Analysis;
using DistRel.Engine.Analysis.Overlaps;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

/// <summary>The analytic method must be within 5% of the simulation, or say that it may not be.</summary>
public class OverlapAnalysisTests
{
    private static readonly string[] Indices = ["saifi", "saidi", "eens"];

    public static TheoryData<int> Networks => Seeds.First(10);

    [Theory]
    [MemberData(nameof(Networks))]
    public void On_random_networks_both_forms_are_within_five_percent_or_warn(int seed)
    {
        double[] rates = [0.3, 2, 8, 25, 60];
        var features =
            Features.All
            & ~Features.Hourly
            & ~(seed % 2 == 0 ? Features.Weather : 0)
            & ~(seed % 3 == 0 ? Features.Loops : Features.Chances);
        var rate = rates[seed % rates.Length];
        var study = RandomNetworks.Make(seed, features, rate);
        // With so many devices that may stick, sets of three would take most of the test's time.
        study = study with { Settings = study.Settings with { CutSetOrder = 2 } };
        var simulated = study.Simulate((long)(6000 / rate), seed);
        var plain = study.Analyze();
        var withOverlaps = OverlapAnalysis.Analyze(new CompiledStudy(study));
        Assert.True(rate > 2 || !withOverlaps.MethodWarnings().Any(), "At ordinary rates, overlaps must be followed.");
        foreach (var result in new[] { plain, withOverlaps }.Where(result => !result.MethodWarnings().Any()))
            ExpectWithinFivePercent(simulated, result);
    }

    [Theory]
    [InlineData("storm")]
    [InlineData("storm", "weather.repair_in_adverse=true")]
    [InlineData("storm", "types.oh.repair={distribution: fixed, mean: 5h}", "types.oh.adverse_rate_per_km=100")]
    [InlineData("storm", "types.oh.repair={distribution: lognormal, mean: 40h, std_dev: 40h}", "weather.normal=600h")]
    [InlineData("dual-feed", "types.feeder.failure_rate=20")]
    [InlineData(
        "dual-feed",
        "types.feeder.failure_rate=20",
        "weather={normal: 200h, adverse: 4h}",
        "types.feeder.adverse_rate=100"
    )]
    [InlineData(
        "dual-feed",
        "types.feeder.failure_rate=40",
        "types.feeder.repair=20h",
        "components.ATS.operating_time=1h"
    )]
    public void Where_the_textbook_sums_mislead_they_warn_and_overlaps_mend_them(
        string name,
        params string[] changes
    ) => ExpectMended(Studies.Case(name, changes), years: 60_000);

    [Theory]
    [InlineData(true, 200)]
    [InlineData(false, 60)]
    public void Storms_on_tied_feeders_are_followed(bool repairs, int ratePerKm) =>
        ExpectMended(
            Studies.Case(
                "rbts2-e",
                $"weather={{normal: 2000h, adverse: 8h, repair_in_adverse: {repairs}}}",
                $"types.overhead.adverse_rate_per_km={ratePerKm}"
            ),
            years: 15_000
        );

    [Fact]
    public void A_network_with_too_many_pairs_to_check_them_all_still_warns()
    {
        var yaml = SyntheticNetwork.Yaml(feeders: 4, sections: 30, reach: 1).Replace("format: 1", "");
        Assert.Empty(Studies.Parse(yaml).Analyze().MethodWarnings());
        // With switching this fast, nearly all that loads wait for is a second fault on a long repair.
        var study = Studies.Parse(
            yaml,
            "settings.switching=10s",
            "types.remote.operating_time=10s",
            "types.overhead.repair=150h",
            "types.transformer.failure_rate=0"
        );
        var trunks = study.Components.Select(c => c.Id.StartsWith('L') ? c with { Failure = FailureData.None } : c);
        study = study with { Components = [.. trunks] };
        Assert.True(OverlapSearch.Brief(new CompiledStudy(study), new(new CompiledStudy(study))).IsSample);
        ExpectMended(study, years: 100_000);
    }

    [Theory]
    [InlineData("rbts2-a")]
    [InlineData("rbts2-b")]
    [InlineData("rbts2-c")]
    [InlineData("rbts2-d")]
    [InlineData("rbts2-e")]
    [InlineData("rbts2-f")]
    public void The_textbook_system_gets_no_warning(string name) => Assert.Empty(Studies.Case(name).Analyze().Notes);

    [Fact]
    public async Task The_warning_reaches_the_terminal_the_result_and_a_sweep()
    {
        var plain = await Distrel.Run("analyze", Repository.Case("dual-feed"), "--json");
        Assert.Contains("warning: the textbook sums leave out", plain.Error);
        Assert.Contains("SAIFI from 0 to about 0.007", (string)plain.Json["notes"][0]);
        var sweep = await Distrel.Run(
            "analyze",
            Repository.Case("starter"),
            "--vary",
            "types.overhead.repair=1h,3000h"
        );
        Assert.Contains("in scenario 'types.overhead.repair=3000h'", sweep.Error);
        var mended = await Distrel.Run("analyze", Repository.Case("dual-feed"), "--overlaps", "--json");
        Assert.Equal(("", true), (mended.Error, (bool)mended.Json["overlaps"]));
        Assert.Equal(
            2,
            (await Distrel.Run("analyze", Repository.Case("dual-feed"), "--overlaps", "--method", "psp")).Code
        );
    }

    private static void ExpectMended(Study study, long years)
    {
        var simulated = study.Simulate(years);
        var plain = study.Analyze();
        Assert.Contains(Indices, index =>
            Math.Abs(plain.System.Indices[index].Mean / simulated.System.Indices[index].Mean - 1) > 0.05
        );
        Assert.NotEmpty(plain.MethodWarnings());
        var result = OverlapAnalysis.Analyze(new CompiledStudy(study));
        ExpectWithinFivePercent(simulated, result);
        Assert.Empty(result.MethodWarnings());
    }

    private static void ExpectWithinFivePercent(StudyResult simulated, StudyResult analytic)
    {
        foreach (var index in Indices)
        {
            var truth = simulated.System.Indices[index];
            var found = analytic.System.Indices[index].Mean;
            Assert.True(truth.StdError < 0.025 * truth.Mean, $"{index}: the simulation is too short to tell");
            Assert.True(
                Math.Abs(found - truth.Mean) <= 0.05 * truth.Mean + 2 * truth.StdError,
                $"{index}, with overlaps {analytic.WithOverlaps}: {found}, simulated {truth.Mean} ± {truth.StdError}"
            );
        }
    }
}
