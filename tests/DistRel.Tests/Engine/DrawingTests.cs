using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Numerics;
using DistRel.Engine.Simulation.Drawing;
using DistRel.Engine.Simulation.Failures;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

/// <summary>When failures come, and how long their repairs take.</summary>
public class DrawingTests
{
    private const string TwoLines = """
        weather: {normal: 1h, adverse: 1h}
        sources: [{id: S, node: A}]
        components:
          - {id: L1, kind: line, from: A, to: B, failure_rate: 1, adverse_rate: 100, repair: {distribution: fixed, mean: 5h}}
          - {id: L2, kind: line, from: B, to: C, failure_rate: 3, adverse_rate: 20, repair: {distribution: fixed, mean: 5h}}
        loads: [{id: P, node: C, customers: 1, average_kw: 1}]
        """;

    // From many spells between two failures to many failures in one spell.
    [Theory]
    [InlineData(10, 1)]
    [InlineData(700, 20)]
    [InlineData(90_000, 9000)]
    public void Each_element_fails_at_the_rate_of_the_spell_and_its_repair_waits_for_calm(double normal, double adverse)
    {
        const double Hours = 2000 * Study.HoursPerYear;
        var weather = new Weather(normal, adverse, RepairInAdverse: false);
        var table = new FailureTable(new CompiledStudy(Studies.Parse(TwoLines) with { Weather = weather }));
        var timeline = new WeatherTimeline(weather);
        var failures = new WeatherSource(table, [0, 1], timeline, stream: 0).Until(Hours, seed: 3);
        var counts = new Dictionary<(string Id, bool IsAdverse), int>();
        double[] hoursIn = [0, 0];
        var next = 0;
        for (var (spell, start) = (0, 0.0); start < Hours; start = timeline.End(spell++))
        {
            var isAdverse = timeline.IsAdverse(spell);
            hoursIn[isAdverse ? 1 : 0] += Math.Min(Hours, timeline.End(spell)) - start;
            for (; next < failures.Count && failures[next].Time < timeline.End(spell); next++)
            {
                var failure = failures[next];
                var key = (table.Compiled.Grid.Element(table.Origins[failure.Row].Mode.Element).Id, isAdverse);
                counts[key] = counts.GetValueOrDefault(key) + 1;
                Expect.Close(5, CalmHours(timeline, spell, failure.Time, failure.Time + failure.Repair), 1e-6);
            }
        }

        Assert.Equal(failures.OrderBy(failure => failure.Time), failures);
        (string, bool, int)[] rates = [("L1", false, 1), ("L1", true, 100), ("L2", false, 3), ("L2", true, 20)];
        foreach (var (element, isAdverse, rate) in rates)
        {
            var expected = rate * hoursIn[isAdverse ? 1 : 0] / Study.HoursPerYear;
            Expect.Close(expected, counts[(element, isAdverse)], 4 / Math.Sqrt(expected));
        }
    }

    [Theory]
    [InlineData(1000, 1000, 128)]
    [InlineData(1000, 30, 50)]
    [InlineData(0, 300, 7)]
    [InlineData(5, 5, 1)]
    public void Two_streams_merge_into_the_order_of_their_times(int first, int second, int mostAtOnce)
    {
        var random = new Random(first + second);
        // Whole numbers, so that some times are equal.
        Failure[] Stream(int count, int row) =>
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(i => new Failure
                    {
                        Time = random.Next(3000),
                        Row = row,
                        Seed = (ulong)i,
                    })
                    .OrderBy(failure => failure.Time),
            ];
        var (one, other) = (Stream(first, 0), Stream(second, 1));
        var merged = new MergedSource(null, new Listed(one, mostAtOnce), new Listed(other, mostAtOnce));
        Assert.Equal(one.Concat(other).OrderBy(failure => failure.Time), merged.Until(3000, seed: 0));
    }

    [Fact]
    public void Times_that_are_drawn_together_are_those_drawn_one_by_one()
    {
        TimeDistribution[] times =
        [
            TimeDistribution.Fixed(3),
            TimeDistribution.Exponential(4),
            .. new[] { DistributionKind.Weibull, DistributionKind.Gamma, DistributionKind.Lognormal }.Select(kind =>
                TimeDistribution.FromMoments(kind, 5, 7)
            ),
        ];
        var together = new TimesTogether(most: 24);
        for (var count = 1; count <= 24; count++)
        {
            var (one, other) = (new RandomStream((ulong)count), new RandomStream((ulong)count));
            var expected = new double[count];
            for (var place = 0; place < count; place++)
            {
                var time = times[(place + count) % times.Length];
                expected[place] = one.Draw(time);
                other = together.Begin(place, other, time);
            }

            together.Finish(count);
            Assert.Equal(expected, Enumerable.Range(0, count).Select(place => together[place]));
        }
    }

    // They are drawn in other stretches and rounds, according to how many there are.
    [Theory]
    [InlineData(3)]
    [InlineData(300)]
    public void An_ageing_element_has_the_same_failures_alone_and_among_others(int others)
    {
        List<(double, double)> OfFirst(int lines)
        {
            var study = Studies.Parse(TwoLines) with { Weather = null };
            var ageing = study.Components[0] with
            {
                Failure = new FailureData
                {
                    TimeToFailure = TimeDistribution.FromMoments(DistributionKind.Weibull, 900, 90_000),
                    Repair = TimeDistribution.Exponential(5),
                },
            };
            var more = Enumerable.Range(1, lines - 1).Select(i => ageing with { Id = $"X{i}", To = $"X{i}" });
            var last = study.Components[1] with { Failure = FailureData.None };
            var table = new FailureTable(new CompiledStudy(study with { Components = [ageing, last, .. more] }));
            return
            [
                .. new RenewalSource(table, table.Parts.Single().Modes, weather: null)
                    .Until(100 * Study.HoursPerYear, seed: 5)
                    .Where(failure => table.Compiled.Grid.Element(table.Origins[failure.Row].Mode.Element).Id == "L1")
                    .Select(failure => (failure.Time, failure.Repair)),
            ];
        }

        var alone = OfFirst(1);
        Assert.Equal(100 * Study.HoursPerYear / 905, alone.Count, tolerance: 45.0);
        Assert.Equal(alone, OfFirst(1 + others));
    }

    private static double CalmHours(WeatherTimeline timeline, int spell, double from, double to)
    {
        var hours = 0.0;
        for (; from < to; from = timeline.End(spell++))
            hours += timeline.IsAdverse(spell) ? 0 : Math.Min(to, timeline.End(spell)) - from;
        return hours;
    }

    private sealed class Listed(Failure[] failures, int mostAtOnce) : FailureSource(null)
    {
        private int _next;

        public override void Restart(ulong seed, double start, double horizon) => _next = 0;

        public override int Fill(Span<Failure> block)
        {
            var count = 1 + _next % mostAtOnce;
            foreach (ref var failure in block[..count])
                failure = _next < failures.Length ? failures[_next++] : new Failure { Time = double.PositiveInfinity };
            return count;
        }
    }
}
