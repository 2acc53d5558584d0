using DistRel.Engine.Model;

namespace DistRel.Engine.Analysis.SingleOutages;

/// <summary>
/// The time until one that starts now is over, or what is left of any of some others that were already running,
/// whichever comes first. Its survival function is the product of theirs.
/// </summary>
internal sealed class SurvivalCurve
{
    // The ratio of neighbouring points in the integrals, which are then right to about one part in a million.
    private const double Step = 1.01;

    private readonly TimeDistribution[] _running;
    private readonly double[] _kinks;
    private (double End, double Survival)[]? _steps;

    /// <param name="kinks">The hours at which a function to be integrated may bend.</param>
    public SurvivalCurve(TimeDistribution fresh, TimeDistribution[] running, double[] kinks)
    {
        Fresh = fresh;
        _running = running;
        _kinks = kinks;
        var all = running.Append(fresh);
        if (running.Length == 0)
            Mean = fresh.Mean;
        else if (all.All(time => time.Kind == DistributionKind.Exponential))
            Mean = 1 / all.Sum(time => 1 / time.Mean);
        else
            Mean = Expectation(hours => hours);
    }

    /// <summary>The one that starts now.</summary>
    public TimeDistribution Fresh { get; }

    public double Mean { get; }
    public bool IsFixed => Fresh.IsFixed && _running.Length == 0;

    /// <summary>P(T &gt; t).</summary>
    public double At(double hours)
    {
        var survival = Fresh.Survival(hours);
        foreach (var time in _running)
            survival *= time.ResidualSurvival(hours);
        return survival;
    }

    /// <summary>E[f(T)] = ∫ P(T &gt; t) df(t), for an f that is zero at zero.</summary>
    public double Expectation(Func<double, double> f)
    {
        var sum = 0.0;
        var before = 0.0;
        foreach (var (end, survival) in _steps ??= Steps())
        {
            var value = f(end);
            sum += survival * (value - before);
            before = value;
        }

        return sum;
    }

    // The mean of the survival function over each step is taken at its two Gauss points.
    private (double End, double Survival)[] Steps()
    {
        var times = _running.Append(Fresh).ToArray();
        var last = times.Min(time => time.Reach(1e-10));
        List<double> ends = [.. _kinks.Concat(times.Select(time => time.Mean)).Where(hours => hours < last), last];
        for (var hours = times.Min(time => time.Mean) * 1e-5; hours < last; hours *= Step)
            ends.Add(hours);
        ends.Sort();
        var steps = new (double, double)[ends.Count];
        for (var i = 0; i < steps.Length; i++)
        {
            var start = i == 0 ? 0 : ends[i - 1];
            var middle = (start + ends[i]) / 2;
            var offset = (ends[i] - start) / Math.Sqrt(12);
            steps[i] = (ends[i], (At(middle - offset) + At(middle + offset)) / 2);
        }

        return steps;
    }
}
