using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Analysis;

/// <summary>
/// How long an interruption lasts: until a time that starts with it is over, or what is left of any of some others that were
/// already running, whichever comes first. Its survival function is the product of theirs.
/// </summary>
internal sealed class DurationLaw
{
    // The ratio of neighbouring points in the integrals, which are then right to about one part in a million.
    private const double Step = 1.01;

    private readonly TimeDistribution _fresh;
    private readonly TimeDistribution[] _running;
    private readonly double _stretch;

    /// <param name="stretch">A factor on the time, for repairs that weather holds up.</param>
    public DurationLaw(CompiledStudy study, TimeDistribution fresh, TimeDistribution[] running, double stretch)
    {
        (_fresh, _running, _stretch) = (fresh, running, stretch);
        var isMemoryless = running.Append(fresh).All(time => time.Kind == DistributionKind.Exponential);
        Mean = running.Length == 0 ? fresh.Mean * stretch
            : isMemoryless ? stretch / running.Append(fresh).Sum(time => 1 / time.Mean)
            : Integral(hours => hours, []);
        var atMean = study.Study.Settings.CostAtMeanDuration || (fresh.IsFixed && running.Length == 0);
        Costs = [.. study.Layout.Sectors.Select(sector => (atMean ? sector.CostPerKw(Mean) : ExpectedCost(sector)) / study.Layout.CostUnit)];
        Bins = new double[DurationBins.Count];
        var beyond = 1.0;
        for (var bin = 0; bin < Bins.Length; bin++)
        {
            var next = bin == Bins.Length - 1 ? 0 : Survival(DurationBins.UpperHours(bin));
            (Bins[bin], beyond) = (beyond - next, next);
        }
    }

    public double Mean { get; }

    /// <summary>The expected cost for each kW, by the layout's sectors and in its unit.</summary>
    public double[] Costs { get; }

    /// <summary>The probability of each of the <see cref="DurationBins"/>.</summary>
    public double[] Bins { get; }

    private double Survival(double hours)
    {
        var survival = _fresh.Survival(hours / _stretch);
        foreach (var time in _running)
            survival *= time.ResidualSurvival(hours / _stretch);
        return survival;
    }

    private double ExpectedCost(Sector sector) => sector.Interpolation != Interpolation.Step
        ? Integral(sector.CostPerKw, sector.Hours)
        : sector.Costs[0]
        + sector.Hours.Select((hours, i) => Survival(hours) * (sector.Costs.Append(sector.Above).ElementAt(i + 1) - sector.Costs[i])).Sum();

    // E[f(T)] = ∫ P(T > t) df(t), with the mean of the survival function over each step taken at its two Gauss points.
    private double Integral(Func<double, double> f, IEnumerable<double> kinks)
    {
        var times = _running.Append(_fresh).ToArray();
        double first = times.Min(time => time.Mean) * _stretch * 1e-5, last = times.Min(time => time.Reach(1e-10)) * _stretch;
        var points = new List<double>(kinks.Concat(times.Select(time => time.Mean * _stretch)).Where(t => t < last)) { last };
        for (var t = first; t < last; t *= Step)
            points.Add(t);
        points.Sort();
        double sum = 0, from = 0, before = 0;
        foreach (var to in points)
        {
            double middle = (from + to) / 2, offset = (to - from) / Math.Sqrt(12), value = f(to);
            sum += (Survival(middle - offset) + Survival(middle + offset)) / 2 * (value - before);
            (from, before) = (to, value);
        }

        return sum;
    }
}

/// <summary>Works each law out once.</summary>
internal sealed class DurationLaws(CompiledStudy study)
{
    private readonly Dictionary<TimeDistribution, int> _numbers = [];
    private readonly Dictionary<(TimeDistribution, IndexSet, double), DurationLaw> _laws = [];

    public DurationLaw Of(TimeDistribution fresh, double stretch = 1) => Of(fresh, [], stretch);

    public DurationLaw Of(TimeDistribution fresh, TimeDistribution[] running, double stretch)
    {
        var numbers = running.Length == 0 ? []
            : running.Select(time => _numbers.TryAdd(time, _numbers.Count) ? _numbers.Count - 1 : _numbers[time]).Order().ToArray();
        var key = (fresh, new IndexSet(numbers), Math.Round(stretch, 9));
        return _laws.TryGetValue(key, out var law) ? law : _laws[key] = new(study, fresh, running, key.Item3);
    }
}
