using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Rules;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

/// <summary>Ratings, voltages, phases and generators in restoration, on networks that can be worked by hand.</summary>
public class LimitsTests
{
    // 1,000 kW at 10 kV are 58 A, and lose 1% of the voltage for each ohm.
    private const string Tied = """
        settings: {switching: 1h, power_flow: true, min_voltage_pu: 0.95}
        sources: [{id: S, node: A, voltage_kv: 10}]
        components:
          - {id: L1, from: A, to: B, failure_rate: 1, repair: 10h, from_device: breaker, to_device: switch}
          - {id: SW, kind: switch, from: B, to: C}
          - {id: L2, from: A, to: D, r_ohm: 1, from_device: breaker}
          - {id: T, kind: switch, from: D, to: C, normally_open: true}
        loads:
          - {id: PB, node: B, average_kw: 1000}
          - {id: PC, node: C, average_kw: 1000}
          - {id: PD, node: D, average_kw: 1000}

        """;

    private const string Parallel = """
        settings: {power_flow: true}
        sources: [{id: S, node: A, voltage_kv: 33}]
        types: {tx: {kind: transformer, passive_rate: 0.01, repair: 48h, to_kv: 11, rating_kva: 1000, x_percent: 5}}
        components: [{id: T1, type: tx, from: A, to: B}, {id: T2, type: tx, from: A, to: B}]
        loads:
          - {id: P1, node: B, average_kw: 700, priority: 1}
          - {id: P2, node: B, average_kw: 500}

        """;

    private const string Island = """
        settings: {power_flow: true, min_voltage_pu: 0.95, island_shedding: true}
        sources: [{id: S, node: A, voltage_kv: 10}]
        components:
          - {id: L1, from: A, to: B, passive_rate: 1, repair: 10h}
          - {id: L2, from: B, to: C, r_ohm: 3}
        loads:
          - {id: P1, node: B, average_kw: 1000, priority: 1}
          - {id: P2, node: B, average_kw: 1000}
        generators: [{id: G, node: C, capacity_kw: 5000}]

        """;

    private const string Day = "[1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2]";

    [Theory]
    [InlineData(1, null, "settings.emergency_rating=1")]
    [InlineData(10, "the voltage at D, by way of T", "components.L2.r_ohm=2")]
    [InlineData(1, null, "components.L2.r_ohm=2", "settings.power_flow=false")]
    [InlineData(10, "the rating of L2", "components.L2.rating_a=150")]
    [InlineData(10, "the rating of L2", "components.L2.rating_kva=2600")]
    [InlineData(1, null, "components.L2.rating_a=150", "settings.emergency_rating=1.3")]
    [InlineData(
        10,
        "a power flow with no solution, by way of T",
        "components.L2.r_ohm=10",
        "settings.min_voltage_pu=0.3"
    )]
    public void A_transfer_stops_at_the_limit_and_names_it(double hours, string limit, params string[] changes)
    {
        var result = Studies.Parse(Tied, changes).Analyze();
        Assert.Equal(1, result.At("loads/PC/unavailability").Mean, 9);
        Assert.Equal(hours, result.At("loads/PB/unavailability").Mean, 9);
        Assert.Equal(limit, result.Bottlenecks.SingleOrDefault()?.Limit.Text);
        Assert.Equal(1000 * (hours - 1), result.Bottlenecks.Sum(each => each.Eens), 6);
    }

    [Theory]
    [InlineData("components.L2.rating_a=50", "the rating is exceeded in 'L2' (117%)")]
    [InlineData("components.L2.r_ohm=6", "the voltage is below min_voltage_pu at 'D' (0.936 pu)")]
    public void A_limit_that_the_normal_state_breaks_is_warned_of_and_made_no_worse(string change, string warning)
    {
        var study = Studies.Parse(Tied, change);
        Assert.Contains(warning, NormalLoading.Of(new CompiledStudy(study).Grid).Warnings().Single().Message);
        var result = study.Analyze();
        Assert.Equal(10, result.At("loads/PC/unavailability").Mean, 9);
        Assert.Equal(0, result.At("loads/PD/unavailability").Mean);
    }

    [Theory]
    [InlineData("{id: G, node: D, capacity_kw: 600}", 1)]
    [InlineData("{id: G, node: B, capacity_kw: 600}", 1)]
    [InlineData("{id: G, node: D, capacity_kw: 90000}", 1)]
    [InlineData("{id: G, node: D, capacity_kw: 300}", 10)]
    [InlineData("{id: G, node: D, capacity_kw: 600, start: 3h}", 3)]
    [InlineData("{id: G, node: D, capacity_kw: 600, start_probability: 0.5}", 5.5)]
    [InlineData("{id: G, node: D, capacity_kw: 600, phases: A}", 10)]
    public void A_generator_beside_the_grid_makes_room_for_a_transfer(string generator, double hours)
    {
        foreach (var limit in new[] { "components.L2.rating_kva=2500", "components.L2.capacity_kw=2500" })
        {
            var result = Studies.Parse($"{Tied}generators: [{generator}]", limit).Analyze();
            Assert.Equal(hours, result.At("loads/PB/unavailability").Mean, 9);
        }
    }

    [Fact]
    public void A_load_that_needs_its_generator_is_shed_when_that_fails()
    {
        var study = Studies.Parse(
            """
            sources: [{id: S, node: A, capacity_kw: 600}]
            loads: [{id: P1, node: A, average_kw: 500}, {id: P2, node: A, average_kw: 400}]
            generators: [{id: G, node: A, capacity_kw: 350, failure_rate: 2, repair: 3h}]
            """
        );
        var result = study.Analyze();
        Assert.Equal((0, 6), (result.At("loads/P1/unavailability").Mean, result.At("loads/P2/unavailability").Mean));
    }

