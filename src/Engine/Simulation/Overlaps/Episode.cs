using System.Runtime.CompilerServices;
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
internal sealed class Episode
{
    // An interruption this many times longer than any repair is a load that is, in effect, never supplied.
    private const double EndlessMemories = 20;

    private readonly FailureTable _table;
    private readonly IInterruptionSink _sink;
    private readonly bool _isTypical;
    private readonly OutagesInProgress _outages;
    private readonly Holds _awaitingSwitching = new();
    private readonly OpenInterruptions _interruptions;
    private readonly HourlyIslands? _islands;

    /// <param name="isTypical">
    /// Nothing is drawn: switching takes its mean time, and each chance falls the likelier way.
    /// </param>
    public Episode(FailureTable table, StateCache states, IInterruptionSink sink, bool isTypical = false)
    {
        _table = table;
        _sink = sink;
        _isTypical = isTypical;
        _outages = new OutagesInProgress(table, states, new OverlapChances(isTypical));
        _interruptions = new OpenInterruptions(sink);
        _islands =
            table.Compiled.Grid.HourlyAreas.Count > 0
                ? new HourlyIslands(table.Compiled.Grid, states.HourlyLimits)
                : null;
    }

    public int Area { get; set; }

    /// <summary>Infinite when the episode is over.</summary>
    public double NextEvent { get; private set; } = double.PositiveInfinity;

    /// <summary>The start of the oldest unfinished interruption.</summary>
    public double EarliestStart => _interruptions.EarliestStart;

    /// <summary>Lets all repairs and switching happen that are due by the time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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

    /// <summary>Takes the next failure or maintenance. It is dropped if its element is down already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(in Failure failure)
    {
        Advance(failure.Time);
        if (_outages.IsDown(_table.Origins[failure.Row].Mode.Element))
            return;
        if (failure.Time - EarliestStart > EndlessMemories * _table.MemoryHours)
            throw Endless();
        var row = double.IsInfinity(NextEvent) ? failure.Row : SharedLevel.RowAt(_table, failure, _outages.Level);
        if (_table.Origins[row].Mode.Kind == FaultKind.Maintenance)
            BeginMaintenance(failure with { Row = row });
        else
            BeginFailure(failure with { Row = row });
    }

    /// <summary>Drops whatever is still in progress, at the end of a replication.</summary>
    public void Reset()
    {
        _outages.Clear();
        _awaitingSwitching.Clear();
        _interruptions.Clear();
        _islands?.Clear();
        NextEvent = double.PositiveInfinity;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BeginFailure(in Failure failure)
    {
        var now = failure.Time;
        var element = _table.Origins[failure.Row].Element;
        var transition = _outages.Try(failure);
        _outages.Begin(failure, transition);
        foreach (var stage in transition.Holds)
        {
            if (!stage.IsMomentary)
                _awaitingSwitching.Add(stage.Loads, now + HoursOf(stage.Time, failure));
        }

        _awaitingSwitching.Add(transition.UntilRepair, now + failure.Repair);
        var stages = transition.WithHourlyIslands is null ? transition.Holds : CallOnIslands(failure, transition);
        Blame(UpdateSupply(now), now, transition, element);
        foreach (var stage in stages)
        {
            if (!stage.IsMomentary)
                continue;
            var blinking = stage.Loads - _interruptions.Loads;
            _sink.Interruption(now, blinking, HoursOf(stage.Time, failure), stage.Operations, _outages.Level, element);
        }
    }

    // Returns the failure's momentary stages as the islands change them.
    private Stage[] CallOnIslands(Failure failure, Transition transition)
    {
        var unused = double.PositiveInfinity;
        var call = new IslandCall(
            failure,
            transition,
            time => HoursOf(time, failure),
            _outages.State.Out | _awaitingSwitching.At(failure.Time, ref unused),
            _interruptions.Loads,
            _table.Origins[failure.Row].Mode.Downtime.Mean
        );
        return _islands!.Begin(call, _outages.State, _outages.Level, _awaitingSwitching);
    }

    // Maintenance is passed over if it would interrupt more than it does on the intact network, or lengthen an
    // interruption.
    private void BeginMaintenance(in Failure maintenance)
    {
        var (mode, effect, _) = _table.Origins[maintenance.Row];
        var transition = _outages.Try(maintenance);
        var before = _outages.State;
        var after = transition.Next.State;
        var own = effect.Response;
        var others = after.Out - before.Out - own.Waiting;
        var islanded =
            after.WithHourlyIslands.Out - before.WithHourlyIslands.Out - (own.WithHourlyIslands ?? own).Waiting;
        if (own.Waiting.Overlaps(_interruptions.Loads) || !others.IsEmpty || !islanded.IsEmpty)
            return;
        if (_islands is not null && _islands.RelyOn(mode.Element, before))
            return;
        _outages.Begin(maintenance, transition);
        BeginUnprovoked(UpdateSupply(maintenance.Time), maintenance.Time);
    }

    // Ends the interruptions of loads that are back, finds the next event, and returns the loads that have just lost
    // supply.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private RangeSet UpdateSupply(double now)
    {
        var next = _outages.NextRepair();
        var unsupplied = _outages.State.Out | _awaitingSwitching.At(now, ref next);
        if (_islands is not null)
            unsupplied -= _islands.Carried(now, _outages.State, _outages.Level, unsupplied, ref next);
        NextEvent = next;
        _interruptions.EndAllBut(unsupplied, _outages.UnderMaintenance, now, _outages.Level);
        return unsupplied - _interruptions.Loads;
    }

    // A failure's interruptions are blamed on it, and on the outages without which they would not have begun.
    private void Blame(RangeSet loads, double now, Transition transition, IndexSet element)
    {
        foreach (var (joint, outages) in transition.Accomplices)
        {
            var cause = element;
            foreach (var outage in outages)
                cause = cause.With(_outages.ElementOf(outage));
            _interruptions.Begin(loads & joint, now, cause);
            loads -= joint;
        }

        _interruptions.Begin(loads, now, element);
    }

    // Interruptions that begin with no failure are planned where maintenance has cut the load off.
    private void BeginUnprovoked(RangeSet loads, double now)
    {
        _interruptions.Begin(loads & _outages.UnderMaintenance, now, cause: null);
        var forced = loads - _outages.UnderMaintenance;
        if (!forced.IsEmpty)
            _interruptions.Begin(forced, now, _outages.Elements());
    }

    private double HoursOf(TimeDistribution time, in Failure failure) => _isTypical ? time.Mean : failure.HoursOf(time);

    private StudyException Endless()
    {
        var load = _table.Compiled.Grid.Loads[_interruptions.LongestWaiting];
        return new StudyException(
            load.Place,
            $"load '{load.Id}' is almost never supplied, since failures come faster than repairs: "
                + "check the rates, lengths and repair times"
        );
    }
}
