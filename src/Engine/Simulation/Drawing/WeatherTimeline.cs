using DistRel.Engine.Model;
using DistRel.Engine.Numerics;

namespace DistRel.Engine.Simulation.Drawing;

/// <summary>The spells of weather in one replication, drawn as far ahead as anybody asks.</summary>
internal sealed class WeatherTimeline(Weather weather)
{
    private readonly List<double> _ends = [];
    private RandomStream _random;
    private int _firstIsAdverse;

    /// <param name="isAdverse">The weather at the start; null for either, by its share of the time.</param>
    public void Restart(ulong seed, double start, bool? isAdverse = null)
    {
        _random = new RandomStream(seed);
        _firstIsAdverse = (isAdverse ?? _random.Uniform() < weather.AdverseShare) ? 1 : 0;
        _ends.Clear();
        _ends.Add(start + Length(0));
    }

    public bool IsAdverse(int spell) => (spell + _firstIsAdverse) % 2 == 1;

    public double End(int spell)
    {
        while (spell >= _ends.Count)
            _ends.Add(_ends[^1] + Length(_ends.Count));
        return _ends[spell];
    }

    /// <summary>
    /// The time that some hours of repair take from their start, where crews stop in adverse weather.
    /// </summary>
    public double Elapsed(double start, double work)
    {
        while (_ends[^1] <= start)
            End(_ends.Count);
        var found = _ends.BinarySearch(start);
        return Elapsed(start, work, found >= 0 ? found + 1 : ~found);
    }

    /// <summary>The same, for a start in a known spell.</summary>
    public double Elapsed(double start, double work, int spell)
    {
        if (weather.RepairInAdverse || work == 0)
            return work;
        for (var time = start; ; time = End(spell++))
        {
            if (IsAdverse(spell))
                continue;
            if (time + work <= End(spell))
                return time + work - start;
            work -= End(spell) - time;
        }
    }

    private double Length(int spell) =>
        _random.Exponential() * (IsAdverse(spell) ? weather.AdverseHours : weather.NormalHours);
}
