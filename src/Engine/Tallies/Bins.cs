using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DistRel.Engine.Tallies;

/// <summary>
/// The bins of annual values: 32 to each doubling from 2^-28 to 2^20, read off a number's leading bits and rounded to
/// the nearest. A bin's centre is within 1.6% of all it holds, and is exact for whole numbers up to 64. Bin 0 is zero.
/// </summary>
internal static class Bins
{
    public const int Count = 48 * 32;

    private const int Shift = 52 - 5;
    private const long First = (1023L - 28) << 5;
    private const double Least = 1.0 / (1 << 28);
    private const double Most = (1 << 20) * (63.0 / 64);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<long> Of(Vector512<double> values)
    {
        var clamped = Vector512.MinNative(Vector512.MaxNative(values, Vector512.Create(Least)), Vector512.Create(Most));
        return (clamped.AsInt64() + Vector512.Create((1L << (Shift - 1)) - (First << Shift))) >>> Shift;
    }

    /// <summary>
    /// The bins of numbers that are not negative, with those of each lane together: of a, b, c and d, from the low bits
    /// up.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<ushort> Packed(
        Vector256<double> a,
        Vector256<double> b,
        Vector256<double> c,
        Vector256<double> d
    )
    {
        var half = Vector256.Create(1UL << (Shift - 1));
        var leading =
            ((a.AsUInt64() + half) >>> Shift)
            | (((b.AsUInt64() + half) >>> Shift) << 16)
            | (((c.AsUInt64() + half) >>> Shift) << 32)
            | (((d.AsUInt64() + half) >>> Shift) << 48);
        return Vector256.Min(
            Vector256.SubtractSaturate(leading.AsUInt16(), Vector256.Create((ushort)First)),
            Vector256.Create((ushort)(Count - 1))
        );
    }

    /// <summary>Zero where the divisor is, since the dividend is then zero too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Ratio(Vector256<double> dividend, Vector256<double> divisor) =>
        dividend / Vector256.MaxNative(divisor, Vector256.Create(1e-100));

    public static double Centre(int bin) => bin == 0 ? 0 : BitConverter.Int64BitsToDouble((bin + First) << Shift);
}

/// <summary>
/// The bins of single interruptions' durations, each up to and including 0.125, 0.1875, 0.25 … 1, 1.5, 2, 3 … 1024 h,
/// and one beyond.
/// </summary>
internal static class DurationBins
{
    public const int Count = 28;

    private const long First = (1023L - 3) << 1;

    /// <summary>
    /// The slack keeps a time that is an edge but for its rounding, such as the difference of two large times, below
    /// it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Of(double hours) =>
        (int)(
            (BitConverter.DoubleToInt64Bits(double.MinNative(double.MaxNative(hours * (1 - 1e-5), 0.1), 1100)) >> 51)
            - First
            + 1
        );

    public static double UpperHours(int bin) =>
        bin == Count - 1 ? double.PositiveInfinity : BitConverter.Int64BitsToDouble((bin + First) << 51);
}
