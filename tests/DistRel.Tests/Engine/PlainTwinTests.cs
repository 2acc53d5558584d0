using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Numerics;
using DistRel.Engine.Results;
using DistRel.Engine.Rules;
using DistRel.Engine.Simulation.Batches;
using DistRel.Engine.Simulation.Drawing;
using DistRel.Engine.Simulation.Failures;
using DistRel.Engine.Simulation.Overlaps;
using DistRel.Tests.Plain;
using DistRel.Tests.Support;
using MathNet.Numerics.Statistics;

namespace DistRel.Tests.Engine;

/// <summary>The fast simulation against the plain one, on random networks.</summary>
public class PlainTwinTests
{
    private static readonly Features[] Mixes =
    [
        Features.None,
        Features.Loops,
        Features.Temporary,
        Features.Generators,
        Features.Maintenance | Features.Ageing,
        Features.Loops | Features.Temporary | Features.Generators | Features.Maintenance,
    ];

    public static TheoryData<int> Seeds(int count) => Support.Seeds.First(count);

    [Theory]
    [MemberData(nameof(Seeds), 12)]
    public void From_the_same_failures_both_give_the_same_indices_when_most_outages_overlap(int seed)
    {
        var overlapShare = Replay(RandomNetworks.Make(seed, Mixes[seed % Mixes.Length], rate: 400), years: 1);
        Assert.True(overlapShare > 0.5, $"Only {overlapShare} of the failures overlapped.");
    }

    [Theory]
    [MemberData(nameof(Seeds), 12)]
    public void From_the_same_failures_both_give_the_same_indices_when_some_do(int seed) =>
        Replay(RandomNetworks.Make(100 + seed, Mixes[seed % Mixes.Length], rate: 15), years: 8);

    [Theory]
    [MemberData(nameof(Seeds), 6)]
    public void From_the_same_failures_both_give_the_same_annual_distributions_at_ordinary_rates(int seed) =>
        Replay(RandomNetworks.Make(200 + seed, Mixes[seed % Mixes.Length], rate: 0.4), years: 401);

    [Theory]
    [MemberData(nameof(Seeds), 10)]
    public void From_the_same_failures_both_give_the_same_indices_when_they_come_in_twos_and_threes(int seed) =>
        Replay(
            RandomNetworks.Make(
                400 + seed,
                (seed % 2 == 0 ? Features.Temporary : 0) | (seed % 5 == 0 ? Features.Loops : 0),
                rate: 0.4
            ),
            years: 401,
            table => new BunchedSource(table)
        );

    [Theory]
    [MemberData(nameof(Seeds), 6)]
    public void From_the_same_failures_both_give_the_same_energy_and_costs_with_profiles(int seed)
    {
        var study = RandomNetworks.Make(500 + seed, seed % 3 == 0 ? Features.None : Features.Temporary, rate: 3);
        var random = new Random(seed);
        Profile Of(string name, int hours) => new(name, [.. Enumerable.Range(0, hours).Select(_ => random.Next(5))]);
        string[] names = ["day", "year", null];
        Replay(
            study with
            {
                Profiles = [Of("day", 24), Of("year", 8760)],
                Loads = [.. study.Loads.Select(load => load with { Profile = names[random.Next(names.Length)] })],
            },
            years: 40
        );
    }

    [Fact]
    public void From_the_same_failures_both_give_the_same_indices_in_an_area_too_large_for_bits()
    {
        var study = RandomNetworks.Make(600, Features.Temporary, rate: 60);
        var copies = Enumerable.Range(0, LoadBits.MostLoads / 4);
        study = study with
        {
            Loads = [.. study.Loads.SelectMany(load => copies.Select(i => load with { Id = $"{load.Id}_{i}" }))],
        };
        var table = new FailureTable(new CompiledStudy(study));
        Assert.Contains(table.Areas, area => area.EndLoad - area.FirstLoad > LoadBits.MostLoads);
        Assert.True(Replay(study, years: 1) > 0.1);
    }

    [Theory]
    [MemberData(nameof(Seeds), 6)]
    public void With_random_numbers_of_their_own_and_unsure_devices_both_agree(int seed)
    {
        const int Blocks = 40;
        var (rate, yearsEach) = seed % 2 == 0 ? (150.0, 0.1) : (3, 5);
        var study = RandomNetworks.Make(
            300 + seed,
            Mixes[(seed + seed / Mixes.Length) % Mixes.Length] | Features.Chances,
            rate
        );
        var fast = study.Simulate((long)(20 * Blocks * yearsEach), seed);
        var plain = new PlainSimulation(study, new Random(seed));
        var hours = yearsEach * Study.HoursPerYear;
        var log = plain
            .Run(plain.DrawFailures(-5 * hours, (Blocks + 0.2) * hours))
            .ToLookup(i => (int)Math.Floor(i.Start / hours));
        var blocks = Enumerable
            .Range(0, Blocks)
            .Select(block => PlainIndices.OfYear(study, _ => "all", log[block]))
            .ToList();
        foreach (
            var path in new[]
            {
                "system/saifi",
                "system/saidi",
                "system/eens",
                "system/maifi",
                "system/ecost_sustained",
            }
        )
        {
            var (mean, deviation) = blocks.Select(block => block[path] / yearsEach).MeanStandardDeviation();
            var error = Math.Sqrt(deviation * deviation / Blocks + Math.Pow(fast.At(path).StdError.Value, 2));
            Assert.True(
                Math.Abs(mean - fast.At(path).Mean) <= 4 * error,
                $"{path}: fast {fast.At(path).Mean}, plain {mean} ± {error}"
            );
        }
    }

