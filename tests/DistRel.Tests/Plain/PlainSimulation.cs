using DistRel.Engine.Model;
using DistRel.Engine.Rules;
using MathNet.Numerics.Distributions;

namespace DistRel.Tests.Plain;

/// <param name="Given">Chances that are already decided.</param>
internal sealed record PlainFailure(
    double Time,
    Element Element,
    FaultKind Kind,
    double Repair,
    Dictionary<(string, Duty), bool> Given
);

/// <param name="Operations">0 for a sustained interruption, and -1 for a planned one.</param>
internal sealed record PlainInterruption(Load Load, double Start, double Hours, int Operations);

/// <summary>The slow twin of the simulation: one list of events, and every load looked at after each.</summary>
internal sealed class PlainSimulation(Study study, Random random)
{
    private readonly PlainRules _rules = new(study);
    private readonly List<(PlainFailure Failure, PlainRules.State Alone)> _down = [];
    private readonly Dictionary<Load, double> _heldUntil = study.Loads.ToDictionary(load => load, _ => double.MinValue);
    private readonly Dictionary<Load, double> _outSince = [];
    private readonly List<PlainInterruption> _log = [];
    private PlainRules.State _state = PlainRules.State.Intact;
    private double _now = double.MinValue;

    /// <summary>The share of the failures that met another in progress.</summary>
    public double OverlapShare { get; private set; }

    private IEnumerable<Load> Planned =>
        _down.Where(down => down.Failure.Kind == FaultKind.Maintenance).SelectMany(down => down.Alone.Out);

    /// <summary>Every element's failures from clocks of its own, with the library's distributions.</summary>
    public List<PlainFailure> DrawFailures(double from, double to)
    {
        var failures = new List<PlainFailure>();
        foreach (var element in _rules.Elements)
        {
            var data = element.Failure;
            var active = element is Component ? FaultKind.Active : FaultKind.Passive;
            foreach (
                var (kind, rate) in new[]
                {
                    (active, data.ActiveRate),
                    (FaultKind.Passive, data.PassiveRate),
                    (FaultKind.Temporary, data.TemporaryRate),
                    (FaultKind.Maintenance, data.MaintenanceRate),
                }
            )
            {
                for (
                    var time = from;
                    rate > 0 && (time += Exponential.Sample(random, rate / Study.HoursPerYear)) < to;

                )
                    failures.Add(
                        new PlainFailure(
                            time,
                            element,
                            kind,
                            Draw(kind == FaultKind.Maintenance ? data.Maintenance : data.Repair),
                            []
                        )
                    );
            }

            for (
                var time = from;
                data.TimeToFailure is not null && (time += Draw(data.TimeToFailure)) < to;
                time += failures[^1].Repair
            )
                failures.Add(
                    new PlainFailure(
                        time,
                        element,
                        data.FailsPassively ? FaultKind.Passive : active,
                        Draw(data.Repair),
                        []
                    )
                );
        }

        return [.. failures.OrderBy(failure => failure.Time)];
    }

    public List<PlainInterruption> Run(List<PlainFailure> failures)
    {
        foreach (var failure in failures)
        {
            AdvanceTo(failure.Time);
            OverlapShare += _down.Count > 0 ? 1.0 / failures.Count : 0;
            _now = failure.Time;
            if (!_down.Exists(down => down.Failure.Element == failure.Element))
                Strike(failure);
        }

        AdvanceTo(double.MaxValue);
        return _log;
    }

    private double Draw(TimeDistribution time) =>
        time.Kind switch
        {
            DistributionKind.Fixed => time.Mean,
            DistributionKind.Exponential => Exponential.Sample(random, 1 / time.Mean),
            DistributionKind.Weibull => Weibull.Sample(random, time.Shape, time.Scale),
            DistributionKind.Gamma => Gamma.Sample(random, time.Shape, 1 / time.Scale),
            _ => LogNormal.Sample(random, Math.Log(time.Scale), time.Shape),
        };

    private void Strike(PlainFailure failure)
    {
        var alone = _rules.Respond(PlainRules.State.Intact, failure.Element, failure.Kind, Chances([failure]));
        List<PlainFailure> all = [.. _down.Select(down => down.Failure), failure];
        var next = alone.Final is null
            ? _state
            : _rules.Together([.. _down.Select(down => down.Alone), alone.Final], Chances(all));
        var course = alone;
        if (failure.Kind == FaultKind.Maintenance)
        {
            if (
                alone.Waiting.Overlaps(_outSince.Keys.Concat(Planned))
                || next.Out.Except(_state.Out).Except(alone.Waiting).Any()
            )
                return;
            _log.AddRange(alone.Waiting.Select(load => new PlainInterruption(load, _now, failure.Repair, -1)));
        }
        else
        {
            course = _rules.Respond(_state, failure.Element, failure.Kind, Chances(all), alone.Final is not null);
            foreach (
                var (load, (hours, _)) in course
                    .Back.Concat(alone.Back.Where(back => next.Out.Contains(back.Key)))
                    .Where(back => !IsMomentary(back.Value.Hours))
            )
                _heldUntil[load] = Math.Max(_heldUntil[load], _now + hours);
            foreach (var load in course.Waiting.Except(next.Out))
                _heldUntil[load] = Math.Max(_heldUntil[load], _now + failure.Repair);
        }

        if (alone.Final is not null)
            _down.Add((failure, alone.Final));
        _state = next;
        Look();
        _log.AddRange(
            course
                .Back.Where(back =>
                    IsMomentary(back.Value.Hours) && !_outSince.ContainsKey(back.Key) && !Planned.Contains(back.Key)
                )
                .Select(back => new PlainInterruption(back.Key, _now, back.Value.Hours, back.Value.Operations))
        );
    }

    private bool IsMomentary(double hours) => hours <= study.Settings.MomentaryLimitHours;

    // The last failure keeps what is newly drawn. Ties and generators behave alike for all, and a failure of one
    // counts.
    private PlainRules.Chance Chances(List<PlainFailure> failures) =>
        (subject, duty, probability) =>
        {
            var known = failures
                .Skip(duty is Duty.Trip or Duty.Clear ? failures.Count - 1 : 0)
                .Where(f => f.Given.ContainsKey((subject, duty)))
                .ToList();
            return probability >= 1 - 1e-9
                || (
                    known.Count > 0
                        ? known.TrueForAll(f => f.Given[(subject, duty)])
                        : failures[^1].Given[(subject, duty)] = random.NextDouble() < probability
                );
        };

    private void AdvanceTo(double time)
    {
        while (
            _down
                .Select(down => down.Failure.Time + down.Failure.Repair)
                .Concat(_heldUntil.Values)
                .Where(t => t > _now && t <= time)
                .ToList()
                is [_, ..] due
        )
        {
            _now = due.Min();
            if (_down.RemoveAll(down => down.Failure.Time + down.Failure.Repair <= _now) > 0)
                _state = _rules.Together(
                    [.. _down.Select(down => down.Alone)],
                    Chances([.. _down.Select(down => down.Failure)])
                );
            Look();
        }
    }

    private void Look()
    {
        foreach (var load in study.Loads)
        {
            if ((_state.Out.Contains(load) || _heldUntil[load] > _now) && !Planned.Contains(load))
                _outSince.TryAdd(load, _now);
            else if (_outSince.Remove(load, out var start))
                _log.Add(new PlainInterruption(load, start, _now - start, 0));
        }
    }
}
