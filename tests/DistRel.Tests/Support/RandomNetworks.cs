using DistRel.Engine.Model;

namespace DistRel.Tests.Support;

[Flags]
internal enum Features
{
    None = 0,
    Loops = 1,
    Chances = 2,
    Temporary = 4,
    Generators = 8,
    Maintenance = 16,
    Ageing = 32,
    Capacities = 64,
    Weather = 128,
    Levels = 256,
    Standby = 512,
    Hourly = 1024,
    All = 2047,
}

/// <summary>Small networks with every kind of device, several sources and ties, the same for the same seed.</summary>
internal sealed class RandomNetworks(int seed, Features features, double rate)
{
    private readonly Random _random = new(seed);

    /// <param name="rate">About how often a year each component fails.</param>
    public static Study Make(int seed, Features features, double rate) =>
        new RandomNetworks(seed, features, rate).Make();

    /// <summary>The same network with a power flow, whose limits often bind unless it is strong.</summary>
    public static Study Electrified(Study study, int seed, bool isStrong = false)
    {
        var random = new Random(seed);
        var ohms = isStrong ? 0.001 : 4;
        Electrical Data() =>
            new()
            {
                ROhm = ohms * random.NextDouble(),
                XOhm = ohms * random.NextDouble(),
                RatingAmps = isStrong ? 5000 : 20 + 60 * random.NextDouble(),
            };
        return study with
        {
            Settings = study.Settings with { UsesPowerFlow = true, MinVoltagePu = 0.95 },
            Sources = [.. study.Sources.Select(source => source with { VoltageKv = 11 })],
            Components = [.. study.Components.Select(each => each with { Electrical = Data() })],
            Loads = [.. study.Loads.Select(load => load with { AverageKvar = 0.4 * load.AverageKw })],
        };
    }

    private bool Has(Features feature) => features.HasFlag(feature);

    private bool Chance(double probability) => _random.NextDouble() < probability;

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private Study Make()
    {
        var sources = _random.Next(1, 3);
        var nodes = _random.Next(6, 13);
        var components = new List<Component>();
        for (var node = sources; node < nodes; node++)
        {
            var parent = node < 2 * sources + 1 ? node % sources : _random.Next(Math.Max(0, node - 4), node);
            components.Add(
                Line($"L{node}", parent, node, parent < sources && Chance(0.85)) with
                {
                    OneWay = Chance(0.08),
                }
            );
            if (Chance(0.12))
                components.Add(
                    new Component
                    {
                        Id = $"B{node}",
                        Kind = ComponentKind.Bus,
                        From = $"N{node}",
                        To = $"N{node}",
                        Failure = Failure(),
                    }
                );
        }

        (int, int) Ends() =>
            _random.Next(nodes) is var from ? (from, (from + _random.Next(1, nodes)) % nodes) : default;
        for (var i = _random.Next(4); i > 0; i--)
        {
            var (from, to) = Ends();
            var tie = Device($"T{i}", ComponentKind.Switch, isOpen: true) with
            {
                From = $"N{from}",
                To = $"N{to}",
                OneWay = Chance(0.1),
            };
            components.Add(Has(Features.Capacities) ? tie with { CapacityKw = Pick(150, 300, 600) } : tie);
        }

        for (var i = Has(Features.Loops) ? _random.Next(1, 4) : 0; i > 0; i--)
        {
            var (from, to) = Ends();
            components.Add(Line($"C{i}", from, to, isHead: Chance(0.5)));
        }

        var study = new Study
        {
            Name = $"random {seed}",
            Settings = new Settings
            {
                Switching = TimeDistribution.Fixed(Pick(0.5, 1, 2)),
                ShedIslandLoads = Has(Features.Capacities),
            },
            Weather = Has(Features.Weather) ? new Weather(200, 4, Chance(0.5)) : null,
            LoadLevels = Has(Features.Levels)
                ? [new LoadLevel(0.6, 0.5), new LoadLevel(1.1, 0.3), new LoadLevel(1.8, 0.2)]
                : [new LoadLevel(1, 1)],
            Sources =
            [
                .. Enumerable
                    .Range(0, sources)
                    .Select(i => new Source
                    {
                        Id = $"G{i}",
                        Node = $"N{i}",
                        Failure = Chance(0.4) ? Failure() with { TemporaryRate = 0 } : FailureData.None,
                    }),
            ],
            Components = components,
            Loads =
            [
                .. Enumerable
                    .Range(0, nodes + 2)
                    .Select(i => Load($"P{i}", i < nodes ? i : _random.Next(nodes)))
                    .Where((_, i) => i >= nodes || Chance(0.8)),
            ],
            Generators =
            [
                .. Enumerable
                    .Range(0, Has(Features.Generators) ? _random.Next(1, 4) : 0)
                    .Select(i => Generator($"DG{i}", _random.Next(sources, nodes))),
            ],
            Sectors =
            [
                new Sector("homes", [0.01, 1, 4], [0.1, 1, 9], Interpolation.Linear, 0),
                new Sector("works", [0.02, 1.5, 8], [3, 20, 60], Interpolation.Step, 90),
            ],
        };
        study = Has(Features.Standby) ? WithStandby(study, $"N{_random.Next(sources, nodes)}") : study;
        return Has(Features.Hourly) ? WithHourlyUnits(study, () => $"N{_random.Next(sources, nodes)}") : study;
    }

