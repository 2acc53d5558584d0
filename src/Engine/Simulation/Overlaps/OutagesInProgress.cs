using System.Runtime.InteropServices;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;
using DistRel.Engine.Simulation.Failures;

namespace DistRel.Engine.Simulation.Overlaps;

/// <summary>
/// The elements of one area that are down, and the state in which they leave the network. Most outages are of a dead
/// end. Where the area allows it those are set aside: their loads are out, but the failure rules are not told of them,
/// so the rules are asked less often, and about states that come again.
/// </summary>
internal sealed class OutagesInProgress<TSet>(FailureTable table, StateCache states, OverlapChances chances)
    where TSet : struct, ILoadSet<TSet>
{
    private readonly List<Down> _down = [];
    private readonly Func<Operation, double, bool> _decide = chances.Decide;
    private StateNode _node = states.Intact;
    private AreaFacts _area;
    private int _latestRow;

    private record struct Down(int Element, int Row, double Until, Outage Outage, bool IsSetAside);

    /// <summary>Without the outages that are set aside.</summary>
    public NetworkState State => _node.State;

    /// <summary>The loads of the dead ends that are set aside.</summary>
    public TSet SetAside { get; private set; }

    /// <summary>The loads that all the outages together leave no supply.</summary>
    public TSet Out => TSet.Of(_node.State.Out, _area.FirstLoad) | SetAside;

    /// <summary>The level of load, which they all share.</summary>
    public double Level => table.Rows[_latestRow].Level;

    /// <summary>The loads that the maintenance in progress cuts off.</summary>
    public TSet UnderMaintenance { get; private set; }

    private Span<Down> All => CollectionsMarshal.AsSpan(_down);

    public void Restart(AreaFacts area)
    {
        _area = area;
        _down.Clear();
        chances.Clear();
        _node = states.Intact;
        SetAside = default;
        UnderMaintenance = default;
    }

    public bool IsDown(int element)
    {
        foreach (ref var down in All)
        {
            if (down.Element == element)
                return true;
        }

        return false;
    }

    public int ElementOf(Outage outage)
    {
        var index = 0;
        while (_down[index].Outage.Id != outage.Id || _down[index].IsSetAside)
            index++;
        return _down[index].Element;
    }

    /// <summary>Those that are down, or with none the one that failed last.</summary>
    public IndexSet Elements()
    {
        var elements = table.Origins[_down.Count == 0 ? _latestRow : _down[0].Row].Element;
        foreach (ref var down in All)
            elements = elements.With(down.Element);
        return elements;
    }

    /// <summary>Infinite when nothing is down.</summary>
    public double NextRepair()
    {
        var next = double.PositiveInfinity;
        foreach (ref var down in All)
            next = double.MinNative(next, down.Until);
        return next;
    }

    /// <summary>What the failure would do now, to all loads but those that are <see cref="SetAside"/>.</summary>
    public Transition Try(in Failure failure)
    {
        chances.MoveTo(failure.Time);
        chances.Seed = failure.Seed;
        chances.LastUntil = failure.Time + failure.Repair;
        if (!_area.IgnoresDeadEnds)
            return states.Strike(_node, failure.Row, _decide);

        ref var extent = ref table.Extents[failure.Row];
        var respondsAsAlone = extent.LeavesOnlyDeadEnd;
        foreach (ref var down in All)
        {
            if (down.IsSetAside && !table.Extents[down.Row].HasOutageApartFrom(extent))
                BringIn(ref down);
            respondsAsAlone &= down.IsSetAside || table.Extents[down.Row].IsOutsideResponseTo(extent);
        }

        if (respondsAsAlone)
            return states.Strike(states.Intact, failure.Row, _decide, setsAside: true);
        if (MayLeaveTieIdle())
        {
            foreach (ref var down in All)
                BringIn(ref down);
        }

        return states.Strike(_node, failure.Row, _decide, extent.LeavesOnlyDeadEnd);
    }

    public void Begin(in Failure failure, Transition transition)
    {
        var setsAside = _area.IgnoresDeadEnds && table.Extents[failure.Row].LeavesOnlyDeadEnd;
        _node = setsAside ? _node : transition.Next;
        _latestRow = failure.Row;
        var (mode, effect, _) = table.Origins[failure.Row];
        if (effect.Outage is not { } outage)
            return;
        _down.Add(new Down(mode.Element, failure.Row, failure.Time + failure.Repair, outage, setsAside));
        if (setsAside || outage.IsPlanned)
            GatherLoads();
    }

    public void RepairAllDue(double now)
    {
        chances.MoveTo(now);
        for (var i = _down.Count - 1; i >= 0; i--)
        {
            if (_down[i].Until <= now)
                Repair(i);
        }
    }

    // Nobody closes a tie that carries no load, and a fault beyond an open one trips nothing.
    private bool MayLeaveTieIdle()
    {
        var transferred = TSet.Of(State.Switching.Transferred, _area.FirstLoad);
        return transferred.Overlaps(SetAside)
            && (State.Switching.ClosedTies.Length > 1 || (transferred - SetAside).IsEmpty);
    }

    private void BringIn(ref Down down)
    {
        if (!down.IsSetAside)
            return;
        down.IsSetAside = false;
        _node = states.Join(_node, down.Outage, _decide);
        GatherLoads();
    }

    private void Repair(int index)
    {
        var repaired = _down[index];
        _down.RemoveAt(index);
        if (repaired.IsSetAside || repaired.Outage.IsPlanned)
            GatherLoads();
        if (_down.Count > 0)
            chances.LastUntil = _down[^1].Until;
        if (!repaired.IsSetAside)
            _node = states.Repair(_node, repaired.Outage, _decide);
    }

    private void GatherLoads()
    {
        SetAside = default;
        UnderMaintenance = default;
        foreach (ref var down in All)
        {
            if (down.IsSetAside)
                SetAside |= TSet.Of(down.Outage.Alone.Out, _area.FirstLoad);
            else if (down.Outage.IsPlanned)
                UnderMaintenance |= TSet.Of(down.Outage.Alone.Out, _area.FirstLoad);
        }
    }
}
