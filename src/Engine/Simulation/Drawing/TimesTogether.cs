using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Model;
using DistRel.Engine.Numerics;
using DistRel.Engine.Simulation.Failures;

namespace DistRel.Engine.Simulation.Drawing;

/// <summary>
/// Draws many times as <see cref="TimeDraws"/> does, each from its own stream and distribution. An exponential or a
/// Weibull draw is a long chain of arithmetic, which vectors do for many in the time of one.
/// </summary>
/// <param name="most">A multiple of eight.</param>
internal sealed class TimesTogether(int most)
{
    // Each time is its scale times an exponential number to a power. Other distributions have a power of 0.
    private readonly AlignedArray<double> _values = new(most);
    private readonly AlignedArray<double> _uniforms = new([.. Enumerable.Repeat(0.5, most)]);
    private readonly AlignedArray<double> _scales = new(most);
    private readonly AlignedArray<double> _powers = new(most);
    private bool _hasWeibull;

    /// <summary>After <see cref="Finish"/>.</summary>
    public double this[int place] => _values[place];

    /// <returns>The stream after the draw.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RandomStream Begin(nint place, RandomStream random, TimeDistribution time)
    {
        var isWeibull = time.Kind == DistributionKind.Weibull;
        if (!isWeibull && time.Kind != DistributionKind.Exponential)
            return DrawAtOnce(place, random, time);
        _hasWeibull |= isWeibull;
        _uniforms[place] = random.Uniform();
        _scales[place] = time.Scale;
        _powers[place] = isWeibull ? 1 / time.Shape : 1;
        return random;
    }

    /// <summary>Works out those that have been begun, in the first so many places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(int count)
    {
        var values = InEights(_values, count);
        var uniforms = InEights(_uniforms, count);
        var scales = InEights(_scales, count);
        var powers = InEights(_powers, count);
        for (var i = 0; i < values.Length; i++)
            values[i] = -PortableMath.Log(uniforms[i]);
        if (_hasWeibull)
            Raise(values, powers);
        for (var i = 0; i < values.Length; i++)
        {
            var isDrawn = Vector512.Equals(powers[i], Vector512<double>.Zero);
            values[i] = scales[i] * Vector512.ConditionalSelect(isDrawn, Vector512<double>.One, values[i]);
        }

        _hasWeibull = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector512<double>> InEights(AlignedArray<double> array, int count) =>
        MemoryMarshal.Cast<double, Vector512<double>>(array.Span[..((count + 7) & ~7)]);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private RandomStream DrawAtOnce(nint place, RandomStream random, TimeDistribution time)
    {
        _scales[place] = random.Draw(time);
        _powers[place] = 0;
        return random;
    }

    // A power of 1 leaves its value as it is, to the bit, so no time depends on which others are drawn with it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Raise(Span<Vector512<double>> values, Span<Vector512<double>> powers)
    {
        for (var i = 0; i < values.Length; i++)
        {
            var raised = PortableMath.Exp(PortableMath.Log(values[i]) * powers[i]);
            values[i] = Vector512.ConditionalSelect(
                Vector512.Equals(powers[i], Vector512<double>.One),
                values[i],
                raised
            );
        }
    }
}
