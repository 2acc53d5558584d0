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

    public double CostPerKw(double hours)
    {
        if (hours <= 0)
            return 0;
        var points = _hours;
        var piece = 0;
        // The slack keeps "60s" in the bracket "1min", whatever the rounding of the two.
        var within = hours * (1 - 1e-9);
        foreach (var point in points)
            piece += point < within ? 1 : 0;
        if (Interpolation == Interpolation.Step)
            return piece < points.Length ? _costs[piece] : Above;
        piece = Math.Min(piece, points.Length - 1);
        return Interpolation == Interpolation.Linear
            ? Math.Max(0, _costs[piece] + _slopes[piece] * (hours - points[piece]))
            : _costs[piece] * PortableMath.Pow(hours / points[piece], _slopes[piece]);
    }
}
