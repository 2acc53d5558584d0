using System.Text.Json;
using DistRel.Engine.Results;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Results;

/// <summary>The part of a result that ranks the limits on restoration.</summary>
internal static class BottleneckResults
{
    public static void Write(JsonLines lines, IReadOnlyList<Bottleneck> bottlenecks)
    {
        if (bottlenecks.Count > 0)
            lines.Line("bottlenecks", bottlenecks, (json, all) => json.WriteArray(all, each => Write(json, each)));
    }

    public static Table TableOf(IReadOnlyList<Bottleneck> bottlenecks) =>
        new(
            "bottlenecks",
            ["limit", "at", "by_way_of", "eens", "customer_hours"],
            bottlenecks.Select(each =>
                new object?[] { each.Limit.Kind, each.Limit.At, each.Limit.ByWayOf, each.Eens, each.CustomerHours }
            )
        );

    private static void Write(Utf8JsonWriter json, Bottleneck bottleneck)
    {
        json.WriteStartObject();
        json.WriteString("limit", bottleneck.Limit.Kind);
        if (bottleneck.Limit.At is { } at)
            json.WriteString("at", at);
        if (bottleneck.Limit.ByWayOf is { } tie)
            json.WriteString("by_way_of", tie);
        json.WriteNumber("eens", bottleneck.Eens);
        json.WriteNumber("customer_hours", bottleneck.CustomerHours);
        json.WriteEndObject();
    }
}
