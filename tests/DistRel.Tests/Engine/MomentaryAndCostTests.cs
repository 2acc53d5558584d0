using DistRel.Engine.Model;
using DistRel.Formats.Studies;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

public class MomentaryAndCostTests
{
    // A recloser on the main line to A, and a fused lateral from there to B.
    private const string Feeder = """
        types:
          head: {kind: recloser, reclose: [{dead_time: 1s, clears: 0.6}, {dead_time: 10s, clears: 0.3}]}
        sectors: {homes: {cost_per_kw: {1s: 2, 10s: 3, 1h: 5, 2h: 9}}}
        sources: [{id: G, node: S}]
        components:
          - {id: M, from: S, to: A, from_device: head}
          - {id: F, from: A, to: B, from_device: fuse, temporary_rate: 2, repair: {distribution: fixed, mean: 4h}}
        loads: [{id: A, node: A, average_kw: 10, sector: homes}, {id: B, node: B, average_kw: 10, sector: homes}]
        """;

    private const string OneLine = """
        sectors: {homes: {cost_per_kw: {1h: 1, 3h: 9}}}
        sources: [{id: G, node: S}]
        components: [{id: L, from: S, to: A, failure_rate: 1, repair: 2h}]
        loads: [{id: A, node: A, average_kw: 10, sector: homes}]
        """;

    [Fact]
    public void Fuse_saving_blinks_the_whole_feeder_and_what_no_shot_clears_blows_the_fuse() =>
        Expect.BothMethods(
            Studies.Parse(Feeder),
            ("loads/A/momentary", 2 * (0.6 + 2 * 0.4)),
            ("loads/A/momentary_events", 2),
            ("loads/A/frequency", 0),
            ("loads/B/frequency", 0.2),
            ("loads/B/unavailability", 0.8),
            ("system/maifi", (2.8 + 2.4) / 2),
            ("system/maifi_e", (2 + 1.8) / 2),
            ("loads/A/ecost_momentary", 10 * 2 * (0.6 * 2 + 0.4 * 3)),
            ("loads/B/ecost_sustained", 10 * 0.2 * 17),
            ("system/ecost", 48 + 42 + 34)
        );

    [Fact]
    public void Fuse_blowing_spares_the_feeder_and_keeps_the_lateral_out_until_the_fuse_is_reset() =>
        Expect.BothMethods(
            Studies.Parse(Feeder, "types.head.fuse_saving=false"),
            ("system/maifi", 0),
            ("loads/A/frequency", 0),
            ("loads/B/frequency", 2),
            ("loads/B/unavailability", 2)
        );

    [Fact]
    public void With_fuse_blowing_a_fuse_that_sticks_leaves_the_fault_to_the_recloser() =>
        Expect.BothMethods(
            Studies.Parse(
                Feeder,
                "types.head.fuse_saving=false",
                "components.F.from_device={kind: fuse, success_probability: 0.75}"
            ),
            ("loads/A/momentary_events", 0.5 * 0.9),
            ("loads/A/frequency", 0.5 * 0.1),
            ("loads/B/unavailability", 1.5 + 0.05 * 4)
        );

    [Fact]
    public void With_no_reclosing_device_a_temporary_fault_lasts_until_the_reset() =>
        Expect.BothMethods(
            Studies.Parse(
                Feeder,
                "components.M.from_device=breaker",
                "components.F.from_device=none",
                "settings.switching=30min"
            ),
            ("system/maifi", 0),
            ("system/saifi", 2),
            ("system/saidi", 1)
        );

    [Fact]
    public void A_dead_time_beyond_the_limit_is_a_sustained_interruption() =>
        Expect.BothMethods(
            Studies.Parse(Feeder, "settings.momentary_limit=5s"),
            ("loads/A/momentary", 1.2),
            ("loads/A/frequency", 0.8)
        );

    [Fact]
    public void Cemsmi_counts_momentary_events_and_sustained_interruptions_together()
    {
        var result = Studies.Parse(Feeder, "loads.A.customers=0").Simulate(200_000);
        Expect.Near(1 - Math.Exp(-2) * (1 + 2 + 2), result.At("system/cemsmi_3"), 0.002);
        Expect.Near(1 - Math.Exp(-0.2) * 1.2, result.At("system/cemi_2"), 0.002);
    }

    [Fact]
    public void A_linear_cost_is_the_expectation_over_the_repair_time() =>
        Expect.BothMethods(Studies.Parse(OneLine), 1e-6, 200_000, ("system/ecost", 10 * (2 + 3 * 2 * Math.Exp(-0.5))));

    [Fact]
    public void A_step_cost_takes_the_first_bracket_that_the_duration_does_not_exceed() =>
        Expect.BothMethods(
            Studies.Parse(OneLine, "sectors.homes.interpolation=step", "sectors.homes.above=20"),
            ("system/ecost", 10 * (1 + 8 * Math.Exp(-0.5) + 11 * Math.Exp(-1.5)))
        );