    // A generator on a line of its own, behind a transfer switch.
    private Study WithStandby(Study study, string node)
    {
        var line = new Component
        {
            Id = "GL",
            Kind = ComponentKind.Line,
            From = "yard",
            To = "gate",
            Failure = Failure(),
        };
        var tie = Device("ATS", ComponentKind.Switch, isOpen: true) with { From = "gate", To = node };
        tie = Has(Features.Capacities) ? tie with { CapacityKw = Pick(205, 605) } : tie;
        return study with
        {
            Components = [.. study.Components, line, tie],
            Generators = [.. study.Generators, Generator("standby", 0) with { Node = "yard" }],
            Settings = study.Settings with { ShedIslandLoads = Chance(0.5) },
        };
    }

    private Study WithHourlyUnits(Study study, Func<string> anyNode)
    {
        var hours = Enumerable.Range(0, 24).ToArray();
        var solar = Generator("PV", 0) with { Node = anyNode(), Profile = "sun" };
        var battery = Generator("battery", 0) with
        {
            Node = Chance(0.5) ? solar.Node : anyNode(),
            EnergyKwh = Pick(200, 1500),
            Efficiency = 0.9,
        };
        return study with
        {
            Profiles =
            [
                new Profile("sun", [.. hours.Select(hour => Math.Max(0, 1 - Math.Abs(hour - 12) / 7.0))]),
                new Profile("day", [.. hours.Select(hour => 20.0 + hour % 13)]),
            ],
            Generators = [.. study.Generators, solar, battery],
            Loads = [.. study.Loads.Select(load => Chance(0.4) ? load with { Profile = "day" } : load)],
        };
    }

    private Load Load(string id, int node) =>
        new()
        {
            Id = id,
            Node = $"N{node}",
            Customers = _random.Next(1, 200),
            AverageKw = 10 * _random.Next(1, 20),
            Feeder = Pick("east", "east", "west", null),
            Sector = Has(Features.Temporary) ? Pick("homes", "works", null) : null,
            Priority = _random.Next(1, 4),
        };

    private Generator Generator(string id, int node) =>
        new()
        {
            Id = id,
            Node = $"N{node}",
            CapacityKw = Pick(105, 305, 905),
            Start = TimeDistribution.Fixed(Pick(0, 0.01, 0.25, 1.5)),
            StartProbability = Has(Features.Chances) ? Pick(1, 0.7) : 1,
            Failure = Failure() with { TemporaryRate = 0, MaintenanceRate = 0 },
        };

    private Component Line(string id, int from, int to, bool isHead) =>
        new()
        {
            Id = id,
            Kind = ComponentKind.Line,
            From = $"N{from}",
            To = $"N{to}",
            Failure = Failure(),
            FromDevice =
                isHead ? Device($"{id}.from", ComponentKind.Breaker)
                : Chance(0.75) ? AnyDevice($"{id}.from")
                : null,
            ToDevice = Chance(Has(Features.Loops) ? 0.6 : 0.2) ? AnyDevice($"{id}.to") : null,
        };

    private Component AnyDevice(string id) =>
        Device(
            id,
            Pick(
                ComponentKind.Switch,
                ComponentKind.Switch,
                ComponentKind.Fuse,
                ComponentKind.Recloser,
                ComponentKind.Breaker
            )
        );

    private Component Device(string id, ComponentKind kind, bool isOpen = false) =>
        new()
        {
            Id = id,
            Kind = kind,
            From = "",
            To = "",
            Failure = Chance(0.15) ? Failure() : FailureData.None,
            Device = new Device
            {
                NormallyOpen = isOpen,
                OperatingTime = Chance(0.35) ? TimeDistribution.Fixed(Pick(0, 0.02, 0.25, 3)) : null,
                SuccessProbability = Has(Features.Chances) && Chance(0.5) ? Pick(0.4, 0.8) : 1,
                Reclose =
                    Has(Features.Temporary) && kind is ComponentKind.Breaker or ComponentKind.Recloser && Chance(0.8)
                        ? [new Shot(TimeDistribution.Fixed(0.001), 0.6), new Shot(TimeDistribution.Fixed(0.005), 0.25)]
                        : [],
                FuseSaving = Chance(0.7),
            },
        };

    private FailureData Failure()
    {
        double Rate(double probability) => Chance(probability) ? rate * (0.3 + _random.NextDouble()) : 0;
        var data = new FailureData
        {
            ActiveRate = Rate(0.75),
            PassiveRate = Rate(0.35),
            TemporaryRate = Has(Features.Temporary) ? Rate(0.6) : 0,
            AdverseRate = Has(Features.Weather) && Chance(0.7) ? 20 * rate : null,
            Repair = Pick(
                TimeDistribution.Exponential(Pick(1.5, 4, 10)),
                TimeDistribution.Exponential(6),
                TimeDistribution.Fixed(5),
                TimeDistribution.FromMoments(DistributionKind.Gamma, 8, 16)
            ),
            Switching = Chance(0.15) ? TimeDistribution.Fixed(Pick(0.3, 4.5)) : null,
            MaintenanceRate = Has(Features.Maintenance) ? Rate(0.4) : 0,
            Maintenance = TimeDistribution.Fixed(7),
        };
        if (!Has(Features.Ageing) || Chance(0.5))
            return data;
        var life = Study.HoursPerYear / rate;
        var kind = Pick(DistributionKind.Weibull, DistributionKind.Gamma, DistributionKind.Lognormal);
        return data with
        {
            ActiveRate = 0,
            PassiveRate = 0,
            AdverseRate = null,
            FailsPassively = Chance(0.5),
            TimeToFailure = TimeDistribution.FromMoments(kind, life, life * life / 5),
        };
    }
}
