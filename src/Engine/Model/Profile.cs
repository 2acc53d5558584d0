namespace DistRel.Engine.Model;

/// <summary>One value for each hour of a day or of a year, repeated for ever.</summary>
internal sealed class Profile
{
    private readonly double[] _before;

    public Profile(string name, IReadOnlyList<double> values)
    {
        Name = name;
        Values = values;
        _before = new double[values.Count + 1];
        for (var hour = 0; hour < values.Count; hour++)
            _before[hour + 1] = _before[hour] + values[hour];
        Peak = values.Max();
        Least = values.Min();
    }

    public string Name { get; }
    public IReadOnlyList<double> Values { get; }
    public double Mean => _before[^1] / Values.Count;
    public double Peak { get; }
    public double Least { get; }

    public double At(double time) => Values[HourOf(time, out _)];

    /// <summary>The integral of the values over <paramref name="hours"/> from <paramref name="start"/>.</summary>
    public double Integral(double start, double hours)
    {
        start -= Math.Floor(start / Values.Count) * Values.Count;
        return Upto(start + hours) - Upto(start);
    }

    private double Upto(double time)
    {
        var hour = HourOf(time, out var periods);
        return periods * _before[^1] + _before[hour] + (time - periods * Values.Count - hour) * Values[hour];
    }

    private int HourOf(double time, out double periods)
    {
        periods = Math.Floor(time / Values.Count);
        return Math.Clamp((int)(time - periods * Values.Count), 0, Values.Count - 1);
    }
}
