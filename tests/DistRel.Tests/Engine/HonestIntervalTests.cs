using DistRel.Engine.Compilation;
using DistRel.Engine.Results;
using DistRel.Engine.Simulation.Batches;
using DistRel.Tests.Support;
using MathNet.Numerics.Distributions;

namespace DistRel.Tests.Engine;

/// <summary>Intervals and stopping where what matters is rare, and the share of years above a threshold.</summary>
public class HonestIntervalTests
{
    [Fact]
    public void A_run_to_a_precision_waits_for_rare_long_outages()
    {
        var model = new SimulationModel(new CompiledStudy(Studies.Case("rare-long-outage")));
        var results = Enumerable
            .Range(0, 100)
            .Select(seed => model.Simulate(new RunRequest(seed, RunRequest.MostYearsForPrecision, 0.05)))
            .ToList();
        Assert.InRange(results.Count(result => Covers(result.At("system/saidi"), 2.4)), 90, 100);
        Assert.All(results, result => Assert.InRange(result.Years.Value, 300_000, 2_000_000));
    }

    [Fact]
    public void It_waits_for_rare_overlaps_too()
    {
        // Both transformers are down for 8760 q² = 1.02 h a year, in one outage every thousand years.
        var study = Studies.Case(
            "unseen-difference",
            "types.tx={kind: transformer, passive_rate: 0.0478, repair: 2000h}",
            "sweep=null"
        );
        var down = 0.0478 * 2000 / (8760 + 0.0478 * 2000);
        var model = new SimulationModel(new CompiledStudy(study));
        var results = Enumerable
            .Range(0, 40)
            .Select(seed => model.Simulate(new RunRequest(seed, RunRequest.MostYearsForPrecision, 0.1)));
        Assert.InRange(results.Count(result => Covers(result.At("system/saidi"), 2 + 8760 * down * down)), 35, 40);
    }

    [Theory]
    [InlineData("system/saidi", 2.4)]
    [InlineData("loads/LD/unavailability", 2.4)]
    [InlineData("loads/LD/eens", 240)]
    public void A_short_run_allows_for_the_outage_that_it_has_not_seen(string path, double truth)
    {
        var model = new SimulationModel(new CompiledStudy(Studies.Case("rare-long-outage")));
        Assert.InRange(
            Enumerable
                .Range(0, 100)
                .Count(seed => Covers(model.Simulate(new RunRequest(seed, 3000, null)).At(path), truth)),
            90,
            100
        );
    }

    [Fact]
    public void Only_what_cannot_happen_has_the_interval_from_zero_to_zero()
    {
        var study = Studies.Case(
            "dual-feed",
            "types.feeder.failure_rate=0.01",
            "loads=[{id: HOSPITAL, node: B, average_kw: 9}, {id: SAFE, node: A, average_kw: 9}]"
        );
        var result = study.Simulate(1000);
        string[] unseen = ["saifi", "saidi", "caidi", "eens", "cemi_2", "celid_s", "caifi"];
        string[] ofLoad = ["frequency", "unavailability", "duration", "eens"];
        foreach (
            var path in unseen
                .Select(index => $"system/{index}")
                .Concat(ofLoad.Select(index => $"loads/HOSPITAL/{index}"))
        )
            Assert.True(result.At(path) is { Mean: 0, Ci95: (0, > 0) }, path);
        Assert.True(result.At("system/asai").Ci95 is { Low: < 1, High: 1 });
        foreach (var path in ofLoad.Select(index => $"loads/SAFE/{index}").Append("system/ecost"))
            Assert.Equal((0, 0), result.At(path).Ci95);
    }

    [Theory]
    [InlineData("--precision", "2%", "--seed", "2")]
    [InlineData("--years", "500", "--seed", "1")]
    [InlineData("--years", "5000", "--seed", "1", "--set", "sweep.scenarios.1.set={components.L.repair: 3.9999h}")]
    public async Task A_difference_that_has_not_been_seen_yet_is_within_its_interval(params string[] options)
    {
        var result = (await Distrel.Run(["run", Repository.Case("unseen-difference"), "--json", .. options])).Json;
        var interval = result["scenarios"][1]["difference"]["eens"]["ci95"];
        Assert.InRange(-5.13, (double)interval[0], (double)interval[1]);
        Assert.InRange((double)interval[1], 0, 20_000);
    }

    [Theory]
    [InlineData("saidi", "1.3h", 1)]
    [InlineData("saidi", "1.299h", 0)]
    [InlineData("saidi", "3.9h", 3)]
    [InlineData("saifi", "1", 1)]
    [InlineData("saifi", "0", 0)]
    [InlineData("eens", "260", 2)]
    [InlineData("ecost", "910", 1)]
    [InlineData("maifi", "2", 2)]
    public void A_year_exactly_at_a_threshold_is_not_above_it(string index, string threshold, int mostEvents)
    {
        var study = Studies.Case(
            "threshold",
            $"thresholds={{{index}: {threshold}}}",
            "sectors={homes: {cost_per_kw: {1min: 0, 1h: 0, 2h: 30.333333333333333}}}",
            "loads.LD.sector=homes",
            "components.L1.temporary_rate=0.5",
            "components.L1.from_device={kind: recloser, reclose: [{dead_time: 1s, clears: 1}]}"
        );
        var result = study.Simulate(400_000);
        foreach (var path in new[] { $"system/{index}", $"feeders/L1.from/{index}" })
            Expect.Near(1 - Poisson.CDF(0.5, mostEvents), result.At(path).Annual.Exceeds.Value.Share, 0.002, path);
    }

    [Fact]
    public void The_share_of_years_above_a_threshold_has_an_interval_that_covers_it()
    {
        var model = new SimulationModel(
            new CompiledStudy(Studies.Case("threshold", "thresholds={saidi: 1.3h, saifi: 30, ecost: 5}"))
        );
        var results = Enumerable
            .Range(0, 200)
            .Select(seed => model.Simulate(new RunRequest(seed, 2000, null)))
            .ToList();
        static Estimate Share(StudyResult result, string index) =>
            result.System.Indices[index].Annual.Exceeds.Value.Share;
        Assert.InRange(results.Count(result => Covers(Share(result, "saidi"), 1 - Poisson.CDF(0.5, 1))), 182, 199);
        Assert.True(Share(results[0], "saifi") is { Mean: 0, Ci95: (0, > 0.001 and < 0.003) });
    }

    private static bool Covers(Estimate estimate, double truth) =>
        estimate.Ci95 is var (low, high) && low <= truth && truth <= high;
}
