using DistRel.Engine.Limits;

namespace DistRel.Engine.Rules;

/// <summary>
/// A first pick-up, for the search to beat: block after block, by priority and then the nearest first, each over the
/// shortest way on which it fits. Runs of blocks are tried together, and halved where they fail, to save checks.
/// </summary>
internal sealed class NearestFirst(PickUp pickUp)
{
    private readonly Queue<Block> _pending = new();

    // For each block that the search for a way has come to, the gate that leads on toward the target.
    private readonly Dictionary<Block, Gate?> _onward = [];

    /// <summary>The blocks that have loads, in the order in which they are tried.</summary>
    public List<Block> Wanted { get; } = [];

    /// <param name="room">That of the circuit with no block on.</param>
    public void Run(Headroom room)
    {
        OrderBlocks();
        var run = Wanted.Count;
        var next = 0;
        while (next < Wanted.Count)
        {
            var count = Math.Min(run, Wanted.Count - next);
            var before = pickUp.Gates.Count;
            var fits = count == 1 ? TryEachWay(Wanted[next], room) : TryTogether(next, count);
            if (fits && pickUp.Gates.Count > before && next + count < Wanted.Count)
                room = pickUp.Headroom();
            next += fits || count == 1 ? count : 0;
            run = fits ? 2 * count : Math.Max(1, count / 2);
        }
    }

    private void OrderBlocks()
    {
        Wanted.Clear();
        Wanted.AddRange(pickUp.Blocks.All.Where(block => block.Loads.Count > 0 && !block.IsWithheld));
        var keys = new (int Class, int Distance, int Rank)[pickUp.Blocks.All.Count];
        var ranks = pickUp.Grid.ServingRank;
        foreach (var block in Wanted)
        {
            var key = (Class: int.MaxValue, block.Distance, Rank: int.MaxValue);
            foreach (var load in block.Loads)
                key = (Math.Min(key.Class, pickUp.Worth.ClassOf(load)), key.Distance, Math.Min(key.Rank, ranks[load]));
            keys[block.Number] = key;
        }

        Wanted.Sort((a, b) => keys[a.Number].CompareTo(keys[b.Number]));
    }

    private bool TryTogether(int first, int count)
    {
        var before = pickUp.Gates.Count;
        for (var i = first; i < first + count; i++)
        {
            if (!Wanted[i].IsOn && Ways(Wanted[i]).FirstOrDefault() is { } way)
                CloseFrom(way);
        }

        return pickUp.Gates.Count == before || Holds(before);
    }

    private bool TryEachWay(Block target, Headroom room)
    {
        foreach (var way in target.IsOn ? [] : Ways(target))
        {
            var before = pickUp.Gates.Count;
            if (target.DemandKw > room.OnTheWayKw[pickUp.BusBefore(way)])
                continue;
            CloseFrom(way);
            if (Holds(before))
                return true;
        }

        return target.IsOn;
    }

    private bool Holds(int gatesBefore)
    {
        if (pickUp.Loaded.Broken() is null)
            return true;
        pickUp.KeepFirst(gatesBefore);
        return false;
    }

    // The gates at which the ways to the target begin, the shortest way first.
    private IEnumerable<Gate> Ways(Block target)
    {
        _onward.Clear();
        _pending.Clear();
        _onward[target] = null;
        _pending.Enqueue(target);
        while (_pending.TryDequeue(out var block))
        {
            foreach (var gate in block.Gates)
            {
                if (pickUp.BusBefore(gate) >= 0)
                    yield return gate;
                else if (
                    gate.From is { IsOn: false, IsWithheld: false } from
                    && pickUp.MayClose(gate)
                    && _onward.TryAdd(from, gate)
                )
                    _pending.Enqueue(from);
            }
        }
    }

    // A one-way branch within a block can end a way early.
    private void CloseFrom(Gate first)
    {
        for (var gate = first; gate is not null && pickUp.BusBefore(gate) >= 0; gate = _onward[gate.Into])
            pickUp.Close(gate);
    }
}
