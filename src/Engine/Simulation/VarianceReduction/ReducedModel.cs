using DistRel.Engine.Analysis;
using DistRel.Engine.Analysis.SingleOutages;
using DistRel.Engine.Compilation;
using DistRel.Engine.Results;
using DistRel.Engine.Simulation.Failures;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation.VarianceReduction;

/// <summary>What the threads of a simulation with variance reduction share, and how its tally is read.</summary>
internal sealed class ReducedModel
{
    /// <summary>Fewer busy periods may miss the rare ones that matter, which makes an interval too narrow.</summary>
    public const long LeastYears = 20_000;

    /// <summary>One busy period takes about as long as so many failures of a plain simulation.</summary>
    public const double EventsPerYear = 10;

    public const string Note =
        "With variance reduction, each year is one sampled overlap of failures. "
        + "Percentiles, distributions, risk and the indices that need whole years are left out; "
        + "causes and outage durations are those of the analytic method.";

    private readonly CompiledStudy _study;

    public ReducedModel(FailureTable table)
    {
        var study = table.Compiled.Study;
        Rates = new PeriodRates(table);
        // The known mean must be that of the simulation, which takes costs as their expectation.
        _study = study.Settings.CostAtMeanDuration
            ? new CompiledStudy(study with { Settings = study.Settings with { CostAtMeanDuration = false } })
            : table.Compiled;
        var unpaused = study.Weather is { RepairInAdverse: false } weather
            ? new CompiledStudy(_study.Study with { Weather = weather with { RepairInAdverse = true } })
            : _study;
        var sums = new SingleFailures(unpaused, new DurationLaws(unpaused), []).Classic;
        var lanes = _study.Shape.LoadSums;
        Alone = new double[_study.Shape.Slots * lanes];
        for (var slot = 0; slot < _study.Shape.Slots; slot++)
            sums[slot][..lanes].CopyTo(Alone.AsSpan(slot * lanes));
    }

    public PeriodRates Rates { get; }

    /// <summary>
    /// For each slot and <see cref="LoadSum"/>, the first-order sum: the mean of a year in which no failure meets
    /// another, and no repair pauses.
    /// </summary>
    public double[] Alone { get; }

    public Findings FindingsOf(Sums sums)
    {
        var analyzer = new Analyzer(_study);
        return Expectations.ToFindings(_study, analyzer.ValuesOf, analyzer.Blames) with { Sums = sums };
    }
}