    // Returns the share of failures that overlapped.
    private static double Replay(Study study, int years, Func<FailureTable, FailureSource> sourceOf = null)
    {
        var model = new SimulationModel(new CompiledStudy(study), mostSlotsInPart: int.MaxValue);
        var source = new RecordingSource(
            model.Table,
            sourceOf?.Invoke(model.Table) ?? FailureSource.OfParts(model.Table).Single()
        );
        var fast = model.Simulate(new RunRequest(7, years, null), source);
        var feeders = fast.Loads.ToDictionary(load => load.Load, load => load.Feeder);
        var annual = new List<Dictionary<string, double>>();
        var overlapShare = 0.0;
        foreach (var (length, failures) in source.Replications)
        {
            var plain = new PlainSimulation(study, new Random(0));
            var log = plain.Run(failures).ToLookup(i => (int)Math.Floor(i.Start / Study.HoursPerYear));
            annual.AddRange(
                Enumerable.Range(0, length).Select(year => PlainIndices.OfYear(study, load => feeders[load], log[year]))
            );
            overlapShare = plain.OverlapShare;
        }

        Assert.Equal(years, annual.Count);
        Assert.True(fast.At("system/saifi").Mean > 0);
        foreach (
            var path in annual[0]
                .Keys.Where(path =>
                    model.Compiled.Shape.HasPlanned || !path.EndsWith("planned_saidi", StringComparison.Ordinal)
                )
        )
        {
            var values = annual.Select(year => year[path]).Order().ToArray();
            Assert.True(
                Math.Abs(values.Average() - fast.At(path).Mean) <= 1e-6 * (1 + values.Average()),
                $"{path}: fast {fast.At(path).Mean}, plain {values.Average()}"
            );
            // A percentile lies within its bin, which is at most a thirty-second wide.
            foreach (var level in fast.At(path).Annual is not null && years > 100 ? AnnualSpread.Levels : [])
                Expect.Close(
                    values[(int)Math.Ceiling(years * level / 100.0) - 1],
                    fast.At(path).Annual.Percentile(level),
                    1.0 / 31,
                    $"{path} p{level}"
                );
        }

        return overlapShare;
    }

    /// <summary>The study's own failures, with most of them moved to within hours of the one before.</summary>
    private sealed class BunchedSource(FailureTable table) : FailureSource(table)
    {
        private readonly FailureSource _inner = OfParts(table).Single();
        private double _time;

        public override void Restart(ulong seed, double start, double horizon)
        {
            _inner.Restart(seed, 0, double.MaxValue);
            _time = 0;
        }

        public override int Fill(Span<Failure> block)
        {
            var count = _inner.Fill(block);
            foreach (ref var failure in block[..count])
            {
                var random = new RandomStream(failure.Seed + 1);
                failure.Time = _time += random.Exponential() * (random.Uniform() < 0.5 ? 1.5 : 1500);
            }

            return count;
        }
    }

    private sealed class RecordingSource(FailureTable table, FailureSource inner) : FailureSource(table)
    {
        public List<(int Years, List<PlainFailure> Failures)> Replications { get; } = [];

        public override void Restart(ulong seed, double start, double horizon)
        {
            inner.Restart(seed, start, horizon);
            Replications.Add(((int)Math.Round((horizon + BatchRunner.RunOut * start) / Study.HoursPerYear), []));
        }

        public override int Fill(Span<Failure> block)
        {
            var count = inner.Fill(block);
            var (years, failures) = Replications[^1];
            foreach (var failure in block[..count])
            {
                if (failure.Time > (years + 1) * Study.HoursPerYear)
                    break;
                var (mode, effect, _) = Table.Origins[failure.Row];
                // A shot that the failure alone did not reach is drawn from its seed.
                var shots = Enumerable
                    .Range(1, 2)
                    .ToDictionary(
                        k => ($"shot {k}", Duty.Clear),
                        k =>
                            effect.Decisions.Any(d => d.Operation.Subject == k)
                                ? effect.Decisions.Single(d => d.Operation.Subject == k).Works
                                : OverlapChances.Draw(
                                    failure.Seed,
                                    new Operation(k, Duty.Clear),
                                    k == 1 ? 0.6 : 0.25 / 0.4
                                )
                    );
                failures.Add(
                    new PlainFailure(
                        failure.Time,
                        Table.Compiled.Grid.Element(mode.Element),
                        mode.Kind,
                        failure.Repair,
                        shots
                    )
                );
            }

            return count;
        }
    }
}
