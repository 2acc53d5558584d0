using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DistRel.Engine.Numerics;

internal static class FourLanes
{
    /// <summary>
    /// A vector of the given lanes. Where vectors hold only two, as on Arm, the library's shuffle is a slow loop.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Pick(this Vector256<double> values, int a, int b, int c, int d) =>
        Vector256.IsHardwareAccelerated
            ? Vector256.Shuffle(values, Vector256.Create(a, b, c, (long)d))
            : Vector256.Create(
                Vector128.Create(Lane(values, a), Lane(values, b)),
                Vector128.Create(Lane(values, c), Lane(values, d))
            );

    /// <summary>Eight lanes, from four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Pick(
        this Vector256<double> values,
        int a,
        int b,
        int c,
        int d,
        int e,
        int f,
        int g,
        int h
    ) =>
        Vector512.IsHardwareAccelerated
            ? Vector512.Shuffle(values.ToVector512Unsafe(), Vector512.Create(a, b, c, d, e, f, g, (long)h))
            : Vector512.Create(values.Pick(a, b, c, d), values.Pick(e, f, g, h));

    /// <summary>The same lanes of each of two fours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> PickInEach(this Vector512<double> fours, int a, int b, int c, int d) =>
        Vector512.IsHardwareAccelerated
            ? Vector512.Shuffle(fours, Vector512.Create(a, b, c, d, a + 4, b + 4, c + 4, d + 4L))
            : Vector512.Create(fours.GetLower().Pick(a, b, c, d), fours.GetUpper().Pick(a, b, c, d));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Everywhere(this Vector256<double> values, int lane) =>
        values.Pick(lane, lane, lane, lane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Lane(Vector256<double> values, int lane) =>
        (lane < 2 ? values.GetLower() : values.GetUpper()).GetElement(lane % 2);
}
