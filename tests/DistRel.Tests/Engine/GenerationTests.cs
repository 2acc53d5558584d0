using DistRel.Engine.Analysis;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

public class GenerationTests
{
    private const string Island = """
        sectors: {homes: {cost_per_kw: {1h: 1}}}
        sources: [{id: G, node: S}]
        components: [{id: L, from: S, to: A, passive_rate: 2, repair: {distribution: fixed, mean: 6h}}]
        loads: [{id: A, node: A, average_kw: 100, sector: homes}]
        generators: [{id: DG, node: A, capacity_kw: 100}]
        """;

    // The sun shines at full strength from 06:00 to 18:00.
    private static readonly string Day =
        $"profiles={{day: [{string.Join(", ", Enumerable.Range(0, 24).Select(hour => hour is >= 6 and < 18 ? 1 : 0))}]}}";

    private static readonly double Outages = 8760 / (4380 + 6.0);

    [Fact]
    public void A_generator_that_may_not_start_leaves_the_load_to_wait() =>
        Expect.BothMethods(
            Studies.Parse(Island, "generators.DG.start_probability=0.8", "generators.DG.start=2min"),
            ("loads/A/frequency", 0.4),
            ("loads/A/unavailability", 2.4),
            ("loads/A/momentary", 1.6)
        );

    [Fact]
    public void A_generator_that_fails_is_a_cut_set_with_the_line()
    {
        var line = 12.0 / 8772;
        var generator = 400.0 / 9160;
        Expect.BothMethods(
            Studies.Parse(Island, "generators.DG.failure_rate=20", "generators.DG.repair=20h"),
            1e-5,
            200_000,
            ("loads/A/frequency", line * generator * 8760 * (1 / 6.0 + 1 / 20.0)),
            ("loads/A/unavailability", line * generator * 8760)
        );
    }

    [Fact]
    public void A_battery_carries_the_load_until_it_is_empty()
    {
        var result = Studies
            .Parse(Island, "generators.DG.energy_kwh=500", "generators.DG.initial_charge=0.5")
            .Simulate(20_000);
        Expect.Near(Outages, result.At("loads/A/frequency"));
        Expect.Close(3.5, result.At("loads/A/duration").Mean, 1e-6);
    }

    [Fact]
    public void A_battery_of_too_little_power_carries_nothing() =>
        Expect.Close(
            6,
            Studies
                .Parse(Island, "generators.DG.energy_kwh=5000", "generators.DG.capacity_kw=99")
                .Simulate(2000)
                .At("loads/A/duration")
                .Mean,
            1e-6
        );

    [Fact]
    public void Solar_alone_carries_the_island_by_day()
    {
        // Half the hours are dark. An outage interrupts if it starts in the dark, or in the last six hours of the day.
        var result = Studies.Parse(Island, Day, "generators.DG.profile=day").Simulate(40_000);
        Expect.Near(Outages * 3, result.At("loads/A/unavailability"));
        Expect.Near(Outages * 18 / 24, result.At("loads/A/frequency"));
    }

    [Fact]
    public void Surplus_by_day_charges_the_battery_for_the_night()
    {
        // An outage of a day starts with the battery empty. Each hour of sun stores 80 kWh, enough for 0.8 h of the
        // night after. Of a start at hour h of the day, 18 − h hours of sun come before the night; of a start at night,
        // the last dark hours follow a whole day.
        var study = Studies.Parse(
            Island,
            Day,
            "components.L.repair.mean=24h",
            "generators=[{id: PV, node: A, capacity_kw: 200, profile: day}, "
                + "{id: B, node: A, capacity_kw: 100, energy_kwh: 2000, initial_charge: 0, efficiency: 0.8}]"
        );
        var byDay = 12 - 0.8 * 6;
        var byNight = 12 - (9.6 * 9.6 / 2 + 9.6 * 2.4) / 12;
        Expect.Near(8760 / (4380 + 24.0) * (byDay + byNight) / 2, study.Simulate(20_000).At("loads/A/unavailability"));
    }

