using DistRel.Engine.Network;
using DistRel.Engine.Rules;
using DistRel.Engine.Simulation.Failures;

namespace DistRel.Engine.Simulation.Overlaps;

/// <summary>The elements of one area that are down, and the state in which they leave the network.</summary>
internal sealed class OutagesInProgress(FailureTable table, StateCache states, OverlapChances chances)
{
    private readonly List<(int Element, double Until, Outage Outage)> _down = [];
    private readonly Func<Operation, double, bool> _decide = chances.Decide;
    private StateNode _node = states.Intact;
    private int _latestRow;

    public NetworkState State => _node.State;

    /// <summary>The level of load, which they all share.</summary>
    public double Level => table.Rows[_latestRow].Level;

    /// <summary>The loads that the maintenance in progress cuts off.</summary>
    public RangeSet UnderMaintenance { get; private set; }

    public bool IsDown(int element)
    {
        foreach (var down in _down)
        {
            if (down.Element == element)
                return true;
        }

        return false;
    }

    public int ElementOf(Outage outage) => _down.Find(down => down.Outage.Id == outage.Id).Element;

    /// <summary>Those that are down, or with none the one that failed last.</summary>
    public IndexSet Elements() =>
        _down.Count == 0 ? table.Origins[_latestRow].Element : IndexSet.Of(_down.Select(down => down.Element));

    /// <summary>Infinite when nothing is down.</summary>
    public double NextRepair()
    {
        var next = double.PositiveInfinity;
        foreach (var down in _down)
            next = Math.Min(next, down.Until);
        return next;
    }

    /// <summary>What the failure would do now.</summary>
    public Transition Try(in Failure failure)
    {
        chances.MoveTo(failure.Time);
        chances.Seed = failure.Seed;
        chances.LastUntil = failure.Time + failure.Repair;
        return states.Strike(_node, failure.Row, _decide);
    }

    public void Begin(in Failure failure, Transition transition)
    {
        _node = transition.Next;
        _latestRow = failure.Row;
        var (mode, effect, _) = table.Origins[failure.Row];
        if (effect.Outage is not { } outage)
            return;
        _down.Add((mode.Element, failure.Time + failure.Repair, outage));
        if (outage.IsPlanned)
            UnderMaintenance |= outage.Alone.Out;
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

    public void Clear()
    {
        _down.Clear();
        chances.Clear();
        _node = states.Intact;
        UnderMaintenance = RangeSet.Empty;
    }

    private void Repair(int index)
    {
        var outage = _down[index].Outage;
        _down.RemoveAt(index);
        if (outage.IsPlanned)
        {
            var planned = _down.Where(down => down.Outage.IsPlanned);
            UnderMaintenance = planned.Aggregate(RangeSet.Empty, (all, down) => all | down.Outage.Alone.Out);
        }

        if (_down.Count > 0)
            chances.LastUntil = _down[^1].Until;
        _node = states.Repair(_node, outage, _decide);
    }
}
