using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

public class DeepFeederTests
{
    // The last load waits for every repair. The first waits for L0's, and is switched back from all the others.
    [Fact]
    public void A_feeder_100000_sections_deep_overflows_nothing()
    {
        const int Sections = 100_000;
        var lines = Enumerable
            .Range(0, Sections)
            .Select(i => $"  - {{id: L{i}, type: line, from: N{i}, to: N{i + 1}}}");
        var study = Studies.Parse(
            $$"""
            types: {line: {failure_rate: 0.00001, repair: 4h, from_device: switch} }
            sources: [{id: G, node: N0}]
            loads: [{id: First, node: N1}, {id: Last, node: N{{Sections}} }]
            components:
            {{string.Join('\n', lines)}}
            """
        );
        Expect.BothMethods(
            study,
            1e-9,
            20_000,
            ("loads/Last/unavailability", 4),
            ("loads/First/unavailability", 1 + 3.0 / Sections)
        );
    }
}
