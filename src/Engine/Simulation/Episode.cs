using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Numerics;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Simulation;

/// <summary>Where an episode's finished interruptions go.</summary>
internal interface IInterruptionSink
{
    void Interruption(double start, RangeSet loads, double hours, int operations, double level, IndexSet cause);

    void Planned(in Failure maintenance, Effect effect);
}

/// <summary>
/// Follows the failures of one area event by event, from the moment that two of them meet until all is repaired. A load is out
/// while the outages together leave it no supply, or while it waits for the action that restores it from one of them.
/// </summary>
internal sealed class Episode
{
    // An interruption this many times longer than any repair is a load that is, in effect, never supplied.
    private const double EndlessMemories = 20;

    private readonly SimulationModel _model;
    private readonly StateCache _states;
    private readonly IInterruptionSink _sink;
    private readonly IslandDispatch? _dispatch;
    private readonly Func<Demand, double, bool> _decide;
    private readonly List<Down> _down = [];
    private readonly List<(RangeSet Loads, double Until)> _holds = [];
    private readonly List<Open> _open = [];

    // How ties and generators behaved that no outage alone called on. Each answer stands until the latest outage then is over.
    private readonly List<(Decision Decision, double Until)> _decided = [];
    private StateNode _node;
    private RangeSet _out, _planned;
    private double _now, _decidedUntil;
    private ulong _seed;
    private (IndexSet Element, double Level) _latest;

    private readonly record struct Down(int Element, double Until, Outage Outage);

    private record struct Open(RangeSet Loads, double Start, double Level, IndexSet Cause);

    public Episode(SimulationModel model, StateCache states, IInterruptionSink sink)
    {
        (_model, _states, _sink, _node, _decide) = (model, states, sink, states.Intact, Decide);
        _dispatch = model.HasChronologicalIslands ? new(model.Compiled.Grid) : null;
    }

    public int Area { get; set; }

    /// <summary>Nothing is drawn: switching takes its mean time, and each chance falls the likelier way.</summary>
    public bool IsTypical { get; init; }

    /// <summary>Infinite when the episode is over.</summary>
    public double NextEvent { get; private set; } = double.PositiveInfinity;

