using System.Globalization;

namespace DistRel.Tests.Support;

internal static class Seeds
{
    /// <summary>DISTREL_SEEDS=20 makes the checks on random networks twenty times as long.</summary>
    private static readonly int Factor = int.Parse(
        Environment.GetEnvironmentVariable("DISTREL_SEEDS") ?? "1",
        CultureInfo.InvariantCulture
    );

    public static TheoryData<int> First(int count) => [.. Enumerable.Range(0, count * Factor)];
}
