using CsCheck;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;
using DistRel.Engine.Simulation.Drawing;
using DistRel.Engine.Simulation.Failures;
using DistRel.Engine.Simulation.Overlaps;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

/// <summary>The quick ways in which an episode follows overlaps, each against the general way.</summary>
public class EpisodeTests
{
    public static TheoryData<int> Seeds(int count) => Support.Seeds.First(count);

    [Fact]
    public void Sets_of_loads_as_bits_are_the_plain_sets()
    {
        var range = Gen.Select(
            Gen.Int[0, LoadBits.MostLoads],
            Gen.OneOf(Gen.Int[1, 3], Gen.Int[63, 65], Gen.Int[1, 600])
        );
        var set = range
            .Array[0, 8]
            .Select(ranges =>
                ranges.SelectMany(each => Enumerable.Range(each.Item1, each.Item2)).Where(i => i < LoadBits.MostLoads)
            );
        foreach (var (first, second, firstLoad) in Gen.Select(set, set, Gen.Int[0, 1000]).Seeded(500))
        {
            int[] one = [.. first.Select(i => i + firstLoad).Distinct()];
            int[] other = [.. second.Select(i => i + firstLoad).Distinct()];
            var a = LoadBits.Of(RangeSet.Of(one), firstLoad);
            var b = LoadBits.Of(other, firstLoad);
            Assert.Equal(one.Union(other).Order(), (a | b).ToRanges(firstLoad).Indices());
            Assert.Equal(one.Intersect(other).Order(), (a & b).ToRanges(firstLoad).Indices());
            Assert.Equal(one.Except(other).Order(), (a - b).ToRanges(firstLoad).Indices());
            Assert.Equal(one.Order(), Enumerable.Range(0, 1600).Where(load => a.Contains(load, firstLoad)));
            Assert.Equal(one.Intersect(other).Any(), a.Overlaps(b));
            Assert.Equal(one.Length == 0, a.IsEmpty);
        }
    }

    [Theory]
    [MemberData(nameof(Seeds), 12)]
    public void Episodes_in_bits_and_in_ranges_interrupt_alike(int seed)
    {
        var features = seed % 2 == 0 ? Features.All : (Features)new Random(seed).Next((int)Features.All);
        var table = new FailureTable(new CompiledStudy(RandomNetworks.Make(seed, features, rate: 60)));
        Assert.Equal(Interruptions<LoadRanges>(table), Interruptions<LoadBits>(table));
    }

    [Theory]
    [MemberData(nameof(Seeds), 4)]
    public void Setting_dead_ends_aside_changes_no_interruption(int round)
    {
        var compared = 0;
        foreach (var seed in Enumerable.Range(15 * round, 15))
        {
            var features = (Features)new Random(seed).Next(64) & ~Features.Generators;
            var study =
                seed % 5 == 0
                    ? Studies.Parse(SyntheticNetwork.Yaml(2, 5 + seed % 11, rateScale: 3000).Replace("format: 1", ""))
                    : RandomNetworks.Make(seed, features, rate: 100);
            var table = new FailureTable(new CompiledStudy(study));
            var setAside = Interruptions<LoadBits>(table);
            compared += table.Areas.Count(area => area.IgnoresDeadEnds);
            foreach (ref var area in table.Areas.AsSpan())
                area = area with { IgnoresDeadEnds = false };
            Assert.Equal(Interruptions<LoadBits>(table), setAside);
        }

        Assert.True(compared >= 5, $"Only {compared} areas set their dead ends aside.");
    }

    [Fact]
    public void An_island_of_one_block_carries_the_loads_that_the_general_rule_gives_it()
    {
        var random = new Random(1);
        var partly = 0;
        for (var seed = 0; seed < 200; seed++)
        {
            var study = RandomNetworks.Make(seed, Features.Hourly | Features.Generators, 1);
            var table = new FailureTable(
                new CompiledStudy(study with { Settings = study.Settings with { ShedIslandLoads = seed % 3 > 0 } })
            );
            var power = new HourlyPower(table.Compiled.Grid);
            var islands = table.Origins.SelectMany(row => row.Effect.Response.WithHourlyIslands?.HourlyIslands ?? []);
            foreach (var network in islands.Select(step => step.Island.Hourly).Where(each => each.IsOneBlock))
            {
                RangeSet Some(double share) =>
                    RangeSet.Of(network.Loads.Select(each => each.Load).Where(_ => random.NextDouble() < share));
                var (waiting, absent) = (Some(0.6), Some(0.15));
                var present = Some(1) - absent;
                var supplyKw = network.Generators.ToDictionary(each => each.Generator, _ => 300 * random.NextDouble());
                power.MoveTo(24 * random.NextDouble(), level: 1.1);
                var general = new IslandLoading(network, unit => supplyKw[unit], power.DemandKw, waiting, absent);
                var (served, kw) = new OneBlockLoading(power).Load(
                    network,
                    [.. supplyKw.Values],
                    new LoadRanges(present - waiting),
                    new LoadRanges(present & waiting),
                    firstLoad: 0
                );
                Assert.Equal(general.Served.Indices(), served.ToRanges(0).Indices());
                Expect.Close(general.DemandByBlock().Single(), kw);
                partly += general.Served.IsEmpty || general.Served.Equals(present) ? 0 : 1;
            }
        }

        Assert.True(partly > 100, $"Only {partly} islands carried a part of their loads.");
    }

    // Of half a year, with all failures of an area in one episode.
    private static List<(double, int, double, int)> Interruptions<TSet>(FailureTable table)
        where TSet : struct, ILoadSet<TSet>
    {
        var log = new Log();
        var episodes = new IEpisode[table.Areas.Length];
        for (var area = 0; area < episodes.Length; area++)
        {
            episodes[area] = new Episode<TSet>(table, new StateCache(table), log, isTypical: false);
            episodes[area].Restart(area);
        }

        foreach (var failure in FailureSource.OfParts(table).Single().Until(Study.HoursPerYear / 2, seed: 1))
            episodes[table.Rows[failure.Row].Area].Add(failure);
        foreach (var episode in episodes)
            episode.Advance(double.PositiveInfinity);
        Assert.NotEmpty(log.Entries);
        return [.. log.Entries.Order()];
    }

    private sealed class Log : IInterruptionSink
    {
        public List<(double Start, int Load, double Hours, int Operations)> Entries { get; } = [];

        public void Interruption(double start, RangeSet loads, double hours, int operations, double _, IndexSet __) =>
            Entries.AddRange(hours > 0 ? loads.Indices().Select(load => (start, load, hours, operations)) : []);

        public void Planned(double start, RangeSet loads, double hours, double level) =>
            Interruption(start, loads, hours, operations: -1, level, default);
    }
}
