using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DistRel.Engine.Numerics;

/// <summary>
/// Logarithms and exponentials from plain multiplies and adds. The runtime's own differ in their last bits with the
/// processor's instruction set, which would make a result depend on the machine that ran each batch.
/// </summary>
internal static class PortableMath
{
    private const double Ln2 = 0.6931471805599453;
    private const double Ln2High = 0.6931471803691238;
    private const double Ln2Low = 1.9082149292705877e-10;
    private const long RootHalfBits = 0x3FE6A09E667F3BCD;
    private const long OneBits = 0x3FF0000000000000;
    private const long MantissaMask = (1L << 52) - 1;

    /// <summary>
    /// ln x for a normal, positive x, as e·ln 2 + 2·atanh((m − 1)/(m + 1)) with x = m·2^e and m near 1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Log(double x)
    {
        var bits = BitConverter.DoubleToInt64Bits(x) + (OneBits - RootHalfBits);
        var m = BitConverter.Int64BitsToDouble((bits & MantissaMask) + RootHalfBits);
        var s = (m - 1) / (m + 1);
        var z = s * s;
        var z2 = z * z;
        var even = 2 + z2 * (2.0 / 5 + z2 * (2.0 / 9 + z2 * (2.0 / 13 + z2 * (2.0 / 17))));
        var odd = 2.0 / 3 + z2 * (2.0 / 7 + z2 * (2.0 / 11 + z2 * (2.0 / 15 + z2 * (2.0 / 19))));
        return ((bits >>> 52) - 1023) * Ln2 + s * (even + z * odd);
    }

    /// <summary>The scalar <see cref="Log(double)"/> in each lane, to the bit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Log(Vector512<double> x)
    {
        var bits = x.AsInt64() + Vector512.Create(OneBits - RootHalfBits);
        var m = ((bits & Vector512.Create(MantissaMask)) + Vector512.Create(RootHalfBits)).AsDouble();
        var exponent = ((bits >>> 52) | All(1L << 52).AsInt64()).AsDouble() - All((1L << 52) + 1023);
        var s = (m - All(1)) / (m + All(1));
        var z = s * s;
        var z2 = z * z;
        var even = All(2) + z2 * (All(2.0 / 5) + z2 * (All(2.0 / 9) + z2 * (All(2.0 / 13) + z2 * All(2.0 / 17))));
        var odd = All(2.0 / 3) + z2 * (All(2.0 / 7) + z2 * (All(2.0 / 11) + z2 * (All(2.0 / 15) + z2 * All(2.0 / 19))));
        return exponent * All(Ln2) + s * (even + z * odd);
    }

    /// <summary>e^x, as 2^k·e^r with |r| at most ln 2 / 2. Beyond ±700 it stays at the value there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Exp(double x)
    {
        x = double.MinNative(double.MaxNative(x, -700), 700);
        var k = Math.Round(x * (1 / Ln2));
        var r = x - k * Ln2High - k * Ln2Low;
        var z = r * r;
        var even =
            1
            + z
                * (
                    1.0 / 2
                    + z * (1.0 / 24 + z * (1.0 / 720 + z * (1.0 / 40320 + z * (1.0 / 3628800 + z * (1.0 / 479001600)))))
                );
        var odd =
            1
            + z
                * (
                    1.0 / 6
                    + z
                        * (
                            1.0 / 120
                            + z * (1.0 / 5040 + z * (1.0 / 362880 + z * (1.0 / 39916800 + z * (1.0 / 6227020800))))
                        )
                );
        return (even + r * odd) * BitConverter.Int64BitsToDouble((double.ConvertToIntegerNative<long>(k) + 1023) << 52);
    }

    /// <summary>The scalar <see cref="Exp(double)"/> in each lane, to the bit.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static Vector512<double> Exp(Vector512<double> x)
    {
        x = Vector512.MinNative(Vector512.MaxNative(x, All(-700)), All(700));
        // At this size a double has no fraction, so the sum is rounded and holds the exponent in its last bits.
        var biased = x * All(1 / Ln2) + All(3L << 51);
        var k = biased - All(3L << 51);
        var r = x - k * All(Ln2High) - k * All(Ln2Low);
        var z = r * r;
        var even = All(1.0 / 720) + z * (All(1.0 / 40320) + z * (All(1.0 / 3628800) + z * All(1.0 / 479001600)));
        var odd = All(1.0 / 5040) + z * (All(1.0 / 362880) + z * (All(1.0 / 39916800) + z * All(1.0 / 6227020800)));
        even = All(1) + z * (All(1.0 / 2) + z * (All(1.0 / 24) + z * even));
        odd = All(1) + z * (All(1.0 / 6) + z * (All(1.0 / 120) + z * odd));
        return (even + r * odd) * ((biased.AsInt64() + Vector512.Create(1023L)) << 52).AsDouble();
    }

    public static double Pow(double x, double power) => Exp(Log(x) * power);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> All(double value) => Vector512.Create(value);
}
