using System.Runtime.CompilerServices;
using DistRel.Engine.Numerics;

namespace DistRel.Engine.Model;

/// <summary>One value for each hour of a day or of a year, repeated for ever.</summary>
internal sealed class Profile
{
    private readonly double[] _values;
    private readonly double _periodsPerHour;

    // For each hour, the integral of the values over their mean from the start of the period, as a line in the time.
    private readonly (double AtZero, double Slope)[] _integral;

    public Profile(string name, IReadOnlyList<double> values)
    {
        Name = name;
        _values = [.. values];
        _periodsPerHour = 1.0 / values.Count;
        Mean = values.Sum() / values.Count;
        Peak = values.Max();
        Least = values.Min();
        _integral = new (double, double)[values.Count];
        var before = 0.0;
        for (var hour = 0; hour < values.Count; hour++)
        {
            var slope = values[hour] / Mean;
            _integral[hour] = (before - hour * slope, slope);
            before += slope;
        }
    }

    public string Name { get; }
    public IReadOnlyList<double> Values => _values;
    public double Mean { get; }
    public double Peak { get; }
    public double Least { get; }

    public double At(double time)
    {
        var inPeriod = time - Math.Floor(time / _values.Length) * _values.Length;
        return _values[Math.Clamp(double.ConvertToIntegerNative<int>(inPeriod), 0, _values.Length - 1)];
    }

    /// <summary>The mean of the values over some hours from a start, as a multiple of <see cref="Mean"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double FactorOver(double start, double hours)
    {
        var lines = _integral;
        double period = lines.Length;
        start -= Math.Floor(start * _periodsPerHour) * period;
        var wholePeriods = Math.Floor((start + hours) * _periodsPerHour) * period;
        var end = start + hours - wholePeriods;
        // A time that rounding has put just outside the period is no harm.
        var first = Unchecked.At(lines, HourOf(start, lines.Length));
        var last = Unchecked.At(lines, HourOf(end, lines.Length));
        var integral = wholePeriods + (last.AtZero - first.AtZero) + (last.Slope * end - first.Slope * start);
        return hours > 0 ? double.MaxNative(integral, 0) / hours : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint HourOf(double time, int hours) =>
        (nint)Math.Min((uint)double.ConvertToIntegerNative<int>(time), (uint)hours - 1);
}
