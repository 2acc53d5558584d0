using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

/// <summary>Short scenarios of one failure, which read as "probability: load and hours".</summary>
public class RestorationTests
{
    // S ─breaker─ L1 ─ A ─switch─ L2 ─ B ─switch─ L3 ─ C ┄tie┄ T, with a fused lateral F from B to D.
    private const string Feeder = """
        types:
          line: {failure_rate: 0.1, repair: 5h}
        sources: [{id: G, node: S}, {id: H, node: T}]
        components:
          - {id: L1, type: line, from: S, to: A, from_device: breaker}
          - {id: L2, type: line, from: A, to: B, from_device: switch}
          - {id: L3, type: line, from: B, to: C, from_device: switch}
          - {id: F, type: line, from: B, to: D, from_device: fuse}
          - {id: TIE, kind: switch, from: C, to: T, normally_open: true}
        loads: [{id: A, node: A}, {id: B, node: B}, {id: C, node: C}, {id: D, node: D}, {id: T, node: T}]
        """;

    private const string Ring = """
        types:
          line: {failure_rate: 0.1, repair: 5h, from_device: breaker, to_device: breaker}
        sources: [{id: G, node: S}]
        components:
          - {id: L1, type: line, from: S, to: A}
          - {id: L2, type: line, from: A, to: B}
          - {id: L3, type: line, from: S, to: B}
        loads: [{id: A, node: A}, {id: B, node: B}]
        """;

    private const string Remote = "{kind: switch, operating_time: 15min}";

    [Theory]
    [InlineData("L2", "1: A 1, B repair, C 1, D repair")]
    [InlineData("F", "1: D repair")]
    [InlineData("L2", "1: A 1, B repair, C repair, D repair", "components.TIE=null")]
    [InlineData(
        "L2",
        "0.6: A 1, B repair, C 1, D repair | 0.4: A 1, B repair, C repair, D repair",
        "components.TIE.success_probability=0.6"
    )]
    [InlineData(
        "F",
        "0.9: D repair | 0.1: A 1, B 1, C 1, D repair",
        "components.F.from_device={kind: fuse, success_probability: 0.9}"
    )]
    [InlineData("L2", "1: A repair, B repair, C repair, D repair", "settings.switching=5h")]
    [InlineData("L2", "1: A 2, B repair, C 2, D repair", "components.L2.switching=2h")]
    [InlineData("L3", "1: A 0.25, B 1, C repair, D 1", "components.L2.from_device=" + Remote)]
    [InlineData(
        "L2",
        "1: A 1, B repair, C 0.25, D repair",
        "components.L3.from_device=" + Remote,
        "components.TIE.operating_time=10min"
    )]
    [InlineData("L2", "1: B repair, C 1, D repair", "components.L2.from_device={kind: switch, operating_time: 0s}")]
    [InlineData("L1", "1: A repair, B repair, C 1, D repair", "components.L3.one_way=true")]
    [InlineData("L2", "1: A 1, B repair, C repair, D repair", "components.TIE.one_way=true")]
    [InlineData("L2", "1: B 1, C 1, D 1", "components.L2={id: L2, from: A, to: B, passive_rate: 0.1, repair: 5h}")]
    [InlineData("G", "1: A 1, B 1, C 1, D 1", "sources.G.type=line")]
    [InlineData("TIE", "1: A 1, B 1, C repair, D 1, T repair", "components.TIE.type=line")]
    [InlineData(
        "L3.from",
        "1: A 1, B repair, C repair, D repair",
        "components.L3.from_device={kind: breaker, type: line}"
    )]
    [InlineData("L1", "1: A repair, B 1, C 1, D 1", "components.L1.from_device=none")]
    [InlineData(
        "L2",
        "1: A 1, B repair, C 1, D repair",
        "components.TIE={id: TIE, from: C, to: T, from_device: {kind: switch, normally_open: true}, to_device: {kind: switch, normally_open: true}}"
    )]
    [InlineData("L2", "1: A 1, B repair, C 1, D repair", "components.TIE.kind=line")]
    public void On_a_radial_feeder(string failed, string expected, params string[] changes) =>
        Assert.Equal(expected, Log(Studies.Parse(Feeder, changes), failed));

    [Theory]
    [InlineData("L1", "1: nobody")]
    [InlineData("L2", "1: nobody")]
    [InlineData("L1", "1: A 1", "components.L1.to_device=switch")]
    [InlineData("L1", "1: A repair", "components.L1.to_device=none")]
    [InlineData("L1", "0.8: nobody | 0.2: A 1", "components.L1.to_device={kind: breaker, success_probability: 0.8}")]
    [InlineData("L1", "1: A repair", "components.L2.one_way=true")]
    [InlineData("L3", "1: A 1, B 1", "components.L3.from_device=switch")]
    public void On_a_closed_ring(string failed, string expected, params string[] changes) =>
        Assert.Equal(expected, Log(Studies.Parse(Ring, changes), failed));

