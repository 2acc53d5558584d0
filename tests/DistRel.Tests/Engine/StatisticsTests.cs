using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Engine.Simulation.Batches;
using DistRel.Tests.Support;
using MathNet.Numerics.Distributions;

namespace DistRel.Tests.Engine;

public class StatisticsTests
{
    private const string OneLine = """
        sources: [{id: G, node: S}]
        components: [{id: L, from: S, to: A, failure_rate: 2, repair: 3h}]
        loads: [{id: A, node: A, customers: 10, average_kw: 50}]
        """;

    // Two independent lines in series, each down a fifth of the time.
    private const string Busy = """
        types: {line: {passive_rate: 21.9, repair: 100h}}
        sources: [{id: G, node: S}]
        components: [{id: L1, type: line, from: S, to: A}, {id: L2, type: line, from: A, to: B}]
        loads: [{id: B, node: B, average_kw: 1}]
        """;

    // Failures come every 12 years almost like clockwork, so the years of a replication are far from independent.
    private const string Ageing =
        "components.L={id: L, from: S, to: A, repair: 3h, time_to_failure: {distribution: weibull, mean: 12y, std_dev: 1y}}";

    [Theory]
    [InlineData("ordinary", 3000)]
    [InlineData("busy", 150)]
    [InlineData("ageing", 20_000)]
    public void About_95_percent_of_the_intervals_cover_the_true_value(string kind, int years)
    {
        const int Seeds = 400;
        var (study, frequency, hours) = kind switch
        {
            "ordinary" => (Studies.Parse(OneLine), 8760 / (4380 + 3.0), 3 * 8760 / (4380 + 3.0)),
            "busy" => (Studies.Parse(Busy), 0.64 * 2 * 21.9, 0.36 * 8760),
            _ => (Studies.Parse(OneLine, Ageing), 8760 / (12 * 8760 + 3.0), 3 * 8760 / (12 * 8760 + 3.0)),
        };
        var model = new SimulationModel(new CompiledStudy(study));
        var results = Enumerable
            .Range(0, Seeds)
            .Select(seed => model.Simulate(new RunRequest(seed, years, null)))
            .ToList();
        foreach (
            var (path, truth) in new[]
            {
                ("system/saifi", frequency),
                ("system/saidi", hours),
                ("system/caidi", hours / frequency),
            }
        )
        {
            // Three standard deviations of a binomial share either side of 95%.
            var covered = results.Count(result =>
                result.At(path).Ci95 is var (low, high) && low <= truth && truth <= high
            );
            Assert.True(covered is >= 367 and <= 393, $"{path}: {covered} of {Seeds} intervals cover");
        }
    }

    [Fact]
    public void Annual_values_follow_the_Poisson_and_compound_Poisson_distributions()
    {
        var result = Studies.Parse(OneLine).Simulate(1_000_000);
        var count = new Poisson(8760 / 4383.0);
        double Hours(double x) =>
            count.Probability(0) + Enumerable.Range(1, 30).Sum(n => count.Probability(n) * Gamma.CDF(n, 1 / 3.0, x));

        foreach (var bin in result.At("loads/A/frequency").Annual.Distribution)
            Assert.Equal(count.Probability((int)bin.To), bin.Probability, 0.002);
        Assert.Equal([0, 0, 0, 1, 2, 3, 4, 5, 6], result.At("loads/A/frequency").Annual.Percentiles);
        foreach (var level in new[] { 25, 50, 75, 90, 95, 99 })
        {
            Assert.Equal(level / 100.0, Hours(result.At("system/saidi").Annual.Percentile(level)), 0.003);
            Expect.Close(
                50 * result.At("system/saidi").Annual.Percentile(level),
                result.At("loads/A/eens").Annual.Percentile(level),
                0.001
            );
            Expect.Close(
                result.At("system/saidi").Annual.Percentile(level) / 8760,
                1 - result.At("system/asai").Annual.Percentile(100 - level),
                0.001
            );
        }

        foreach (var bin in result.At("system/saidi").Annual.Distribution.Skip(1))
            Assert.Equal(Hours(bin.To) - Hours(bin.From), bin.Probability, 0.003);
        Expect.Near(1 - count.CumulativeDistribution(2), result.At("system/cemi_3"), 0.002);
        Expect.Near(count.Mean / (1 - count.Probability(0)), result.At("system/caifi"), 0.001);
        Expect.Near(3 * count.Mean / (1 - count.Probability(0)), result.At("system/ctaidi"), 0.001);
        Expect.Near(1 - Math.Exp(-count.Mean * Math.Exp(-4 / 3.0)), result.At("system/celid_s"), 0.001);
        Expect.Near(1 - Hours(6), result.At("system/celid_t"), 0.001);
        Expect.Close(Math.Sqrt(count.Mean / 1e6), result.At("system/saifi").StdError.Value, 0.15);
    }

