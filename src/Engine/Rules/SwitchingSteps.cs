using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>A failure in some state of the network, and the way in which it is being worked out.</summary>
/// <param name="Alone">What it does to the intact network; null while that is being worked out.</param>
internal readonly record struct FailureCase(
    NetworkState State,
    FailureMode Mode,
    double Level,
    Chances Chances,
    bool CountsOnHourlyIslands,
    IResponseObserver? Observer,
    Response? Alone
);

/// <summary>After the trips, works through the times at which more devices become workable, and notes who is back.</summary>
internal sealed class SwitchingSteps(
    Grid grid,
    SplitTree fragments,
    Restoration restoration,
    SwitchingTimetable timetable
)
{
    private readonly List<Stage> _stages = [];

    /// <param name="untilHours">The mean time at which the fault is gone anyway.</param>
    /// <param name="involved">All that the trips have depended on.</param>
    public Response Follow(in FailureCase fault, int[] tripped, double untilHours, InvolvedNodes involved)
    {
        var state = fault.State;
        var mode = fault.Mode;
        fault.Observer?.Tripped(tripped);
        fragments.Tripped.Clear();
        fragments.Tripped.AddRange(tripped);
        _stages.Clear();
        var area = grid.AreaOf(mode.Element);
        var waiting = RangeSet.Empty;
        var spared = RangeSet.Empty;
        (TimeDistribution Time, Island Island)[] hourly = [];
        SwitchingState? final = null;
        var steps = timetable.Steps(area, mode, untilHours);
        var withheld = Withheld(fault, steps, untilHours, out var isCutShort);
        LimitedStep[] limited = [];
        for (var step = 0; step < steps.Length; step++)
        {
            var time = steps[step].Time;
            var namesLimits = fault.Alone is null || fault.Observer is not null;
            var switchingState = SettleAt(
                fault,
                steps[step],
                waiting | state.Out,
                withheld?[step] ?? default,
                namesLimits
            );
            // A search that is cut short may miss the way to keep an earlier pick-up, which then stays as it is.
            if (switchingState.UnprovenKw > 0 && final is not null && switchingState.Out.Overlaps(final.Transferred))
                switchingState = switchingState with
                {
                    Out = switchingState.Out | (switchingState.Transferred - final.Transferred),
                };
            if (fault.Alone is null)
                limited = WithStep(limited, steps, step, switchingState, isCutShort);
            spared |= final is null ? switchingState.Rerouted | switchingState.Transferred : switchingState.Rerouted;
            var back = waiting - switchingState.Out;
            if (!back.IsEmpty)
                _stages.Add(StageOf(time, back, 1));
            waiting = final is null ? switchingState.Out - state.Out : waiting - back;
            final =
                final is null || (switchingState.Out - final.Out).IsEmpty
                    ? switchingState
                    : KeepingRestored(final, switchingState);
            involved = involved.Join(final.Involved);
            if (fault.CountsOnHourlyIslands)
                hourly = WithNewIslands(hourly, time, switchingState);
            fault.Observer?.Settled(time, final);
        }

        involved = involved.Join(InvolvedNodes.None with { Points = OwnPoints(mode) });
        final = hourly.Length == 0 ? final : WithFallbacks(final!, hourly);
        return new Response([.. _stages], waiting, final, spared, involved)
        {
            HourlyIslands = hourly,
            LimitedSteps = limited,
        };
    }

    private SwitchingState SettleAt(
        in FailureCase fault,
        (TimeDistribution Time, Boundary Workable) step,
        RangeSet stillOut,
        RangeSet withheld,
        bool namesLimits
    )
    {
        Load(fault.State);
        Place(fault.Mode, step.Workable);
        var moment = new RestorationStep(
            grid.AreaOf(fault.Mode.Element),
            fault.Mode.Kind == FaultKind.Maintenance ? double.PositiveInfinity : step.Time.Mean,
            step.Workable,
            fault.Level,
            stillOut,
            fault.State.Switching,
            fault.CountsOnHourlyIslands
        )
        {
            Withheld = withheld,
            Fitting = grid.LimitedAreas.Count > 0 && fault.Alone?.Final is { } alone ? [alone] : [],
            NamesLimits = namesLimits,
        };
        return restoration.Settle(moment, fault.Chances);
    }

    // The loads that each step is not to pick up; null for none.
    private RangeSet[]? Withheld(
        FailureCase fault,
        ReadOnlySpan<(TimeDistribution Time, Boundary Workable)> steps,
        double untilHours,
        out bool isCutShort
    )
    {
        isCutShort = false;
        if (fault.Alone is { LimitedSteps: var known })
            return known.Length == steps.Length ? Array.ConvertAll(known, step => step.LeftDark) : null;
        if (!timetable.PicksUpEarly(grid.AreaOf(fault.Mode.Element), steps))
            return null;
        var all = steps.ToArray();
        var schedule = new PickUpSchedule(
            grid,
            [.. all.Select((step, i) => (i + 1 < all.Length ? all[i + 1].Time.Mean : untilHours) - step.Time.Mean)],
            (step, stillOut, withheld) => SettleAt(fault, all[step], stillOut, withheld, namesLimits: false)
        );
        var best = schedule.Withheld(fault.State.Out);
        isCutShort = schedule.IsCutShort;
        return best;
    }

    private LimitedStep[] WithStep(
        LimitedStep[] known,
        ReadOnlySpan<(TimeDistribution Time, Boundary Workable)> steps,
        int step,
        SwitchingState state,
        bool isCutShort
    )
    {
        if (state is { LeftDark.IsEmpty: true, Holdbacks: [] })
            return known;
        var all =
            known.Length > 0 ? known : [.. steps.ToArray().Select(each => new LimitedStep(each.Time, default, [], 0))];
        var unprovenKw = isCutShort
            ? state.LeftDark.Indices().Sum(load => grid.Loads[load].AverageKw)
            : state.UnprovenKw;
        all[step] = new LimitedStep(steps[step].Time, state.LeftDark, state.Holdbacks, unprovenKw);
        return all;
    }

    private static (TimeDistribution, Island)[] WithNewIslands(
        (TimeDistribution Time, Island Island)[] known,
        TimeDistribution time,
        SwitchingState switchingState
    )
    {
        var islands = switchingState.Islands.Where(island => island.IsHourly);
        var added = islands.Where(island => !Array.Exists(known, step => step.Island.IsSameAs(island)));
        return [.. known, .. added.Select(island => (time, island))];
    }

    // In an hour in which the last island is too large for its generators, an earlier and smaller one may do.
    private static SwitchingState WithFallbacks(SwitchingState final, (TimeDistribution Time, Island Island)[] hourly)
    {
        var islanded = final.Islands.Aggregate(RangeSet.Empty, (all, island) => all | island.Loads);
        var fallbacks = hourly.Select(step => step.Island).Where(island => island.Loads.Overlaps(islanded));
        return final with { Islands = [.. final.Islands.Where(island => !island.IsHourly), .. fallbacks] };
    }

    // An island can outgrow its generators as isolation narrows. Operators then keep the smaller one. Such a
    // state is a blend of two, which any other failure in the area settles afresh.
    private SwitchingState KeepingRestored(SwitchingState earlier, SwitchingState later)
    {
        var kept = Array.FindAll(earlier.Islands, island => island.Loads.Overlaps(later.Out));
        return later with
        {
            Deenergized = later.Deenergized.Intersect(grid, earlier.Deenergized),
            Out = later.Out & earlier.Out,
            Islands = [.. later.Islands, .. kept],
            ClosedTies = [.. later.ClosedTies.Union(kept.SelectMany(island => island.Ties))],
            Rerouted = later.Rerouted | (earlier.Rerouted & later.Out),
            Involved = later.Involved.Join(earlier.Involved with { Nodes = RangeSet.Of(0, grid.NodeCount) }),
        };
    }

    public Stage StageOf(TimeDistribution time, RangeSet loads, int operations) =>
        new(time, loads, grid.Study.Settings.IsMomentary(time) ? operations : 0);

    /// <summary>Sets the tree to a state, with no new fault in it.</summary>
    public void Load(NetworkState state)
    {
        fragments.Clear();
        if (state.Outages.Length == 0)
            return;
        fragments.Isolate(state.Switching.Deenergized);
        foreach (var outage in state.Outages)
        {
            if (outage.Removed >= 0)
                fragments.Remove(outage.Removed);
        }

        foreach (var device in state.Switching.Opened)
            fragments.Remove(device);
        foreach (var tie in state.Switching.ClosedTies)
            fragments.Close(tie);
    }

    private void Place(FailureMode mode, Boundary workable)
    {
        if (FailureRules.IsShortCircuit(mode))
        {
            fragments.Flood(grid.Edges[mode.Element].From, grid.Zones(workable));
            fragments.Flood(grid.Edges[mode.Element].To, grid.Zones(workable));
        }
        else if (mode.Element < grid.Edges.Length && grid.Edges[mode.Element].IsBus)
        {
            fragments.Flood(grid.NodeOf(mode.Element), grid.Zones(new Boundary(BoundaryKind.EveryEdge)));
        }
        else
        {
            fragments.Remove(mode.Element);
        }
    }

    // Losing a loop branch or a generator interrupts no load, but another outage's restoration may rely on it.
    private int[] OwnPoints(FailureMode mode) =>
        FailureRules.IsShortCircuit(mode) ? []
        : mode.Element >= grid.Edges.Length ? [grid.NodeOf(mode.Element)]
        : grid.ChildOf(mode.Element) < 0 ? [grid.Edges[mode.Element].From, grid.Edges[mode.Element].To]
        : [];
}