    /// <summary>The start of the oldest unfinished interruption.</summary>
    public double EarliestStart => _open.Count == 0 ? double.PositiveInfinity : _open[0].Start;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(double time)
    {
        while (NextEvent <= time && !double.IsInfinity(NextEvent))
        {
            _now = NextEvent;
            for (var i = _down.Count - 1; i >= 0; i--)
            {
                if (_down[i].Until <= _now)
                    Repair(i);
            }

            // An island's supply can run out between failures, and maintenance can end while a failure's switching goes on.
            if (Reconcile() is { IsEmpty: false } newly)
                _open.Add(new(newly, _now, _latest.Level, _down.Count == 0 ? _latest.Element : IndexSet.Of(_down.Select(down => down.Element))));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(in Failure failure)
    {
        Advance(failure.Time);
        var (mode, effect, element) = _model.Origins[failure.Row];
        foreach (var down in _down)
        {
            if (down.Element == mode.Element)
                return;
        }

        (_now, _seed, _decidedUntil) = (failure.Time, failure.Seed, failure.Time + failure.Repair);
        if (_now - EarliestStart > EndlessMemories * _model.MemoryHours)
            throw Endless();
        var transition = _states.Strike(_node, failure.Row, _decide);
        if (effect.Outage is { IsPlanned: true } && !BeginMaintenance(failure, effect, transition))
            return;
        (_node, _latest) = (transition.Next, (element, effect.Level));
        if (effect.Outage is not null)
            _down.Add(new(mode.Element, _now + failure.Repair, effect.Outage));
        foreach (var stage in transition.Holds)
        {
            if (!stage.IsMomentary)
                _holds.Add((stage.Loads, _now + HoursOf(stage, failure)));
        }

        if (!transition.UntilRepair.IsEmpty)
            _holds.Add((transition.UntilRepair, _now + failure.Repair));
        if (Reconcile() is { IsEmpty: false } newly)
            Begin(newly, transition, effect.Level, element);
        foreach (var stage in transition.Holds)
        {
            if (stage.IsMomentary)
                _sink.Interruption(_now, stage.Loads - _out - _planned, HoursOf(stage, failure), stage.Operations, effect.Level, element);
        }
    }

    /// <summary>A chance that a failure's effect left open, from that failure's seed.</summary>
    public static bool Draw(ulong seed, Demand demand, double probability) =>
        new RandomStream(RandomStream.Derive(seed, 4L * demand.Subject + (int)demand.Duty)).Uniform() < probability;

    /// <summary>Drops whatever is still in progress, at the end of a replication.</summary>
    public void Reset()
    {
        _down.Clear();
        _holds.Clear();
        _open.Clear();
        _decided.Clear();
        _dispatch?.Reset();
        (_node, _out, _planned, NextEvent) = (_states.Intact, default, default, double.PositiveInfinity);
    }

    private double HoursOf(Stage stage, in Failure failure) => IsTypical ? stage.Time.Mean : Recorder.HoursOf(stage.Time, failure);

    // Maintenance is passed over if it would interrupt more than it does on the intact network, or lengthen an interruption.
    private bool BeginMaintenance(in Failure maintenance, Effect effect, Transition transition)
    {
        var own = effect.Response.Waiting;
        if (own.Overlaps(_out | _planned) || !(transition.Next.State.Out - _node.State.Out - own).IsEmpty)
            return false;
        _planned |= own;
        _sink.Planned(maintenance, effect);
        return true;
    }

    private void Repair(int index)
    {
        var outage = _down[index].Outage;
        _down.RemoveAt(index);
        if (outage.IsPlanned)
            _planned -= outage.Alone.Out;
        if (_down.Count > 0)
            _decidedUntil = _down[^1].Until;
        _node = _states.Repair(_node, outage, _decide);
    }

    // Ends the interruptions of loads that are back, finds the next event, and returns the loads that have just lost supply.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private RangeSet Reconcile()
    {
        var next = double.PositiveInfinity;
        foreach (var down in _down)
            next = Math.Min(next, down.Until);
        var now = _node.State.Out;
        for (var i = _holds.Count - 1; i >= 0; i--)
        {
            if (_holds[i].Until <= _now)
                _holds.RemoveAt(i);
            else
                (now, next) = (now | _holds[i].Loads, Math.Min(next, _holds[i].Until));
        }

        if (_dispatch is not null)
            now |= _dispatch.Unserved(_now, _node.State, now, ref next);
        now -= _planned;
        NextEvent = next;
        if (now.Equals(_out))
            return RangeSet.Empty;
        foreach (ref var open in CollectionsMarshal.AsSpan(_open))
        {
            if (open.Loads - now is { IsEmpty: false } back)
                _sink.Interruption(open.Start, back, _now - open.Start, 0, open.Level, open.Cause);
            open.Loads &= now;
        }

        _open.RemoveAll(static open => open.Loads.IsEmpty);
        var newly = now - _out;
        _out = now;
        return newly;
    }

    private void Begin(RangeSet loads, Transition transition, double level, IndexSet element)
    {
        foreach (var (joint, outages) in transition.Accomplices)
        {
            if (!loads.Overlaps(joint))
                continue;
            var cause = element;
            foreach (var outage in outages)
                cause = cause.With(_down.Find(down => down.Outage.Id == outage.Id).Element);
            _open.Add(new(loads & joint, _now, level, cause));
            loads -= joint;
        }

        if (!loads.IsEmpty)
            _open.Add(new(loads, _now, level, element));
    }

    private bool Decide(Demand demand, double probability)
    {
        _decided.RemoveAll(entry => entry.Until < _now);
        if (_decided.FindIndex(entry => entry.Decision.Demand == demand) is >= 0 and var known)
            return _decided[known].Decision.Works;
        var works = IsTypical ? probability >= 0.5 : Draw(_seed, demand, probability);
        if (demand.Duty is Duty.Close or Duty.Start)
            _decided.Add((new(demand, works), _decidedUntil));
        return works;
    }

    private StudyException Endless()
    {
        var load = _model.Compiled.Grid.Loads[_open[0].Loads[0].From];
        return new(load.Place,
            $"load '{load.Id}' is almost never supplied, since failures come faster than repairs: check the rates, lengths and repair times");
    }
}
