using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>The failure rules, for every method. An instance holds scratch state, so each thread has its own.</summary>
internal sealed class FailureRules
{
    private static readonly TimeDistribution AtOnce = TimeDistribution.Fixed(0);

    private readonly Grid _grid;
    private readonly SplitTree _fragments;
    private readonly Protection _protection;
    private readonly Islanding _islanding;
    private readonly Restoration _restoration;
    private readonly List<Stage> _stages = [];
    private readonly HashSet<int> _reclosingAreas;

    // All that the trips of the response in progress have depended on.
    private InvolvedNodes _reach;

    public FailureRules(Grid grid)
    {
        _grid = grid;
        _fragments = new SplitTree(grid);
        var supply = new SupplySearch(grid, _fragments);
        _protection = new Protection(grid, _fragments, supply);
        _islanding = new Islanding(grid, _fragments, supply);
        _restoration = new Restoration(grid, _fragments, supply, _islanding);
        var savers = grid.Edges.Where(edge => edge.Device is { Reclose.Count: > 0, FuseSaving: true });
        _reclosingAreas = [.. savers.Select(edge => grid.Area[edge.To])];
        Timetable = new SwitchingTimetable(grid);
    }

    public SwitchingTimetable Timetable { get; }

    /// <summary>The generators that have run in any island so far.</summary>
    public HashSet<int> GeneratorsInUse => _islanding.GeneratorsInUse;

    /// <summary>Null where the study has no power flow.</summary>
    public IslandLimits? IslandLimits => _islanding.Limits;

    /// <summary>A failure in some state of the network, and the way in which it is being worked out.</summary>
    private readonly record struct Case(
        NetworkState State,
        FailureMode Mode,
        double Level,
        Chances Chances,
        bool CountsOnHourlyIslands,
        IResponseObserver? Observer,
        Response? Alone
    );

    public static bool IsShortCircuit(FailureMode mode) => mode.Kind is FaultKind.Active or FaultKind.Temporary;

    /// <summary>
    /// What a failure does to the network as earlier outages have left it. Hourly islands carry nothing in the response
    /// itself. Where there are any, the rules are followed a second time, for <see cref="Response.WithHourlyIslands"/>.
    /// </summary>
    /// <param name="alone">
    /// What the same failure does to the intact network, where that is known. It settles whether the shots clear a
    /// temporary fault, and what its pick-up leaves dark stays dark.
    /// </param>
    public Response Respond(NetworkState state, FailureMode mode, double level, Chances chances, Response? alone = null)
    {
        _islanding.HasMetHourlyIsland = false;
        var needsRepair = alone is null ? (bool?)null : alone.Final is not null;
        var sure = Follow(new Case(state, mode, level, chances, false, null, alone), needsRepair);
        if (!_islanding.HasMetHourlyIsland && state.Switching.WithHourlyIslands is null)
            return sure;
        var hopeful = Follow(
            new Case(state.WithHourlyIslands, mode, level, chances, true, null, alone?.WithHourlyIslands ?? alone),
            sure.Final is not null
        );
        return sure with
        {
            WithHourlyIslands = hopeful,
            Final = sure.Final is null ? null : Both(sure.Final, hopeful.Final!),
            Involved = sure.Involved.Join(hopeful.Involved),
        };
    }

    /// <summary>Tells an observer each step of a response, with the hourly islands in it.</summary>
    public Response Narrate(
        NetworkState state,
        FailureMode mode,
        Effect effect,
        Chances chances,
        IResponseObserver observer
    )
    {
        var alone = effect.Response.WithHourlyIslands ?? effect.Response;
        return Follow(new Case(state.WithHourlyIslands, mode, effect.Level, chances, true, observer, alone), null);
    }

    /// <summary>The loads that a step leaves out when its limits are checked against the load of an hour.</summary>
    public RangeSet OutInHour(HourlyTransfer transfer, int hour, RangeSet stillOut)
    {
        _fragments.Restore(transfer.Fragments);
        var chances = new Chances((_, probability) => probability >= 0.5);
        chances.Made.AddRange(transfer.Decisions);
        var step = transfer.Step with
        {
            Hour = hour,
            StillOut = stillOut,
            CountsOnHourlyIslands = false,
            NamesLimits = false,
        };
        return _restoration.Settle(step, chances).Out;
    }

