using DistRel.Engine.Analysis.Overlaps;
using DistRel.Engine.Analysis.SingleOutages;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Analysis.UnseenOutages;

/// <summary>One way in which loads lose supply: a failure alone, or the last of an overlap.</summary>
/// <param name="Cause">The modes, with the last to fail first. Empty for an overlap that is one of a sample.</param>
/// <param name="Parts">
/// The loads that it interrupts, and for how many hours, as <see cref="WorstOutages.Typical"/> has them.
/// </param>
internal sealed record OutageKind(
    FailureMode[] Cause,
    double Rate,
    double Level,
    (RangeSet Loads, double Hours)[] Parts
);

/// <summary>
/// The sustained outages of a study, as far as the analytic method knows them. Hourly islands carry nothing here.
/// </summary>
internal sealed class OutageKinds
{
    // Overlaps are looked for only where they might give more than this share of the variance.
    private const double Negligible = 0.02;

    private readonly CompiledStudy _study;
    private readonly List<SlotRange> _ranges = [];

    public OutageKinds(CompiledStudy study)
    {
        _study = study;
        var table = study.EffectTable;
        All = [.. table.Modes.SelectMany((mode, i) => table.Effects[i].Select(effect => Single(mode, effect)))];
        All.RemoveAll(kind => kind.Parts.Length == 0);
        if (!OverlapsMayMatter())
            return;
        var search = OverlapSearch.Brief(study, new DurationLaws(study));
        All.AddRange(search.Terms.Select(term => Overlap(term, search.IsSample)).Where(kind => kind.Parts.Length > 0));
    }

    public List<OutageKind> All { get; }

    /// <summary>What one such outage adds to the lanes of each group that it touches.</summary>
    public Dictionary<int, double[]> HarmByGroup(OutageKind kind)
    {
        var layout = _study.Layout;
        var harms = new Dictionary<int, double[]>();
        Span<double> lanes = stackalloc double[(int)LoadSum.PlannedInterruptions];
        foreach (var (loads, hours) in kind.Parts)
        {
            foreach (var slots in layout.Slots(loads, _ranges))
            {
                lanes[(int)LoadSum.Interruptions] = 1;
                lanes[(int)LoadSum.Hours] = hours;
                lanes[(int)LoadSum.Energy] = hours * kind.Level;
                lanes[(int)LoadSum.CostSustained] = layout.CostPerKw(slots.From, hours) * kind.Level;
                foreach (var group in layout.GroupsOf(slots.From))
                {
                    if (!harms.TryGetValue(group, out var sums))
                        harms[group] = sums = new double[(int)GroupSum.Cemsmi];
                    GroupWeighting.Add(sums, lanes, layout.SizeOf(slots));
                }
            }
        }

        return harms;
    }

    private OutageKind Single(FailureMode mode, Effect effect)
    {
        var weather = _study.Study.Weather;
        var parts = new List<(RangeSet, double)>();
        foreach (var stage in effect.Response.Stages.Where(stage => !stage.IsMomentary))
            parts.Add((stage.Loads, WorstOutages.Typical(stage.Time, stage.Time.Mean)));
        if (!effect.Response.Waiting.IsEmpty && mode.Kind != FaultKind.Maintenance)
            parts.Add((effect.Response.Waiting, WorstOutages.Typical(mode.Downtime, mode.MeanDowntime(weather))));
        return new OutageKind([mode], mode.MeanRate(weather) * effect.Probability, effect.Level, [.. parts]);
    }

    private OutageKind Overlap(OverlapTerm term, bool isSample)
    {
        var parts = new List<(RangeSet, double)>();
        foreach (var change in term.Changes.Where(change => change.Wait != Wait.None || change.MoreInterruptions > 0))
        {
            // The time until the first of several repairs is done varies much as an exponential one does.
            var shape = change.Wait == Wait.None ? change.Together! : TimeDistribution.Exponential(1);
            parts.Add((change.Loads, WorstOutages.Typical(shape, term.HoursOf(change, _study.Study.Weather))));
        }

        FailureMode[] cause = isSample
            ? []
            : [.. term.Members.Prepend(term.Last).Distinct().Select(member => member.Mode)];
        return new OutageKind(cause, term.Rate, term.Last.Level.Factor, [.. parts]);
    }

    private bool OverlapsMayMatter()
    {
        var sizes = new LoadSizes(_study.Grid);
        var hoursVariance = 0.0;
        var kwhVariance = 0.0;
        foreach (var kind in All)
        {
            var customerHours = kind.Parts.Sum(part => sizes.Of(part.Loads).Customers * part.Hours);
            var kwh = kind.Level * kind.Parts.Sum(part => sizes.Of(part.Loads).Kw * part.Hours);
            hoursVariance += kind.Rate * customerHours * customerHours;
            kwhVariance += kind.Rate * kwh * kwh;
        }

        var bounds = new OverlapBounds(_study);
        return bounds.HoursVariance > Negligible * hoursVariance || bounds.KwhVariance > Negligible * kwhVariance;
    }
}
