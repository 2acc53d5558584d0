using DistRel.Engine.Simulation.Drawing;
using DistRel.Engine.Simulation.Failures;

namespace DistRel.Tests.Support;

internal static class DrawnFailures
{
    /// <summary>Those of one replication, from time 0.</summary>
    public static List<Failure> Until(this FailureSource source, double hours, ulong seed)
    {
        var failures = new List<Failure>();
        var block = new Failure[Failure.BlockSize];
        source.Restart(seed, 0, hours);
        while (failures.Count == 0 || failures[^1].Time <= hours)
            failures.AddRange(block.AsSpan(0, source.Fill(block)));
        return [.. failures.TakeWhile(failure => failure.Time <= hours)];
    }
}
