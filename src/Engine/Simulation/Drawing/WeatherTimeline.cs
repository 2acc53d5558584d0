using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DistRel.Engine.Model;
using DistRel.Engine.Numerics;

namespace DistRel.Engine.Simulation.Drawing;

/// <summary>The spells of weather in one replication, drawn as far ahead as anybody asks.</summary>
internal sealed class WeatherTimeline(Weather weather)
{
    // The first spells are drawn one by one, since variance reduction restarts after a few. The rest come by the block.
    private const int SingleSpells = 16;
    private const int Block = 128;

    private readonly List<double> _ends = [];
    private readonly RandomBlocks _blocks = new();
    private RandomStream _random;
    private int _firstIsAdverse;

    /// <param name="isAdverse">The weather at the start; null for either, by its share of the time.</param>
    public void Restart(ulong seed, double start, bool? isAdverse = null)
    {
        _random = new RandomStream(seed);
        _firstIsAdverse = (isAdverse ?? _random.Uniform() < weather.AdverseShare) ? 1 : 0;
        _ends.Clear();
        _ends.Add(start + _random.Exponential() * MeanHours(0));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsAdverse(int spell) => ((spell + _firstIsAdverse) & 1) == 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double End(int spell)
    {
        while (spell >= _ends.Count)
            DrawMore();
        return _ends[spell];
    }

    /// <summary>The ends of some spells. They hold until the timeline is next asked.</summary>
    public ReadOnlySpan<double> Ends(int firstSpell, int count)
    {
        End(firstSpell + count - 1);
        return CollectionsMarshal.AsSpan(_ends).Slice(firstSpell, count);
    }

    /// <summary>Whether any time from within a spell until then is adverse.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MeetsAdverse(int spell, double until) => IsAdverse(spell) | (until > End(spell));

    /// <summary>
    /// The time that some hours of repair take from their start, where crews stop in adverse weather.
    /// </summary>
    public double Elapsed(double start, double work)
    {
        while (_ends[^1] <= start)
            DrawMore();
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

    private double MeanHours(int spell) => IsAdverse(spell) ? weather.AdverseHours : weather.NormalHours;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawMore()
    {
        var first = _ends.Count;
        var time = _ends[^1];
        if (first < SingleSpells)
        {
            _ends.Add(time + _random.Exponential() * MeanHours(first));
            return;
        }

        if (first == SingleSpells)
            _blocks.Restart(_random.Next());
        CollectionsMarshal.SetCount(_ends, first + Block);
        var ends = CollectionsMarshal.AsSpan(_ends)[first..];
        _blocks.FillExponential(ends);
        var evenHours = MeanHours(first);
        var oddHours = MeanHours(first + 1);
        foreach (ref var pair in MemoryMarshal.Cast<double, (double Even, double Odd)>(ends))
        {
            pair.Even = time += pair.Even * evenHours;
            pair.Odd = time += pair.Odd * oddHours;
        }
    }
}
