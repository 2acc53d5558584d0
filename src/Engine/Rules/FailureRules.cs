using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>The failure rules, for every method. An instance holds scratch state, so each thread has its own.</summary>
internal sealed class FailureRules
{
    private static readonly TimeDistribution AtOnce = TimeDistribution.Fixed(0);

    private readonly Grid _grid;
    private readonly Fragments _fragments;
    private readonly Protection _protection;
    private readonly Restoration _restoration;
    private readonly List<Stage> _stages = [];

    // All that the trips of the response in progress have depended on.
    private Footprint _reach;

    public FailureRules(Grid grid)
    {
        _grid = grid;
        _fragments = new(grid);
        var supply = new SupplySearch(grid, _fragments);
        _protection = new(grid, _fragments, supply);
        _restoration = new(grid, _fragments, supply);
        Timetable = new(grid);
    }

    public Timetable Timetable { get; }
    public IResponseObserver? Observer { get; set; }

    /// <summary>What a failure does to the network as earlier outages have left it.</summary>
    /// <param name="needsRepair">For a temporary fault whose course is already known, whether the shots fail to clear it.</param>
    public Response Respond(NetworkState state, FailureMode mode, double level, Draws draws, bool? needsRepair = null)
    {
        _reach = Footprint.None;
        if (mode.Kind == FaultKind.Temporary && needsRepair != true && Clear(state, mode, level, draws, needsRepair == false) is { } cleared)
            return cleared;
        var tripped = IsShortCircuit(mode) ? Trip(state, mode, BoundaryKind.Protective, draws) : [];
        return Restore(state, mode, tripped, mode.Downtime.Mean, level, draws);
    }

    /// <summary>The network under several outages. What each leaves dark stays dark, and every sound tie may serve the rest.</summary>
    public NetworkState Settle(Outage[] outages, Draws draws)
    {
        if (outages.Length < 2)
            return outages.Length == 0 ? NetworkState.Intact : new(outages, outages[0].Alone);
        _fragments.Clear();
        var waiting = RangeSet.Empty;
        foreach (var outage in outages)
        {
            _fragments.Isolate(outage.Alone.Dark);
            if (outage.Removed >= 0)
                _fragments.Remove(outage.Removed);
            waiting |= outage.Alone.Out;
        }

        var moment = new Moment(outages[0].Area, double.PositiveInfinity, Boundary.AllDevices, outages.Max(o => o.Level), waiting, []);
        var settlement = _restoration.Settle(moment, draws);
        return new(outages, settlement with { Out = settlement.Out | waiting });
    }

    public static bool IsShortCircuit(FailureMode mode) => mode.Kind is FaultKind.Active or FaultKind.Temporary;

    // A temporary fault ends with a shot, or with the reset of a device that cannot reclose. Null if no shot clears it.
    private Response? Clear(NetworkState state, FailureMode mode, double level, Draws draws, bool mustClear)
    {
        var tripped = Trip(state, mode, BoundaryKind.Reclosing, draws);
        if (!Array.TrueForAll(tripped, edge => _grid.Edges[edge].Device is { FuseSaving: true }))
            tripped = Trip(state, mode, BoundaryKind.Protective, draws);
        var devices = Array.ConvertAll(tripped, edge => _grid.Edges[edge].Device);
        var (ending, operations) = (AtOnce, 1);
        if (devices.Length > 0 && Array.TrueForAll(devices, device => device is { Reclose.Count: > 0 }))
        {
            var shots = devices[0]!.Reclose;
            for (var uncleared = 1.0; ; uncleared -= shots[operations++ - 1].Clears)
            {
                var shot = shots[operations - 1];
                ending = shot.DeadTime.Mean > ending.Mean ? shot.DeadTime : ending;
                var chance = shot.Clears > uncleared - 1e-9 ? 1 : shot.Clears / uncleared;
                if (draws.Works(new(operations, Duty.Clear), chance) || (mustClear && operations == shots.Count))
                    break;
                if (operations == shots.Count)
                    return null;
            }
        }
        else
        {
            var resets = devices.Where(device => device is not { Reclose.Count: > 0 }).Select(device => device?.OperatingTime ?? mode.Switching);
            ending = resets.MaxBy(time => time.Mean) ?? mode.Switching;
        }

        var response = Restore(state, mode, tripped, ending.Mean, level, draws);
        var stages = response.Waiting.IsEmpty || ending.Mean == 0
            ? response.Stages
            : [.. response.Stages, StageOf(ending, response.Waiting, operations)];
        return response with { Stages = stages, Waiting = RangeSet.Empty, Final = null };
    }

