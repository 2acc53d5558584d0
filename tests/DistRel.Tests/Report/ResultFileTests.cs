using System.Text.Json.Nodes;
using DistRel.Tests.Support;

namespace DistRel.Tests.Report;

public sealed class ResultFileTests : IDisposable
{
    private readonly Scratch _scratch = new();

    // With one line that fails once a year for 1 min, a year's SAIFI is Poisson with mean 1.
    [Fact]
    public void Risk_follows_the_poisson_law()
    {
        var years = Studies
            .Parse(
                """
                settings: {momentary_limit: 1s}
                thresholds: {saifi: 2, saidi: 1.5min}
                sources: [{id: S, node: A}]
                components: [{id: L, from: A, to: B, failure_rate: 1, repair: {distribution: fixed, mean: 1min}}]
                loads: [{id: P, node: B, average_kw: 1}]
                """
            )
            .Simulate(1_000_000);
        var saifi = years.At("system/saifi").Annual;
        var saidi = years.At("system/saidi").Annual;
        Expect.Close(1 - 2.5 / Math.E, saifi.Exceeds.Value.Share.Mean, 0.015);
        Expect.Close(1 - 2 / Math.E, saidi.Exceeds.Value.Share.Mean, 0.01);
        // The worst 5% have 3 at least, and E[max(N − 3, 0)] = 5.5/e − 2.
        Expect.Close(3 + (5.5 / Math.E - 2) / 0.05, saifi.WorstMean, 0.005);
    }

    [Fact]
    public async Task A_result_gives_the_same_report_again_and_holds_what_repeats_it()
    {
        var first = await Distrel.Run(
            "run",
            Repository.Case("momentary"),
            "--years",
            "3000",
            "--set",
            "thresholds.maifi=1",
            "--json",
            "--out",
            _scratch["a"]
        );
        Assert.Equal(0, (await Distrel.Run("report", _scratch["a"], "--out", _scratch["again.html"])).Code);
        Assert.True(
            File.ReadAllText(_scratch["a/report.html"]) == File.ReadAllText(_scratch["again.html"]),
            "the reports differ"
        );
        var study = _scratch.Write("study.json", first.Json["run"]["input"].ToJsonString());
        Assert.Equal(
            first.Digits,
            (await Distrel.Run("run", study, "--seed", $"{first.Json["seed"]}", "--years", "3000", "--json")).Digits
        );
    }

    [Fact]
    public void The_causes_momentary_costs_add_up()
    {
        var study = Studies.Case("momentary");
        foreach (var result in new[] { study.Analyze(), study.Simulate(20_000) })
            Expect.Close(
                result.At("system/ecost_momentary").Mean,
                result.Causes.Sum(cause => cause.EcostMomentary),
                1e-6
            );
    }

    [Fact]
    public async Task Compare_gives_the_difference()
    {
        await Distrel.Run("analyze", Repository.Case("starter"), "--out", _scratch["a"]);
        await Distrel.Run(
            "analyze",
            Repository.Case("starter"),
            "--set",
            "settings.switching=30min",
            "--out",
            _scratch["b"]
        );
        // L2's 0.3 faults a year each cost 300 of 400 customers half an hour less.
        Assert.Contains(
            "-0.1125",
            (await Distrel.Run("compare", _scratch["a"], _scratch["b"])).Out,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("cut", "cut short")]
    [InlineData("foreign", "not a DistRel result")]
    [InlineData("later", "format 2")]
    [InlineData("no loads", "'loads' is missing")]
    [InlineData("bad study", "in the study that it holds")]
    [InlineData("other study", "not those of the study")]
    public async Task A_damaged_result_is_refused(string damage, string cause)
    {
        var result = (await Distrel.Run("analyze", Repository.Case("starter"), "--json")).Json;
        JsonNode Changed(Action change)
        {
            change();
            return result;
        }

        var file = _scratch.Write(
            "result.json",
            damage switch
            {
                "cut" => result.ToJsonString()[..500],
                "foreign" => "{\"rows\": []}",
                "later" => $"{Changed(() => result["format"] = 2)}",
                "no loads" => $"{Changed(() => result.Remove("loads"))}",
                "bad study" => $"{Changed(() => result["run"]["input"]["loads"] = 7)}",
                _ => $"{Changed(() => result["run"]["input"]["loads"][0]["id"] = "Town")}",
            }
        );
        var outcome = await Distrel.Run("report", file);
        Assert.Equal((2, false), (outcome.Code, File.Exists(_scratch["report.html"])));
        Assert.Contains(file, outcome.Error, StringComparison.Ordinal);
        Assert.Contains(cause, outcome.Error, StringComparison.Ordinal);
    }

    public void Dispose() => _scratch.Dispose();
}
