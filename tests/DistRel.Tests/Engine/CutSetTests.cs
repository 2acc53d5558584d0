using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

public class CutSetTests
{
    private const string Parallel = """
        types: {unit: {passive_rate: 0.5, repair: 10h}}
        sources: [{id: G, node: S}]
        components: [{id: P1, type: unit, from: S, to: A}, {id: P2, type: unit, from: S, to: A}]
        loads: [{id: A, node: A, average_kw: 1}]
        """;

    private static readonly string[] Maintained = ["types.unit.maintenance_rate=1", "types.unit.maintenance=8h"];

    private static readonly string[] Stormy =
    [
        "types.unit.passive_rate=0.2",
        "types.unit.adverse_rate=40",
        "weather={normal: 200h, adverse: 2h, repair_in_adverse: false}",
    ];

    [Fact]
    public void The_five_node_system_has_the_papers_four_paths_and_five_cut_sets()
    {
        var result = Studies.Case("meshed").Analyze();
        var load = result.Load("load2");
        Assert.Equal(
            ["e1 e2 e3", "e1 e4 e5", "e1 e7 e3", "e6"],
            load.MinimalPaths.Items.Select(path => string.Join(' ', path)).Order()
        );
        Assert.Equal(["e1 e6", "e2 e4 e6 e7", "e2 e5 e6 e7", "e3 e4 e6", "e3 e5 e6"], Names(load).Order());
        Assert.Null(result.CutSetOrderBound);
        Expect.Close(2 * 8760 / 1030.0 * 30 / 1030, load.CutSets.Items[0].Frequency, 1e-6);
        Expect.Close(15, load.CutSets.Items[0].Duration, 1e-4);
    }

    [Fact]
    public void Each_component_has_the_papers_share_of_the_outages_by_both_methods()
    {
        var study = Studies.Case("meshed");
        foreach (var result in new[] { study.Analyze(), study.Simulate(60_000) })
        {
            var shares = result.Load("load2").Causes.Items.ToDictionary(cause => cause.Component);
            Assert.Equal((1, 1), (shares["e6"].ByCount, shares["e6"].ByTime));
            // Kim's Figure 5, from about 7,000 outages.
            Assert.Equal(0.9287, shares["e1"].ByCount, 0.015);
            Assert.Equal(0.9486, shares["e1"].ByTime, 0.015);
            Assert.Equal(0.0688, shares["e3"].ByCount, 0.015);
            Assert.Equal("e1 e6", Names(result.Load("load2")).First());
        }
    }

    [Fact]
    public void Both_methods_give_the_same_distribution_of_outage_durations()
    {
        var study = Studies.Case("meshed");
        var simulated = study.Simulate(60_000).Load("load1").OutageDurations;
        Assert.All(study.Analyze().Load("load1").OutageDurations, bin =>
            Assert.Equal(bin.Probability, simulated.SingleOrDefault(b => b.To == bin.To).Probability, 0.008)
        );
    }

    [Fact]
    public void A_bound_on_the_order_is_stated()
    {
        var result = Studies.Case("meshed", "settings.cut_set_order=2").Analyze();
        Assert.Equal(["e1 e6"], Names(result.Load("load2")));
        Assert.Equal(2, result.CutSetOrderBound);
        Assert.Contains(result.Notes, note => note.Contains("up to order 2"));
    }

    [Fact]
    public void A_large_mesh_bounds_the_order_by_itself()
    {
        const int Side = 12;
        var lines = Enumerable
            .Range(0, Side * Side)
            .SelectMany(n =>
                new[] { (n, To: n % Side < Side - 1 ? n + 1 : -1), (n, To: n + Side < Side * Side ? n + Side : -1) }
            )
            .Where(line => line.To >= 0)
            .Select(line => $"{{id: L{line.n}_{line.To}, type: unit, from: N{line.n}, to: N{line.To}}}");
        var result = Studies
            .Parse(
                Parallel,
                $"components=[{string.Join(", ", lines)}]",
                "sources.G.node=N0",
                $"loads.A.node=N{Side * Side - 1}"
            )
            .Analyze();
        Assert.InRange(result.CutSetOrderBound.Value, 2, 5);
        Expect.Close(2 * 0.25 * 20 / 8760, result.At("system/saifi").Mean, 0.01);
    }

    [Fact]
    public void Random_meshes_agree_with_the_sum_over_all_their_states()
    {
        for (var seed = 0; seed < 25; seed++)
        {
            var random = new Random(seed);
            var lines = Enumerable
                .Range(1, 10)
                .Select(i =>
                    (
                        From: i < 7 ? random.Next(i) : random.Next(3),
                        To: i < 7 ? i : random.Next(3, 7),
                        Up: random.Next(1000, 4000),
                        Down: random.Next(10, 40)
                    )
                )
                .ToArray();
            var yaml = lines.Select(
                (l, i) =>
                    $"{{id: L{i}, from: N{l.From}, to: N{l.To}, failure_mode: passive, time_to_failure: {l.Up}h, repair: {l.Down}h}}"
            );
            var result = Studies
                .Parse(Parallel, $"components=[{string.Join(", ", yaml)}]", "sources.G.node=N0", "loads.A.node=N6")
                .Analyze();
            bool Supplied(int down)
            {
                var lit = new HashSet<int> { 0 };
                foreach (var (i, line) in Enumerable.Repeat(lines.Index(), 7).SelectMany(pass => pass))
                    lit.UnionWith(
                        (down >> i & 1) == 0 && (lit.Contains(line.From) || lit.Contains(line.To))
                            ? [line.From, line.To]
                            : []
                    );
                return lit.Contains(6);
            }

            double frequency = 0;
            double hours = 0;
            foreach (var down in Enumerable.Range(0, 1 << lines.Length).Where(state => !Supplied(state)))
            {
                var time = lines
                    .Index()
                    .Aggregate(8760.0, (p, l) =>
                        p * ((down >> l.Index & 1) == 1 ? l.Item.Down : l.Item.Up) / (l.Item.Up + l.Item.Down)
                    );
                hours += time;
                frequency += lines.Index().Where(l => Supplied(down & ~(1 << l.Index))).Sum(l => time / l.Item.Down);
            }

            Expect.Close(frequency, result.At("loads/A/frequency").Mean, 0.002, $"seed {seed} frequency");
            Expect.Close(hours, result.At("loads/A/unavailability").Mean, 0.002, $"seed {seed} hours");
        }
    }

