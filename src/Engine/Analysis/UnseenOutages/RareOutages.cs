using DistRel.Engine.Compilation;
using DistRel.Engine.Results;
using DistRel.Engine.Rules;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Analysis.UnseenOutages;

/// <summary>
/// What the analytic method knows of the outages that a simulation may not have seen yet, so that its intervals allow
/// for them. Each part is worked out when it is first asked for, which a long run never does.
/// </summary>
internal sealed class RareOutages
{
    // Loads keep their outages by the doubling of the duration: two numbers for each, the rate and the variance of the
    // hours.
    private const int Doublings = DurationBins.Count / 2;

    private readonly CompiledStudy _study;
    private readonly Lazy<WorstOutages> _worst;
    private readonly Lazy<OutageKinds> _kinds;
    private readonly Lazy<Dictionary<(int Group, int Lane), HarmSpectrum>> _byGroup;
    private readonly Lazy<RangeSums> _byLoad;
    private readonly Lazy<Dictionary<string, CauseSums>> _byCause;

    /// <param name="isSampledAlone">
    /// False with variance reduction, which knows what failures do alone and samples no whole years.
    /// </param>
    public RareOutages(CompiledStudy study, bool isSampledAlone)
    {
        _study = study;
        _worst = new Lazy<WorstOutages>(() => new WorstOutages(study));
        _kinds = new Lazy<OutageKinds>(() => new OutageKinds(study));
        _byGroup = new(SpectraOfGroups);
        _byLoad = new Lazy<RangeSums>(SpectraOfLoads);
        _byCause = new Lazy<Dictionary<string, CauseSums>>(SumsByCause);
        IsSampledAlone = isSampledAlone;
        Loads = new View(
            (slot, lane) => _worst.Value.OfLoad(slot, (LoadSum)lane),
            isSampledAlone ? LoadVariance : null
        );
        Groups = new View((group, lane) => _worst.Value.OfGroup(group, lane), isSampledAlone ? GroupVariance : null);
    }

    public IRareOutages Loads { get; }
    public IRareOutages Groups { get; }
    private bool IsSampledAlone { get; }

    /// <summary>Those of the system's difference from a base case, when the two share their random numbers.</summary>
    public IRareOutages Beside(RareOutages baseCase)
    {
        double OneOutage(int _, int lane) =>
            Math.Max(
                Groups.OneOutage(_study.Shape.System, lane),
                baseCase.Groups.OneOutage(baseCase._study.Shape.System, lane)
            );
        return new View(
            OneOutage,
            IsSampledAlone ? (_, lane, years) => DifferenceFrom(baseCase, lane).RareVariance(years) : null
        );
    }

    private double GroupVariance(int group, int lane, double years) =>
        _byGroup.Value.GetValueOrDefault((group, lane))?.RareVariance(years) ?? 0;

    private double LoadVariance(int slot, int lane, double years)
    {
        if ((LoadSum)lane is not (LoadSum.Interruptions or LoadSum.Hours or LoadSum.Energy or LoadSum.CostSustained))
            return 0;
        var sums = _byLoad.Value[slot].ToArray();
        var worstFirst = Enumerable
            .Range(0, Doublings)
            .Reverse()
            .Select(i => (Rate: sums[2 * i], Variance: sums[2 * i + 1]));
        if ((LoadSum)lane == LoadSum.Interruptions)
        {
            var rate = worstFirst.Sum(doubling => doubling.Rate);
            return HarmSpectrum.RareVariance([(rate, rate)], years);
        }

        // Energy and cost go with the hours as they do in the worst outage.
        var forEachHour = _worst.Value.OfLoad(slot, (LoadSum)lane) / _worst.Value.OfLoad(slot, LoadSum.Hours);
        return forEachHour * forEachHour * HarmSpectrum.RareVariance(worstFirst, years);
    }

    private Dictionary<(int, int), HarmSpectrum> SpectraOfGroups()
    {
        var spectra = new Dictionary<(int, int), HarmSpectrum>();
        foreach (var kind in _kinds.Value.All)
        {
            foreach (var (group, harms) in _kinds.Value.HarmByGroup(kind))
            {
                for (var lane = 0; lane < harms.Length; lane++)
                {
                    if (harms[lane] <= 0)
                        continue;
                    if (!spectra.TryGetValue((group, lane), out var spectrum))
                        spectra[(group, lane)] = spectrum = new HarmSpectrum();
                    spectrum.Add(kind.Rate, harms[lane]);
                }
            }
        }

        return spectra;
    }

    private RangeSums SpectraOfLoads()
    {
        var sums = new RangeSums(_study.Shape.Slots, 2 * Doublings);
        var ranges = new List<SlotRange>();
        var row = new double[2 * Doublings];
        foreach (var kind in _kinds.Value.All)
        {
            foreach (var (loads, hours) in kind.Parts)
            {
                Array.Clear(row);
                var doubling = DurationBins.Of(hours) / 2;
                row[2 * doubling] = kind.Rate;
                row[2 * doubling + 1] = kind.Rate * hours * hours;
                foreach (var slots in _study.Layout.Slots(loads, ranges))
                    sums.Add(slots, row);
            }
        }

        return sums;
    }

    private Dictionary<string, CauseSums> SumsByCause()
    {
        string NameOf(FailureMode mode) => $"{mode.Kind} {_study.Grid.Element(mode.Element).Id}";
        var causes = new Dictionary<string, CauseSums>();
        foreach (var kind in _kinds.Value.All.Where(kind => kind.Cause.Length > 0))
        {
            var name = string.Join(
                '\n',
                kind.Cause.Skip(1).Select(NameOf).Order(StringComparer.Ordinal).Prepend(NameOf(kind.Cause[0]))
            );
            var harms = _kinds.Value.HarmByGroup(kind)[_study.Shape.System];
            var before = causes.GetValueOrDefault(name, new CauseSums(0, new double[harms.Length]));
            for (var lane = 0; lane < harms.Length; lane++)
                before.Variances[lane] += kind.Rate * harms[lane] * harms[lane];
            causes[name] = before with { Rate = before.Rate + kind.Rate };
        }

        return causes;
    }

    // However well two runs are paired, a cause's part in their difference varies by at least the difference of its
    // deviations.
    private HarmSpectrum DifferenceFrom(RareOutages baseCase, int lane)
    {
        var spectrum = new HarmSpectrum();
        foreach (var name in _byCause.Value.Keys.Union(baseCase._byCause.Value.Keys))
        {
            var own = _byCause.Value.GetValueOrDefault(name);
            var other = baseCase._byCause.Value.GetValueOrDefault(name);
            var rate = Math.Max(own?.Rate ?? 0, other?.Rate ?? 0);
            var apart = Math.Abs((own?.Deviation(lane) ?? 0) - (other?.Deviation(lane) ?? 0));
            spectrum.Add(rate, apart / Math.Sqrt(rate));
        }

        return spectrum;
    }

    /// <param name="Variances">What the cause adds to the variance of a year, by the system's lanes.</param>
    private sealed record CauseSums(double Rate, double[] Variances)
    {
        public double Deviation(int lane) => lane < Variances.Length ? Math.Sqrt(Variances[lane]) : 0;
    }

    private sealed class View(Func<int, int, double> oneOutage, Func<int, int, double, double>? variance) : IRareOutages
    {
        public double OneOutage(int entity, int lane) => oneOutage(entity, lane);

        public double Variance(int entity, int lane, double years) => variance?.Invoke(entity, lane, years) ?? 0;
    }
}
