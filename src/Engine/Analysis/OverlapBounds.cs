using DistRel.Engine.Model;
using DistRel.Engine.Rules;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Analysis;

/// <summary>
/// Generous bounds on what overlaps can change, which take no work of the failure rules. They suppose that every failure in an
/// area interrupts all of it, whenever some outage has moved a load there.
/// </summary>
internal sealed class OverlapBounds
{
    public OverlapBounds(CompiledStudy study)
    {
        var longestAction = study.ActionTimes.Select(time => time.Mean).DefaultIfEmpty().Max();
        var areas = new Dictionary<int, AreaSums>();
        AreaSums SumsOf(int area) => areas.TryGetValue(area, out var known) ? known : areas[area] = new AreaSums();
        foreach (var (i, load) in study.Grid.Loads.Index())
            SumsOf(study.Grid.Area[study.Grid.LoadsAt.All[i].Node]).Size += Size.Of(load);
        foreach (var (i, mode) in study.Table.Modes.Index())
            SumsOf(study.Grid.AreaOf(mode.Element)).Add(mode, study.Table.Effects[i], study.Study.Weather, longestAction);

        var level = study.Study.LoadLevels.Max(each => each.Factor);
        foreach (var area in areas.Values)
        {
            // Either failure of a pair may come last.
            var meetings = 2 * area.PeakRate / Study.HoursPerYear;
            var hours = meetings * area.MovedSquares;
            InProgress = Math.Max(InProgress, area.InProgress);
            Added += SystemTotals.Of(area.Size, new LoadTotal(meetings * area.MovedHours, hours, level * hours));
            HoursVariance += 2 * meetings * area.MovedCubes * area.Size.Customers * area.Size.Customers;
            KwhVariance += 2 * meetings * area.MovedCubes * Math.Pow(level * area.Size.Kw, 2);
        }
    }

    /// <summary>The most failures that one finds in progress in its area, on average. No larger a share of it can be absorbed.</summary>
    public double InProgress { get; }

    public SystemTotals Added { get; }

    /// <summary>What overlaps can add to the variance of a year's customer hours.</summary>
    public double HoursVariance { get; }

    public double KwhVariance { get; }

    private sealed class AreaSums
    {
        public Size Size { get; set; }
        public double InProgress { get; private set; }
        public double PeakRate { get; private set; }

        /// <summary>Over the failures that move loads: Σ λt, Σ λt² and Σ λt³, with t the time until all is over.</summary>
        public double MovedHours { get; private set; }

        public double MovedSquares { get; private set; }
        public double MovedCubes { get; private set; }

        public void Add(FailureMode mode, Effect[] effects, Weather? weather, double longestAction)
        {
            var rate = mode.MeanRate(weather);
            var hours = mode.MeanDowntime(weather) + longestAction;
            // A failure is likelier to come in a long storm, which is twice the mean.
            var stormHours = weather is null ? 0 : 2 * (weather.RepairInAdverse ? Math.Min(hours, weather.AdverseHours) : weather.AdverseHours);
            InProgress += (rate * hours + mode.AdverseRate * stormHours) / Study.HoursPerYear;
            PeakRate += Math.Max(mode.Rate, mode.AdverseRate);
            foreach (var effect in effects)
            {
                if (effect.Response.Spared.IsEmpty && effect.Outage is not { Alone.Moved.IsEmpty: false })
                    continue;
                MovedHours += effect.Probability * rate * hours;
                MovedSquares += effect.Probability * rate * hours * hours;
                MovedCubes += effect.Probability * rate * hours * hours * hours;
            }
        }
    }
}