    [Fact]
    public void A_failure_during_maintenance_adds_to_the_outages_of_a_parallel_pair() =>
        Expect.BothMethods(
            Studies.Parse(Parallel, Maintained),
            0.005,
            2_000_000,
            ("loads/A/frequency", 1.48e-3),
            ("loads/A/planned_frequency", 0)
        );

    [Fact]
    public void Its_duration_is_what_is_left_of_the_maintenance_or_the_repair()
    {
        // What is left of a fixed 8 h is uniform, so E[min] = ∫(1 − t/8)·exp(−t/10) dt from 0 to 8.
        var overlap = 10 - 12.5 * (1 - Math.Exp(-0.8));
        Expect.BothMethods(
            Studies.Parse(Parallel, Maintained),
            0.005,
            3_000_000,
            ("loads/A/unavailability", (0.25 * 20 * 5 + 2 * 0.5 * 8 * overlap) / 8760)
        );
    }

    [Fact]
    public void A_load_with_no_other_supply_has_its_planned_interruptions_reported_apart() =>
        Expect.BothMethods(
            Studies.Parse(Parallel, [.. Maintained, "components.P2=null"]),
            ("system/saifi", 0.5),
            ("system/saidi", 5),
            ("system/planned_saifi", 1),
            ("system/planned_saidi", 8),
            ("loads/A/planned_eens", 8)
        );

    [Fact]
    public void Maintenance_never_starts_while_the_other_path_is_out()
    {
        var result = Studies.Parse(Parallel, "types.unit={maintenance_rate: 200, maintenance: 20h}").Simulate(200);
        Assert.Equal((0, 0), (result.At("system/saifi").Mean, result.At("system/planned_saifi").Mean));
    }

    [Fact]
    public void Adverse_weather_gives_the_values_of_the_exact_Markov_chain() =>
        Expect.BothMethods(
            Studies.Parse(Parallel, Stormy),
            2e-4,
            600_000,
            ("loads/A/frequency", 7.828e-3),
            ("loads/A/unavailability", 0.05465)
        );

    [Fact]
    public void Weather_that_stops_repairs_lengthens_a_single_outage()
    {
        var normal = 0.2 * 200 / 202;
        var adverse = 40 * 2 / 202.0;
        Expect.BothMethods(
            Studies.Parse(Parallel, [.. Stormy, "components.P2=null"]),
            0.01,
            60_000,
            ("loads/A/frequency", normal + adverse),
            ("loads/A/unavailability", normal * 10.1 + adverse * 12.1)
        );
    }

    [Fact]
    public void Three_parallel_components_make_a_cut_set_of_the_third_order()
    {
        var study = Studies.Parse(
            Parallel.Replace("[{id: P1", "[{id: P0, type: unit, from: S, to: A}, {id: P1"),
            "types.unit.passive_rate=20"
        );
        var down = 200.0 / 8960;
        Expect.BothMethods(
            study,
            1e-9,
            50_000,
            ("loads/A/frequency", 3 * Math.Pow(down, 3) * 876),
            ("loads/A/unavailability", Math.Pow(down, 3) * 8760)
        );
    }

    [Fact]
    public void An_active_failure_during_another_outage_interrupts_until_it_is_switched_out()
    {
        // X hangs on the first supply's bus, so its fault trips that supply. Only with P2 out as well is the load lost.
        var study = Studies.Parse(
            """
            sources: [{id: G1, node: S1}, {id: G2, node: S2}]
            components:
              - {id: P1, kind: breaker, from: S1, to: A}
              - {id: P2, from: S2, to: A, passive_rate: 4, repair: 50h}
              - {id: X, from: S1, to: Y, from_device: switch, failure_rate: 3, repair: 5h}
            loads: [{id: A, node: A, average_kw: 1}]
            """
        );
        var rate = 3 * 8760.0 / 8775 * 200 / 8960;
        Expect.BothMethods(study, ("loads/A/frequency", rate), ("loads/A/unavailability", rate * 1));
        Assert.Equal(["P2 X"], Names(study.Analyze().Load("A")));
    }

    [Fact]
    public void The_loop_raises_saifi_slightly_and_cuts_saidi_several_fold()
    {
        foreach (
            var method in new Func<Study, StudyResult>[] { study => study.Analyze(), study => study.Simulate(400_000) }
        )
        {
            var radial = method(Studies.Case("substation-radial"));
            var loop = method(Studies.Case("substation-loop"));
            Assert.InRange(loop.At("system/saifi").Mean / radial.At("system/saifi").Mean, 1.005, 1.15);
            Assert.InRange(radial.At("system/saidi").Mean / loop.At("system/saidi").Mean, 3, 8);
        }
    }

    private static IEnumerable<string> Names(LoadResult load) =>
        load.CutSets.Items.Select(cut => string.Join(' ', cut.Components));
}
