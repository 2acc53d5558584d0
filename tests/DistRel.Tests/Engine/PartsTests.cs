using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Engine.Simulation.Batches;
using DistRel.Engine.Simulation.Drawing;
using DistRel.Engine.Simulation.Failures;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

/// <summary>A study that is simulated part by part, against the same failures simulated together.</summary>
public class PartsTests
{
    private const string Storms = "weather={normal: 300h, adverse: 6h, repair_in_adverse: false}";

    private static readonly string[] Real =
    [
        Storms,
        "types.overhead.adverse_rate_per_km=40",
        "types.overhead.maintenance_rate=0.1",
        "types.overhead.maintenance=4h",
        "types.remote.operating_time=1min",
        "loads.P1_3.sector=yun_residential",
        "loads.P4_2.sector=yun_residential",
        "thresholds={saidi: 3, eens: 9000}",
    ];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_same_failures_give_the_same_indices_and_distributions(bool isReal)
    {
        var compiled = new CompiledStudy(Feeders(isReal ? Real : []));
        var parts = new SimulationModel(compiled, mostSlotsInPart: 1);
        Assert.Equal(4, parts.Table.Parts.Length);
        var whole = new SimulationModel(compiled);
        var together = Simulate(whole, null);
        var apart = Simulate(parts, part => new OwnFailures(whole.Table, part));
        Indices[] All(StudyResult result) =>
            [
                .. result.Feeders.Concat(result.Sectors).Append(result.System).Select(group => group.Indices),
                .. result.Loads.Select(load => load.Indices),
            ];
        foreach (var (expected, actual) in All(together).Zip(All(apart)))
        {
            foreach (var (key, estimate) in expected)
            {
                Expect.Close(estimate.Mean, actual[key].Mean, 1e-7, key);
                Expect.Close(estimate.StdError.Value, actual[key].StdError.Value, 1e-5, key);
                Expect.Close(estimate.Annual?.WorstMean ?? 0, actual[key].Annual?.WorstMean ?? 0, 1e-3, key);
                Assert.Equal(estimate.Annual?.Exceeds?.Item2.Mean, actual[key].Annual?.Exceeds?.Item2.Mean);
            }
        }
    }

    [Fact]
    public void Parts_with_their_own_failures_still_share_the_storms()
    {
        var compiled = new CompiledStudy(
            Feeders(
                Storms,
                "weather.normal=9000h",
                "types.overhead.adverse_rate_per_km=500",
                "weather.repair_in_adverse=true"
            )
        );
        var together = Simulate(new SimulationModel(compiled), null, 20_000).At("system/saifi");
        var apart = Simulate(new SimulationModel(compiled, mostSlotsInPart: 1), null, 20_000).At("system/saifi");
        Expect.Near(together.Mean, apart with { StdError = Math.Sqrt(2) * apart.StdError });
        // With storms of their own, the parts' bad years would not come together, and this would be a third lower.
        Expect.Close(together.Annual.WorstMean, apart.Annual.WorstMean, 0.06);
    }

    [Fact]
    public void A_scenario_that_joins_two_parts_still_has_the_failures_of_its_base_case()
    {
        var study = Feeders();
        var tie = study.Components.Single(each => each.Id == "TIE1") with { Id = "NEW", From = "N0_2", To = "N4_2" };
        var baseCase = new SimulationModel(new CompiledStudy(study), mostSlotsInPart: 1);
        var joined = new SimulationModel(
            new CompiledStudy(study with { Components = [.. study.Components, tie] }),
            baseCase,
            mostSlotsInPart: 1
        );
        Assert.Equal(2, joined.Table.Parts.Length);
        var before = Simulate(baseCase, null);
        var after = Simulate(joined, null);
        foreach (var feeder in new[] { 2, 3, 6 })
            Expect.Close(
                before.Feeders[feeder].Indices["saidi"].Mean,
                after.Feeders[feeder].Indices["saidi"].Mean,
                1e-7
            );
    }

    private static Study Feeders(params string[] changes) =>
        Studies.Parse(
            SyntheticNetwork.Yaml(7, 9, rateScale: 5).Replace("format: 1", "", StringComparison.Ordinal),
            changes
        );

    private static StudyResult Simulate(SimulationModel model, Func<Part, FailureSource> sourceOf, long years = 3000)
    {
        var run = new SimulationRun(model, new RunRequest(1, years, null));
        var runner = new BatchRunner(model, sourceOf);
        while (!run.IsFinished)
            run.Accept(run.Merged, runner.Run(run.Plan[run.Merged]));
        return run.Result();
    }

    /// <summary>Draws the failures of the whole network, and keeps those of one part.</summary>
    private sealed class OwnFailures(FailureTable whole, Part part) : FailureSource(whole)
    {
        private readonly FailureSource _all = OfParts(whole).Single();
        private readonly HashSet<int> _elements =
        [
            .. part.Modes.Select(mode => whole.Compiled.EffectTable.Modes[mode].Element),
        ];

        public override void Restart(ulong seed, double start, double horizon) => _all.Restart(seed, start, horizon);

        public override int Fill(Span<Failure> block)
        {
            var kept = 0;
            while (kept == 0)
            {
                foreach (var failure in block[.._all.Fill(block)])
                {
                    if (double.IsInfinity(failure.Time) || _elements.Contains(Table.Origins[failure.Row].Mode.Element))
                        block[kept++] = failure;
                }
            }

            return kept;
        }
    }
}
