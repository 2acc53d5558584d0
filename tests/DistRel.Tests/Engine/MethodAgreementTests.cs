using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

/// <summary>The simulation against the analytic method, on random networks at ordinary rates.</summary>
public class MethodAgreementTests
{
    // What the analytic method leaves out at these rates: overlaps that involve switching, and time spent under repair.
    private const double LeftOut = 0.004;

    public static TheoryData<int, int> Networks()
    {
        Features[] mixes =
        [
            Features.Chances,
            Features.Loops | Features.Chances,
            Features.Temporary | Features.Chances,
            Features.Generators | Features.Chances,
            Features.Ageing | Features.Maintenance,
            Features.Capacities | Features.Levels | Features.Generators,
            (Features)511 & ~Features.Weather,
            Features.Weather | Features.Temporary | Features.Loops,
        ];
        var networks = new TheoryData<int, int>();
        for (var seed = 0; seed < 40; seed++)
            networks.Add(seed, (int)mixes[seed % mixes.Length]);
        return networks;
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void Every_index_agrees(int seed, int features)
    {
        var study = RandomNetworks.Make(seed, (Features)features, rate: 0.1);
        var analytic = study.Analyze();
        var simulated = study.Simulate(study.Weather is null ? 200_000 : 60_000, seed);
        var pairs = analytic
            .Loads.Zip(simulated.Loads, (a, s) => (a.Load.Id, a.Indices, Simulated: s.Indices))
            .Concat(
                analytic
                    .Feeders.Concat(analytic.Sectors)
                    .Append(analytic.System)
                    .Zip(simulated.Feeders.Concat(simulated.Sectors).Append(simulated.System), (a, s) =>
                        (Id: a.Name, a.Indices, Simulated: s.Indices)
                    )
            );
        var compared = 0;
        foreach (var (name, expected, actual) in pairs)
        {
            // An index that only overlaps give rise to is too rare to compare.
            foreach (
                var (index, estimate) in expected.Where(index =>
                    index.Value.Mean > 0 && actual[index.Key].RelativeHalfWidth is > 0 and < 0.09
                )
            )
            {
                Expect.Near(estimate.Mean, actual[index], LeftOut * (study.Weather is null ? 1 : 4), $"{name} {index}");
                compared++;
            }
        }

        Assert.True(compared >= 20, $"Only {compared} indices could be compared.");
        foreach (var cause in analytic.Causes)
            Assert.Equal(
                cause.Saidi,
                simulated.Causes.Where(c => c.Name == cause.Name).Sum(c => c.Saidi),
                0.02 * analytic.At("system/saidi").Mean
            );
        foreach (var bin in analytic.System.OutageDurations)
            Assert.Equal(
                bin.Probability,
                simulated.System.OutageDurations.SingleOrDefault(b => b.To == bin.To).Probability,
                0.015
            );
    }
}
