using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Engine.Rules;
using DistRel.Engine.Simulation;
using DistRel.Tests.Plain;
using DistRel.Tests.Support;
using MathNet.Numerics.Statistics;

namespace DistRel.Tests.Engine;

/// <summary>The fast simulation against the plain one, on random networks.</summary>
public class PlainTwinTests
{
    private static readonly Features[] Mixes =
    [
        Features.None, Features.Loops, Features.Temporary, Features.Generators, Features.Maintenance | Features.Ageing,
        Features.Loops | Features.Temporary | Features.Generators | Features.Maintenance,
    ];

    public static TheoryData<int> Seeds(int count) => [.. Enumerable.Range(0, count)];

    [Theory]
    [MemberData(nameof(Seeds), 36)]
    public void From_the_same_failures_both_give_the_same_indices_when_most_outages_overlap(int seed)
    {
        var overlapShare = Replay(RandomNetworks.Make(seed, Mixes[seed % Mixes.Length], rate: 400), years: 1);
        Assert.True(overlapShare > 0.5, $"Only {overlapShare} of the failures overlapped.");
    }

    [Theory]
    [MemberData(nameof(Seeds), 24)]
    public void From_the_same_failures_both_give_the_same_indices_when_some_do(int seed) =>
        Replay(RandomNetworks.Make(100 + seed, Mixes[seed % Mixes.Length], rate: 15), years: 8);

    [Theory]
    [MemberData(nameof(Seeds), 12)]
    public void From_the_same_failures_both_give_the_same_annual_distributions_at_ordinary_rates(int seed) =>
        Replay(RandomNetworks.Make(200 + seed, Mixes[seed % Mixes.Length], rate: 0.4), years: 401);

    [Theory]
    [MemberData(nameof(Seeds), 12)]
    public void With_random_numbers_of_their_own_and_unsure_devices_both_agree(int seed)
    {
        const int Blocks = 40;
        var (rate, yearsEach) = seed % 2 == 0 ? (150.0, 0.1) : (3, 5);
        var study = RandomNetworks.Make(300 + seed, Mixes[seed / 2] | Features.Chances, rate);
        var fast = study.Simulate((long)(20 * Blocks * yearsEach), seed);
        var plain = new PlainSimulation(study, new(seed));
        var hours = yearsEach * Study.HoursPerYear;
        var log = plain.Run(plain.DrawFailures(-5 * hours, (Blocks + 0.2) * hours)).ToLookup(i => (int)Math.Floor(i.Start / hours));
        var blocks = Enumerable.Range(0, Blocks).Select(block => PlainIndices.OfYear(study, _ => "all", log[block])).ToList();
        foreach (var path in new[] { "system/saifi", "system/saidi", "system/eens", "system/maifi", "system/ecost_sustained" })
        {
            var (mean, deviation) = blocks.Select(block => block[path] / yearsEach).MeanStandardDeviation();
            var error = Math.Sqrt(deviation * deviation / Blocks + Math.Pow(fast.At(path).StdError.Value, 2));
            Assert.True(Math.Abs(mean - fast.At(path).Mean) <= 4 * error, $"{path}: fast {fast.At(path).Mean}, plain {mean} ± {error}");
        }
    }

    [Fact]
    public void Failures_whose_footprints_do_not_meet_have_together_the_effects_they_have_alone()
    {
        var pairs = 0;
        for (var seed = 0; seed < 400; seed++)
        {
            var model = new SimulationModel(
                new(RandomNetworks.Make(seed, Mixes[seed % 2 == 0 ? ^1 : 2] | (seed % 3 == 0 ? Features.Chances : 0), 1)));
            var (states, grid) = (new StateCache(model), model.Compiled.Grid);
            foreach (var (row, (mode, first, _)) in model.Origins.Index().Where(origin => origin.Item.Effect.Outage is not null))
            {
                var state = states.Strike(states.Intact, row, (_, _) => true).Next;
                foreach (var (other, (otherMode, second, _)) in model.Origins.Index())
                {
                    if (otherMode.Element == mode.Element || grid.Area[grid.NodeOf(otherMode.Element)] != first.Outage.Area
                        || first.Response.Footprint.Meets(second.Response.Footprint))
                        continue;
                    var together = states.Strike(state, other, (_, _) => true);
                    Assert.True(second.Response.Stages.SequenceEqual(together.Holds), $"seed {seed}: rows {row} and {other} change the switching");
                    Assert.True((first.Response.Waiting | second.Response.Waiting).Equals(together.Next.State.Out),
                        $"seed {seed}: rows {row} and {other} change who waits");
                    pairs++;
                }
            }
        }

        Assert.True(pairs > 10_000);
    }

