using DistRel.Engine.Results;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

/// <summary>
/// Generators together with ties, capacities, maintenance and each other. The values are worked out by hand.
/// </summary>
public class IslandTests
{
    private const string FixedRepair = "sources.S1.repair={distribution: fixed, mean: 4h}";

    [Fact]
    public void A_tiny_solar_panel_does_not_end_the_wait_for_a_tie() =>
        Expect.BothMethods(Studies.Case("tiny-solar"), ("system/saifi", 1), ("system/saidi", 1));

    [Fact]
    public void A_tiny_battery_does_not_end_the_wait_for_a_diesel() =>
        Expect.BothMethods(Studies.Case("diesel-start"), ("system/saidi", 0.5));

    [Fact]
    public void A_tiny_battery_does_not_turn_maintenance_into_a_failure() =>
        Expect.BothMethods(Studies.Case("maintenance-battery"), ("system/saidi", 0), ("system/planned_saidi", 8));

    [Fact]
    public void A_battery_that_runs_out_in_maintenance_leaves_the_rest_of_it_planned()
    {
        var result = Studies
            .Case("maintenance-battery", "generators.BAT={id: BAT, node: B, capacity_kw: 1000, energy_kwh: 3000}")
            .Simulate(20_000);
        Assert.Equal(0, result.At("system/saifi").Mean);
        Expect.Close(5, result.At("system/planned_saidi").Mean / result.At("system/planned_saifi").Mean, 1e-6);
    }

    // The diesel takes over after 30 minutes.
    [Theory]
    [InlineData(250, "0s", 0.25, 0)]
    [InlineData(600, "0s", 0, 0)]
    [InlineData(600, "10s", 0, 1)]
    [InlineData(250, "3min", 0.2, 1)]
    [InlineData(600, "12min", 0.2, 0)]
    public void A_battery_bridges_the_start_of_a_diesel_for_as_long_as_it_lasts(
        int kwh,
        string start,
        double hours,
        int blinks
    )
    {
        var battery = $"generators.BAT={{id: BAT, node: B, capacity_kw: 1000, energy_kwh: {kwh}, start: {start}}}";
        var result = Studies.Case("diesel-start", battery).Simulate(40_000);
        ExpectOrNothing(hours, result.At("system/saidi"));
        ExpectOrNothing(blinks, result.At("system/maifi_e"));
    }

    [Fact]
    public void Solar_power_carries_the_wait_for_a_tie_only_while_it_is_enough()
    {
        // 2,000 kW at a share of 0.6 or more is enough, which holds for six hours of the day.
        var result = Studies.Case("tiny-solar", "generators.PV.capacity_kw=2000").Simulate(60_000);
        Expect.Near(18.0 / 24, result.At("system/saidi"), 0.001);
    }

    [Fact]
    public void A_standby_generator_works_behind_its_transfer_switch() =>
        Expect.BothMethods(Studies.Case("standby-generator"), ("system/saidi", 0), ("system/maifi_e", 1));

    [Theory]
    [InlineData("components.ATS.operating_time=20min", 1.0 / 3)]
    [InlineData("components.ATS.operating_time=null", 1)]
    [InlineData("components.ATS.success_probability=0.8", 2)]
    [InlineData("components.ATS.capacity_kw=99", 10)]
    [InlineData("components.ATS={id: ATS, kind: switch, from: B, to: G, normally_open: true, one_way: true}", 10)]
    [InlineData("generators.GEN.start=2h", 2)]
    public void The_transfer_switch_has_its_time_its_chance_and_its_limits(string change, double hours) =>
        Expect.BothMethods(Studies.Case("standby-generator", change), ("system/saidi", hours));

    [Fact]
    public void Two_standby_generators_carry_together_what_neither_can_alone() =>
        Expect.BothMethods(
            Studies.Case(
                "standby-generator",
                "generators=[{id: G1, node: G, capacity_kw: 60}, {id: G2, node: H, capacity_kw: 60}]",
                "components=[{id: L, from: A, to: B}, {id: T1, from: G, to: B, normally_open: true}, "
                    + "{id: T2, kind: switch, from: H, to: B, normally_open: true, operating_time: 2h}]"
            ),
            ("system/saidi", 2)
        );

    [Theory]
    [InlineData("one_way: true")]
    [InlineData("capacity_kw: 150")]
    public void A_generator_carries_only_what_it_can_reach(string limit)
    {
        var study = Studies.Parse(
            $$"""
            settings: {island_shedding: true}
            sources: [{id: S, node: A, failure_rate: 1, repair: 10h}]
            components: [{id: L, from: A, to: B, {{limit}}}]
            loads: [{id: UP, node: A, average_kw: 200, priority: 1}, {id: DOWN, node: B, average_kw: 100}]
            generators: [{id: SMALL, node: A, capacity_kw: 10}, {id: LARGE, node: B, capacity_kw: 1000}]
            """
        );
        Expect.BothMethods(study, ("loads/UP/unavailability", 10), ("loads/DOWN/unavailability", 0));
    }

    [Fact]
    public void A_battery_behind_a_transfer_switch_gives_its_energy_once()
    {
        var study = Studies.Case(
            "standby-generator",
            "sources.S.repair={distribution: fixed, mean: 10h}",
            "components.ATS.operating_time=1h",
            "generators.GEN.energy_kwh=300"
        );
        var result = study.Simulate(20_000);
        Expect.Near(1 + 6, result.At("system/saidi"), 0.002);
        Expect.Near(2, result.At("system/saifi"), 0.002);
    }

    [Fact]
    public void Two_batteries_share_the_load_and_run_out_together()
    {
        var batteries =
            "generators=[{id: B1, node: B, capacity_kw: 900, energy_kwh: 1500}, {id: B2, node: B, capacity_kw: 300, energy_kwh: 500}]";
        Expect.Close(
            2,
            Studies.Case("diesel-start", FixedRepair, batteries).Simulate(2000).At("system/caidi").Mean,
            1e-6
        );
    }

    private static void ExpectOrNothing(double expected, Estimate found)
    {
        if (expected == 0)
            Assert.Equal(0, found.Mean);
        else
            Expect.Near(expected, found, 0.001);
    }
}
