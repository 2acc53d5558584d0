using DistRel.Engine.Analysis.SingleOutages;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Analysis.Overlaps;

/// <summary>
/// Generous bounds on what overlaps can change, which take no work of the failure rules. They suppose that while an
/// outage has moved some loads, every failure that touches a way round interrupts those, and as many others as the
/// worst such failure does.
/// </summary>
internal sealed class OverlapBounds
{
    private readonly Grid _grid;
    private readonly Weather? _weather;
    private readonly LoadSizes _sizes;
    private readonly double _longestAction;
    private readonly double _highestLevel;

    // By area, of the failures that touch a way round: their rates in each weather, and the most that one interrupts.
    private readonly Dictionary<int, (double Rate, double AdverseRate, Size Size)> _threats = [];

    public OverlapBounds(CompiledStudy study)
    {
        _grid = study.Grid;
        _weather = study.Study.Weather;
        _sizes = new LoadSizes(_grid);
        _longestAction = study.ActionTimes.Select(time => time.Mean).DefaultIfEmpty().Max();
        _highestLevel = study.Study.LoadLevels.Max(level => level.Factor);
        var steps = new double[_grid.Loads.Length + 1];
        var mostOfElement = 0.0;
        foreach (var (i, mode) in study.EffectTable.Modes.Index())
        {
            mostOfElement = Math.Max(mostOfElement, SeenInProgress(mode, mode.MeanDowntime(_weather)));
            foreach (var effect in study.EffectTable.Effects[i])
            {
                AddThreat(mode, effect);
                AddInProgress(steps, mode, effect);
            }
        }

        var ofLoad = 0.0;
        foreach (var step in steps)
        {
            ofLoad += step;
            InProgress = Math.Max(InProgress, ofLoad + mostOfElement);
        }

        foreach (var (i, mode) in study.EffectTable.Modes.Index())
        {
            foreach (var effect in study.EffectTable.Effects[i])
                AddMoved(mode, effect);
        }
    }

    /// <summary>
    /// The largest share of a load's interruptions that can find it out already, or their own element down.
    /// </summary>
    public double InProgress { get; }

    public SystemTotals Added { get; private set; }

    /// <summary>What overlaps can add to the variance of a year's customer hours.</summary>
    public double HoursVariance { get; private set; }

    public double KwhVariance { get; private set; }

    // How many of the mode's outages of some length a failure finds in progress. It is likelier to come in a long
    // storm.
    private double SeenInProgress(FailureMode mode, double hours)
    {
        var stormHours = _weather is null ? 0 : 2 * Math.Min(hours, _weather.AdverseHours);
        return (mode.MeanRate(_weather) * hours + mode.AdverseRate * stormHours) / Study.HoursPerYear;
    }

    private void AddInProgress(double[] steps, FailureMode mode, Effect effect)
    {
        void Add(RangeSet loads, double hours)
        {
            var number = effect.Probability * SeenInProgress(mode, hours);
            for (var range = 0; range < loads.RangeCount; range++)
            {
                steps[loads[range].From] += number;
                steps[loads[range].To] -= number;
            }
        }

        Add(effect.Response.Waiting, mode.MeanDowntime(_weather));
        foreach (var stage in effect.Response.Stages)
            Add(stage.Loads, stage.Time.Mean);
    }

    private void AddThreat(FailureMode mode, Effect effect)
    {
        var area = _grid.AreaOf(mode.Element);
        var (nodes, points) = effect.Response.Involved;
        var touches = points.Length > 0 || _grid.GeneratorAreas.Contains(area);
        for (var range = 0; range < nodes.RangeCount && !touches; range++)
            touches = !_grid.ChordEnds.Between(nodes[range].From, nodes[range].To).IsEmpty;
        if (!touches)
            return;
        var (rate, adverseRate, most) = _threats.GetValueOrDefault(area);
        var size = _sizes.Of(effect.Response.Interrupted | effect.Response.Spared);
        _threats[area] = (
            rate + effect.Probability * mode.Rate,
            adverseRate + effect.Probability * mode.AdverseRate,
            new Size(Math.Max(most.Customers, size.Customers), Math.Max(most.Kw, size.Kw), 0)
        );
    }

    private void AddMoved(FailureMode mode, Effect effect)
    {
        var moved = effect.Response.Spared | (effect.Outage?.Alone.Moved ?? RangeSet.Empty);
        if (moved.IsEmpty)
            return;
        var threat = _threats.GetValueOrDefault(_grid.AreaOf(mode.Element));
        var size = _sizes.Of(moved) + threat.Size;
        var hours = mode.MeanDowntime(_weather) + _longestAction;
        var rate = effect.Probability * mode.MeanRate(_weather);
        // Either failure of a pair may come last. One that came in a storm may meet the storm's rates for all its time.
        var stormy = _weather is null ? 0 : _weather.AdverseShare * (rate + effect.Probability * mode.AdverseRate);
        var pairs = 2 * (rate * threat.Rate + stormy * threat.AdverseRate) * hours / Study.HoursPerYear;
        Added += SystemTotals.Of(size, new LoadTotal(pairs, pairs * hours, pairs * hours * _highestLevel));
        HoursVariance += 2 * pairs * Math.Pow(hours * size.Customers, 2);
        KwhVariance += 2 * pairs * Math.Pow(hours * _highestLevel * size.Kw, 2);
    }
}
