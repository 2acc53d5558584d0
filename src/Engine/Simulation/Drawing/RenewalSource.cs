using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Model;
using DistRel.Engine.Numerics;
using DistRel.Engine.Simulation.Failures;

namespace DistRel.Engine.Simulation.Drawing;

/// <summary>
/// Elements that age: each draws its next time to failure when it is repaired, and starts at a random point of its
/// life.
/// </summary>
internal sealed class RenewalSource(FailureTable table, int[] modes, WeatherTimeline? weather) : FailureSource(table)
{
    private const int MostAhead = 8;

    private readonly double[] _nextTimes = new double[modes.Length];
    private readonly FailuresByTime _drawn = new();

    // Failures are drawn for a stretch of time in which each element has about one, or all together a few blocks.
    private readonly double _stretchHours =
        Math.Max(modes.Length, 4 * Block)
        / modes
            .Select(mode => table.Compiled.EffectTable.Modes[mode])
            .Sum(mode => 1 / (mode.Lifetime!.Mean + mode.Downtime.Mean));

    private readonly (RandomStream Random, int Left)[] _elements = new (RandomStream, int)[modes.Length];

    // For each element, its next few failures but for their times, and the lives that follow them; the last is used
    // first.
    private readonly (Failure Failure, double Life)[] _cycles = new (Failure, double)[
        modes.Length * (modes.Length <= 1000 ? MostAhead : 1)
    ];

    // An element's stream goes by its id, so that it stays the same in a scenario that adds or removes others.
    private readonly long[] _names = Array.ConvertAll(modes, mode =>
        (long)
            table
                .Compiled.Grid.Element(table.Compiled.EffectTable.Modes[mode].Element)
                .Id.Aggregate(0UL, (hash, letter) => RandomStream.Derive(hash, letter))
    );

    private double _drawnUntil;
    private double _horizon;

    public override void Restart(ulong seed, double start, double horizon)
    {
        _drawn.Clear();
        foreach (var (index, number) in modes.Index())
        {
            var mode = Table.Compiled.EffectTable.Modes[number];
            _elements[index].Left = 0;
            ref var random = ref _elements[index].Random;
            random = new RandomStream(RandomStream.Derive(seed, _names[index]));
            var isUp = random.Uniform() * (mode.Lifetime!.Mean + mode.Downtime.Mean) < mode.Lifetime.Mean;
            var wait = isUp
                ? random.DrawResidual(mode.Lifetime)
                : random.DrawResidual(mode.Downtime) + random.Draw(mode.Lifetime);
            _nextTimes[index] = start + wait;
        }

        _drawnUntil = start;
        _horizon = horizon;
    }

    public override int Fill(Span<Failure> block)
    {
        while (_drawn.IsEmpty && _drawnUntil < _horizon)
            DrawUntil(Math.Min(_horizon, Math.BitIncrement(_drawnUntil + _stretchHours)));
        if (!_drawn.IsEmpty)
            return _drawn.Take(block[..Block]);
        block[0].Time = double.PositiveInfinity;
        return 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawUntil(double end)
    {
        var ahead = _cycles.Length / modes.Length;
        for (var index = 0; index < _nextTimes.Length; index++)
        {
            ref var time = ref _nextTimes[index];
            while (time <= end)
            {
                ref var left = ref _elements[index].Left;
                if (left == 0)
                    left = DrawAhead(index, _cycles.AsSpan(index * ahead, ahead), _horizon - time);
                var (failure, life) = _cycles[index * ahead + --left];
                failure.Time = time;
                failure.Repair = weather?.Elapsed(time, failure.Repair) ?? failure.Repair;
                _drawn.Add(failure);
                // The smallest step keeps the next failure after this repair, however short the life drawn.
                time = Math.BitIncrement(time + failure.Repair + life);
            }
        }

        _drawn.Sort(_drawnUntil, end);
        _drawnUntil = end;
    }

    // A Weibull draw is a long chain of arithmetic, which a vector does for eight in the time of one. How many are
    // drawn at a time changes none of them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int DrawAhead(int index, Span<(Failure Failure, double Life)> cycles, double hoursLeft)
    {
        var mode = Table.Compiled.EffectTable.Modes[modes[index]];
        var firstRow = Table.FirstRow[modes[index]];
        var lifetime = mode.Lifetime!;
        var downtime = mode.Downtime;
        var count = (int)Math.Min(cycles.Length, 1 + hoursLeft / lifetime.Mean);
        Span<double> repairs = [1, 1, 1, 1, 1, 1, 1, 1];
        Span<double> lives = [1, 1, 1, 1, 1, 1, 1, 1];
        ref var random = ref _elements[index].Random;
        for (var i = count - 1; i >= 0; i--)
        {
            ref var failure = ref cycles[i].Failure;
            failure.Row = PickEffect(ref Table.Rows[0], firstRow, failure.Seed = random.Next());
            var own = new RandomStream(failure.Seed);
            repairs[i] =
                downtime.Kind == DistributionKind.Exponential ? random.Draw(downtime) : Begin(ref own, downtime);
            lives[i] = Begin(ref random, lifetime);
        }

        Finish(repairs, downtime);
        Finish(lives, lifetime);
        for (var i = 0; i < count; i++)
        {
            cycles[i].Failure.Repair = repairs[i];
            cycles[i].Life = lives[i];
        }
        return count;

        static double Begin(ref RandomStream random, TimeDistribution time) =>
            time.Kind == DistributionKind.Weibull ? random.Uniform() : random.Draw(time);

        static void Finish(Span<double> begun, TimeDistribution time)
        {
            if (time.Kind == DistributionKind.Weibull)
                (
                    time.Scale * PortableMath.Pow(-PortableMath.Log(Vector512.Create<double>(begun)), 1 / time.Shape)
                ).CopyTo(begun);
        }
    }
}
