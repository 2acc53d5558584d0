using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DistRel.Engine.Model;
using DistRel.Engine.Numerics;

namespace DistRel.Engine.Simulation;

/// <summary>All constant rates as one Poisson stream. A failure drawn for an element that is already down is dropped later.</summary>
internal sealed class PoissonSource(SimulationModel model, int[] modes) : FailureSource(model)
{
    private readonly AliasTable _modes = new([.. modes.Select(mode => model.Compiled.Table.Modes[mode].Rate)]);
    private readonly int[] _firstRow = [.. modes.Select(mode => model.FirstRow[mode])];
    private readonly RandomBlocks _random = new();
    private readonly double[] _exponentials = new double[2 * Block];
    private readonly ulong[] _bits = new ulong[2 * Block];
    private double _time;

    public override void Restart(ulong seed, double start, double horizon)
    {
        _random.Restart(seed);
        _time = start;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Fill(Span<Failure> block)
    {
        if (_firstRow.Length == 0)
        {
            block[0].Time = double.PositiveInfinity;
            return 1;
        }

        _random.FillExponential(_exponentials);
        _random.FillBits(_bits);
        ref var rows = ref MemoryMarshal.GetArrayDataReference(Model.Rows);
        ref var firstRow = ref MemoryMarshal.GetArrayDataReference(_firstRow);
        ref var exponential = ref MemoryMarshal.GetArrayDataReference(_exponentials);
        ref var bits = ref MemoryMarshal.GetArrayDataReference(_bits);
        var (time, meanGap, modes) = (_time, Study.HoursPerYear / _modes.Total, _modes);
        foreach (ref var failure in block[..Block])
        {
            failure.Time = time += meanGap * exponential;
            Complete(ref failure, ref rows, Unsafe.Add(ref firstRow, modes.Pick(bits)), Unsafe.Add(ref bits, 1), Unsafe.Add(ref exponential, 1));
            exponential = ref Unsafe.Add(ref exponential, 2);
            bits = ref Unsafe.Add(ref bits, 2);
        }

        _time = time;
        return Block;
    }
}
