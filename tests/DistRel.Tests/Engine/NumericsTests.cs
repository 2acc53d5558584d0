using System.Runtime.Intrinsics;
using CsCheck;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Numerics;
using DistRel.Engine.Simulation.Batches;
using DistRel.Engine.Simulation.Failures;
using DistRel.Engine.Tallies;
using DistRel.Tests.Support;
using MathNet.Numerics.Statistics;

namespace DistRel.Tests.Engine;

public class NumericsTests
{
    [Fact]
    public void The_portable_logarithm_is_accurate_and_the_same_in_every_lane() =>
        Assert.All(Gen.Double[-80, 80].Seeded(5000), power =>
        {
            var x = Math.Exp(power);
            Expect.Close(Math.Log(x), PortableMath.Log(x), 1e-15);
            Expect.Close(x, PortableMath.Exp(power), 1e-15);
            Assert.Equal(Vector512.Create(PortableMath.Log(x)), PortableMath.Log(Vector512.Create(x)));
            Assert.Equal(Vector512.Create(PortableMath.Exp(9 * power)), PortableMath.Exp(Vector512.Create(9 * power)));
        });

    [Fact]
    public void Sets_of_ranges_behave_as_sets() => Assert.All(Gen.Int[0, 40].Array[0, 30].Array[2].Seeded(2000), sets =>
        {
            var a = RangeSet.Of(sets[0]);
            var b = RangeSet.Of(sets[1]);
            Assert.Equal(sets[0].Union(sets[1]).Order(), (a | b).Indices());
            Assert.Equal(sets[0].Intersect(sets[1]).Order(), (a & b).Indices());
            Assert.Equal(sets[0].Except(sets[1]).Order(), (a - b).Indices());
            Assert.Equal(sets[0].Intersect(sets[1]).Any(), a.Overlaps(b));
            Assert.Equal(sets[0].Contains(7), a.Contains(7));
        });

    [Fact]
    public void A_plan_covers_its_years_exactly_and_a_longer_one_begins_alike() =>
        Assert.All(Gen.Select(Gen.Double[-8, 9], Gen.Int[1, 100_000], Gen.Long[1, 30_000_000]).Seeded(300), given =>
        {
            var (rate, loads, years) = given;
            BatchPlan plan = new(Math.Exp(rate), loads, 1, years);
            BatchPlan longer = new(Math.Exp(rate), loads, 1, 3 * years);
            Assert.Equal(years, Enumerable.Range(0, plan.Count).Sum(i => plan[i].Years));
            Assert.All(Enumerable.Range(0, plan.Count - 1), i => Assert.True(longer[i] == plan[i]));
            Assert.Equal(
                plan[plan.Count - 1].Years,
                Enumerable.Range(0, Batch.Replications).Sum(plan[plan.Count - 1].YearsOf)
            );
        });

    [Fact]
    public void Batches_grow_beyond_their_usual_length_only_while_they_are_a_small_part_of_the_run()
    {
        const long Usual = 10_000_000;
        BatchPlan plan = new(eventsPerYear: 4, loads: 20, 1, years: 1_000_000_000_000);
        var before = 0L;
        for (var i = 0; i < plan.Count; before += plan[i++].Years)
            Assert.InRange(plan[i].Years, 1, Math.Clamp(before / 2048, Usual, 8 * Usual));
        Assert.Equal(plan.Years, before);
        Assert.Equal(8 * Usual, plan[plan.Count - 2].Years);
    }

    [Fact]
    public void The_alias_table_picks_in_proportion()
    {
        double[] weights = [5, 0, 0.01, 2, 2.99];
        var table = new AliasTable(weights);
        var random = new RandomStream(1);
        var counts = new int[weights.Length];
        for (var i = 0; i < 1_000_000; i++)
            counts[table.Pick(random.Next())]++;
        Assert.All(weights.Zip(counts), pair =>
            Assert.Equal(pair.First * 1e5, pair.Second, 4 * Math.Sqrt(pair.First * 1e5))
        );
    }

    [Theory]
    [InlineData("Weibull", 1000, 1000)]
    [InlineData("Weibull", 30, 2000)]
    [InlineData("Gamma", 30, 100)]
    [InlineData("Gamma", 2, 9)]
    [InlineData("Lognormal", 5, 12)]
    public void Draws_have_the_mean_and_variance_given_and_residuals_follow_from_them(
        string kind,
        double mean,
        double variance
    )
    {
        var time = TimeDistribution.FromMoments(Enum.Parse<DistributionKind>(kind), mean, variance);
        var random = new RandomStream(3);
        var draws = new double[400_000];
        var residuals = new double[draws.Length];
        for (var i = 0; i < draws.Length; i++)
        {
            draws[i] = random.Draw(time);
            residuals[i] = random.DrawResidual(time);
        }
        Assert.Equal(mean, draws.Mean(), 4 * Math.Sqrt(variance / draws.Length));
        Expect.Close(variance, draws.Variance(), 0.04);
        Expect.Close((mean * mean + variance) / (2 * mean), residuals.Mean(), 0.01);
        Assert.Equal(time.Survival(mean), draws.Count(x => x > mean) / 4e5, 0.004);
        Assert.Equal(time.ResidualSurvival(mean / 2), residuals.Count(x => x > mean / 2) / 4e5, 0.004);
    }

    [Theory]
    [InlineData(0, 0.125)]
    [InlineData(1, 1)]
    [InlineData(1.01, 1.5)]
    [InlineData(5, 6)]
    [InlineData(1024, 1024)]
    [InlineData(1e9, double.PositiveInfinity)]
    public void A_duration_falls_in_the_bin_that_it_does_not_exceed(double hours, double upper) =>
        Assert.Equal(upper, DurationBins.UpperHours(DurationBins.Of(hours)));
}
