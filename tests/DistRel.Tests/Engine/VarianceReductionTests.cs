using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Engine.Simulation.Batches;
using DistRel.Tests.Exact;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

public class VarianceReductionTests
{
    private const string Reduce = "simulation.variance_reduction=true";

    // An element that fails at the rate λ while it is up, and is down for a mean time r, is down for a share λr / (1 +
    // λr) of the time.
    [Theory]
    [InlineData(0.2, "100h")]
    [InlineData(20, "100h")]
    [InlineData(0.2, "{distribution: lognormal, mean: 100h, std_dev: 80h}")]
    public void Intervals_cover_the_exact_outage_time_of_two_supplies(double rate, string repair)
    {
        var model = new SimulationModel(
            new CompiledStudy(
                Studies.Parse(
                    $$"""
                    types: {line: {passive_rate: {{rate}}, repair: {{repair}} } }
                    sources: [{id: S, node: A}]
                    components: [{id: L1, type: line, from: A, to: B}, {id: L2, type: line, from: A, to: B}]
                    loads: [{id: P, node: B, average_kw: 1}]
                    """,
                    Reduce
                )
            )
        );
        var down = rate * 100 / (8760 + rate * 100);
        ExpectCoverage(model, down * down * 8760, years: 4000);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void With_weather_intervals_cover_the_exact_chain(bool repairsInStorms)
    {
        var study = Studies.Parse(
            $$"""
            weather: {normal: 200h, adverse: 5h, repair_in_adverse: {{(repairsInStorms ? "true" : "false")}} }
            types: {line: {passive_rate: 2, adverse_rate: 200, repair: 20h} }
            sources: [{id: S, node: A}]
            components:
              - {id: L1, type: line, from: A, to: B}
              - {id: L2, type: line, from: A, to: B}
              - {id: L3, type: line, from: B, to: C, passive_rate: 0.02, adverse_rate: 5}
            loads: [{id: P, node: B, average_kw: 1}, {id: Q, node: C, average_kw: 1}]
            """,
            Reduce
        );
        var exact = new ExactChain(study).Loads().Values.Sum(load => load.Kwh);
        ExpectCoverage(new SimulationModel(new CompiledStudy(study)), exact, years: 1500);
    }

    // Long repairs make overlaps common enough for the plain simulation to measure what they change.
    [Theory]
    [InlineData("starter", "types.overhead.repair=2000h")]
    [InlineData("starter", "types.overhead.repair=1500h", "settings.switching={distribution: exponential, mean: 300h}")]
    [InlineData(
        "starter",
        "types.overhead.repair=900h",
        "types.overhead.maintenance_rate=1",
        "types.overhead.maintenance=600h",
        "types.overhead.temporary_rate=2"
    )]
    [InlineData(
        "starter",
        "types.overhead.repair=300h",
        "types.overhead.adverse_rate=9",
        "weather={normal: 3000h, adverse: 200h, repair_in_adverse: false}"
    )]
    [InlineData("rbts2-a", "settings.switching=4h", "components.S1.repair=3000h", "components.S12.repair=3000h")]
    public void It_agrees_with_the_plain_simulation(string name, params string[] changes)
    {
        var study = Studies.Case(name, changes);
        var plain = study.Simulate(1_500_000);
        var reduced = Studies.Case(name, [.. changes, Reduce]).Simulate(300_000);
        foreach (var (key, estimate) in reduced.System.Indices.Where(index => index.Value.Mean > 0))
        {
            var other = plain.System.Indices[key];
            Expect.Near(
                other.Mean,
                estimate with
                {
                    StdError = double.Hypot(estimate.StdError.Value, other.StdError.Value),
                },
                what: key
            );
        }

        var eens = reduced.At("system/eens");
        Assert.True(
            Math.Abs(eens.Mean - study.Analyze().At("system/eens").Mean) > 8 * eens.StdError,
            "overlaps change nothing here"
        );
    }

    [Fact]
    public async Task Distributions_are_left_out_with_a_note_and_threads_change_nothing()
    {
        string[] run =
        [
            "run",
            Repository.Case("momentary"),
            "--variance-reduction",
            "--years",
            "30000",
            "--seed",
            "3",
            "--json",
        ];
        var one = await Distrel.Run([.. run, "--threads", "1"]);
        Assert.Null(one.Json["system"]["saidi"]["percentiles"]);
        Assert.Null(one.Json["system"]["cemi_1"]);
        Assert.Contains("variance reduction", $"{one.Json["notes"]}", StringComparison.Ordinal);
        Expect.Close(
            Studies.Case("momentary").Analyze().At("system/ecost").Mean,
            (double)one.Json["system"]["ecost"]["mean"],
            0.001
        );
        Assert.Equal(one.Digits, (await Distrel.Run([.. run, "--threads", "3"])).Digits);
    }

    [Theory]
    [InlineData("microgrid", "hourly")]
    [InlineData("meshed", "time_to_failure")]
    public void Studies_that_are_not_poisson_are_refused(string name, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<StudyException>(() => Studies.Case(name, Reduce).Simulate(100)).Message,
            StringComparison.Ordinal
        );

    private static void ExpectCoverage(SimulationModel model, double exact, long years)
    {
        var runs = Enumerable
            .Range(1, 200)
            .Select(seed => model.Simulate(new RunRequest(seed, years, null)).At("system/eens"))
            .ToList();
        Assert.InRange(runs.Count(run => run.Ci95.Value.Low <= exact && exact <= run.Ci95.Value.High), 180, 199);
        Expect.Near(
            exact,
            new Estimate(runs.Average(run => run.Mean))
            {
                StdError = Math.Sqrt(runs.Sum(run => run.StdError.Value * run.StdError.Value)) / runs.Count,
            }
        );
    }
}
