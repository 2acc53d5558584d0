using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Engine.Scenarios;
using DistRel.Engine.Simulation.Batches;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

public class SweepTests
{
    private const string Scenarios = """
        sweep={scenarios: [
          {name: recloser, set: {components.L2.from_device: recloser}, annual_cost: 50},
          {name: storms, set: {types.overhead.failure_rate_per_km: 0.13}},
          {name: spur, add: {components: [{id: L3, type: overhead, from: B, to: C, length_km: 1}]}},
          {name: short, remove: [L2], set: {loads.Farms.node: A}}]}
        """;

    [Fact]
    public void Named_scenarios_change_add_and_remove()
    {
        var result = Studies.Set("starter", Scenarios).Analyze();
        Assert.Equal(
            ["base", "recloser", "storms", "spur", "short"],
            result.Scenarios.Select(scenario => scenario.Label.Name)
        );
        Assert.Equal(
            [-0.225, 0.15, 0.1, -0.3],
            result.Scenarios.Skip(1).Select(scenario => Math.Round(scenario.Difference["saifi"].Mean, 9))
        );
    }

    [Fact]
    public async Task Lists_and_ranges_make_a_grid_and_one_tidy_table()
    {
        using var scratch = new Scratch();
        var result = (
            await Distrel.Run(
                "analyze",
                Repository.Case("starter"),
                "--vary",
                "settings.switching=30min..1.5h:0.5h",
                "--vary",
                "components.L1.length_km=1,4",
                "--json",
                "--out",
                scratch.Folder
            )
        ).Json;
        Assert.Equal(7, result["scenarios"].AsArray().Count);
        var rows = File.ReadAllLines(scratch["sweep.csv"]);
        Assert.StartsWith("scenario,case,settings.switching,components.L1.length_km,annual_cost,index,mean,", rows[0]);
        Assert.Contains(rows, row => row.Contains(",base,90min,4,,saidi,2.2375", StringComparison.Ordinal));
    }

    [Fact]
    public void The_base_case_has_the_digits_of_a_run_by_itself()
    {
        var alone = Studies.Case("starter").Simulate(3000);
        Assert.Equal(
            alone.ToJson(),
            (Run(Studies.Set("starter", Scenarios), new RunRequest(1, 3000, null)) with { Scenarios = [] }).ToJson()
        );
    }

    [Fact]
    public void Paired_intervals_cover_the_true_differences_and_are_narrower_than_unpaired_ones()
    {
        const int Seeds = 200;
        var study = Studies.Set("starter", Scenarios);
        var truth = study.Analyze().Scenarios;
        var runs = Enumerable
            .Range(0, Seeds)
            .Select(seed => Run(study, new RunRequest(seed, 2000, null)).Scenarios)
            .ToList();
        foreach (
            var (scenario, index) in Enumerable
                .Range(1, 4)
                .SelectMany(_ => new[] { "saifi", "saidi", "caidi" }, (scenario, index) => (scenario, index))
        )
        {
            var expected = truth[scenario].Difference[index].Mean;
            var covered = runs.Count(run =>
                run[scenario].Difference[index].Ci95 is var (low, high) && low <= expected && expected <= high
            );
            Assert.True(
                covered is >= 180 and <= 199,
                $"scenario {scenario}, {index}: {covered} of {Seeds} intervals cover"
            );
            var unpaired = ScenarioResult.Unpaired(null, runs[0][scenario].System, runs[0][0].System).Difference[index];
            Assert.True(
                runs[0][scenario].Difference[index].StdError < 0.8 * unpaired.StdError,
                $"scenario {scenario}, {index}"
            );
        }
    }

    [Fact]
    public void A_change_that_touches_no_failure_differs_by_exactly_nothing()
    {
        var result = Run(
            Studies.Set("meshed", "sweep={scenarios: [{name: spur, add: {components: [{id: a, from: n4, to: x}]}}]}"),
            new RunRequest(1, 500, null)
        );
        Assert.Equal(
            (0, 0),
            (result.Scenarios[1].Difference["saifi"].Mean, result.Scenarios[1].Difference["saifi"].StdError)
        );
    }

    [Fact]
    public void With_a_precision_every_scenario_takes_the_years_that_the_base_case_needed()
    {
        var study = Studies.Set("starter", Scenarios);
        var result = Run(study, new RunRequest(1, RunRequest.MostYearsForPrecision, 0.05));
        Assert.Equal(Run(study, new RunRequest(1, result.Years.Value, null)).ToJson(), result.ToJson());
    }

    [Theory]
    [InlineData("sweep={vary: {types.overhead.repair: [1h, -1h]}}", "in scenario 'types.overhead.repair=-1h'")]
    [InlineData("sweep={vary: {types.overhead.repair: {from: 5h, to: 1h, step: 1h}}}", "must lead from")]
    [InlineData("sweep={vary: {simulation.years: [1, 2]}}", "cannot change")]
    [InlineData("sweep={scenarios: [{name: a, remove: [L7]}]}", "nothing with the id 'L7'")]
    [InlineData("sweep={scenarios: [{name: a, remove: [L2]}]}", "no path to a source")]
    [InlineData("sweep={scenarios: [{name: a}, {name: a}]}", "is taken")]
    public void A_slip_in_any_scenario_is_found_before_the_first_runs(string sweep, string cause) =>
        Assert.Contains(cause, Assert.Throws<StudyException>(() => Studies.Set("starter", sweep).Check([])).Message);

    private static StudyResult Run(Sweep study, RunRequest request) =>
        study.Simulate(request, new ParallelOptions { MaxDegreeOfParallelism = 1 }, report: null);
}