    private int[] Trip(NetworkState state, FailureMode mode, BoundaryKind devices, Draws draws)
    {
        _fragments.Tripped.Clear();
        Load(state);
        var tripped = _protection.Trip(mode.Element, devices, draws);
        _reach = _reach.Join(_protection.Footprint());
        return tripped;
    }

    // Works through the times at which more devices become workable, up to the mean time at which the fault is gone anyway.
    private Response Restore(NetworkState state, FailureMode mode, int[] tripped, double untilHours, double level, Draws draws)
    {
        Observer?.Tripped(tripped);
        _fragments.Tripped.Clear();
        _fragments.Tripped.AddRange(tripped);
        var area = _grid.AreaOf(mode.Element);
        var steps = Timetable.Steps(area, mode, untilHours);
        _stages.Clear();
        var footprint = _reach;
        Settlement? final = null;
        RangeSet waiting = RangeSet.Empty, spared = RangeSet.Empty;
        foreach (var (time, workable) in steps)
        {
            Load(state);
            Place(mode, workable);
            var hours = mode.Kind == FaultKind.Maintenance ? double.PositiveInfinity : time.Mean;
            var settlement = _restoration.Settle(new(area, hours, workable, level, waiting | state.Out, state.Settlement.Islands), draws);
            spared |= final is null ? settlement.Rerouted | settlement.Transferred : settlement.Rerouted;
            var back = waiting - settlement.Out;
            if (!back.IsEmpty)
                _stages.Add(StageOf(time, back, 1));
            waiting = final is null ? settlement.Out - state.Out : waiting - back;
            final = final is null || (settlement.Out - final.Out).IsEmpty ? settlement : KeepingRestored(final, settlement);
            footprint = footprint.Join(final.Footprint);
            Observer?.Settled(time, final);
        }

        return new([.. _stages], waiting, final, spared, footprint.Join(Footprint.None with { Points = OwnPoints(mode) }));
    }

    // An island can outgrow its generators as isolation narrows. Operators then keep the smaller one. Such a
    // state is a blend of two, which any other failure in the area settles afresh.
    private Settlement KeepingRestored(Settlement earlier, Settlement later) => later with
    {
        Dark = later.Dark.Intersect(_grid, earlier.Dark),
        Out = later.Out & earlier.Out,
        Islands = [.. later.Islands, .. earlier.Islands.Where(island => island.Loads.Overlaps(later.Out))],
        Footprint = later.Footprint.Join(earlier.Footprint with { Nodes = RangeSet.Of(0, _grid.NodeCount) }),
    };

    private Stage StageOf(TimeDistribution time, RangeSet loads, int operations) =>
        new(time, loads, _grid.Study.Settings.IsMomentary(time) ? operations : 0);

    private void Load(NetworkState state)
    {
        _fragments.Clear();
        if (state.Outages.Length == 0)
            return;
        _fragments.Isolate(state.Settlement.Dark);
        foreach (var outage in state.Outages)
        {
            if (outage.Removed >= 0)
                _fragments.Remove(outage.Removed);
        }

        foreach (var device in state.Settlement.Opened)
            _fragments.Remove(device);
        foreach (var tie in state.Settlement.ClosedTies)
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
            _fragments.Flood(_grid.NodeOf(mode.Element), _grid.Zones(new(BoundaryKind.EveryEdge)));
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
        : _grid.ChildOf(mode.Element) < 0 ? [_grid.Edges[mode.Element].From, _grid.Edges[mode.Element].To] : [];
}
