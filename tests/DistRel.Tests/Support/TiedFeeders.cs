using DistRel.Engine.Model;

namespace DistRel.Tests.Support;

[Flags]
internal enum Limited
{
    Capacities = 1,
    PowerFlow = 2,
    Priorities = 4,
    Capacitors = 8,
    Phases = 16,
    RemoteControl = 32,
    Generators = 64,
}

/// <summary>
/// Small radial feeders with ties between them, loaded so that limits often bind. Every device is a component of its
/// own, so that a plain search can follow them. The same for the same seed.
/// </summary>
internal sealed class TiedFeeders(int seed, Limited limits)
{
    private static readonly FailureData Failure = new() { ActiveRate = 0.1, Repair = TimeDistribution.Fixed(5) };

    private readonly Random _random = new(seed);
    private readonly List<Component> _components = [];
    private readonly List<Load> _loads = [];

    public static Study Make(int seed, Limited limits) => new TiedFeeders(seed, limits).Make();

    private bool Has(Limited limit) => limits.HasFlag(limit);

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private Study Make()
    {
        var feeders = Enumerable.Range(0, _random.Next(2, 4)).Select(Feeder).ToArray();
        for (var tie = _random.Next(2, 5); tie > 0; tie--)
        {
            var from = Pick(Pick(feeders));
            var to = Pick(Pick(feeders));
            if (from != to)
                _components.Add(Tie($"T{tie}", from, to));
        }

        string[] nodes = [.. feeders.SelectMany(feeder => feeder)];
        var head = new Component
        {
            Id = "HEAD",
            Kind = ComponentKind.Transformer,
            From = "S",
            To = "BUS",
            Electrical = new Electrical
            {
                ToKv = 11,
                XOhm = Pick(0, 0.5),
                Tap = Pick(1, 1.02),
            },
        };
        return new Study
        {
            Name = $"tied feeders {seed}",
            Settings = new Settings
            {
                CutSetOrder = 1,
                UsesPowerFlow = Has(Limited.PowerFlow),
                MinVoltagePu = Pick(0.95, 0.965, 0.98),
            },
            Sources =
            [
                new Source
                {
                    Id = "GRID",
                    Node = "S",
                    VoltageKv = 33,
                },
            ],
            Components = [head, .. _components],
            Loads = _loads,
            Capacitors = Some(Limited.Capacitors, id => new Capacitor
            {
                Id = id,
                Node = Pick(nodes),
                Kvar = Pick(200, 600),
            }),
            Generators = Some(Limited.Generators, id => new Generator
            {
                Id = id,
                Node = Pick(nodes),
                CapacityKw = Pick(150, 500, 1200),
            }),
        };
    }

    private T[] Some<T>(Limited kind, Func<string, T> make) => Has(kind) ? [make($"{kind}1"), make($"{kind}2")] : [];

    private string[] Feeder(int feeder)
    {
        var nodes = new string[_random.Next(3, 7)];
        var before = _loads.Count;
        var first = _components.Count;
        for (var i = 0; i < nodes.Length; i++)
        {
            var name = $"{feeder}_{i}";
            var from = i == 0 ? "BUS" : nodes[_random.Next(Math.Max(0, i - 3), i)];
            if (i == 0 || _random.Next(4) > 0)
                _components.Add(
                    Device($"S{name}", i == 0 ? ComponentKind.Breaker : ComponentKind.Switch, from, from = $"D{name}")
                );
            _components.Add(Line($"L{name}", from, nodes[i] = $"N{name}"));
            if (i == 0 || _random.Next(6) > 0)
                _loads.Add(LoadAt(nodes[i]));
        }

        if (Has(Limited.Capacities))
            _components[first] = _components[first] with
            {
                CapacityKw = _loads.Skip(before).Sum(load => load.AverageKw) + Pick(200, 600, 1500),
            };
        return nodes;
    }

    private Component Line(string id, string from, string to) =>
        new()
        {
            Id = id,
            Kind = ComponentKind.Line,
            From = from,
            To = to,
            Failure = Failure,
            Electrical = new Electrical
            {
                ROhm = 0.2 + _random.NextDouble(),
                XOhm = 0.2 + _random.NextDouble(),
                BMicrosiemens = Has(Limited.Capacitors) ? Pick(0, 300) : 0,
                RatingAmps = Pick(70, 110, 160, 400),
            },
        };

    private Load LoadAt(string node)
    {
        var kw = _random.Next(50, 500);
        return new Load
        {
            Id = $"P{node}",
            Node = node,
            AverageKw = kw,
            AverageKvar = kw * Pick(0.2, 0.6),
            Priority = Has(Limited.Priorities) ? Pick(1, 2, int.MaxValue) : int.MaxValue,
            Phases = Has(Limited.Phases) ? Pick(Phases.A, Phases.B, Phases.ABC) : null,
        };
    }

    private Component Device(string id, ComponentKind kind, string from, string to, bool isOpen = false)
    {
        var isRemote = Has(Limited.RemoteControl) && _random.Next(2) == 0;
        return new Component
        {
            Id = id,
            Kind = kind,
            From = from,
            To = to,
            Device = new Device
            {
                NormallyOpen = isOpen,
                OperatingTime = isRemote ? TimeDistribution.Fixed(0.25) : null,
            },
        };
    }

    private Component Tie(string id, string from, string to) =>
        Device(id, ComponentKind.Switch, from, to, isOpen: true) with
        {
            CapacityKw = Has(Limited.Capacities) ? Pick(400, 900, double.PositiveInfinity) : double.PositiveInfinity,
            Phases = Has(Limited.Phases) ? Pick(Phases.A, Phases.A | Phases.B, Phases.ABC) : Phases.ABC,
        };
}
