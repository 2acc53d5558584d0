using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DistRel.Engine.Numerics;

/// <summary>
/// Random numbers by the block, from eight xoshiro256++ generators (Blackman and Vigna, 2021) side by side. There are
/// eight on every processor, so the numbers do not depend on the width of its vectors. Blocks are a multiple of eight
/// long.
/// </summary>
internal sealed class RandomBlocks
{
    private const int Lanes = 8;
    private readonly AlignedArray<ulong> _state = new(4 * Lanes);

    public void Restart(ulong seed)
    {
        var seeds = new RandomStream(seed);
        foreach (ref var word in _state.Span)
            word = seeds.Next();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillBits(Span<ulong> block)
    {
        var state = MemoryMarshal.Cast<ulong, Vector512<ulong>>(_state.Span);
        var a = state[0];
        var b = state[1];
        var c = state[2];
        var d = state[3];
        foreach (ref var output in MemoryMarshal.Cast<ulong, Vector512<ulong>>(block))
        {
            var sum = a + d;
            output = ((sum << 23) | (sum >>> 41)) + a;
            var mixed = d ^ b;
            (a, b, c, d) = (a ^ b ^ d, b ^ c ^ a, c ^ a ^ (b << 17), (mixed << 45) | (mixed >>> 19));
        }

        state[0] = a;
        state[1] = b;
        state[2] = c;
        state[3] = d;
    }

    /// <summary>Exponential draws of mean 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillExponential(Span<double> block)
    {
        FillBits(MemoryMarshal.Cast<double, ulong>(block));
        foreach (ref var x in MemoryMarshal.Cast<double, Vector512<double>>(block))
        {
            var oneToTwo = ((x.AsUInt64() >>> 12) | Vector512<double>.One.AsUInt64()).AsDouble();
            x = -PortableMath.Log(oneToTwo - Vector512.Create(1 - 1.0 / (1L << 53)));
        }
    }
}
