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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Everywhere(this Vector256<double> values, int lane) =>
        values.Pick(lane, lane, lane, lane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Lane(Vector256<double> values, int lane) =>
        (lane < 2 ? values.GetLower() : values.GetUpper()).GetElement(lane % 2);
}