    [Fact]
    public void An_island_that_sheds_serves_the_first_priority_longest()
    {
        var result = Studies
            .Parse(
                Island,
                "settings.island_shedding=true",
                "generators.DG.energy_kwh=200",
                "loads=[{id: A, node: A, average_kw: 80}, {id: B, node: A, average_kw: 50, priority: 1}]"
            )
            .Simulate(2000);
        Expect.Close(6, result.At("loads/A/duration").Mean, 1e-6);
        Expect.Close(2, result.At("loads/B/duration").Mean, 1e-6);
    }

    [Fact]
    public void Energy_and_cost_follow_the_hours_of_the_outage()
    {
        // The load runs only by day, at twice its average, and solar covers that. So no outage costs anything.
        var covered = Studies
            .Parse(Island, Day, "loads.A.profile=day", "generators.DG.profile=day", "generators.DG.capacity_kw=200")
            .Simulate(2000);
        Assert.Equal(0, covered.At("system/eens").Mean);
        // With too little solar it is out in the hours of day alone, which hold all its energy.
        var lacking = Studies
            .Parse(Island, Day, "loads.A.profile=day", "generators.DG.profile=day", "generators.DG.capacity_kw=150")
            .Simulate(40_000);
        Expect.Near(Outages * 3, lacking.At("system/saidi"));
        Expect.Close(200 * lacking.At("system/saidi").Mean, lacking.At("system/eens").Mean, 1e-6);
        Expect.Close(lacking.At("system/eens").Mean, lacking.At("system/ecost").Mean, 1e-6);
    }

    [Fact]
    public void A_load_profile_keeps_the_mean_and_widens_the_distribution()
    {
        var study = Studies.Parse(
            Island,
            Day,
            "loads.A.profile=day",
            "generators=null",
            "components.L.passive_rate=0.1"
        );
        Expect.BothMethods(study, ("system/eens", 60));
        Assert.Equal(1200, study.Simulate(100_000).At("loads/A/eens").Annual.Percentile(99), 20.0);
    }

    [Fact]
    public void The_analytic_method_refuses_what_only_a_simulation_can_follow() =>
        Assert.Contains(
            "distrel run",
            Assert.Throws<StudyException>(() => Studies.Parse(Island, "generators.DG.energy_kwh=1").Analyze()).Message
        );

    [Fact]
    public void The_psp_method_gives_tables_2_and_3_of_the_paper()
    {
        var result = PowerSuppliedProbability.Analyze(new CompiledStudy(Studies.Case("three-sections")));
        foreach (
            var (load, rate, repair, hours) in new[]
            {
                ("A", 0.201, 6.02, 1.21),
                ("B", 0.301, 5.68, 1.71),
                ("C", 0.451, 6.45, 2.91),
            }
        )
        {
            Expect.Close(rate, result.At($"loads/{load}/frequency").Mean, 0.001);
            Expect.Close(repair, result.At($"loads/{load}/duration").Mean, 0.001);
            Expect.Close(hours, result.At($"loads/{load}/unavailability").Mean, 0.001);
        }

        // Equation 3a, which the paper prints cut off after five places; and Table 3, cut off after three.
        Expect.Close(0.45 + 0.001 * Math.Exp(-0.001), result.At("loads/C/frequency").Mean);
        Assert.Equal(
            [289, 1754, 6052],
            new[] { "saifi", "saidi", "caidi" }.Select(index => Math.Floor(1000 * result.At($"system/{index}").Mean))
        );
        Assert.Equal(3571, result.At("system/eens").Mean, 0.5);
    }

    [Fact]
    public void The_psp_method_gives_the_four_probabilities_of_table_5()
    {
        var study = Studies.Case("generator-with");
        var result = PowerSuppliedProbability.Analyze(new CompiledStudy(study));
        Assert.All(result.SourceStates.Zip([0.994, 0.995e-3, 5e-3, 5e-6]), pair =>
            Expect.Close(pair.Second, pair.First.Probability, 0.004)
        );
        Expect.Close(
            0.195 + 0.001 * Math.Exp(-0.001) + 0.196 * (1 - Math.Exp(-0.005)),
            result.At("loads/LP5/frequency").Mean
        );
    }
}
