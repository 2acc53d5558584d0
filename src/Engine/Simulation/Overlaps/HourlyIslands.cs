using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;
using DistRel.Engine.Simulation.Failures;

namespace DistRel.Engine.Simulation.Overlaps;

/// <summary>A failure as it calls on hourly islands.</summary>
/// <param name="HoursOf">How long an action takes after this failure.</param>
/// <param name="Unsupplied">The loads that would be out now without hourly islands.</param>
/// <param name="AlreadyOut">The loads that were out before the failure.</param>
internal sealed record IslandCall(
    Failure Failure,
    Transition Transition,
    Func<TimeDistribution, double> HoursOf,
    RangeSet Unsupplied,
    RangeSet AlreadyOut,
    double MeanRepairHours
);

/// <summary>
/// Follows the islands whose supply or demand changes by the hour. An episode works out who is out as if they carried
/// nothing, and this takes away the loads that they do carry. So an island that carries nothing changes nothing.
/// </summary>
internal sealed class HourlyIslands(Grid grid, HourlyLimits limits)
{
    private readonly Batteries _batteries = new(grid);

    // The islands that run while a failure's switching is under way, in the order in which they were called for.
    private readonly List<Step> _steps = [];

    // Loads that wait for switching, even if every island carried all that it reaches.
    private readonly Holds _outOfReach = new();

    // Loads that an island is about to pick up within the momentary limit. Their blink has been counted.
    private readonly Holds _blinking = new();

    /// <param name="Called">When the failure came.</param>
    /// <param name="Until">When its switching is done, and the state's own islands take over.</param>
    private readonly record struct Step(Island Island, double Called, double From, double Until);

    /// <param name="Loading">Null for a transfer.</param>
    private readonly record struct Running(Island Island, RangeSet Served, IslandLoading? Loading);

    /// <param name="Needy">The loads that nothing else supplies.</param>
    /// <param name="Absent">The loads that no island can reach.</param>
    /// <param name="LastingHours">Batteries count only with the power that they can keep up for so long.</param>
    private readonly record struct Conditions(
        double Now,
        NetworkState State,
        double Level,
        RangeSet Needy,
        RangeSet Absent,
        double LastingHours = 0
    );

    /// <summary>Takes note of a new failure's islands, and returns its stages as those islands change them.</summary>
    /// <param name="awaitingSwitching">
    /// Gains the loads that an island is to restore: they wait for it as for any action.
    /// </param>
    public Stage[] Begin(IslandCall call, NetworkState state, double level, Holds awaitingSwitching)
    {
        var now = call.Failure.Time;
        var sure = call.Transition;
        var hopeful = sure.WithHourlyIslands!;
        var unused = double.PositiveInfinity;
        _batteries.MoveTo(now);
        _outOfReach.Add(hopeful.UntilRepair, now + call.Failure.Repair);
        var needy = sure.Holds.Aggregate(call.Unsupplied, (all, stage) => all | stage.Loads);
        var conditions = new Conditions(
            now,
            state,
            level,
            needy,
            state.WithHourlyIslands.Out | _outOfReach.At(now, ref unused)
        );
        var blinks = Forecast(call, conditions, awaitingSwitching, out var pickedUp);

        foreach (var stage in hopeful.Holds.Where(stage => !stage.IsMomentary))
            _outOfReach.Add(stage.Loads, now + call.HoursOf(stage.Time));
        var actions = sure.Holds.Select(stage => stage.Time).Concat(hopeful.HourlyIslands.Select(step => step.Time));
        var hours = actions.Select(call.HoursOf).Append(sure.UntilRepair.IsEmpty ? 0 : call.Failure.Repair).Max();
        foreach (var (time, island) in hopeful.HourlyIslands)
            _steps.Add(new Step(island, now, now + call.HoursOf(time), now + hours));

        // A load that an island carried before the failure can blink too.
        var islanded = hopeful.Holds.Select(stage => stage with { Loads = (stage.Loads & call.Unsupplied) - pickedUp });
        return
        [
            .. sure.Holds.Select(stage => stage with { Loads = stage.Loads - pickedUp - call.Unsupplied }),
            .. islanded,
            .. blinks,
        ];
    }

    /// <summary>
    /// The loads that islands carry from now on. Lowers <paramref name="next"/> to when that may change.
    /// </summary>
    /// <param name="unsupplied">The loads that nothing else supplies.</param>
    public RangeSet Carried(double now, NetworkState state, double level, RangeSet unsupplied, ref double next)
    {
        _batteries.MoveTo(now);
        _steps.RemoveAll(step => step.Until <= now);
        var absent = state.WithHourlyIslands.Out | _outOfReach.At(now, ref next);
        var carried = _blinking.At(now, ref next);
        if (_steps.Count == 0 && state.Switching.WithHourlyIslands is null)
        {
            _batteries.Clear();
            return carried;
        }

        var settled = Array.FindAll(state.WithHourlyIslands.Switching.Islands, island => island.IsHourly);
        var conditions = new Conditions(now, state, level, unsupplied, absent);
        var running = Run([.. Underway(now), .. settled.Where(island => !IsAwaited(island, now, now))], conditions);
        foreach (var (island, served, loading) in running)
        {
            carried |= served;
            if (loading is not null)
                _batteries.Dispatch(island.Hourly!, loading, generator => SupplyKw(generator, conditions));
        }

        var islands = settled.Concat(_steps.Select(step => step.Island));
        _batteries.KeepOnly(generator => islands.Any(island => island.Generators.Contains(generator)));
        foreach (var step in _steps)
            next = Math.Min(next, step.From > now ? step.From : step.Until);
        if (running.Count > 0)
            next = Math.Min(next, Math.Min(Math.Floor(now) + 1, _batteries.NextEmpty));
        return carried;
    }