    [Theory]
    [InlineData("1: A repair, B 1, C 1, D 1", 300)]
    [InlineData("1: A repair, B 1, C 1, D repair", 299)]
    [InlineData("1: A repair, B repair, C 1, D repair", 199)]
    [InlineData("1: A repair, B repair, C repair, D repair", 99)]
    public void A_transfer_restores_only_what_fits_the_tie_the_source_or_a_line(string expected, double kw)
    {
        foreach (var (limit, own) in new[] { ("components.TIE", 0), ("sources.H", 100) })
            Assert.Equal(
                expected,
                Log(Studies.Parse(Feeder, "loads.*.average_kw=100", $"{limit}.capacity_kw={kw + own}"), "L1")
            );
    }

    [Fact]
    public void A_line_limits_what_is_fed_back_through_it() =>
        Assert.Equal(
            "1: A repair, B 1, C 1, D repair",
            Log(Studies.Parse(Feeder, "loads.*.average_kw=100", "components.L3.capacity_kw=150"), "L1")
        );

    [Theory]
    [InlineData("loads.D.priority=1", "1: A repair, B 1, C 1, D 1, E repair")]
    [InlineData("loads.E.priority=1", "1: A repair, B 1, C 1, D repair, E 1")]
    public void The_load_of_higher_priority_gets_the_room(string priority, string expected)
    {
        var study = Feeder
            .Replace("  - {id: TIE", "  - {id: F2, from: C, to: E, from_device: fuse}\n  - {id: TIE")
            .Replace("{id: T, node: T}", "{id: E, node: E}");
        Assert.Equal(
            expected,
            Log(Studies.Parse(study, "loads.*.average_kw=100", "components.TIE.capacity_kw=300", priority), "L1")
        );
    }

    [Fact]
    public void Loads_with_no_device_between_them_are_transferred_together_or_not_at_all() =>
        Assert.Equal(
            "1: A repair, B repair, C 1, D repair",
            Log(
                Studies.Parse(
                    Feeder,
                    "loads.*.average_kw=100",
                    "components.TIE.capacity_kw=250",
                    "components.F.from_device=none"
                ),
                "L1"
            )
        );

    [Theory]
    [InlineData("L1")]
    [InlineData("L3")]
    public void A_closed_loop_that_loses_either_side_sheds_what_the_other_cannot_carry(string failed) =>
        Assert.Equal(
            "1: A repair",
            Log(
                Studies.Parse(Ring, "loads.*.average_kw=100", "types.line.capacity_kw=150", "loads.B.priority=1"),
                failed
            )
        );

    [Fact]
    public void The_level_of_load_decides_what_fits() =>
        Assert.Equal(
            "0.7: A repair, B 1, C 1, D 1 | 0.3: A repair, B repair, C 1, D repair",
            Log(
                Studies.Parse(
                    Feeder,
                    "loads.*.average_kw=100",
                    "components.TIE.capacity_kw=250",
                    "load_levels=[{factor: 0.8, probability: 0.7}, {factor: 1.5, probability: 0.3}]"
                ),
                "L1"
            )
        );

    [Theory]
    [InlineData("1: A repair, B 1, C 1, D 1", "{capacity_kw: 300}")]
    [InlineData("1: A repair, B repair, C repair, D repair", "{capacity_kw: 299}")]
    [InlineData("1: A repair, B 2, C 2, D 2", "{capacity_kw: 300, start: 2h}")]
    [InlineData(
        "0.9: A repair, B 1, C 1, D 1 | 0.1: A repair, B repair, C repair, D repair",
        "{capacity_kw: 300, start_probability: 0.9}"
    )]
    [InlineData(
        "1: A repair, B 1, C repair, D 1",
        "{capacity_kw: 299}",
        "settings.island_shedding=true",
        "loads.D.priority=1"
    )]
    [InlineData("1: A repair, B repair, C 0.25, D repair", "{capacity_kw: 100}", "components.L3.from_device=" + Remote)]
    public void A_generator_carries_its_island(string expected, string generator, params string[] changes)
    {
        string[] setUp =
        [
            "components.TIE=null",
            "loads.*.average_kw=100",
            $"generators=[{generator[..^1]}, id: DG, node: C}}]",
        ];
        Assert.Equal(expected, Log(Studies.Parse(Feeder, [.. setUp, .. changes]), "L1"));
    }

    private static string Log(Study study, string failed)
    {
        var grid = new Grid(study);
        var table = new EffectTable(grid);
        return string.Join(
            " | ",
            table
                .Effects[Array.FindIndex(table.Modes, mode => grid.Element(mode.Element).Id == failed)]
                .Select(effect =>
                {
                    var loads = effect
                        .Response.Stages.Select(stage => (stage.Loads, Time: $"{stage.Time.Mean:0.##}"))
                        .Append((Loads: effect.Response.Waiting, Time: "repair"))
                        .SelectMany(step => step.Loads.Indices().Select(load => $"{grid.Loads[load].Id} {step.Time}"))
                        .Order()
                        .DefaultIfEmpty("nobody");
                    return $"{effect.Probability:0.##}: {string.Join(", ", loads)}";
                })
        );
    }
}
