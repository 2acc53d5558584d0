using System.Runtime.CompilerServices;
using DistRel.Engine.Model;
using DistRel.Engine.Numerics;
using DistRel.Engine.Rules;
using DistRel.Engine.Simulation.Failures;
using static DistRel.Engine.Numerics.Unchecked;

namespace DistRel.Engine.Simulation.Drawing;

/// <summary>A Poisson stream whose rates switch with the weather.</summary>
internal sealed class WeatherSource(FailureTable table, int[] modes, WeatherTimeline weather, int stream)
    : FailureSource(table)
{
    private readonly AliasTable _normal = FirstRows(table, modes, mode => mode.Rate);
    private readonly AliasTable _adverse = FirstRows(table, modes, mode => mode.AdverseRate);
    private readonly RandomBlocks _random = new();
    private readonly AlignedArray<double> _exponentials = new(2 * Block);
    private readonly AlignedArray<ulong> _bits = new(2 * Block);
    private double _time;
    private double _horizon;
    private int _spell;

    public override void Restart(ulong seed, double start, double horizon)
    {
        weather.Restart(RandomStream.Derive(seed, -2), start);
        _random.Restart(SeedOf(stream, seed));
        _time = start;
        _horizon = horizon;
        _spell = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Fill(Span<Failure> block)
    {
        _random.FillExponential(_exponentials.Span);
        _random.FillBits(_bits.Span);
        var time = _time;
        var end = weather.End(_spell);
        var rates = weather.IsAdverse(_spell) ? _adverse : _normal;
        for (var count = 0; count < Block; count++)
        {
            ref var failure = ref block[count];
            var hazard = _exponentials[2 * count] * Study.HoursPerYear;
            while (hazard >= (end - time) * rates.Total)
            {
                if (end > _horizon)
                {
                    _time = end;
                    failure.Time = double.PositiveInfinity;
                    return count + 1;
                }

                hazard -= (end - time) * rates.Total;
                time = end;
                end = weather.End(++_spell);
                rates = rates == _normal ? _adverse : _normal;
            }

            failure.Time = time = Math.Min(end, time + hazard / rates.Total);
            Complete(
                ref failure,
                ref First(Table.Rows),
                rates.Pick(_bits[2 * count]),
                _bits[2 * count + 1],
                _exponentials[2 * count + 1]
            );
            var meetsAdverse = rates == _adverse || time + failure.Repair > end;
            if (meetsAdverse && Table.Origins[failure.Row].Mode.Kind != FaultKind.Maintenance)
                failure.Repair = weather.Elapsed(time, failure.Repair, _spell);
        }

        _time = time;
        return Block;
    }

    private static AliasTable FirstRows(FailureTable table, int[] modes, Func<FailureMode, double> rateOf) =>
        new(
            Array.ConvertAll(modes, mode => rateOf(table.Compiled.EffectTable.Modes[mode])),
            Array.ConvertAll(modes, mode => table.FirstRow[mode])
        );
}