    /// <summary>
    /// The network under several outages. What each leaves de-energized stays de-energized, and every sound tie may
    /// serve the rest.
    /// </summary>
    /// <param name="outages">All at one level of load.</param>
    public NetworkState Settle(Outage[] outages, Chances chances)
    {
        if (outages.Length < 2)
            return outages.Length == 0 ? NetworkState.Intact : new NetworkState(outages, outages[0].Alone);
        _islanding.HasMetHourlyIsland = false;
        var switchingState = Settle(outages, chances, countsOnHourlyIslands: false);
        if (
            _islanding.HasMetHourlyIsland || Array.Exists(outages, outage => outage.Alone.WithHourlyIslands is not null)
        )
            switchingState = Both(switchingState, Settle(outages, chances, countsOnHourlyIslands: true));
        return new NetworkState(outages, switchingState);
    }

    private static SwitchingState Both(SwitchingState sure, SwitchingState hopeful) =>
        sure with
        {
            WithHourlyIslands = hopeful,
            Involved = sure.Involved.Join(hopeful.Involved),
        };

    private SwitchingState Settle(Outage[] outages, Chances chances, bool countsOnHourlyIslands)
    {
        _fragments.Clear();
        var waiting = RangeSet.Empty;
        foreach (var outage in outages)
        {
            var alone = countsOnHourlyIslands ? outage.Alone.WithHourlyIslands ?? outage.Alone : outage.Alone;
            _fragments.Isolate(alone.Deenergized);
            if (outage.Removed >= 0)
                _fragments.Remove(outage.Removed);
            waiting |= alone.Out;
        }

        var moment = new RestorationStep(
            outages[0].Area,
            double.PositiveInfinity,
            Boundary.AllDevices,
            outages[0].Level,
            waiting,
            SwitchingState.Intact,
            countsOnHourlyIslands
        )
        {
            Fitting = _grid.LimitedAreas.Count == 0 ? [] : Array.ConvertAll(outages, outage => outage.Alone),
        };
        var switchingState = _restoration.Settle(moment, chances);
        return switchingState with { Out = switchingState.Out | waiting };
    }

    private Response Follow(in Case fault, bool? needsRepair)
    {
        _reach = InvolvedNodes.None;
        var mode = fault.Mode;
        if (!IsShortCircuit(mode))
            return Restore(fault, [], mode.Downtime.Mean);
        var reclosers = _reclosingAreas.Contains(_grid.AreaOf(mode.Element)) ? FuseSavingDevices(fault) : null;
        var mayClear = mode.Kind == FaultKind.Temporary && needsRepair != true;
        if (
            mayClear
            && Clear(fault, reclosers ?? Trip(fault, BoundaryKind.Protective), needsRepair == false) is { } cleared
        )
            return cleared;
        var tripped = Trip(fault, BoundaryKind.Protective);
        if (reclosers is null || reclosers.SequenceEqual(tripped))
            return Restore(fault, tripped, mode.Downtime.Mean);
        return BlowFuse(fault, reclosers, tripped);
    }

    // The reclosing devices that open before any fuse below them blows. Null unless every path to a source has one.
    private int[]? FuseSavingDevices(in Case fault)
    {
        var tripped = Trip(fault, BoundaryKind.Reclosing);
        var allSave = Array.TrueForAll(tripped, edge => _grid.Edges[edge].Device is { FuseSaving: true });
        return tripped.Length > 0 && allSave ? tripped : null;
    }

    // Where several devices reclose together, the slowest sets the pace.
    private IReadOnlyList<Shot> ShotsOf(int[] reclosers) =>
        reclosers
            .Select(edge => _grid.Edges[edge].Device!.Reclose)
            .MaxBy(shots => (shots.Max(shot => shot.DeadTime.Mean), shots.Count))!;