    /// <summary>
    /// Whether the element is a generator of one of the state's hourly islands, or a tie that is closed for one.
    /// </summary>
    public bool RelyOn(int element, NetworkState state) =>
        Array.Exists(state.WithHourlyIslands.Switching.Islands, island =>
            island.Hourly is not null
            && (island.Generators.Contains(element - grid.Edges.Length) || island.Ties.Contains(element))
        );

    public void Clear()
    {
        _batteries.Clear();
        _steps.Clear();
        _outOfReach.Clear();
        _blinking.Clear();
    }

    // Goes through the failure's steps with the supply and demand of this hour, as the failure rules do with constant
    // ones.
    private List<Stage> Forecast(IslandCall call, Conditions conditions, Holds awaitingSwitching, out RangeSet pickedUp)
    {
        var now = conditions.Now;
        var blinks = new List<Stage>();
        var islands = Underway(now).ToList();
        var waiting = conditions.Needy - call.AlreadyOut;
        pickedUp = RangeSet.Empty;
        foreach (
            var step in call.Transition.WithHourlyIslands!.HourlyIslands.GroupBy(step => step.Time, step => step.Island)
        )
        {
            var time = step.Key;
            var until = now + call.HoursOf(time);
            var isMomentary = grid.Study.Settings.IsMomentary(time);
            foreach (var stage in call.Transition.Holds.Where(stage => stage.Time.Mean <= time.Mean))
                waiting -= stage.Loads - conditions.State.Out;
            islands.AddRange(step.Where(island => !IsAwaited(island, now, calledBy: now)));
            var running = Run(
                islands,
                conditions with
                {
                    LastingHours = isMomentary ? 0 : call.MeanRepairHours - time.Mean,
                }
            );
            var restored = waiting & running.Aggregate(RangeSet.Empty, (all, each) => all | each.Served);
            waiting -= restored;
            if (!isMomentary)
            {
                awaitingSwitching.Add(restored, until);
                continue;
            }

            pickedUp |= restored;
            _blinking.Add(restored, until);
            if (time.Mean > 0)
                blinks.Add(new Stage(time, restored, 1));
        }

        return blinks;
    }

    private IEnumerable<Island> Underway(double now) =>
        _steps
            .Where(step =>
                step.From <= now && now < step.Until && !IsAwaited(step.Island, now, Math.BitDecrement(step.Called))
            )
            .Select(step => step.Island);

    // A failure meets the network as if earlier switching were done, but no island can run before that switching really
    // is.
    private bool IsAwaited(Island island, double now, double calledBy) =>
        _steps.Exists(step => step.Called <= calledBy && step.From > now && step.Island.Loads.Overlaps(island.Loads));

    // Each island takes the place of the earlier ones that it shares anything with, unless some load would lose its
    // supply.
    private List<Running> Run(List<Island> islands, Conditions conditions)
    {
        var running = new List<Running>();
        foreach (var island in islands.Where(island => island.Loads.Overlaps(conditions.Needy)))
        {
            var rivals = running.FindAll(each =>
                each.Island.Loads.Overlaps(island.Loads) || each.Island.Generators.Any(island.Generators.Contains)
            );
            var supplied = conditions.Needy & rivals.Aggregate(RangeSet.Empty, (all, each) => all | each.Served);
            var next = Load(island, conditions, conditions.Needy - supplied);
            if (!(supplied - next.Served).IsEmpty)
                continue;
            running.RemoveAll(rivals.Contains);
            running.Add(next);
        }

        return running;
    }

    private Running Load(Island island, Conditions conditions, RangeSet waiting)
    {
        if (island.Hourly is not { } network)
            return new Running(island, limits.Carried(island, conditions.Now, waiting) - conditions.Absent, null);
        var loading = new IslandLoading(
            network,
            generator => SupplyKw(generator, conditions) ?? 0,
            load => DemandKw(load, conditions),
            waiting,
            conditions.Absent,
            limits.CheckOf(network, conditions.Now, conditions.Level)
        );
        return new Running(island, loading.Served, loading);
    }

    // Null for a generator that has been lost since its island was planned.
    private double? SupplyKw(int generator, Conditions conditions)
    {
        foreach (var outage in conditions.State.Outages)
        {
            if (outage.Removed == grid.Edges.Length + generator)
                return null;
        }

        var unit = grid.Study.Generators[generator];
        if (_batteries.IsBattery(generator))
            return _batteries.AvailableKw(generator, conditions.LastingHours);
        return unit.CapacityKw * (unit.Profile is null ? 1 : grid.Profiles[unit.Profile].At(conditions.Now));
    }

    private double DemandKw(int number, Conditions conditions)
    {
        var profile = grid.LoadProfiles[number];
        return conditions.Level
            * grid.Loads[number].AverageKw
            * (profile is null ? 1 : profile.At(conditions.Now) / profile.Mean);
    }
}
