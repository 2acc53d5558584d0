using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Options;

internal static class DeviceOptions
{
    /// <summary>The option of a device on the supply end of any line.</summary>
    /// <param name="device">A kind or a type.</param>
    public static Mapping OnEveryLine(string device, object? annualCost, object? mostCount, Place place) =>
        Nodes.Map(
            place,
            ("name", device),
            ("at", Nodes.Map(place, ("kind", "line"))),
            ("device", device),
            ("annual_cost", annualCost),
            ("max_count", mostCount)
        );
}
