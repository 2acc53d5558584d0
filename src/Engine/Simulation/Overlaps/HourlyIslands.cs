using System.Runtime.InteropServices;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Simulation.Overlaps;

/// <summary>A failure as it calls on hourly islands.</summary>
/// <param name="Unsupplied">The loads that would be out now without hourly islands.</param>
/// <param name="AlreadyOut">The loads that were out before the failure.</param>
internal readonly record struct IslandCall<TSet>(
    TimedFailure Timed,
    Transition Transition,
    TSet Unsupplied,
    TSet AlreadyOut,
    double MeanRepairHours
);

/// <summary>
/// Follows the islands whose supply or demand changes by the hour. An episode works out who is out as if they carried
/// nothing, and this takes away the loads that they do carry. So an island that carries nothing changes nothing.
/// </summary>
internal sealed class HourlyIslands<TSet>
    where TSet : struct, ILoadSet<TSet>
{
    private readonly Grid _grid;
    private readonly Batteries _batteries;
    private readonly RunningIslands<TSet> _running;

    // The islands that run while a failure's switching is under way, in the order in which they were called for.
    private readonly List<Step> _steps = [];

    // Those that may run at the moment that is being worked out.
    private readonly List<Island> _ready = [];

    // Loads that wait for switching, even if every island carried all that it reaches.
    private readonly Holds<TSet> _outOfReach = new();

    // Loads that an island is about to pick up within the momentary limit. Their blink has been counted.
    private readonly Holds<TSet> _blinking = new();
    private int _firstLoad;

    public HourlyIslands(Grid grid, HourlyLimits limits)
    {
        _grid = grid;
        _batteries = new Batteries(grid);
        _running = new RunningIslands<TSet>(grid, limits, _batteries);
    }

    /// <param name="Called">When the failure came.</param>
    /// <param name="Until">When its switching is done, and the state's own islands take over.</param>
    private readonly record struct Step(Island Island, double Called, double From, double Until);

    private Span<Step> Steps => CollectionsMarshal.AsSpan(_steps);

    /// <summary>Forgets all, and turns to the area that begins with a load.</summary>
    public void Restart(int firstLoad)
    {
        _firstLoad = firstLoad;
        _running.FirstLoad = firstLoad;
        _batteries.Clear();
        _steps.Clear();
        _outOfReach.Clear();
        _blinking.Clear();
    }

    /// <summary>Takes note of a new failure's islands.</summary>
    /// <param name="awaitingSwitching">Gains the loads that an island is to restore: they wait for it as for any action.</param>
    /// <param name="blinks">The failure's momentary stages, which the islands change.</param>
    public void Begin(
        in IslandCall<TSet> call,
        NetworkState state,
        double level,
        Holds<TSet> awaitingSwitching,
        List<Blink<TSet>> blinks
    )
    {
        var timed = call.Timed;
        var now = timed.Failure.Time;
        var sure = call.Transition;
        var hopeful = sure.WithHourlyIslands!;
        _batteries.MoveTo(now);
        _outOfReach.Add(SetOf(hopeful.UntilRepair), now + timed.Failure.Repair);
        var needy = call.Unsupplied;
        foreach (var stage in sure.Holds)
            needy |= SetOf(stage.Loads);
        foreach (ref var blink in CollectionsMarshal.AsSpan(blinks))
            blink = blink with { Loads = blink.Loads - call.Unsupplied };
        var absent = SetOf(state.Switching.Hopeful.Out) | _outOfReach.At(now);
        foreach (var stage in hopeful.Holds)
        {
            // A load that an island carried before the failure can blink too.
            if (stage.IsMomentary)
                blinks.Add(new Blink<TSet>(stage.Time, SetOf(stage.Loads) & call.Unsupplied, stage.Operations));
            else
                _outOfReach.Add(SetOf(stage.Loads), timed.EndOf(stage.Time));
        }

        Forecast(call, new IslandConditions<TSet>(now, state, level, needy, absent), awaitingSwitching, blinks);
        var until = now + SwitchingHours(timed, sure);
        foreach (var (time, island) in hopeful.HourlyIslands)
            _steps.Add(new Step(island, now, timed.EndOf(time), until));
    }

    /// <summary>
    /// The loads that islands carry from now on. Lowers <paramref name="next"/> to when that may change.
    /// </summary>
    /// <param name="unsupplied">The loads that nothing else supplies.</param>
    public TSet Carried(double now, NetworkState state, double level, TSet unsupplied, ref double next)
    {
        _batteries.MoveTo(now);
        DropFinishedSteps(now);
        var outOfReach = _outOfReach.At(now, ref next);
        var carried = _blinking.At(now, ref next);
        if (_steps.Count == 0 && state.Switching.WithHourlyIslands is null)
        {
            _batteries.Clear();
            return carried;
        }

        var settled = state.Switching.Hopeful;
        FindUnderway(now);
        foreach (var island in settled.Islands)
        {
            if (island.IsHourly && !IsAwaited(island, now, now))
                _ready.Add(island);
        }

        var conditions = new IslandConditions<TSet>(now, state, level, unsupplied, SetOf(settled.Out) | outOfReach);
        carried |= _running.Choose(CollectionsMarshal.AsSpan(_ready), conditions);
        _running.DispatchBatteries(conditions);
        ForgetIdleBatteries(settled);
        foreach (ref var step in Steps)
            next = double.MinNative(next, step.From > now ? step.From : step.Until);
        if (_running.Count > 0)
            next = Math.Min(next, Math.Min(Math.Floor(now) + 1, _batteries.NextEmpty()));
        return carried;
    }

    /// <summary>
    /// Whether the element is a generator of one of the state's hourly islands, or a tie that is closed for one.
    /// </summary>
    public bool RelyOn(int element, SwitchingState state) =>
        Array.Exists(state.Hopeful.Islands, island =>
            island.Hourly is not null
            && (island.Generators.Contains(element - _grid.Edges.Length) || island.Ties.Contains(element))
        );

    private static double SwitchingHours(in TimedFailure timed, Transition sure)
    {
        var hours = sure.UntilRepair.IsEmpty ? 0 : timed.Failure.Repair;
        foreach (var stage in sure.Holds)
            hours = Math.Max(hours, timed.HoursOf(stage.Time));
        foreach (var (time, _) in sure.WithHourlyIslands!.HourlyIslands)
            hours = Math.Max(hours, timed.HoursOf(time));
        return hours;
    }

    private static bool IsFirstOfItsTime((TimeDistribution Time, Island Island)[] steps, int index)
    {
        var first = 0;
        while (steps[first].Time != steps[index].Time)
            first++;
        return first == index;
    }

    private TSet SetOf(RangeSet loads) => TSet.Of(loads, _firstLoad);

    // Goes through the failure's steps with the supply and demand of this hour, as the failure rules do with constant
    // ones.
    private void Forecast(
        in IslandCall<TSet> call,
        in IslandConditions<TSet> conditions,
        Holds<TSet> awaitingSwitching,
        List<Blink<TSet>> blinks
    )
    {
        var now = conditions.Now;
        var steps = call.Transition.WithHourlyIslands!.HourlyIslands;
        var waiting = conditions.Needy - call.AlreadyOut;
        FindUnderway(now);
        for (var step = 0; step < steps.Length; step++)
        {
            if (!IsFirstOfItsTime(steps, step))
                continue;
            var time = steps[step].Time;
            foreach (var stage in call.Transition.Holds)
            {
                if (stage.Time.Mean <= time.Mean)
                    waiting -= SetOf(stage.Loads) - SetOf(conditions.State.Out);
            }

            foreach (var (itsTime, island) in steps.AsSpan(step))
            {
                if (itsTime == time && !IsAwaited(island, now, calledBy: now))
                    _ready.Add(island);
            }

            var isMomentary = _grid.Study.Settings.IsMomentary(time);
            var lasting = conditions with { LastingHours = isMomentary ? 0 : call.MeanRepairHours - time.Mean };
            var restored = waiting & _running.Choose(CollectionsMarshal.AsSpan(_ready), lasting);
            waiting -= restored;
            if (isMomentary)
                PickUpInMoment(restored, time, call.Timed, blinks);
            else
                awaitingSwitching.Add(restored, call.Timed.EndOf(time));
        }
    }

    // These loads see the island's blink in place of any other.
    private void PickUpInMoment(TSet loads, TimeDistribution time, in TimedFailure timed, List<Blink<TSet>> blinks)
    {
        foreach (ref var blink in CollectionsMarshal.AsSpan(blinks))
            blink = blink with { Loads = blink.Loads - loads };
        _blinking.Add(loads, timed.EndOf(time));
        if (time.Mean > 0)
            blinks.Add(new Blink<TSet>(time, loads, 1));
    }

    private void DropFinishedSteps(double now)
    {
        for (var i = _steps.Count - 1; i >= 0; i--)
        {
            if (_steps[i].Until <= now)
                _steps.RemoveAt(i);
        }
    }

    private void FindUnderway(double now)
    {
        _ready.Clear();
        foreach (ref var step in Steps)
        {
            if (step.From <= now && now < step.Until && !IsAwaited(step.Island, now, Math.BitDecrement(step.Called)))
                _ready.Add(step.Island);
        }
    }

    // A failure meets the network as if earlier switching were done, but no island can run before that switching really
    // is.
    private bool IsAwaited(Island island, double now, double calledBy)
    {
        foreach (ref var step in Steps)
        {
            if (step.Called <= calledBy && step.From > now && step.Island.Loads.Overlaps(island.Loads))
                return true;
        }

        return false;
    }

    private void ForgetIdleBatteries(SwitchingState settled)
    {
        for (var i = _batteries.Count - 1; i >= 0; i--)
        {
            var generator = _batteries.GeneratorAt(i);
            var isInIsland = false;
            foreach (ref var step in Steps)
                isInIsland = isInIsland || step.Island.Generators.Contains(generator);
            foreach (var island in settled.Islands)
                isInIsland = isInIsland || (island.IsHourly && island.Generators.Contains(generator));
            if (!isInIsland)
                _batteries.ForgetAt(i);
        }
    }
}
