using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;
using DistRel.Engine.Simulation.Failures;

namespace DistRel.Engine.Simulation.Overlaps;

/// <summary>
/// Follows the failures of one area event by event, from the moment that two of them meet until all is repaired. A load
/// is out while the outages together leave it no supply, or while it waits for the action that restores it from one of
/// them, unless an hourly island carries it meanwhile.
/// </summary>
/// <param name="isTypical">Nothing is drawn: switching takes its mean time, and each chance falls the likelier way.</param>
internal sealed class Episode<TSet>(FailureTable table, StateCache states, IInterruptionSink sink, bool isTypical)
    : IEpisode
    where TSet : struct, ILoadSet<TSet>
{
    // An interruption this many times longer than any repair is a load that is, in effect, never supplied.
    private const double EndlessMemories = 20;

    private readonly OutagesInProgress<TSet> _outages = new(table, states, new OverlapChances(isTypical));
    private readonly Holds<TSet> _awaitingSwitching = new();
    private readonly OpenInterruptions<TSet> _interruptions = new(sink);
    private readonly HourlyIslands<TSet>? _islands =
        table.Compiled.Grid.HourlyAreas.Count > 0 ? new(table.Compiled.Grid, states.HourlyLimits) : null;

    // The momentary stages of the failure that is beginning.
    private readonly List<Blink<TSet>> _blinks = [];
    private int _firstLoad;

    public int Area { get; private set; }
    public double NextEvent { get; private set; } = double.PositiveInfinity;
    public double EarliestStart => _interruptions.EarliestStart;

    public void Restart(int area)
    {
        Area = area;
        _firstLoad = table.Areas[area].FirstLoad;
        _outages.Restart(table.Areas[area]);
        _awaitingSwitching.Clear();
        _interruptions.Restart(_firstLoad);
        _islands?.Restart(_firstLoad);
        NextEvent = double.PositiveInfinity;
    }

    public void Advance(double time)
    {
        while (NextEvent <= time && !double.IsInfinity(NextEvent))
        {
            var now = NextEvent;
            _outages.RepairAllDue(now);
            // An island's supply can run out between failures, and maintenance can end while a failure's switching goes
            // on.
            BeginUnprovoked(UpdateSupply(now), now);
        }
    }

    public void Add(in Failure failure)
    {
        Advance(failure.Time);
        if (_outages.IsDown(table.Origins[failure.Row].Mode.Element))
            return;
        if (failure.Time - EarliestStart > EndlessMemories * table.MemoryHours)
            throw Endless();
        var row = double.IsInfinity(NextEvent) ? failure.Row : SharedLevel.RowAt(table, failure, _outages.Level);
        if (table.Origins[row].Mode.Kind == FaultKind.Maintenance)
            BeginMaintenance(failure with { Row = row });
        else
            BeginFailure(new TimedFailure(failure with { Row = row }, isTypical));
    }

    private TSet SetOf(RangeSet loads) => TSet.Of(loads, _firstLoad);

    private void BeginFailure(in TimedFailure timed)
    {
        var failure = timed.Failure;
        var now = failure.Time;
        var element = table.Origins[failure.Row].Element;
        var transition = _outages.Try(failure);
        Hold(timed, transition);
        _outages.Begin(failure, transition);
        if (transition.WithHourlyIslands is not null)
            CallOnIslands(timed, transition);
        Blame(UpdateSupply(now), now, transition, element);
        foreach (var (time, loads, operations) in _blinks)
        {
            var blinking = (loads - _interruptions.Loads).ToRanges(_firstLoad);
            sink.Interruption(now, blinking, timed.HoursOf(time), operations, _outages.Level, element);
        }
    }

    // Notes who waits for which of the failure's actions, and who blinks.
    private void Hold(in TimedFailure timed, Transition transition)
    {
        var failure = timed.Failure;
        var setAside = _outages.SetAside;
        _blinks.Clear();
        foreach (var stage in transition.Holds)
        {
            if (stage.IsMomentary)
                _blinks.Add(new Blink<TSet>(stage.Time, SetOf(stage.Loads), stage.Operations));
            else
                _awaitingSwitching.Add(SetOf(stage.Loads) - setAside, timed.EndOf(stage.Time));
        }

        _awaitingSwitching.Add(SetOf(transition.UntilRepair) - setAside, failure.Time + failure.Repair);
        // As with any load that is out for another reason, the switching that counts is that of the failure alone.
        foreach (var stage in setAside.IsEmpty ? [] : table.Origins[failure.Row].Effect.Response.Stages)
        {
            if (!stage.IsMomentary)
                _awaitingSwitching.Add(SetOf(stage.Loads) & setAside, timed.EndOf(stage.Time));
        }
    }

    private void CallOnIslands(in TimedFailure timed, Transition transition)
    {
        var call = new IslandCall<TSet>(
            timed,
            transition,
            _outages.Out | _awaitingSwitching.At(timed.Failure.Time),
            _interruptions.Loads,
            table.Origins[timed.Failure.Row].Mode.Downtime.Mean
        );
        _islands!.Begin(call, _outages.State, _outages.Level, _awaitingSwitching, _blinks);
    }

    // Maintenance is passed over if it would interrupt more than it does on the intact network, or lengthen an
    // interruption.
    private void BeginMaintenance(in Failure maintenance)
    {
        var (mode, effect, _) = table.Origins[maintenance.Row];
        var transition = _outages.Try(maintenance);
        var before = _outages.State.Switching;
        var after = transition.Next.State.Switching;
        var own = effect.Response;
        var others = after.Out - before.Out - own.Waiting;
        var islanded = after.Hopeful.Out - before.Hopeful.Out - (own.WithHourlyIslands ?? own).Waiting;
        if (SetOf(own.Waiting).Overlaps(_interruptions.Loads) || !others.IsEmpty || !islanded.IsEmpty)
            return;
        if (_islands is not null && _islands.RelyOn(mode.Element, before))
            return;
        _outages.Begin(maintenance, transition);
        BeginUnprovoked(UpdateSupply(maintenance.Time), maintenance.Time);
    }

    // Ends the interruptions of loads that are back, finds the next event, and returns the loads that have just lost
    // supply.
    private TSet UpdateSupply(double now)
    {
        var next = _outages.NextRepair();
        var unsupplied = _outages.Out | _awaitingSwitching.At(now, ref next);
        if (_islands is not null)
            unsupplied -= _islands.Carried(now, _outages.State, _outages.Level, unsupplied, ref next);
        NextEvent = next;
        _interruptions.EndAllBut(unsupplied, _outages.UnderMaintenance, now, _outages.Level);
        return unsupplied - _interruptions.Loads;
    }

    // A failure's interruptions are blamed on it, and on the outages without which they would not have begun.
    private void Blame(TSet loads, double now, Transition transition, IndexSet element)
    {
        foreach (var (ranges, outages) in transition.Accomplices)
        {
            var joint = SetOf(ranges);
            var cause = element;
            foreach (var outage in outages)
                cause = cause.With(_outages.ElementOf(outage));
            _interruptions.Begin(loads & joint, now, cause);
            loads -= joint;
        }

        _interruptions.Begin(loads, now, element);
    }

    // Interruptions that begin with no failure are planned where maintenance has cut the load off.
    private void BeginUnprovoked(TSet loads, double now)
    {
        _interruptions.Begin(loads & _outages.UnderMaintenance, now, cause: null);
        var forced = loads - _outages.UnderMaintenance;
        if (!forced.IsEmpty)
            _interruptions.Begin(forced, now, _outages.Elements());
    }

    private StudyException Endless()
    {
        var load = table.Compiled.Grid.Loads[_interruptions.LongestWaiting];
        return new StudyException(
            load.Place,
            $"load '{load.Id}' is almost never supplied, since failures come faster than repairs: "
                + "check the rates, lengths and repair times"
        );
    }
}

/// <summary>A failure, with the times that its actions take.</summary>
/// <param name="IsTypical">Each takes its mean time.</param>
internal readonly record struct TimedFailure(Failure Failure, bool IsTypical)
{
    public double HoursOf(TimeDistribution action) => IsTypical ? action.Mean : Failure.HoursOf(action);

    public double EndOf(TimeDistribution action) => Failure.Time + HoursOf(action);
}

/// <summary>A momentary <see cref="Stage"/>.</summary>
internal readonly record struct Blink<TSet>(TimeDistribution Time, TSet Loads, int Operations);
