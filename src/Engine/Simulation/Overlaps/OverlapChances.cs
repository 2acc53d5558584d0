using DistRel.Engine.Numerics;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Simulation.Overlaps;

/// <summary>
/// Decides how the devices and generators behave that overlapping outages call on, and none of them would alone. A tie
/// or a generator keeps its answer until the outage that was then the latest is over.
/// </summary>
/// <param name="isTypical">Nothing is drawn: each chance falls the likelier way.</param>
internal sealed class OverlapChances(bool isTypical)
{
    private readonly List<(Decision Decision, double Until)> _lasting = [];
    private double _now;

    /// <summary>The seed of the latest failure.</summary>
    public ulong Seed { get; set; }

    /// <summary>When the latest outage is over.</summary>
    public double LastUntil { get; set; }

    /// <summary>A chance that a failure's effect left open, from that failure's seed.</summary>
    public static bool Draw(ulong seed, Operation demand, double probability)
    {
        var stream = new RandomStream(RandomStream.Derive(seed, 4L * demand.Subject + (int)demand.Duty));
        return stream.Uniform() < probability;
    }

    public void MoveTo(double now) => _now = now;

    public bool Decide(Operation demand, double probability)
    {
        _lasting.RemoveAll(entry => entry.Until < _now);
        var known = _lasting.FindIndex(entry => entry.Decision.Operation == demand);
        if (known >= 0)
            return _lasting[known].Decision.Works;
        var works = isTypical ? probability >= 0.5 : Draw(Seed, demand, probability);
        if (demand.Duty is Duty.Close or Duty.Start)
            _lasting.Add((new Decision(demand, works), LastUntil));
        return works;
    }

    public void Clear() => _lasting.Clear();
}