    [Fact]
    public void Every_distribution_adds_up_to_one_and_its_percentiles_rise()
    {
        var result = Studies.Case("momentary").Simulate(20_000);
        var estimates = result
            .Loads.Select(load => load.Indices)
            .Concat(result.Feeders.Append(result.System).Select(group => group.Indices))
            .SelectMany(all => all.Values);
        Assert.All(estimates, estimate =>
        {
            Assert.Equal(1, estimate.Annual.Distribution.Sum(bin => bin.Probability), 1e-6);
            Assert.Equal(estimate.Annual.Percentiles.Order(), estimate.Annual.Percentiles);
            Assert.All(estimate.Annual.Distribution.Zip(estimate.Annual.Distribution.Skip(1)), pair =>
                Assert.True(pair.First.To <= pair.Second.From)
            );
        });
    }

    [Fact]
    public void Connected_kva_weighs_asifi_and_asidi() =>
        Expect.BothMethods(
            Studies.Case("starter", "loads.Village.connected_kva=100", "loads.Farms.connected_kva=300"),
            ("system/asifi", 0.5),
            ("system/asidi", (100 * 1.1 + 300 * 2.0) / 400)
        );

    [Fact]
    public void Even_batches_of_one_year_start_in_the_steady_state()
    {
        // Sixty-four years are sixty-four replications. Starting new would give 6.5 times the true frequency.
        var model = new SimulationModel(new CompiledStudy(Studies.Case("meshed")));
        var means = Enumerable
            .Range(0, 300)
            .Select(seed => model.Simulate(new RunRequest(seed, 64, null)).At("loads/load1/frequency").Mean)
            .ToArray();
        var error = MathNet.Numerics.Statistics.Statistics.StandardDeviation(means) / Math.Sqrt(means.Length);
        Expect.Near(0.5593158, new Estimate(means.Average()) { StdError = error });
    }

    [Fact]
    public void A_run_to_a_precision_stops_at_the_first_batch_that_reaches_it()
    {
        var model = new SimulationModel(new CompiledStudy(Studies.Case("rbts2-a")));
        var result = model.Simulate(new RunRequest(5, RunRequest.MostYearsForPrecision, 0.01));
        static double Widest(StudyResult of) =>
            new[] { "saifi", "saidi", "eens" }.Max(index => of.System.Indices[index].RelativeHalfWidth);
        var plan = BatchPlan.Of(model, 5, result.Years.Value);
        Assert.True(Widest(result) <= 0.01);
        Assert.True(
            Widest(model.Simulate(new RunRequest(5, result.Years.Value - plan[plan.Count - 1].Years, null))) > 0.01
        );
        Assert.Equal(model.Simulate(new RunRequest(5, result.Years.Value, null)).ToJson(), result.ToJson());
    }

    [Fact]
    public void A_precision_out_of_reach_is_reported() =>
        Assert.Contains(
            new SimulationModel(new CompiledStudy(Studies.Parse(OneLine)))
                .Simulate(new RunRequest(1, 1000, 0.0001))
                .Notes,
            note => note.Contains("not reached")
        );

    [Fact]
    public void Neither_the_order_of_arrival_nor_repeats_nor_the_runner_change_a_digit()
    {
        var model = new SimulationModel(new CompiledStudy(RandomNetworks.Make(3, (Features)511, rate: 8)));
        var request = new RunRequest(9, 600, null);
        var run = new SimulationRun(model, request);
        foreach (var batch in Enumerable.Range(0, run.Plan.Count).Reverse())
        {
            var tally = new BatchRunner(model).Run(run.Plan[batch]);
            Assert.True(run.Accept(batch, tally));
            Assert.False(run.Accept(batch, tally));
        }

        Assert.Equal(model.Simulate(request).ToJson(), run.Result().ToJson());
    }

    [Fact]
    public void A_tally_does_not_grow_with_the_years_and_lone_failures_allocate_nothing()
    {
        var runner = new BatchRunner(
            new SimulationModel(
                new CompiledStudy(Studies.Parse(OneLine, "components.L.repair={distribution: fixed, mean: 1ms}"))
            )
        );
        var shorter = runner.Run(new Batch(0, 200_000, 1)).Length;
        var before = GC.GetAllocatedBytesForCurrentThread();
        var longer = runner.Run(new Batch(1, 2_000_000, 2)).Length;
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20_000);
        Assert.InRange(longer, 0, 1.2 * shorter);
    }

    [Fact]
    public void A_load_that_is_never_supplied_is_an_error_and_not_a_perfect_record()
    {
        var lines = string.Join(
            ", ",
            Enumerable
                .Range(0, 12)
                .Select(i => $"{{id: L{i}, from: N{i}, to: N{i + 1}, passive_rate: 5000, repair: 20h}}")
        );
        var study = Studies.Parse(
            $"sources: [{{id: G, node: N0}}]\ncomponents: [{lines}]\nloads: [{{id: A, node: N12}}]"
        );
        Assert.Contains("almost never supplied", Assert.Throws<StudyException>(() => study.Simulate(10)).Message);
    }
}
