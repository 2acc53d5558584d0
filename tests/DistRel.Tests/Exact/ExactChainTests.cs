using DistRel.Engine.Analysis;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Tests.Support;

namespace DistRel.Tests.Exact;

/// <summary>
/// Both methods against a Markov chain that shares no code with them, on networks of about ten failing elements.
/// </summary>
public class ExactChainTests
{
    public static TheoryData<int> Networks => Seeds.First(12);

    [Theory]
    [MemberData(nameof(Networks))]
    public void The_simulation_agrees_within_its_errors(int seed)
    {
        var study = Network(seed, rate: 12);
        var result = study.Simulate(3000, seed);
        var exact = new ExactChain(study).Loads();
        foreach (var (id, (frequency, hours, kwh)) in exact)
        {
            foreach (var (index, value) in new[] { ("frequency", frequency), ("unavailability", hours), ("eens", kwh) })
            {
                var found = result.At($"loads/{id}/{index}");
                Assert.True(
                    Math.Abs(found.Mean - value) <= 4.5 * found.StdError,
                    $"{id} {index}: {found.Mean} ± {found.StdError}, exact {value}"
                );
            }
        }

        Expect.Near(exact.Values.Sum(load => load.Kwh), result.At("system/eens"), what: "EENS");
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void The_analytic_methods_are_within_five_percent_or_warn(int seed)
    {
        var study = Network(seed, rate: seed % 3 == 0 ? 4 : 0.5);
        var exact = new ExactChain(study).Loads().Values;
        (string Index, double Value)[] truths =
        [
            ("saifi", exact.Average(load => load.Frequency)),
            ("saidi", exact.Average(load => load.Hours)),
            ("eens", exact.Sum(load => load.Kwh)),
        ];
        var withOverlaps = OverlapAnalysis.Analyze(new CompiledStudy(study));
        Assert.True(
            study.Weather is not null || !withOverlaps.MethodWarnings().Any(),
            "Without storms, overlaps must be followed."
        );
        foreach (var result in new[] { study.Analyze(), withOverlaps }.Where(result => !result.MethodWarnings().Any()))
        {
            foreach (var (index, value) in truths)
                Expect.Close(
                    value,
                    result.At($"system/{index}").Mean,
                    0.05,
                    $"{index}, with overlaps: {result.WithOverlaps}"
                );
        }
    }

    private static Study Network(int seed, double rate)
    {
        var random = new Random(seed);
        var hasWeather = seed % 2 == 1;
        var components = new List<Component>();
        FailureData Failure(bool isActive)
        {
            var own = rate * (0.5 + random.NextDouble());
            return new FailureData
            {
                ActiveRate = isActive ? own : 0,
                PassiveRate = isActive ? 0 : own,
                AdverseRate = hasWeather && random.Next(4) > 0 ? 30 * own : null,
                Repair = TimeDistribution.Exponential(random.Next(4, 30)),
            };
        }

        void AddDevice(string id, string from, string to, bool isOpen = false) =>
            components.Add(
                new Component
                {
                    Id = id,
                    Kind = ComponentKind.Breaker,
                    From = from,
                    To = to,
                    Device = new Device { NormallyOpen = isOpen },
                }
            );

        void AddLine(string id, string from, string to)
        {
            var start = random.Next(5) > 0 ? $"{id} start" : from;
            var end = random.Next(3) > 0 ? $"{id} end" : to;
            components.Add(
                new Component
                {
                    Id = id,
                    Kind = ComponentKind.Line,
                    From = start,
                    To = end,
                    Failure = Failure(random.Next(3) > 0),
                }
            );
            foreach (var (inner, outer) in new[] { (start, from), (end, to) }.Where(pair => pair.Item1 != pair.Item2))
                AddDevice($"{inner} breaker", outer, inner);
        }

        const int Nodes = 7;
        string Any(int first = 0) => $"N{random.Next(first, Nodes)}";
        (string, string) Pair() =>
            random.Next(Nodes) is var a ? ($"N{a}", $"N{(a + random.Next(1, Nodes)) % Nodes}") : default;
        for (var node = 2; node < Nodes; node++)
            AddLine($"L{node}", $"N{(node < 4 ? node - 2 : random.Next(2, node))}", $"N{node}");
        for (var i = random.Next(2); i > 0 && Pair() is var (from, to); i--)
            AddLine($"C{i}", from, to);
        for (var i = random.Next(1, 3); i > 0 && Pair() is var (from, to); i--)
            AddDevice($"T{i}", from, to, isOpen: true);

        var count = seed % 4 == 0 ? 2 : 1;
        var generators = new List<Generator>();
        for (var i = 0; i < count; i++)
        {
            var isStandby = random.Next(2) == 0;
            if (isStandby)
                AddDevice($"ATS{i}", $"standby {i}", Any(2), isOpen: true);
            var kw = count > 1 ? 10_000 : random.Next(120, 500) + 0.5;
            generators.Add(
                new Generator
                {
                    Id = $"DG{i}",
                    Node = isStandby ? $"standby {i}" : Any(2),
                    CapacityKw = kw,
                    Failure = Failure(false),
                }
            );
        }

        var priorities = Enumerable.Range(1, Nodes).OrderBy(_ => random.Next()).ToArray();
        return new Study
        {
            Name = $"chain {seed}",
            Settings = new Settings { Switching = TimeDistribution.Fixed(0) },
            Weather = hasWeather ? new Weather(300, 10, RepairInAdverse: seed % 4 == 1) : null,
            LoadLevels = seed % 3 == 1 ? [new LoadLevel(0.7, 0.7), new LoadLevel(1.7, 0.3)] : [new LoadLevel(1, 1)],
            Sources =
            [
                .. Enumerable
                    .Range(0, 2)
                    .Select(i => new Source
                    {
                        Id = $"S{i}",
                        Node = $"N{i}",
                        Failure = Failure(false),
                    }),
            ],
            Components = components,
            Generators = generators,
            Loads =
            [
                .. Enumerable
                    .Range(2, Nodes - 2)
                    .Select(i => new Load
                    {
                        Id = $"P{i}",
                        Node = $"N{i}",
                        AverageKw = 10 * random.Next(5, 15),
                        Priority = priorities[i],
                    }),
            ],
        };
    }
}
