using System.Runtime.CompilerServices;

namespace DistRel.Engine.Model;

/// <summary>One value for each hour of a day or of a year, repeated for ever.</summary>
internal sealed class Profile
{
    private readonly double[] _values;
    private readonly double[] _before;
    private readonly double _periodsPerHour;

    public Profile(string name, IReadOnlyList<double> values)
    {
        Name = name;
        _values = [.. values];
        _periodsPerHour = 1.0 / values.Count;
        _before = new double[values.Count + 1];
        for (var hour = 0; hour < values.Count; hour++)
            _before[hour + 1] = _before[hour] + values[hour];
        Mean = _before[^1] / values.Count;
        Peak = values.Max();
        Least = values.Min();
    }

    public string Name { get; }
    public IReadOnlyList<double> Values => _values;
    public double Mean { get; }
    public double Peak { get; }
    public double Least { get; }

    public double At(double time) => _values[HourOf(time - Math.Floor(time / _values.Length) * _values.Length)];

    /// <summary>The mean of the values over some hours from a start, as a multiple of <see cref="Mean"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double FactorOver(double start, double hours)
    {
        start -= PeriodsIn(start) * _values.Length;
        var periods = PeriodsIn(start + hours);
        var integral = periods * _before[^1] + Upto(start + hours - periods * _values.Length) - Upto(start);
        return hours > 0 ? Math.Max(0, integral) / (hours * Mean) : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double PeriodsIn(double time) => Math.Floor(time * _periodsPerHour);

    // The integral from the start of a period. A time that rounding has put just outside the period is no harm.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Upto(double time)
    {
        var hour = HourOf(time);
        return _before[hour] + (time - hour) * _values[hour];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int HourOf(double time) =>
        Math.Min(Math.Max(double.ConvertToIntegerNative<int>(time), 0), _values.Length - 1);
}
