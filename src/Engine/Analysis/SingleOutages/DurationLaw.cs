using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Analysis.SingleOutages;

/// <summary>
/// How long an interruption lasts: a <see cref="SurvivalCurve"/>, stretched where weather holds up repairs.
/// </summary>
/// <param name="pauses">For a single repair, whose mean alone is then stretched.</param>
internal sealed class DurationLaw(CompiledStudy study, SurvivalCurve curve, double stretch, WeatherPauses? pauses)
{
    public double Mean => curve.Mean * stretch;

    /// <summary>The expected cost for each kW, by the layout's sectors and in its unit.</summary>
    public double[] Costs =>
        field ??= [.. study.Layout.Sectors.Select(sector => ExpectedCost(sector) / study.Layout.CostUnit)];

    /// <summary>The probability of each of the <see cref="DurationBins"/>.</summary>
    public double[] Bins => field ??= WorkOutBins();

    private double Survival(double hours) =>
        pauses is null ? curve.At(hours / stretch) : curve.At(hours) + pauses.HeldUpBeyond(hours, curve.Fresh, Mean);

    private double[] WorkOutBins()
    {
        var bins = new double[DurationBins.Count];
        var beyond = 1.0;
        for (var bin = 0; bin < bins.Length && beyond > 0; bin++)
        {
            var next = bin == bins.Length - 1 ? 0 : Survival(DurationBins.UpperHours(bin));
            bins[bin] = beyond - next;
            beyond = next;
        }

        return bins;
    }

    private double ExpectedCost(Sector sector)
    {
        if (study.Study.Settings.CostAtMeanDuration || (curve.IsFixed && pauses is null))
            return sector.CostPerKw(Mean);
        if (sector.Interpolation == Interpolation.Step)
        {
            double[] costs = [.. sector.Costs, sector.Above];
            return costs[0] + sector.Hours.Select((hours, i) => Survival(hours) * (costs[i + 1] - costs[i])).Sum();
        }

        return pauses is null
            ? curve.Expectation(hours => sector.CostPerKw(hours * stretch))
            : curve.Expectation(sector.CostPerKw) + pauses.AddedCost(sector, curve.Fresh, Mean);
    }
}

/// <summary>Works each law out once.</summary>
/// <param name="isReused">
/// It serves several studies. Times in another order then get a law of their own, so that no last digit depends on which
/// study came first.
/// </param>
internal sealed class DurationLaws(CompiledStudy study, bool isReused = false)
{
    private readonly double[] _kinks = [.. study.Layout.Sectors.SelectMany(sector => sector.Hours).Distinct()];
    private readonly Dictionary<TimeDistribution, int> _numbers = [];
    private readonly Dictionary<(TimeDistribution, IndexSet), SurvivalCurve> _curves = [];
    private readonly Dictionary<(SurvivalCurve, double, WeatherPauses?), DurationLaw> _laws = [];
    private readonly Dictionary<Weather, WeatherPauses> _pauses = [];

    public int Count => _laws.Count;

    public DurationLaw Of(TimeDistribution fresh, double stretch = 1) => Of(fresh, [], stretch);

    /// <summary>The mode's repair, as the weather holds it up.</summary>
    public DurationLaw OfRepair(FailureMode mode, Weather? weather)
    {
        var meanHours = mode.MeanDowntime(weather);
        if (weather is null || meanHours == mode.Downtime.Mean)
            return Of(mode.Downtime);
        if (!_pauses.TryGetValue(weather, out var pauses))
            _pauses[weather] = pauses = new WeatherPauses(weather);
        return Of(mode.Downtime, [], meanHours / mode.Downtime.Mean, pauses);
    }

    public DurationLaw Of(
        TimeDistribution fresh,
        TimeDistribution[] running,
        double stretch,
        WeatherPauses? pauses = null
    )
    {
        var numbers = running.Length == 0 ? [] : Array.ConvertAll(running, NumberOf);
        if (!isReused)
            Array.Sort(numbers);
        var times = (fresh, new IndexSet(numbers));
        if (!_curves.TryGetValue(times, out var curve))
            _curves[times] = curve = new SurvivalCurve(fresh, running, _kinks);
        stretch = Math.Round(stretch, 9);
        if (!_laws.TryGetValue((curve, stretch, pauses), out var law))
            _laws[(curve, stretch, pauses)] = law = new DurationLaw(study, curve, stretch, pauses);
        return law;
    }

    private int NumberOf(TimeDistribution time) =>
        _numbers.TryAdd(time, _numbers.Count) ? _numbers.Count - 1 : _numbers[time];
}
