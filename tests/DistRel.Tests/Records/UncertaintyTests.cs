using DistRel.Engine.Results;
using DistRel.Engine.Scenarios;
using DistRel.Engine.Simulation.Batches;
using DistRel.Formats.Results;
using DistRel.Tests.Report;
using DistRel.Tests.Support;

namespace DistRel.Tests.Records;

public sealed class UncertaintyTests : IDisposable
{
    private const string Rate = "uncertainty.types.overhead.failure_rate_per_km={low: 0.05, high: 0.2}";
    private const string Repair = "uncertainty.types.overhead.repair={low: 2h, high: 8h}";

    private static readonly string[] Priced =
    [
        "sectors={homes: {cost_per_kw: {1h: 3}}}",
        "loads.*.sector=homes",
        "sweep.scenarios=[{name: fuse, annual_cost: 300, set: {components.L2.from_device: fuse}}, {name: quick, set: {types.overhead.repair: 3h}}]",
    ];

    private readonly Scratch _scratch = new();

    /// <summary>The starter's SAIFI is 5 times the rate, and its SAIDI is the rate times 2.25 + 2.75 times the repair.</summary>
    [Fact]
    public void One_input_gives_the_indices_at_its_ends()
    {
        var result = Studies.Set("starter", Rate).Analyze();

        Close((0.25, 1), result.At("system/saifi").InputRange, 1e-3);
        Close((1 - 2.65 / 8760, 1 - 0.6625 / 8760), result.At("system/asai").InputRange, 1e-6);
        Close((2.65, 2.65), result.At("system/caidi").InputRange, 1e-6);
        Assert.Equal(new Swing(0.25, 1, 1), result.InputEffects.Single().Swings["saifi"]);
        Assert.Null(result.At("system/saifi").Ci95);
    }

    /// <summary>Against plain random draws. With a range across the momentary limit, no smooth surface will do.</summary>
    [Theory]
    [InlineData(0.5, 2, 0.04)]
    [InlineData(0.02, 1, 0.12)]
    public void Several_inputs_give_the_range_of_plain_draws(double fastest, double slowest, double tolerance)
    {
        var random = new Random(1);
        double Draw(double low, double high)
        {
            var score = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
            return Math.Sqrt(low * high) * Math.Pow(high / low, score / 3.92);
        }

        (double Saifi, double Saidi) Starter(double rate, double repair, double switching, double km)
        {
            var village = switching <= 5.0 / 60 ? (Count: 0, Hours: 0) : (Count: 1, Hours: Math.Min(switching, repair));
            return (
                rate * (2 + km * (0.25 + 0.75 * village.Count)),
                rate * (2 * repair + km * (0.25 * repair + 0.75 * village.Hours))
            );
        }

        var draws = Enumerable
            .Range(0, 100_000)
            .Select(_ => Starter(Draw(0.05, 0.2), Draw(2, 8), Draw(fastest, slowest), Draw(1, 9)))
            .ToList();
        (double, double) Range(IEnumerable<double> values) =>
            values.Order().ToList() is var sorted ? (sorted[2500], sorted[97_500]) : default;

        var result = Studies
            .Set(
                "starter",
                Rate,
                Repair,
                $"uncertainty.settings.switching={{low: {fastest}, high: {slowest}}}",
                "uncertainty.components.L2.length_km={low: 1, high: 9}"
            )
            .Analyze();

        Close(Range(draws.Select(draw => draw.Saifi)), result.At("system/saifi").InputRange, tolerance);
        Close(Range(draws.Select(draw => draw.Saidi)), result.At("system/saidi").InputRange, tolerance);
        Assert.Equal(
            0,
            result.InputEffects.Single(effect => effect.Name == "types.overhead.repair").Swings["saifi"].Share
        );
    }

    [Fact]
    public void A_group_moves_together_and_a_time_keeps_its_distribution()
    {
        const string Spread = "types.overhead.repair={distribution: lognormal, mu: 1, sigma: 0.8}";
        const string Costs = "sectors={homes: {cost_per_kw: {1h: 1, 4h: 40}}}";
        string[] inputs =
        [
            Rate.Replace("}", ", group: g}", StringComparison.Ordinal),
            Repair.Replace("}", ", group: g}", StringComparison.Ordinal),
        ];

        var result = Studies.Set("starter", [Spread, Costs, Priced[1], .. inputs]).Analyze();

        var atHigh = Studies
            .Case(
                "starter",
                Spread,
                Costs,
                Priced[1],
                $"types.overhead.repair.mu={Math.Log(8) - 0.32}",
                "types.overhead.rate_factor=2"
            )
            .Analyze();
        Expect.Close(atHigh.At("system/ecost").Mean, result.At("system/ecost").InputRange.Value.High, 0.005);
        Assert.Equal("g", result.InputEffects.Single().Name);
    }

