using DistRel.Engine.Network;

namespace DistRel.Engine.Simulation.Overlaps;

/// <summary>Sets of loads, each held until a time of its own.</summary>
internal sealed class Holds
{
    private readonly List<(RangeSet Loads, double Until)> _holds = [];

    public void Add(RangeSet loads, double until)
    {
        if (!loads.IsEmpty)
            _holds.Add((loads, until));
    }

    /// <summary>
    /// The loads that are still held. Lowers <paramref name="next"/> to when the first of them is let go.
    /// </summary>
    public RangeSet At(double now, ref double next)
    {
        var held = RangeSet.Empty;
        for (var i = _holds.Count - 1; i >= 0; i--)
        {
            if (_holds[i].Until <= now)
            {
                _holds.RemoveAt(i);
                continue;
            }

            held |= _holds[i].Loads;
            next = Math.Min(next, _holds[i].Until);
        }

        return held;
    }

    public void Clear() => _holds.Clear();
}