    // Returns the share of failures that overlapped.
    private static double Replay(Study study, int years)
    {
        var model = new SimulationModel(new(study));
        var source = new RecordingSource(model);
        var fast = model.Simulate(new(7, years, null), source);
        var feeders = fast.Loads.ToDictionary(load => load.Load, load => load.Feeder);
        var (annual, overlapShare) = (new List<Dictionary<string, double>>(), 0.0);
        foreach (var (length, failures) in source.Replications)
        {
            var plain = new PlainSimulation(study, new(0));
            var log = plain.Run(failures).ToLookup(i => (int)Math.Floor(i.Start / Study.HoursPerYear));
            annual.AddRange(Enumerable.Range(0, length).Select(year => PlainIndices.OfYear(study, load => feeders[load], log[year])));
            overlapShare = plain.OverlapShare;
        }

        Assert.Equal(years, annual.Count);
        Assert.True(fast.At("system/saifi").Mean > 0);
        foreach (var path in annual[0].Keys.Where(
            path => model.Compiled.Shape.HasPlanned || !path.EndsWith("planned_saidi", StringComparison.Ordinal)))
        {
            var values = annual.Select(year => year[path]).Order().ToArray();
            Assert.True(Math.Abs(values.Average() - fast.At(path).Mean) <= 1e-6 * (1 + values.Average()),
                $"{path}: fast {fast.At(path).Mean}, plain {values.Average()}");
            // A percentile lies within its bin, which is at most a thirty-second wide.
            foreach (var level in fast.At(path).Annual is not null && years > 100 ? AnnualSpread.Levels : [])
                Expect.Close(
                    values[(int)Math.Ceiling(years * level / 100.0) - 1], fast.At(path).Annual.Percentile(level), 1.0 / 31, $"{path} p{level}");
        }

        return overlapShare;
    }

    private sealed class RecordingSource(SimulationModel model) : FailureSource(model)
    {
        private readonly FailureSource _inner = Of(model);

        public List<(int Years, List<PlainFailure> Failures)> Replications { get; } = [];

        public override void Restart(ulong seed, double start, double horizon)
        {
            _inner.Restart(seed, start, horizon);
            Replications.Add(((int)Math.Round((horizon + BatchRunner.RunOut * start) / Study.HoursPerYear), []));
        }

        public override int Fill(Span<Failure> block)
        {
            var count = _inner.Fill(block);
            var (years, failures) = Replications[^1];
            foreach (var failure in block[..count])
            {
                if (failure.Time > (years + 1) * Study.HoursPerYear)
                    break;
                var (mode, effect, _) = Model.Origins[failure.Row];
                // A shot that the failure alone did not reach is drawn from its seed.
                var shots = Enumerable.Range(1, 2).ToDictionary(k => ($"shot {k}", Duty.Clear), k => effect.Decisions.Any(d => d.Demand.Subject == k)
                    ? effect.Decisions.Single(d => d.Demand.Subject == k).Works
                    : Episode.Draw(failure.Seed, new(k, Duty.Clear), k == 1 ? 0.6 : 0.25 / 0.4));
                failures.Add(new(failure.Time, Model.Compiled.Grid.Element(mode.Element), mode.Kind, failure.Repair, shots));
            }

            return count;
        }
    }
}
