using System.Runtime.CompilerServices;

namespace DistRel.Engine.Numerics;

/// <summary>
/// One number at a time, by SplitMix64 (Steele, Lea and Flood, 2014). It also derives the seeds of other streams.
/// </summary>
internal struct RandomStream(ulong seed)
{
    private const ulong Golden = 0x9E3779B97F4A7C15;
    private ulong _state = seed;

    /// <summary>The seed of the stream with the given number under a parent seed.</summary>
    public static ulong Derive(ulong seed, long number) => Mix(Mix(seed + Golden) + (ulong)number * Golden);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Next() => Mix(_state += Golden);

    /// <summary>Strictly between 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform() => ((long)(Next() >> 12) + 0.5) * (1.0 / (1L << 52));

    public double Exponential() => -PortableMath.Log(Uniform());

    /// <summary>A standard normal number, by Marsaglia's polar method.</summary>
    public double Normal()
    {
        while (true)
        {
            var x = 2 * Uniform() - 1;
            var y = 2 * Uniform() - 1;
            var square = x * x + y * y;
            if (square < 1)
                return x * Math.Sqrt(-2 * PortableMath.Log(square) / square);
        }
    }

    /// <summary>A gamma number of scale 1, by the method of Marsaglia and Tsang (2000).</summary>
    public double Gamma(double shape)
    {
        if (shape < 1)
            return Gamma(shape + 1) * PortableMath.Pow(Uniform(), 1 / shape);
        var d = shape - 1.0 / 3;
        var c = 1 / Math.Sqrt(9 * d);
        while (true)
        {
            var x = Normal();
            var root = 1 + c * x;
            var v = root * root * root;
            if (v > 0 && -Exponential() < x * x / 2 + d * (1 - v + PortableMath.Log(v)))
                return d * v;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
