using System.Runtime.CompilerServices;
using DistRel.Engine.Numerics;

namespace DistRel.Engine.Simulation;

/// <summary>Elements that age: each draws its next time to failure when it is repaired, and starts at a random point of its life.</summary>
internal sealed class RenewalSource(SimulationModel model, int[] modes, WeatherTimeline? weather) : FailureSource(model)
{
    private readonly PriorityQueue<int, (double Time, int Index)> _next = new(modes.Length);
    private readonly RandomStream[] _streams = new RandomStream[modes.Length];

    // An element's stream goes by its id, so that it stays the same in a scenario that adds or removes others.
    private readonly long[] _names = Array.ConvertAll(modes, mode => (long)model.Compiled.Grid.Element(model.Compiled.Table.Modes[mode].Element).Id
        .Aggregate(0UL, (hash, letter) => RandomStream.Derive(hash, letter)));

    private double _horizon;

    public override void Restart(ulong seed, double start, double horizon)
    {
        _next.Clear();
        foreach (var (index, number) in modes.Index())
        {
            var mode = Model.Compiled.Table.Modes[number];
            ref var random = ref _streams[index];
            random = new(RandomStream.Derive(seed, _names[index]));
            var isUp = random.Uniform() * (mode.Lifetime!.Mean + mode.Downtime.Mean) < mode.Lifetime.Mean;
            var wait = isUp ? random.DrawResidual(mode.Lifetime) : random.DrawResidual(mode.Downtime) + random.Draw(mode.Lifetime);
            _next.Enqueue(index, (start + wait, index));
        }

        _horizon = horizon;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Fill(Span<Failure> block)
    {
        for (var count = 0; count < Block; count++)
        {
            ref var failure = ref block[count];
            _next.TryPeek(out var index, out var next);
            if ((failure.Time = next.Time) > _horizon)
            {
                failure.Time = double.PositiveInfinity;
                return count + 1;
            }

            ref var random = ref _streams[index];
            var row = Model.FirstRow[modes[index]];
            Complete(ref failure, ref Model.Rows[0], row, random.Next(), Model.Rows[row].MeanRepair > 0 ? random.Exponential() : 0);
            failure.Repair = weather?.Elapsed(failure.Time, failure.Repair) ?? failure.Repair;
            // The smallest step keeps the next failure after this repair, however short the life drawn.
            var again = Math.BitIncrement(failure.Time + failure.Repair + random.Draw(Model.Origins[row].Mode.Lifetime!));
            _next.DequeueEnqueue(index, (again, index));
        }

        return Block;
    }
}
