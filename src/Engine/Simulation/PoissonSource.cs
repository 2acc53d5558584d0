using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DistRel.Engine.Model;
using DistRel.Engine.Numerics;

namespace DistRel.Engine.Simulation;

/// <summary>Constant rates as one Poisson stream. A failure drawn for an element that is already down is dropped later.</summary>
internal sealed class PoissonSource(SimulationModel model, Channel[] channels) : FailureSource(model)
{
    private readonly AliasTable _channels = new([.. channels.Select(channel => channel.Rate)]);
    private readonly int[] _firstRow = [.. channels.Select(channel => channel.Mode < 0 ? 0 : model.FirstRow[channel.Mode])];
    private readonly bool _thins = Array.Exists(channels, channel => channel.Kept < 1);
    private readonly RandomBlocks _random = new();
    private readonly double[] _exponentials = new double[2 * Block];
    private readonly ulong[] _bits = new ulong[2 * Block];
    private ulong _seed;
    private double _time, _horizon;

    public override void Restart(ulong seed, double start, double horizon)
    {
        _random.Restart(start < 0 ? RandomStream.Derive(seed, -3) : seed);
        (_seed, _time, _horizon) = (seed, start, horizon);
    }

    public override int Fill(Span<Failure> block)
    {
        while (channels.Length > 0 && _time <= _horizon)
        {
            var isWarmUp = _time < 0;
            Draw(block);
            var count = _thins ? Thin(block) : Block;
            // The counted years have a stream of their own, so that they do not shift with the length of the warm-up.
            if (isWarmUp && _time >= 0)
            {
                while (count > 0 && block[count - 1].Time >= 0)
                    count--;
                Restart(_seed, 0, _horizon);
            }

            if (count > 0)
                return count;
        }

        block[0].Time = double.PositiveInfinity;
        return 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(Span<Failure> block)
    {
        _random.FillExponential(_exponentials);
        _random.FillBits(_bits);
        ref var rows = ref MemoryMarshal.GetArrayDataReference(Model.Rows);
        ref var firstRow = ref MemoryMarshal.GetArrayDataReference(_firstRow);
        ref var exponential = ref MemoryMarshal.GetArrayDataReference(_exponentials);
        ref var bits = ref MemoryMarshal.GetArrayDataReference(_bits);
        var (time, meanGap, table) = (_time, Study.HoursPerYear / _channels.Total, _channels);
        foreach (ref var failure in block[..Block])
        {
            failure.Time = time += meanGap * exponential;
            Complete(ref failure, ref rows, Unsafe.Add(ref firstRow, table.Pick(bits)), Unsafe.Add(ref bits, 1), Unsafe.Add(ref exponential, 1));
            exponential = ref Unsafe.Add(ref exponential, 2);
            bits = ref Unsafe.Add(ref bits, 2);
        }

        _time = time;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Thin(Span<Failure> block)
    {
        var count = 0;
        for (var i = 0; i < Block; i++)
        {
            block[count] = block[i];
            count += new RandomStream(_bits[2 * i]).Uniform() < channels[_channels.Pick(_bits[2 * i])].Kept ? 1 : 0;
        }

        return count;
    }
}
