using System.Reflection;

namespace DistRel.Engine.Model;

internal static class EngineVersion
{
    /// <summary>
    /// Goes up whenever a seed's digits or the bytes of a tally change, which a test watches for. Nodes of different
    /// revisions do not work together, and a stored study that is unfinished starts again.
    /// </summary>
    public const int Revision = 5;

    public static string Product { get; } =
        typeof(EngineVersion)
            .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion;

    public static string Full => $"{Product} (engine {Revision})";
}