    [Fact]
    public void A_loglog_cost_is_a_power_law() =>
        Expect.BothMethods(
            Studies.Parse(OneLine, "sectors.homes.interpolation=loglog"),
            1e-4,
            200_000,
            ("system/ecost", 10 * 2 * 2 * 2)
        );

    [Fact]
    public void A_setting_takes_the_cost_at_the_mean_duration() =>
        Expect.Close(
            50,
            Studies.Parse(OneLine, "settings.cost_at_mean_duration=true").Analyze().At("system/ecost").Mean
        );

    [Fact]
    public void A_random_switching_time_is_one_draw_for_all_the_loads_of_a_failure()
    {
        var study = Studies.Case(
            "starter",
            "settings.switching={distribution: exponential, mean: 1h}",
            "components.L1.failure_rate_per_km=0",
            "loads.Farms.node=A"
        );
        var result = study.Simulate(100_000);
        Expect.Near(0.3, result.At("system/saidi"));
        Assert.Equal(result.At("loads/Village/unavailability").Mean, result.At("loads/Farms/unavailability").Mean);
        Assert.Equal(
            Math.Exp(-2),
            result.System.OutageDurations.Where(bin => bin.From >= 2).Sum(bin => bin.Probability),
            0.01
        );
    }

    [Theory]
    [InlineData("momentary", "yun_")]
    [InlineData("industrial", "choi_")]
    public void The_built_in_tables_are_those_of_the_papers(string example, string prefix) =>
        Assert.All(Studies.Case(example).Sectors, sector =>
        {
            var table = CostTables.Named(prefix + sector.Name);
            Assert.Equal(sector.Costs, table.Costs);
            Assert.Equal(sector.Hours, table.Hours);
            Assert.Equal((sector.Interpolation, sector.CostPerKw(100)), (table.Interpolation, table.CostPerKw(100)));
        });

    [Fact]
    public void A_load_may_name_a_built_in_table_and_the_result_says_where_it_is_from()
    {
        var result = Studies
            .Parse(OneLine, "loads.A.sector=choi_food", "components.L.repair={distribution: fixed, mean: 4h}")
            .Analyze();
        Expect.Close(4104.26, result.At("sectors/choi_food/ecost").Mean);
        Assert.Contains(result.Notes, note => note.Contains("Choi") && note.Contains("2005"));
    }

    [Fact]
    public void Sectors_causes_and_components_each_add_up_to_the_system()
    {
        var study = Studies.Case("industrial");
        foreach (var result in new[] { study.Analyze(), study.Simulate(300_000) })
        {
            foreach (
                var parts in new[]
                {
                    result.Causes,
                    result.Components,
                    [.. result.Sectors.Select(sector => sector.Contribution)],
                }
            )
            {
                Expect.Close(result.At("system/saidi").Mean, parts.Sum(part => part.Saidi), 1e-7);
                Expect.Close(result.At("system/eens").Mean, parts.Sum(part => part.Eens), 1e-7);
                Expect.Close(result.At("system/ecost").Mean, parts.Sum(part => part.Ecost), 1e-7);
            }

            // Each of the eleven customers loses 0.015 × 10 h a year to its own transformer, at its sector's highest
            // cost.
            var transformers = result.Causes.Single(cause => cause.Name == "transformer");
            Expect.Close(0.15, transformers.Saidi, 0.02);
            Expect.Close(
                study.Loads.Sum(load =>
                    0.015 * load.AverageKw * study.Sectors.Single(s => s.Name == load.Sector).Above
                ),
                transformers.Ecost,
                0.04
            );
        }
    }

    [Fact]
    public void Components_are_ranked_by_their_part_of_saidi()
    {
        var result = Studies.Case("starter").Analyze();
        Assert.Equal(["L1", "L2"], result.Components.Select(part => part.Name));
        Expect.Close(0.8, result.Components[0].Saidi);
        Expect.Close(0.3 * (300 * 1 + 100 * 4) / 400, result.Components[1].Saidi);
        Assert.Equal(
            ("L1", 0.4),
            (
                result.Load("Village").Causes.Items[0].Component,
                Math.Round(result.Load("Village").Causes.Items[0].ByCount, 9)
            )
        );
        Expect.Close(0.8 / 1.1, result.Load("Village").Causes.Items[0].ByTime);
    }

    [Fact]
    public void Levels_of_load_scale_energy_and_cost() =>
        Expect.BothMethods(
            Studies.Parse(
                OneLine,
                "components.L.repair={distribution: fixed, mean: 3h}",
                "load_levels=[{factor: 0.5, probability: 0.4}, {factor: 2, probability: 0.6}]"
            ),
            ("system/saidi", 3),
            ("system/eens", 30 * 1.4),
            ("system/ecost", 90 * 1.4)
        );

    [Fact]
    public void A_linear_cost_starts_at_zero_and_runs_on_along_its_last_slope()
    {
        var sector = new Sector("s", [1, 3], [1, 9], Interpolation.Linear, 0);
        Assert.Equal([0, 0.5, 5, 17], new[] { 0, 0.5, 2, 5 }.Select(sector.CostPerKw));
    }
}
