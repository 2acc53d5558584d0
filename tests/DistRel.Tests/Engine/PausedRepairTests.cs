using DistRel.Engine.Model;
using DistRel.Tests.Support;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace DistRel.Tests.Engine;

/// <summary>The analytic method's repairs that pause in storms, against repairs that are followed spell by spell.</summary>
public class PausedRepairTests
{
    private const string OneLine = """
        weather: {normal: 1h, adverse: 1h}
        sources: [{id: S, node: A}]
        components: [{id: L, kind: line, from: A, to: B, failure_rate: 0.1, adverse_rate: 4, repair: 1h}]
        loads:
          - {id: step, node: B, average_kw: 1}
          - {id: linear, node: B, average_kw: 1}
          - {id: loglog, node: B, average_kw: 1}
        """;

    private static readonly Sector[] Sectors =
    [
        new("step", [1.5, 5, 8], [3, 20, 60], Interpolation.Step, 190),
        new("linear", [1, 6, 12], [1, 2, 40], Interpolation.Linear, 0),
        new("loglog", [1, 4, 8], [1, 9, 12], Interpolation.LogLog, 0),
    ];

    // A shape of 0 stands for a fixed repair, and any other for a gamma distribution.
    [Theory]
    [InlineData(200, 4, 5, 0)]
    [InlineData(200, 4, 5, 1)]
    [InlineData(720, 48, 2, 4)]
    [InlineData(3, 1, 6, 30)]
    [InlineData(0.04, 0.01, 6, 0)]
    public void Costs_and_durations_are_those_of_the_spells(double normal, double adverse, double mean, double shape)
    {
        var study = Studies.Parse(OneLine);
        var line = study.Components.Single();
        var repair =
            shape == 0
                ? TimeDistribution.Fixed(mean)
                : TimeDistribution.FromParameters(DistributionKind.Gamma, shape, mean / shape);
        var result = (
            study with
            {
                Weather = new Weather(normal, adverse, RepairInAdverse: false),
                Sectors = Sectors,
                Components = [line with { Failure = line.Failure with { Repair = repair } }],
                Loads = [.. study.Loads.Select(load => load with { Sector = load.Id })],
            }
        ).Analyze();

        var random = new Random(1);
        double Spell(double hours) => Exponential.Sample(random, 1 / hours);
        double Elapsed()
        {
            var work = shape == 0 ? mean : Gamma.Sample(random, shape, shape / mean);
            var startsInStorm = random.NextDouble() < 4 * adverse / (4 * adverse + 0.1 * normal);
            var hours = work + (startsInStorm ? Spell(adverse) : 0);
            for (var done = Spell(normal); done < work; done += Spell(normal))
                hours += Spell(adverse);
            return hours;
        }

        double[] times = [.. Enumerable.Range(0, normal < 1 ? 20_000 : 200_000).Select(_ => Elapsed())];
        foreach (var sector in Sectors)
        {
            var (cost, deviation) = times.Select(sector.CostPerKw).MeanStandardDeviation();
            var load = result.Load(sector.Name).Indices;
            Assert.Equal(cost, load["ecost"].Mean / load["frequency"].Mean, 4 * deviation / Math.Sqrt(times.Length));
        }

        foreach (var bin in result.System.OutageDurations)
        {
            var share = times.Count(hours => hours > bin.From && hours <= bin.To) / (double)times.Length;
            Assert.Equal(share, bin.Probability, 2 / Math.Sqrt(times.Length));
        }
    }
}