    [Theory]
    [InlineData(0.96)]
    [InlineData(0, "settings.emergency_rating=1.25")]
    public void A_loop_that_has_lost_a_path_sheds_what_the_other_cannot_carry(double hours, params string[] changes)
    {
        var result = Studies.Parse(Parallel, changes).Analyze();
        Assert.Equal(0, result.At("loads/P1/unavailability").Mean, 3);
        Assert.Equal(hours, result.At("loads/P2/unavailability").Mean, 3);
    }

    [Theory]
    [InlineData(0, 10, "components.L2.r_ohm=3")]
    [InlineData(0, 0, "components.L2.r_ohm=2")]
    [InlineData(0, 10, "components.L2.r_ohm=1", "components.L2.rating_a=100")]
    [InlineData(10, 10, "settings.island_shedding=false")]
    [InlineData(10, 0, "components.L2.r_ohm=0", "generators.G.phases=B", "loads.P2.phases=B")]
    [InlineData(0, 10, "components.L2.r_ohm=0", "components.L2.phases=A", "loads.P1.phases=A")]
    public void An_island_keeps_to_its_voltages_ratings_and_phases(double first, double second, params string[] changes)
    {
        var result = Studies.Parse(Island, changes).Analyze();
        Assert.Equal(first, result.At("loads/P1/unavailability").Mean, 9);
        Assert.Equal(second, result.At("loads/P2/unavailability").Mean, 9);
    }

    [Fact]
    public void A_generator_of_one_phase_adds_nothing_to_the_others()
    {
        var text = Island.Replace(
            "5000}",
            "5000, phases: A}, {id: H, node: B, capacity_kw: 700}",
            StringComparison.Ordinal
        );
        var result = Studies.Parse(text, "settings.power_flow=false").Analyze();
        // The first load's 667 kW on phases B and C fit in the second generator, and another 667 kW do not.
        Assert.Equal((0, 10), (result.At("loads/P1/unavailability").Mean, result.At("loads/P2/unavailability").Mean));
    }

    [Fact]
    public void A_quick_tie_leaves_room_for_a_slow_one_that_saves_more()
    {
        const string Text = """
            sources: [{id: S, node: A}, {id: S2, node: Y, capacity_kw: 1050}]
            types: {remote: {kind: switch, operating_time: 10min}}
            components:
              - {id: L1, from: A, to: B, failure_rate: 1, repair: 10h, from_device: breaker, to_device: switch}
              - {id: SW, type: remote, from: B, to: C}
              - {id: SLOW, kind: switch, from: Y, to: B, normally_open: true}
              - {id: QUICK, type: remote, from: Y, to: C, normally_open: true}
            loads: [{id: PB, node: B, average_kw: 1000}, {id: PC, node: C, average_kw: 100}]
            """;
        Assert.Equal(1000 + 100 * 10, Studies.Parse(Text).Analyze().At("system/eens").Mean, 6);
        // With a short repair the small load is worth more, since the large one would gain only three minutes.
        var soon = Studies.Parse(Text, "components.L1.repair=1.05h").Analyze();
        Assert.Equal(1000 * 1.05 + 100 / 6.0, soon.At("system/eens").Mean, 6);
    }

    [Fact]
    public void Hourly_limits_keep_a_load_out_only_in_the_hours_in_which_it_does_not_fit()
    {
        // PD draws 800 kW, and 1,600 kW for a quarter of the day. Then PB does not fit.
        var study = Studies.Parse(
            $"{Tied}profiles: {{day: {{values: {Day}}}}}",
            "loads.PD.profile=day",
            "components.L2.rating_kva=3200",
            "components.L1.failure_rate=0.1",
            "components.L1.repair={distribution: fixed, mean: 49h}"
        );
        Assert.Equal(0.1 * 49, study.Analyze().At("loads/PB/unavailability").Mean, 9);
        var hourly = study with { Settings = study.Settings with { ChecksLimitsHourly = true } };
        var result = hourly.Simulate(20_000);
        Expect.Near(0.1 * (1 + 48 / 4.0), result.At("loads/PB/unavailability"));
        Expect.Near(0.1, result.At("loads/PC/unavailability"));
        Assert.Contains("use 'distrel run'", Assert.Throws<StudyException>(hourly.Analyze).Message);
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void With_all_features_limits_cost_energy_and_hourly_ones_cost_less(int seed)
    {
        var free = RandomNetworks.Make(
            seed,
            Features.All & ~Features.Hourly & ~Features.Generators & ~Features.Standby,
            rate: 1
        );
        var day = new Profile("day", [.. Enumerable.Range(0, 24).Select(hour => hour < 18 ? 1.0 : 2)]);
        free = free with { Profiles = [day], Loads = [.. free.Loads.Select(load => load with { Profile = day.Name })] };
        var peak = RandomNetworks.Electrified(free, seed);
        peak = peak with { LoadLevels = [new(0.3, 0.5), new(0.6, 0.5)] };
        double Eens(Study study) => (study with { LoadLevels = peak.LoadLevels }).Simulate(200).At("system/eens").Mean;
        var hourly = Eens(peak with { Settings = peak.Settings with { ChecksLimitsHourly = true } });
        Assert.InRange(
            hourly,
            Eens(
                free with
                {
                    Components =
                    [
                        .. free.Components.Select(each => each with { CapacityKw = double.PositiveInfinity }),
                    ],
                }
            ) * 0.999,
            Eens(peak) * 1.001
        );
    }

    public static TheoryData<int> Networks => Seeds.First(4);
}
