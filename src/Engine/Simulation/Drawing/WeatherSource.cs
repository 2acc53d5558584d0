using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Model;
using DistRel.Engine.Numerics;
using DistRel.Engine.Rules;
using DistRel.Engine.Simulation.Failures;
using static DistRel.Engine.Numerics.Unchecked;

namespace DistRel.Engine.Simulation.Drawing;

/// <summary>
/// A Poisson stream whose rates switch with the weather. Failures are drawn at a rate of 1 on the axis of the cumulative
/// hazard, which is the number expected so far, and each is then put in its spell.
/// </summary>
internal sealed class WeatherSource(FailureTable table, int[] modes, WeatherTimeline weather, int stream)
    : FailureSource(table)
{
    // The hazard is added up for so many spells at a time. It is even, so each stretch begins in the same weather.
    private const int Spells = 128;
    private const int SpellsInStep = 8;

    // By weather: normal, then adverse.
    private readonly AliasTable[] _firstRows =
    [
        FirstRows(table, modes, mode => mode.Rate),
        FirstRows(table, modes, mode => mode.AdverseRate),
    ];

    private readonly bool _pausesRepairs = !table.Compiled.Study.Weather!.RepairInAdverse;
    private readonly RandomBlocks _random = new();
    private readonly AlignedArray<double> _exponentials = new(2 * Block);
    private readonly AlignedArray<ulong> _bits = new(2 * Block);
    private readonly int[] _spellOf = new int[Block];

    // When each spell of the stretch begins, and the hazard until then. Infinite hazards follow that of its end.
    private readonly double[] _starts = new double[Spells + 1];
    private readonly double[] _hazardBefore =
    [
        .. Enumerable.Repeat(double.PositiveInfinity, Spells + 1 + SpellsInStep),
    ];
    private int _firstSpell;
    private double _horizon;

    // Of the last failure, from the start of the stretch.
    private double _hazard;
    private int _spell;

    public override void Restart(ulong seed, double start, double horizon)
    {
        weather.Restart(RandomStream.Derive(seed, -2), start);
        _random.Restart(SeedOf(stream, seed));
        _horizon = horizon;
        _hazard = 0;
        BeginStretch(0, start);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Fill(Span<Failure> block)
    {
        _random.FillExponential(_exponentials.Span);
        _random.FillBits(_bits.Span);
        var count = 0;
        while ((count = DrawInStretch(block[..Block], count)) < Block && _starts[Spells] <= _horizon)
        {
            _hazard -= _hazardBefore[Spells];
            BeginStretch(_firstSpell + Spells, _starts[Spells]);
        }

        for (var i = 0; i < count; i++)
        {
            ref var failure = ref block[i];
            Complete(ref failure, ref First(Table.Rows), failure.Row, _bits[2 * i + 1], _exponentials[2 * i + 1]);
            if (_pausesRepairs && weather.MeetsAdverse(_spellOf[i], failure.Time + failure.Repair))
                Pause(ref failure, _spellOf[i]);
        }

        if (count < Block)
            block[count++].Time = double.PositiveInfinity;
        return count;
    }

    private static AliasTable FirstRows(FailureTable table, int[] modes, Func<FailureMode, double> rateOf) =>
        new(
            Array.ConvertAll(modes, mode => rateOf(table.Compiled.EffectTable.Modes[mode])),
            Array.ConvertAll(modes, mode => table.FirstRow[mode])
        );

    private AliasTable RatesIn(int spell) => _firstRows[weather.IsAdverse(spell) ? 1 : 0];

    private void Pause(ref Failure failure, int spell)
    {
        if (Table.Origins[failure.Row].Mode.Kind != FaultKind.Maintenance)
            failure.Repair = weather.Elapsed(failure.Time, failure.Repair, spell);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BeginStretch(int firstSpell, double start)
    {
        _firstSpell = firstSpell;
        _spell = 0;
        var starts = _starts;
        starts[0] = start;
        weather.Ends(firstSpell, Spells).CopyTo(starts.AsSpan(1));
        var evenRate = RatesIn(0).Total / Study.HoursPerYear;
        var oddRate = RatesIn(1).Total / Study.HoursPerYear;
        ref var before = ref First(_hazardBefore);
        var hazard = before = 0;
        for (nint spell = 0; spell < Spells; spell += 2)
        {
            At(ref before, spell + 1) = hazard += (At(starts, spell + 1) - At(starts, spell)) * evenRate;
            At(ref before, spell + 2) = hazard += (At(starts, spell + 2) - At(starts, spell + 1)) * oddRate;
        }
    }

    // Draws times and modes until the block or the stretch ends, and returns how much of the block is then drawn.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int DrawInStretch(Span<Failure> block, int count)
    {
        ReadOnlySpan<AliasTable> rates = [RatesIn(0), RatesIn(1)];
        ref var before = ref First(_hazardBefore);
        ref var starts = ref First(_starts);
        var hazard = _hazard;
        nint spell = _spell;
        for (; count < block.Length && hazard + _exponentials[2 * count] < At(ref before, Spells); count++)
        {
            hazard += _exponentials[2 * count];
            int passed;
            do
            {
                var ends = Vector512.LoadUnsafe(ref At(ref before, spell + 1));
                var isPassed = Vector512.LessThanOrEqual(ends, Vector512.Create(hazard));
                spell += passed = BitOperations.PopCount(isPassed.ExtractMostSignificantBits());
            } while (passed == SpellsInStep);

            var own = rates[(int)spell & 1];
            var hours = (hazard - At(ref before, spell)) * Study.HoursPerYear / own.Total;
            block[count].Time = double.MinNative(At(ref starts, spell) + hours, At(ref starts, spell + 1));
            block[count].Row = own.Pick(_bits[2 * count]);
            _spellOf[count] = _firstSpell + (int)spell;
        }

        _hazard = hazard;
        _spell = (int)spell;
        return count;
    }
}