    // A fault that lasts uses up every shot, and then blows the fuse. Loads that keep their supply after that have seen
    // the blinks.
    private Response BlowFuse(in Case fault, int[] reclosers, int[] fuses)
    {
        var shots = ShotsOf(reclosers);
        var deadTime = shots.Select(shot => shot.DeadTime).MaxBy(time => time.Mean)!;
        fault.Observer?.Reclosed(reclosers, deadTime);
        var blinks = Interrupt(fault with { Observer = null }, reclosers, deadTime, shots.Count);
        var response = Restore(fault, fuses, fault.Mode.Downtime.Mean);
        var interrupted = response.Interrupted;
        var stages = blinks.Stages.Select(stage => stage with { Loads = stage.Loads - interrupted });
        return response with
        {
            Stages = [.. stages.Where(stage => !stage.Loads.IsEmpty), .. response.Stages],
            Involved = response.Involved.Join(blinks.Involved),
            HourlyIslands =
            [
                .. blinks.HourlyIslands.Where(step => !step.Island.Loads.Overlaps(interrupted)),
                .. response.HourlyIslands,
            ],
        };
    }

    // A temporary fault ends with a shot, or with the reset of a device that cannot reclose. Null if no shot clears it.
    private Response? Clear(in Case fault, int[] tripped, bool mustClear)
    {
        var devices = Array.ConvertAll(tripped, edge => _grid.Edges[edge].Device);
        if (devices.Length == 0 || !Array.TrueForAll(devices, device => device is { Reclose.Count: > 0 }))
        {
            var byHand = fault.Mode.Switching;
            var resets = devices
                .Where(device => device is not { Reclose.Count: > 0 })
                .Select(device => device?.OperatingTime ?? byHand);
            return Interrupt(fault, tripped, resets.MaxBy(time => time.Mean) ?? byHand, operations: 1);
        }

        var shots = ShotsOf(tripped);
        var deadTime = AtOnce;
        var uncleared = 1.0;
        for (var operations = 1; operations <= shots.Count; operations++)
        {
            var shot = shots[operations - 1];
            deadTime = shot.DeadTime.Mean > deadTime.Mean ? shot.DeadTime : deadTime;
            var chance = shot.Clears > uncleared - 1e-9 ? 1 : shot.Clears / uncleared;
            if (
                fault.Chances.Works(new Operation(operations, Duty.Clear), chance)
                || (mustClear && operations == shots.Count)
            )
                return Interrupt(fault, tripped, deadTime, operations);
            uncleared -= shot.Clears;
        }

        return null;
    }

    // Some devices are open until a time, and nothing is left behind.
    private Response Interrupt(in Case fault, int[] tripped, TimeDistribution ending, int operations)
    {
        var response = Restore(fault, tripped, ending.Mean);
        var stages =
            response.Waiting.IsEmpty || ending.Mean == 0
                ? response.Stages
                : [.. response.Stages, StageOf(ending, response.Waiting, operations)];
        return response with { Stages = stages, Waiting = RangeSet.Empty, Final = null };
    }

    private int[] Trip(in Case fault, BoundaryKind devices)
    {
        _fragments.Tripped.Clear();
        Load(fault.State);
        var tripped = _protection.Trip(fault.Mode.Element, devices, fault.Chances);
        _reach = _reach.Join(_protection.Involved());
        return tripped;
    }

