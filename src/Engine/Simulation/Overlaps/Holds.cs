using System.Runtime.InteropServices;

namespace DistRel.Engine.Simulation.Overlaps;

/// <summary>Sets of loads, each held until a time of its own.</summary>
internal sealed class Holds<TSet>
    where TSet : struct, ILoadSet<TSet>
{
    private readonly List<(TSet Loads, double Until)> _holds = [];

    public void Add(TSet loads, double until)
    {
        if (!loads.IsEmpty)
            _holds.Add((loads, until));
    }

    /// <summary>The loads that are still held.</summary>
    public TSet At(double now)
    {
        var next = double.PositiveInfinity;
        return At(now, ref next);
    }

    /// <summary>The same, and lowers <paramref name="next"/> to when the first of them is let go.</summary>
    public TSet At(double now, ref double next)
    {
        TSet held = default;
        var kept = 0;
        var holds = CollectionsMarshal.AsSpan(_holds);
        foreach (ref var hold in holds)
        {
            if (hold.Until <= now)
                continue;
            held |= hold.Loads;
            next = double.MinNative(next, hold.Until);
            holds[kept++] = hold;
        }

        if (kept < holds.Length)
            CollectionsMarshal.SetCount(_holds, kept);
        return held;
    }

    public void Clear() => _holds.Clear();
}
