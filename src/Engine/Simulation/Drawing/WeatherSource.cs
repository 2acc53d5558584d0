using System.Runtime.CompilerServices;
using DistRel.Engine.Model;
using DistRel.Engine.Numerics;
using DistRel.Engine.Rules;
using DistRel.Engine.Simulation.Failures;

namespace DistRel.Engine.Simulation.Drawing;

/// <summary>The spells of weather in one replication, drawn as far ahead as anybody asks.</summary>
internal sealed class WeatherTimeline(Weather weather)
{
    private readonly List<double> _ends = [];
    private RandomStream _random;
    private int _firstIsAdverse;

    public void Restart(ulong seed, double start)
    {
        _random = new RandomStream(seed);
        _firstIsAdverse = _random.Uniform() < weather.AdverseShare ? 1 : 0;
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
        if (weather.RepairInAdverse || work == 0)
            return work;
        while (_ends[^1] <= start)
            End(_ends.Count);
        var found = _ends.BinarySearch(start);
        var time = start;
        for (var spell = found >= 0 ? found + 1 : ~found; ; time = End(spell++))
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

/// <summary>A Poisson stream whose rates switch with the weather.</summary>
internal sealed class WeatherSource(FailureTable table, int[] modes, WeatherTimeline weather) : FailureSource(table)
{
    private readonly AliasTable _normal = new([.. modes.Select(mode => table.Compiled.EffectTable.Modes[mode].Rate)]);
    private readonly AliasTable _adverse = new([
        .. modes.Select(mode => table.Compiled.EffectTable.Modes[mode].AdverseRate),
    ]);
    private RandomStream _random;
    private double _time;
    private double _horizon;
    private int _spell;

    public override void Restart(ulong seed, double start, double horizon)
    {
        weather.Restart(RandomStream.Derive(seed, -2), start);
        _random = new RandomStream(seed);
        _time = start;
        _horizon = horizon;
        _spell = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Fill(Span<Failure> block)
    {
        for (var count = 0; count < Block; count++)
        {
            ref var failure = ref block[count];
            if (Advance() is not { } rates)
            {
                failure.Time = double.PositiveInfinity;
                return count + 1;
            }

            failure.Time = _time;
            Complete(
                ref failure,
                ref Table.Rows[0],
                Table.FirstRow[modes[rates.Pick(_random.Next())]],
                _random.Next(),
                _random.Exponential()
            );
            if (Table.Origins[failure.Row].Mode.Kind != FaultKind.Maintenance)
                failure.Repair = weather.Elapsed(_time, failure.Repair);
        }

        return Block;
    }

    // Moves to the next failure, and returns the rates of the weather there; null beyond the horizon.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private AliasTable? Advance()
    {
        for (var hazard = _random.Exponential() * Study.HoursPerYear; _time <= _horizon; _time = weather.End(_spell++))
        {
            var rates = weather.IsAdverse(_spell) ? _adverse : _normal;
            var inSpell = (weather.End(_spell) - _time) * rates.Total;
            if (hazard < inSpell)
            {
                _time += hazard / rates.Total;
                return rates;
            }

            hazard -= inSpell;
        }

        return null;
    }
}
