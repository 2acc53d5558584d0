using DistRel.Engine.Limits;
using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>Gathers loads by the limit that keeps them out.</summary>
internal sealed class Holdbacks
{
    private readonly OrderedDictionary<Limit, List<int>> _loads = [];

    public void Add(Limit limit, params IEnumerable<int> loads)
    {
        _loads.TryAdd(limit, []);
        _loads[limit].AddRange(loads);
    }

    /// <summary>
    /// Adds the blocks that a pick-up leaves off. From each gate next to it, blocks are put on until a limit breaks.
    /// That limit is what keeps out those blocks, and all that lie beyond them.
    /// </summary>
    public void AddBlocksLeftOff(PickUp pickUp)
    {
        var closed = pickUp.Gates.Count;
        var isNamed = new bool[pickUp.Blocks.All.Count];
        foreach (var block in pickUp.Blocks.All.Where(block => !block.IsOn))
        {
            if (isNamed[block.Number] || block.Gates.Find(gate => pickUp.BusBefore(gate) >= 0) is not { } first)
                continue;
            var part = PartFrom(first, pickUp, isNamed);
            Limit? limit = null;
            foreach (var gate in part.TakeWhile(_ => limit is null).Where(gate => pickUp.BusBefore(gate) >= 0))
            {
                var unphased = pickUp.Loaded.Unphased.Count;
                pickUp.Close(gate);
                limit =
                    pickUp.Loaded.Unphased.Count > unphased
                        ? pickUp.Loaded.PhaseLimitOf(pickUp.Loaded.Unphased[^1])
                        : pickUp.Loaded.Broken();
            }

            pickUp.KeepFirst(closed);
            var named = (limit ?? new Limit(LimitKind.BetterPickUp)) with { Tie = first.Tie };
            Add(named, part.SelectMany(gate => gate.Into.Loads.Concat(gate.Into.Unphased)));
        }
    }

    public Holdback[] ToArray() =>
        [.. _loads.Where(each => each.Value.Count > 0).Select(each => new Holdback(each.Key, RangeSet.Of(each.Value)))];

    // The gates that lead from the first into all the blocks that are off beyond it, the nearest first.
    private static List<Gate> PartFrom(Gate first, PickUp pickUp, bool[] isNamed)
    {
        List<Gate> part = [first];
        isNamed[first.Into.Number] = true;
        for (var next = 0; next < part.Count; next++)
        {
            foreach (var back in part[next].Into.Gates)
            {
                if (back.From is not { IsOn: false } block || isNamed[block.Number])
                    continue;
                if (block.Gates.Find(gate => gate.Edge == back.Edge && pickUp.MayClose(gate)) is not { } onward)
                    continue;
                isNamed[block.Number] = true;
                part.Add(onward);
            }
        }

        return part;
    }
}
