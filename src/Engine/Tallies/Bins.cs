using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DistRel.Engine.Tallies;

/// <summary>
/// The bins of annual values: 32 to each doubling from 2^-28 to 2^20, read off a number's leading bits and rounded to the
/// nearest. A bin's centre is within 1.6% of all it holds, and is exact for whole numbers up to 64. Bin 0 is zero.
/// </summary>
internal static class Bins
{
    public const int Count = 48 * 32;

    private const int Shift = 52 - 5;
    private const long First = (1023L - 28) << 5;
    private const double Least = 1.0 / (1 << 28), Most = (1 << 20) * (63.0 / 64);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<long> Of(Vector256<double> values)
    {
        var clamped = Vector256.MinNative(Vector256.MaxNative(values, Vector256.Create(Least)), Vector256.Create(Most));
        return (clamped.AsInt64() + Vector256.Create((1L << (Shift - 1)) - (First << Shift))) >>> Shift;
    }

    public static double Centre(int bin) => bin == 0 ? 0 : BitConverter.Int64BitsToDouble((bin + First) << Shift);
}

/// <summary>
/// The bins of single interruptions' durations, each up to and including 0.125, 0.1875, 0.25 … 1, 1.5, 2, 3 … 1024 h, and one beyond.
/// </summary>
internal static class DurationBins
{
    public const int Count = 28;

    private const long First = (1023L - 3) << 1;

    /// <summary>The slack keeps a time that is an edge but for its rounding, such as the difference of two large times, below it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Of(double hours) =>
        (int)((BitConverter.DoubleToInt64Bits(double.MinNative(double.MaxNative(hours * (1 - 1e-5), 0.1), 1100)) >> 51) - First + 1);

    public static double UpperHours(int bin) => bin == Count - 1 ? double.PositiveInfinity : BitConverter.Int64BitsToDouble((bin + First) << 51);
}
