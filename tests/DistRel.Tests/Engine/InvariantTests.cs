using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

/// <summary>
/// Changes that must make no difference, on random networks that mix all the features. No second set of rules is
/// needed.
/// </summary>
public class InvariantTests
{
    private const int Years = 500;

    private static readonly string[] Compared =
    [
        "saifi",
        "saidi",
        "eens",
        "maifi",
        "maifi_e",
        "ecost",
        "planned_saifi",
        "planned_saidi",
    ];

    public static TheoryData<int> Networks => Seeds.First(2);

    [Theory]
    [MemberData(nameof(Networks))]
    public void A_generator_too_small_for_any_load_changes_nothing(int seed)
    {
        var study = Network(seed);
        var sun = new Profile("tiny sun", [.. Enumerable.Range(0, 24).Select(hour => hour / 23.0)]);
        var tiny = study.Loads.Select(
            (load, i) =>
                new Generator
                {
                    Id = $"tiny {i}",
                    Node = load.Node,
                    CapacityKw = 1e-4,
                    Profile = i % 3 == 0 ? sun.Name : null,
                    EnergyKwh = i % 3 == 1 ? 1e-3 : null,
                }
        );
        ExpectSame(
            study,
            study with
            {
                Generators = [.. study.Generators, .. tiny],
                Profiles = [.. study.Profiles, sun],
            }
        );
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void A_power_flow_in_a_strong_network_changes_nothing(int seed)
    {
        var study = Network(seed);
        ExpectSame(study, RandomNetworks.Electrified(study, seed, isStrong: true));
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void A_battery_in_another_part_of_the_network_changes_nothing(int seed)
    {
        var study = Network(seed);
        var failure = new FailureData { PassiveRate = 3, Repair = TimeDistribution.Exponential(5) };
        var line = new Component
        {
            Id = "far line",
            Kind = ComponentKind.Line,
            From = study.Sources[0].Node,
            To = "far",
            Failure = failure,
        };
        // One-way, so that it cannot feed back. Its load has no customers and too few kW to show in the indices.
        var apart = study with
        {
            Components = [.. study.Components, line with { OneWay = true }],
            Loads =
            [
                .. study.Loads,
                new Load
                {
                    Id = "far load",
                    Node = "far",
                    Customers = 0,
                    AverageKw = 1e-6,
                },
            ],
        };
        var battery = new Generator
        {
            Id = "far battery",
            Node = "far",
            CapacityKw = 5000,
            EnergyKwh = 3e-6,
        };
        ExpectSame(apart, apart with { Generators = [.. study.Generators, battery] });
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void A_flat_profile_changes_nothing(int seed) =>
        ExpectSame(Network(seed), WithProfile(Network(seed), _ => 0.5));

    // The generators' output now depends on the hour, but only in one hour of the year, so all islands are followed
    // hour by hour.
    [Theory]
    [MemberData(nameof(Networks))]
    public void Hourly_islands_follow_the_rules_of_constant_ones(int seed)
    {
        var study = RandomNetworks.Make(seed, Features.All & ~Features.Hourly & ~Features.Weather, rate: 1);
        var hourly = WithProfile(study, hour => hour == 0 ? 0 : 0.5);
        ExpectSame(study, hourly with { Loads = study.Loads }, years: 3000, allowed: 0.004);
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void Weather_with_equal_rates_changes_nothing(int seed)
    {
        var study = RandomNetworks.Make(seed, Features.All & ~Features.Weather, rate: 3);
        var equal = Changed(study, data =>
            data.TimeToFailure is null ? data with { AdverseRate = data.ActiveRate + data.PassiveRate } : data
        );
        ExpectSame(study, equal with { Weather = new Weather(100, 30, RepairInAdverse: true) });
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void An_ample_capacity_changes_nothing(int seed)
    {
        var study = RandomNetworks.Make(seed, Features.All & ~Features.Capacities, rate: 3);
        ExpectSame(
            study,
            study with
            {
                Components = [.. study.Components.Select(c => c.From == c.To ? c : c with { CapacityKw = 1e6 })],
            }
        );
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void Names_and_the_order_of_entries_change_nothing(int seed)
    {
        var study = Network(seed);
        static string Renamed(string name) => $"{name.Length % 3}{string.Concat(name.Reverse())}";
        static Component Rename(Component component) =>
            component is null
                ? null
                : component with
                {
                    Id = Renamed(component.Id),
                    From = Renamed(component.From),
                    To = Renamed(component.To),
                    FromDevice = Rename(component.FromDevice),
                    ToDevice = Rename(component.ToDevice),
                };
        var shuffled = study with
        {
            Sources =
            [
                .. study
                    .Sources.Reverse()
                    .Select(source => source with { Id = Renamed(source.Id), Node = Renamed(source.Node) }),
            ],
            Components = [.. study.Components.Reverse().Select(Rename)],
            Generators =
            [
                .. study
                    .Generators.Reverse()
                    .Select(unit => unit with { Id = Renamed(unit.Id), Node = Renamed(unit.Node) }),
            ],
            Loads =
            [
                .. study.Loads.Reverse().Select(load => load with { Id = Renamed(load.Id), Node = Renamed(load.Node) }),
            ],
        };
        ExpectSame(study, shuffled);
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void Faster_repair_never_raises_the_energy_not_supplied(int seed)
    {
        var study = Network(seed);
        static TimeDistribution Faster(TimeDistribution time) =>
            time with
            {
                Mean = 0.7 * time.Mean,
                Scale = 0.7 * time.Scale,
            };
        var faster = Changed(study, data => data.Repair is null ? data : data with { Repair = Faster(data.Repair) });
        var before = study.Simulate(Years).At("system/eens");
        var after = faster.Simulate(Years).At("system/eens");
        Assert.True(after.Mean <= before.Mean + 2 * Error(before, after), $"from {before.Mean} to {after.Mean}");
    }

    private static Study Network(int seed) =>
        RandomNetworks.Make(seed, seed % 2 == 0 ? Features.All : Features.All & ~Features.Hourly, rate: 3);

    private static double Error(Estimate a, Estimate b) => double.Hypot(a.StdError.Value, b.StdError.Value);

    // Gives the profile, which should average a half, to every load and generator that has none.
    private static Study WithProfile(Study study, Func<int, double> valueAt) =>
        study with
        {
            Profiles = [.. study.Profiles, new Profile("added", [.. Enumerable.Range(0, 8760).Select(valueAt)])],
            Loads = [.. study.Loads.Select(load => load with { Profile = load.Profile ?? "added" })],
            Generators =
            [
                .. study.Generators.Select(unit =>
                    unit is { Profile: null, EnergyKwh: null }
                        ? unit with
                        {
                            Profile = "added",
                            CapacityKw = 2 * unit.CapacityKw,
                        }
                        : unit
                ),
            ],
        };

    private static Study Changed(Study study, Func<FailureData, FailureData> change)
    {
        Component Change(Component component) =>
            component is null
                ? null
                : component with
                {
                    Failure = change(component.Failure),
                    FromDevice = Change(component.FromDevice),
                    ToDevice = Change(component.ToDevice),
                };
        return study with
        {
            Sources = [.. study.Sources.Select(source => source with { Failure = change(source.Failure) })],
            Components = [.. study.Components.Select(Change)],
            Generators = [.. study.Generators.Select(unit => unit with { Failure = change(unit.Failure) })],
        };
    }

    /// <param name="allowed">A share of the mean, for a change that is not quite nothing.</param>
    private static void ExpectSame(Study study, Study changed, int years = Years, double allowed = 1e-6)
    {
        var before = study.Simulate(years).System.Indices;
        var after = changed.Simulate(years).System.Indices;
        Assert.True(before["saidi"].RelativeHalfWidth is > 0 and < 0.15, "The simulation is too short to tell.");
        foreach (var index in Compared.Where(before.ContainsKey))
        {
            var a = before[index];
            var b = after[index];
            Assert.True(
                Math.Abs(a.Mean - b.Mean) <= 4 * Error(a, b) + allowed * a.Mean,
                $"{index}: from {a.Mean} to {b.Mean} ± {Error(a, b)}"
            );
        }
    }
}
