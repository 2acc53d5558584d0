using DistRel.Engine.Model;
using DistRel.Engine.Numerics;
using DistRel.Engine.Rules;
using DistRel.Engine.Simulation.Failures;

namespace DistRel.Engine.Simulation.VarianceReduction;

/// <summary>
/// Draws only those busy periods that hold two failures or more, each with the weight that makes it count for one year.
/// A busy period lasts while any failure's repair or switching might still be going on, so no two periods affect each
/// other. With failures at rate λ that keep it busy for a mean time m, periods begin at the rate λ·exp(−λm).
/// </summary>
internal sealed class BusyPeriods
{
    // A period holds exp(λm) failures, so beyond this nothing is rare and nothing is gained.
    private const double MostInProgress = 2;

    // Maintenance that falls due during an outage is mostly passed over, so it is seldom worth drawing second.
    private const double PlannedSecond = 0.05;

    private readonly FailureTable _table;
    private readonly TimeDistribution[] _randomActions;
    private readonly double _longestFixedAction;
    private readonly double _meanActions;
    private readonly double _hourlyRate;
    private readonly AliasTable _first;
    private readonly AliasTable _second;
    private readonly AliasTable _later;

    /// <exception cref="StudyException">Failures are not a Poisson stream, or overlap all the time.</exception>
    public BusyPeriods(FailureTable table)
    {
        var study = table.Compiled.Study;
        var grid = table.Compiled.Grid;
        var modes = table.Compiled.EffectTable.Modes;
        _table = table;
        var actions = table.Compiled.ActionTimes;
        _randomActions = Array.FindAll(actions, time => !time.IsFixed);
        _longestFixedAction = actions.Where(time => time.IsFixed).Select(time => time.Mean).Append(1.0 / 3600).Max();
        _meanActions = _longestFixedAction + _randomActions.Sum(time => time.Mean);
        AliasTable Rows(Func<int, double> factor) =>
            new([
                .. table.Origins.Select(
                    (origin, row) => origin.Mode.Rate * origin.Effect.Probability / Study.HoursPerYear * factor(row)
                ),
            ]);
        _first = Rows(row => MeanRepair(row) + _meanActions);
        _second = Rows(SecondFactor);
        _later = Rows(_ => 1);
        _hourlyRate = _later.Total;
        var obstacle =
            study.Weather is not null ? "weather"
            : Array.Exists(modes, mode => mode.Lifetime is not null) ? "time_to_failure"
            : grid.HourlyLimitAreas.Count > 0 ? "load_for_limits: hourly"
            : grid.HourlyAreas.Count > 0 ? "islands with hourly profiles or batteries"
            : _first.Total > MostInProgress ? $"more than {MostInProgress} failures in progress on average"
            : null;
        if (obstacle is not null)
            throw new StudyException(
                study.Place,
                $"variance reduction cannot be used with {obstacle}; run the study without it"
            );
    }

    /// <summary>
    /// Fills the list with the failures of one period, in the order of their times, and returns its weight.
    /// </summary>
    public double Draw(ref RandomStream random, List<Failure> failures)
    {
        failures.Clear();
        // Long outages are the ones that others meet, so the first is drawn in proportion to its length.
        var first = Strike(ref random, _first.Pick(random.Next()), random.Uniform() * Study.HoursPerYear);
        var mean = MeanRepair(first.Row);
        var favour = MeanRepair(first.Row) + _meanActions;
        if (_table.Rows[first.Row].MeanRepair > 0)
        {
            first.Repair += random.Uniform() * favour < mean ? mean * random.Exponential() : 0;
            favour = first.Repair + _meanActions;
        }

        // An exponential wait taken modulo a span is that wait, given that it ends within the span.
        var span = SpanOf(first);
        var second = Strike(
            ref random,
            _second.Pick(random.Next()),
            first.Time + random.Exponential() / _hourlyRate % span
        );
        failures.Add(first);
        var end = first.Time + span;
        var next = second;
        while (true)
        {
            failures.Add(next);
            end = Math.Max(end, next.Time + SpanOf(next));
            if (next.Time + random.Exponential() / _hourlyRate is var time && time > end)
                break;
            next = Strike(ref random, _later.Pick(random.Next()), time);
        }

        var firstsEachYear = Study.HoursPerYear * PortableMath.Exp(-_first.Total) * _first.Total / favour;
        return firstsEachYear
            * (1 - PortableMath.Exp(-_hourlyRate * span))
            * _second.Total
            / (_hourlyRate * SecondFactor(second.Row));
    }

    private double MeanRepair(int row) =>
        _table.Origins[row].Effect.Outage is null ? 0 : _table.Origins[row].Mode.Downtime.Mean;

    private double SecondFactor(int row) => _table.Origins[row].Mode.Kind == FaultKind.Maintenance ? PlannedSecond : 1;

    private Failure Strike(ref RandomStream random, int row, double time) =>
        new()
        {
            Time = time,
            Row = row,
            Seed = random.Next(),
            Repair = _table.Origins[row].Effect.Outage is null ? 0 : random.Draw(_table.Origins[row].Mode.Downtime),
        };

    // Longer than anything that the failure can set off. It is a sum, since its mean must be known exactly.
    private double SpanOf(in Failure failure)
    {
        var hours = failure.Repair + _longestFixedAction;
        foreach (var time in _randomActions)
            hours += failure.HoursOf(time);
        return hours;
    }
}
