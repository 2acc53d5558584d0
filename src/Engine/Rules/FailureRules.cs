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
    private readonly SwitchingSteps _steps;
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
        _steps = new SwitchingSteps(grid, _fragments, _restoration, Timetable);
    }

    public SwitchingTimetable Timetable { get; }

    /// <summary>The generators that have run in any island so far.</summary>
    public HashSet<int> GeneratorsInUse => _islanding.GeneratorsInUse;

    /// <inheritdoc cref="Islanding.GeneratorsNearLoad"/>
    public HashSet<int> GeneratorsNearLoad => _islanding.GeneratorsNearLoad;

    /// <summary>Null where the study has no power flow.</summary>
    public IslandLimits? IslandLimits => _islanding.Limits;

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
        var sure = Follow(new FailureCase(state, mode, level, chances, false, null, alone), needsRepair);
        if (!_islanding.HasMetHourlyIsland && state.Switching.WithHourlyIslands is null)
            return sure;
        var hopeful = Follow(
            new FailureCase(
                state.WithHourlyIslands,
                mode,
                level,
                chances,
                true,
                null,
                alone?.WithHourlyIslands ?? alone
            ),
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
        return Follow(
            new FailureCase(state.WithHourlyIslands, mode, effect.Level, chances, true, observer, alone),
            null
        );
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

    private Response Follow(in FailureCase fault, bool? needsRepair)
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
    private int[]? FuseSavingDevices(in FailureCase fault)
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
    private Response BlowFuse(in FailureCase fault, int[] reclosers, int[] fuses)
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
    private Response? Clear(in FailureCase fault, int[] tripped, bool mustClear)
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
    private Response Interrupt(in FailureCase fault, int[] tripped, TimeDistribution ending, int operations)
    {
        var response = Restore(fault, tripped, ending.Mean);
        var stages =
            response.Waiting.IsEmpty || ending.Mean == 0
                ? response.Stages
                : [.. response.Stages, _steps.StageOf(ending, response.Waiting, operations)];
        return response with { Stages = stages, Waiting = RangeSet.Empty, Final = null };
    }

    private int[] Trip(in FailureCase fault, BoundaryKind devices)
    {
        _fragments.Tripped.Clear();
        _steps.Load(fault.State);
        var tripped = _protection.Trip(fault.Mode.Element, devices, fault.Chances);
        _reach = _reach.Join(_protection.Involved());
        return tripped;
    }

    private Response Restore(in FailureCase fault, int[] tripped, double untilHours) =>
        _steps.Follow(fault, tripped, untilHours, _reach);
}
