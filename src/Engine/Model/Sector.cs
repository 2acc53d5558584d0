using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Numerics;

namespace DistRel.Engine.Model;

internal enum Interpolation
{
    Linear,
    LogLog,
    Step,
}

/// <summary>A sector customer damage function: what an interruption costs for each kW, by its duration.</summary>
internal sealed class Sector
{
    private readonly double[] _hours;
    private readonly double[] _costs;

    // The same hours, and infinite ones after them.
    private readonly Vector256<double>[] _hoursByFour;

    // For each piece, which ends at the point of the same index: cost a kW and hour, or the exponent of a log-log
    // piece.
    private readonly double[] _slopes;

    /// <param name="hours">Rising durations, all above zero.</param>
    /// <param name="above">For a step table, the cost beyond the last bracket.</param>
    public Sector(
        string name,
        IReadOnlyList<double> hours,
        IReadOnlyList<double> costs,
        Interpolation interpolation,
        double above
    )
    {
        Name = name;
        Interpolation = interpolation;
        Above = above;
        _hours = [.. hours];
        _costs = [.. costs];
        const double Never = double.PositiveInfinity;
        _hoursByFour = [.. _hours.Chunk(4).Select(some => Vector256.Create([.. some, Never, Never, Never]))];
        _slopes = new double[_hours.Length];
        _slopes[0] = interpolation == Interpolation.LogLog ? 1 : _costs[0] / _hours[0];
        for (var i = 1; i < _hours.Length; i++)
        {
            _slopes[i] =
                interpolation == Interpolation.LogLog
                    ? PortableMath.Log(_costs[i] / _costs[i - 1]) / PortableMath.Log(_hours[i] / _hours[i - 1])
                    : (_costs[i] - _costs[i - 1]) / (_hours[i] - _hours[i - 1]);
        }

        if (interpolation == Interpolation.LogLog && _hours.Length > 1)
            _slopes[0] = Math.Max(0, _slopes[1]);
    }

    public string Name { get; }
    public IReadOnlyList<double> Hours => _hours;
    public IReadOnlyList<double> Costs => _costs;
    public Interpolation Interpolation { get; }
    public double Above { get; }

    /// <summary>Where a built-in table comes from, with its currency and year.</summary>
    public string? Origin { get; init; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double CostPerKw(double hours)
    {
        if (hours <= 0)
            return 0;
        var points = _hours;
        var piece = 0;
        // The slack keeps "60s" in the bracket "1min", whatever the rounding of the two.
        var within = hours * (1 - 1e-9);
        foreach (var four in _hoursByFour)
            piece += BitOperations.PopCount(
                Vector256.LessThan(four, Vector256.Create(within)).ExtractMostSignificantBits()
            );
        if (Interpolation == Interpolation.Step)
            return piece < points.Length ? _costs[piece] : Above;
        piece -= piece == points.Length ? 1 : 0;
        return Interpolation == Interpolation.Linear
            ? double.MaxNative(_costs[piece] + _slopes[piece] * (hours - points[piece]), 0)
            : _costs[piece] * PortableMath.Pow(hours / points[piece], _slopes[piece]);
    }
}
