using System.Text;

namespace DistRel.Tests.Support;

/// <summary>
/// Radial networks of any size. A section is a main line, a lateral, a transformer and a load; feeders are tied in
/// pairs.
/// </summary>
internal static class SyntheticNetwork
{
    private const int FeedersOnEachSource = 8;

    /// <param name="reach">A section hangs on one of so many before it, so 1 makes a chain.</param>
    /// <param name="rateScale">A factor on all failure rates.</param>
    public static string Yaml(int feeders, int sections, int reach = 4, double rateScale = 1)
    {
        var random = new Random(1);
        StringBuilder components = new();
        StringBuilder loads = new();
        for (var f = 0; f < feeders; f++)
        {
            for (var s = 0; s < sections; s++)
            {
                var from = s == 0 ? $"BUS{f / FeedersOnEachSource}" : $"N{f}_{s - 1 - random.Next(Math.Min(reach, s))}";
                var device =
                    s == 0
                        ? "breaker"
                        : random.Next(10) switch
                        {
                            < 2 => "none",
                            < 4 => "recloser",
                            < 6 => "remote",
                            _ => "switch",
                        };
                var fuse = random.Next(10) switch
                {
                    < 1 => "none",
                    < 3 => "worn_fuse",
                    _ => "fuse",
                };
                components.AppendLine(
                    null,
                    $"  - {{id: M{f}_{s}, type: overhead, from: {from}, to: N{f}_{s}, length_km: 0.{random.Next(10, 60)}, from_device: {device}}}"
                );
                components.AppendLine(
                    null,
                    $"  - {{id: L{f}_{s}, type: overhead, from: N{f}_{s}, to: H{f}_{s}, length_km: 0.{random.Next(10, 40)}, from_device: {fuse}}}"
                );
                components.AppendLine(null, $"  - {{id: T{f}_{s}, type: transformer, from: H{f}_{s}, to: P{f}_{s}}}");
                loads.AppendLine(
                    null,
                    $"  - {{id: P{f}_{s}, node: P{f}_{s}, customers: {random.Next(1, 100)}, average_kw: {random.Next(10, 400)}}}"
                );
            }

            if (f % 2 == 1)
                components.AppendLine(
                    null,
                    $"  - {{id: TIE{f}, kind: switch, from: N{f - 1}_{sections - 1}, to: N{f}_{sections - 1}, normally_open: true}}"
                );
        }

        var sources = Enumerable
            .Range(0, (feeders - 1) / FeedersOnEachSource + 1)
            .Select(i => $"{{id: SUB{i}, node: BUS{i}}}");
        return $$"""
            format: 1
            name: Synthetic, {{feeders}} feeders of {{sections}} sections
            types:
              overhead: {kind: line, failure_rate_per_km: {{0.065 * rateScale}}, repair: 5h}
              transformer: {failure_rate: {{0.015 * rateScale}}, repair: 10h}
              remote: {kind: switch, operating_time: 10min}
              worn_fuse: {kind: fuse, success_probability: 0.9}
            sources: [{{string.Join(", ", sources)}}]
            components:
            {{components}}loads:
            {{loads}}
            """;
    }
}
