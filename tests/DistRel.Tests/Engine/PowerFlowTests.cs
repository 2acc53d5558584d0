using DistRel.Engine.Reporting;
using DistRel.Tests.Plain;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

public sealed class PowerFlowTests
{
    private const int NetworksInEach = 20;

    private const string Lateral = """
        sources: [{id: S, node: s, voltage_kv: 11}]
        components:
          - {id: L1, from: s, to: a, r_ohm: 1, phases: B, from_device: fuse}
          - {id: L2, from: a, to: b, r_ohm: 2, rating_a: 50}
        loads: [{id: P, node: b, average_kw: 300}]
        """;

    public static TheoryData<int> Batches => Seeds.First(3);

    [Theory]
    [MemberData(nameof(Batches))]
    public void Radial_networks_agree_with_a_plain_solution(int batch) => AgreeWithPlainFlow(batch, _ => 0);

    [Theory]
    [MemberData(nameof(Batches))]
    public void Meshed_networks_agree_with_a_plain_solution(int batch) =>
        AgreeWithPlainFlow(batch, seed => 1 + seed % 6);

    [Fact]
    public void One_phase_carries_all_the_power_of_its_lateral()
    {
        // V² - E V + P R = 0, from phase to neutral, in volts.
        var source = 11_000 / Math.Sqrt(3);
        var volts = (source + Math.Sqrt(source * source - 4 * 300_000 * 3)) / 2;

        var flow = FlowResult.Of(Studies.Parse(Lateral));

        Expect.Close(volts / source, flow.Nodes[^1].VoltagePu, 1e-9);
        Assert.All(flow.Components, each => Expect.Close(300_000 / volts, each.Amps, 1e-9));
        Expect.Close(300_000 / volts / 50, flow.Components[^1].Loading.Value, 1e-9);
        Expect.Close(3 * Math.Pow(300_000 / volts, 2) / 1000, flow.LossesKw, 1e-9);
    }

    [Fact]
    public void Branches_with_no_impedance_share_a_loop_by_their_ratings()
    {
        var flow = FlowResult.Of(
            Studies.Parse(
                """
                sources: [{id: S, node: s, voltage_kv: 33}]
                types: {transformer: {to_kv: 11}}
                components:
                  - {id: T1, type: transformer, from: s, to: a, rating_kva: 3000}
                  - {id: T2, type: transformer, from: s, to: a, rating_kva: 1000}
                loads: [{id: P, node: a, average_kw: 2000}]
                """
            )
        );

        Assert.All(flow.Components, each => Expect.Close(0.5, each.Loading.Value, 1e-6));
    }

    [Fact]
    public void The_peak_is_that_of_the_profile_at_the_highest_level()
    {
        var shaped = Studies.Parse(
            Lateral,
            $"profiles.day=[{string.Join(',', Enumerable.Repeat("1,3", 12))}]",
            "loads.P.profile=day",
            "load_levels=[{factor: 0.8, probability: 0.5}, {factor: 1.2, probability: 0.5}]"
        );

        var plain = FlowResult.Of(Studies.Parse(Lateral, $"loads.P.average_kw={300 * 1.5 * 1.2}"));

        Expect.Close(plain.LossesKw, FlowResult.Of(shaped, isAtPeak: true).LossesKw, 1e-9);
        Expect.Close(300, FlowResult.Of(shaped).LoadKw);
    }

    private static void AgreeWithPlainFlow(int batch, Func<int, int> loops)
    {
        foreach (var seed in Enumerable.Range(batch * NetworksInEach, NetworksInEach))
        {
            void Agree(string what, double expected, double actual, double within) =>
                Assert.True(Math.Abs(expected - actual) <= within, $"seed {seed}, {what}: {actual}, not {expected}");
            var circuit = new RandomCircuit(seed, loops(seed));
            var plain = new PlainFlow(circuit.Study, circuit.NominalKv, circuit.RegulatedNodes);

            var flow = FlowResult.Of(circuit.Study);

            Assert.Equal(circuit.NominalKv.Count, flow.Nodes.Length);
            foreach (var node in flow.Nodes)
                Agree(node.Name, plain.VoltagePu(node.Name), node.VoltagePu, 1e-7);
            foreach (var component in circuit.Study.Components)
            {
                var (kva, lossKw, amps) = plain.Of(component);
                var own = flow.Components.Single(each => each.Element.Id == component.Id);
                Agree($"kW of {component.Id}", kva.Real, own.Kw, 1e-3);
                Agree($"kvar of {component.Id}", kva.Imaginary, own.Kvar, 1e-3);
                Agree($"losses of {component.Id}", lossKw, own.LossKw, 1e-3);
                Agree($"amps of {component.Id}", amps, own.Amps, 1e-3);
            }
        }
    }
}