    /// <summary>The fuse saves 0.3 interruptions of 1 h at 3 for 450 kW, which is 405 at the rate's median.</summary>
    [Fact]
    public void A_sweep_has_ranges_of_its_differences_and_the_chance_that_an_upgrade_pays()
    {
        var result = Studies.Set("starter", [Rate, Repair, .. Priced]).Analyze();

        var (fuse, quick) = (result.Scenarios[1], result.Scenarios[2]);
        Close((-810, -202.5), fuse.Difference["ecost"].InputRange, 0.005);
        Close((-97.5, 510), fuse.NetBenefit.InputRange, 0.005);
        // The rate must exceed 300/405 of its median, which is 0.849 deviations below it.
        Assert.Equal(0.802, fuse.ChanceItPays.Value, 0.002);
        Assert.Null(quick.ChanceItPays);
        Close((0.05 * 10.5, 0.2 * 10.5), quick.System["saidi"].InputRange, 0.002);
        Assert.Equal(result.ToJson(), ResultReader.Read(result.ToJson(), "result.json").ToJson());
    }

    [Fact]
    public void A_simulation_has_the_ranges_beside_its_intervals_and_places_the_measured_years()
    {
        var sweep = Studies.Set("starter", Rate, "measured=[{year: 2024, saifi: 1.5, saidi: 0}]");

        var result = sweep.Simulate(new RunRequest(1, 200_000, null), new ParallelOptions(), null);

        Close((0.25, 1), result.At("system/saifi").InputRange, 0.01);
        Assert.InRange(result.At("system/saifi").HalfWidth, 0.001, 0.005);
        // Every failure interrupts all, so a customer has one or more in a year by the Poisson law.
        Close((1 - Math.Exp(-0.25), 1 - Math.Exp(-1)), result.At("system/cemi_1").InputRange, 0.02);
        Assert.Equal(1 - 1.5 * Math.Exp(-0.5), result.Measured[0].ShareAbove.Value, 0.004);
        Assert.Equal(1 - Math.Exp(-0.5), result.Measured[1].ShareAbove.Value, 0.004);
    }

    [Fact]
    public void A_study_that_only_a_simulation_can_follow_has_ranges_too()
    {
        string[] battery =
        [
            "generators=[{id: B, node: B, capacity_kw: 300, energy_kwh: 450}]",
            "components.L2.to_device=breaker",
        ];
        var request = new RunRequest(1, 100_000, null);

        var result = Studies.Set("starter", [.. battery, Repair]).Simulate(request, new ParallelOptions(), null);

        double At(string repair) =>
            Studies
                .Case("starter", [.. battery, $"types.overhead.repair={repair}"])
                .Simulate(100_000)
                .At("system/saidi")
                .Mean;
        Assert.Throws<DistRel.Engine.Model.StudyException>(() => Studies.Case("starter", battery).Analyze());
        Close((At("2h"), At("8h")), result.At("system/saidi").InputRange, 0.04);
    }

    [Theory]
    [InlineData("types.overhed.repair={low: 1h, high: 9h}", 2, "did you mean 'overhead'")]
    [InlineData("types.overhead.repiar={low: 1, high: 9}", 2, "did you mean 'repair'")]
    [InlineData("types.overhead.repair={low: 0, high: 9h}", 2, "must be above zero")]
    [InlineData("types.overhead.repair={low: 9h, high: 1h}", 2, "'low' above its 'high'")]
    [InlineData("types.overhead.repair={low: 1h}", 2, "needs 'high'")]
    [InlineData("types.overhead.failure_rate_per_km={low: 1h, high: 2h}", 2, "must be a rate")]
    [InlineData("types.overhead.kind={low: 1, high: 2}", 2, "a sweep can try")]
    [InlineData("simulation.years={low: 1, high: 2}", 2, "of the model")]
    [InlineData("types.overhead.repair={low: 5h, high: 9h}", 0, "lies outside this range")]
    [InlineData("components.L1.capacity_kw={low: 10, high: 900}", 0, "no ranges from the inputs")]
    public async Task A_slip_in_a_range_is_reported(string input, int code, string message)
    {
        var outcome = await Distrel.Run("analyze", Repository.Case("starter"), "--set", $"uncertainty.{input}");

        Assert.Equal(code, outcome.Code);
        Assert.Contains(message, outcome.Error, StringComparison.Ordinal);
    }

    [BrowserFact]
    public async Task The_report_ranks_the_inputs_and_marks_the_measured_years()
    {
        string[] changes =
        [
            Rate,
            Repair,
            .. Priced,
            "measured=[{year: 2024, saifi: 2, saidi: 3h}]",
            "simulation={years: 5000, seed: 1}",
        ];
        await Distrel.Run([
            "run",
            Repository.Case("starter"),
            "--out",
            _scratch.Folder,
            .. changes.SelectMany(change => new[] { "--set", change }),
        ]);

        await using var browser = await Browser.Open(new Uri(_scratch["report.html"]).AbsoluteUri);

        await browser.Until("document.querySelectorAll('#uncertainty .js-plotly-plot').length === 4");
        await browser.Until(
            "[...document.querySelectorAll('#distributions .textpoint')].filter(label => label.textContent === '2024').length === 2"
        );
        Assert.Contains("Chance that it pays", await browser.Text("#uncertainty"), StringComparison.Ordinal);
        Assert.Contains("From the inputs: 0.25 to 1", await browser.Text(".cards"), StringComparison.Ordinal);
        browser.AssertQuiet("file:");
    }

    public void Dispose() => _scratch.Dispose();

    private static void Close((double Low, double High) expected, (double Low, double High)? actual, double relative)
    {
        Expect.Close(expected.Low, actual.Value.Low, relative, "low");
        Expect.Close(expected.High, actual.Value.High, relative, "high");
    }
}
