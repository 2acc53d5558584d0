using DistRel.Engine.Analysis.SingleOutages;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Optimization.Plans;

/// <summary>
/// What an interruption adds to one index of the system: the weight of its loads times its severity. For ECOST both
/// have a number for each sector, and for the other indices just one.
/// </summary>
internal sealed class HarmScale
{
    private readonly CompiledStudy _study;
    private readonly string _index;
    private readonly double _customers;
    private readonly DurationLaws _laws;
    private readonly Dictionary<(DurationLaw, int), double[]> _severities = [];

    /// <param name="customers">Those of the whole system, of which the study may be a part.</param>
    public HarmScale(CompiledStudy study, string index, double customers, DurationLaws laws)
    {
        _study = study;
        _index = index;
        _customers = customers;
        _laws = laws;
        None = new double[index == "ecost" ? study.Layout.Sectors.Length : 1];
    }

    /// <summary>The severity of no interruption.</summary>
    public double[] None { get; }

    // For each sector, the weight of all the loads before each one in the tree's order.
    private double[][] WeightBefore => field ??= [.. None.Select((_, sector) => RunningWeights(sector))];

    /// <summary>The factor by which a level of load scales the harm.</summary>
    public double AtLevel(double level) => _index is "eens" or "ecost" ? level : 1;

    /// <summary>A slot's part of the index.</summary>
    /// <param name="sums">Its <see cref="Expectations"/>.</param>
    public double OfSlot(int slot, double[] sums) =>
        WeightOf(_study.Layout.Loads[slot])
        * _index switch
        {
            "saifi" => sums[(int)LoadSum.Interruptions],
            "saidi" => sums[(int)LoadSum.Hours],
            "maifi" => sums[(int)LoadSum.Operations],
            "eens" => sums[(int)LoadSum.Energy],
            _ => sums[(int)LoadSum.CostSustained] + sums[(int)LoadSum.CostMomentary],
        };

    /// <summary>The severity of an interruption that switching or reclosing ends. One of no length is none.</summary>
    public double[] Until(TimeDistribution time, int operations = 1) =>
        time.Mean == 0 ? None : SeverityOf(_laws.Of(time), _study.Study.Settings.IsMomentary(time) ? operations : 0);

    public double[] UntilRepair(FailureMode mode) => SeverityOf(_laws.OfRepair(mode, _study.Study.Weather), 0);

    /// <summary>The harm to the loads of a subtree.</summary>
    public double Below(int node, double[] severity) =>
        Of(_study.Grid.LoadsAt.First(node), _study.Grid.LoadsAt.First(_study.Grid.End[node]), severity);

    /// <summary>The harm to those of some loads that are in a subtree.</summary>
    public double Below(int node, RangeSet loads, double[] severity)
    {
        var first = _study.Grid.LoadsAt.First(node);
        var end = _study.Grid.LoadsAt.First(_study.Grid.End[node]);
        var harm = 0.0;
        for (var range = 0; range < loads.RangeCount; range++)
            harm += Of(Math.Max(first, loads[range].From), Math.Min(end, loads[range].To), severity);
        return harm;
    }

    private double Of(int firstLoad, int endLoad, double[] severity)
    {
        var harm = 0.0;
        for (var sector = 0; sector < severity.Length && firstLoad < endLoad; sector++)
            harm += (WeightBefore[sector][endLoad] - WeightBefore[sector][firstLoad]) * severity[sector];
        return harm;
    }

    private double WeightOf(Load load) =>
        _index switch
        {
            "eens" => load.AverageKw,
            "ecost" => load.AverageKw * _study.Layout.CostUnit,
            _ => _customers > 0 ? load.Customers / _customers : 0,
        };

    private double[] RunningWeights(int sector)
    {
        var before = new double[_study.Grid.Loads.Length + 1];
        foreach (var (i, load) in _study.Grid.Loads.Index())
        {
            var counts = _index != "ecost" || load.Sector == _study.Layout.SectorNames[sector];
            before[i + 1] = before[i] + (counts ? WeightOf(load) : 0);
        }

        return before;
    }

    /// <param name="operations">0 for a sustained interruption.</param>
    private double[] SeverityOf(DurationLaw law, int operations)
    {
        if (_severities.TryGetValue((law, operations), out var known))
            return known;
        return _severities[(law, operations)] = _index switch
        {
            "ecost" => law.Costs,
            "maifi" => [operations],
            _ when operations > 0 => None,
            "saifi" => [1],
            _ => [law.Mean],
        };
    }
}
