using System.Runtime.CompilerServices;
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
    // The failures that are drawn together: one of each element that is due, or several where few are.
    private const int MostTogether = 128;
    private const int LeastTogether = 16;

    private readonly Element[] _elements = Array.ConvertAll(modes, mode => new Element(table, mode));
    private readonly int[] _due = new int[modes.Length + 1];
    private readonly (ulong Seed, RandomStream After)[] _cycles = new (ulong, RandomStream)[MostTogether];
    private readonly TimesTogether _repairs = new(MostTogether);
    private readonly TimesTogether _lives = new(MostTogether);
    private readonly FailuresByTime _drawn = new();

    // Failures are drawn for a stretch of time in which each element has about one, or all together a few blocks.
    private readonly double _stretchHours =
        Math.Max(modes.Length, 4 * Block)
        / modes
            .Select(mode => table.Compiled.EffectTable.Modes[mode])
            .Sum(mode => 1 / (mode.Lifetime!.Mean + mode.Downtime.Mean));

    private double _drawnUntil;
    private double _horizon;

    public override void Restart(ulong seed, double start, double horizon)
    {
        _drawn.Clear();
        foreach (ref var element in _elements.AsSpan())
        {
            var (lifetime, downtime) = (element.Lifetime, element.Downtime);
            var random = new RandomStream(RandomStream.Derive(seed, element.Name));
            var isUp = random.Uniform() * (lifetime.Mean + downtime.Mean) < lifetime.Mean;
            var wait = isUp ? random.DrawResidual(lifetime) : random.DrawResidual(downtime) + random.Draw(lifetime);
            element.NextTime = start + wait;
            element.Random = random;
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
        var due = 0;
        for (var index = 0; index < _elements.Length; index++)
        {
            _due[due] = index;
            due += _elements[index].NextTime <= end ? 1 : 0;
        }

        while (due > 0)
        {
            var each = Math.Max(1, LeastTogether / due);
            var stillDue = 0;
            for (var first = 0; first < due; first += MostTogether)
            {
                var some = _due.AsSpan(first, Math.Min(MostTogether, due - first));
                DrawCycles(some, each);
                stillDue = Place(some, each, end, stillDue);
            }

            due = stillDue;
        }

        _drawn.Sort(_drawnUntil, end);
        _drawnUntil = end;
    }

    // Draws so many failures of each element but for their times, and the lives that follow them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawCycles(ReadOnlySpan<int> due, int each)
    {
        var place = 0;
        foreach (var index in due)
        {
            ref var element = ref _elements[index];
            var random = element.Random;
            for (var last = place + each; place < last; place++)
            {
                var seed = random.Next();
                _repairs.Begin(place, new RandomStream(seed), element.Downtime);
                random = _lives.Begin(place, random, element.Lifetime);
                _cycles[place] = (seed, random);
            }
        }

        _repairs.Finish(place);
        _lives.Finish(place);
    }

    // Gives the cycles their times, and lists the elements that are still due. A cycle that comes after the end is
    // dropped, and drawn again alike later.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Place(ReadOnlySpan<int> due, int each, double end, int stillDue)
    {
        for (var i = 0; i < due.Length; i++)
        {
            ref var element = ref _elements[due[i]];
            var time = element.NextTime;
            var place = i * each;
            do
            {
                (var seed, element.Random) = _cycles[place];
                var repair = weather?.Elapsed(time, _repairs[place]) ?? _repairs[place];
                var row = PickEffect(ref Table.Rows[0], element.FirstRow, seed);
                _drawn.Add(
                    new Failure
                    {
                        Time = time,
                        Repair = repair,
                        Seed = seed,
                        Row = row,
                    }
                );
                // The smallest step keeps the next failure after this repair, however short the life drawn.
                time = Math.BitIncrement(time + repair + _lives[place]);
            } while (++place < (i + 1) * each && time <= end);

            element.NextTime = time;
            _due[stillDue] = due[i];
            stillDue += time <= end ? 1 : 0;
        }

        return stillDue;
    }

    private struct Element
    {
        public readonly TimeDistribution Lifetime;
        public readonly TimeDistribution Downtime;
        public readonly int FirstRow;

        /// <summary>Its stream goes by its id, so that it stays the same in a scenario that adds or removes others.</summary>
        public readonly long Name;

        public RandomStream Random;
        public double NextTime;

        public Element(FailureTable table, int number)
        {
            var mode = table.Compiled.EffectTable.Modes[number];
            var id = table.Compiled.Grid.Element(mode.Element).Id;
            Lifetime = mode.Lifetime!;
            Downtime = mode.Downtime;
            FirstRow = table.FirstRow[number];
            Name = (long)id.Aggregate(0UL, (hash, letter) => RandomStream.Derive(hash, letter));
        }
    }
}