    // Works through the times at which more devices become workable, up to the mean time at which the fault is gone
    // anyway.
    private Response Restore(in Case fault, int[] tripped, double untilHours)
    {
        var state = fault.State;
        var mode = fault.Mode;
        fault.Observer?.Tripped(tripped);
        _fragments.Tripped.Clear();
        _fragments.Tripped.AddRange(tripped);
        _stages.Clear();
        var area = _grid.AreaOf(mode.Element);
        var involved = _reach;
        var waiting = RangeSet.Empty;
        var spared = RangeSet.Empty;
        (TimeDistribution Time, Island Island)[] hourly = [];
        SwitchingState? final = null;
        var steps = Timetable.Steps(area, mode, untilHours);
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
        in Case fault,
        (TimeDistribution Time, Boundary Workable) step,
        RangeSet stillOut,
        RangeSet withheld,
        bool namesLimits
    )
    {
        Load(fault.State);
        Place(fault.Mode, step.Workable);
        var moment = new RestorationStep(
            _grid.AreaOf(fault.Mode.Element),
            fault.Mode.Kind == FaultKind.Maintenance ? double.PositiveInfinity : step.Time.Mean,
            step.Workable,
            fault.Level,
            stillOut,
            fault.State.Switching,
            fault.CountsOnHourlyIslands
        )
        {
            Withheld = withheld,
            Fitting = _grid.LimitedAreas.Count > 0 && fault.Alone?.Final is { } alone ? [alone] : [],
            NamesLimits = namesLimits,
        };
        return _restoration.Settle(moment, fault.Chances);
    }

    // The loads that each step is not to pick up; null for none.
    private RangeSet[]? Withheld(
        Case fault,
        ReadOnlySpan<(TimeDistribution Time, Boundary Workable)> steps,
        double untilHours,
        out bool isCutShort
    )
    {
        isCutShort = false;
        if (fault.Alone is { LimitedSteps: var known })
            return known.Length == steps.Length ? Array.ConvertAll(known, step => step.LeftDark) : null;
        if (!Timetable.PicksUpEarly(_grid.AreaOf(fault.Mode.Element), steps))
            return null;
        var all = steps.ToArray();
        var schedule = new PickUpSchedule(
            _grid,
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
            ? state.LeftDark.Indices().Sum(load => _grid.Loads[load].AverageKw)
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
            Deenergized = later.Deenergized.Intersect(_grid, earlier.Deenergized),
            Out = later.Out & earlier.Out,
            Islands = [.. later.Islands, .. kept],
            ClosedTies = [.. later.ClosedTies.Union(kept.SelectMany(island => island.Ties))],
            Rerouted = later.Rerouted | (earlier.Rerouted & later.Out),
            Involved = later.Involved.Join(earlier.Involved with { Nodes = RangeSet.Of(0, _grid.NodeCount) }),
        };
    }

    private Stage StageOf(TimeDistribution time, RangeSet loads, int operations) =>
        new(time, loads, _grid.Study.Settings.IsMomentary(time) ? operations : 0);

    private void Load(NetworkState state)
    {
        _fragments.Clear();
        if (state.Outages.Length == 0)
            return;
        _fragments.Isolate(state.Switching.Deenergized);
        foreach (var outage in state.Outages)
        {
            if (outage.Removed >= 0)
                _fragments.Remove(outage.Removed);
        }

        foreach (var device in state.Switching.Opened)
            _fragments.Remove(device);
        foreach (var tie in state.Switching.ClosedTies)
            _fragments.Close(tie);
    }

    private void Place(FailureMode mode, Boundary workable)
    {
        if (IsShortCircuit(mode))
        {
            _fragments.Flood(_grid.Edges[mode.Element].From, _grid.Zones(workable));
            _fragments.Flood(_grid.Edges[mode.Element].To, _grid.Zones(workable));
        }
        else if (mode.Element < _grid.Edges.Length && _grid.Edges[mode.Element].IsBus)
        {
            _fragments.Flood(_grid.NodeOf(mode.Element), _grid.Zones(new Boundary(BoundaryKind.EveryEdge)));
        }
        else
        {
            _fragments.Remove(mode.Element);
        }
    }

    // A chord or a generator darkens nothing when it is lost, but others may depend on it.
    private int[] OwnPoints(FailureMode mode) =>
        IsShortCircuit(mode) ? []
        : mode.Element >= _grid.Edges.Length ? [_grid.NodeOf(mode.Element)]
        : _grid.ChildOf(mode.Element) < 0 ? [_grid.Edges[mode.Element].From, _grid.Edges[mode.Element].To]
        : [];
}
