using System.Runtime.InteropServices;
using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>
/// The tree with some edges cut and some zones faulted. What remains falls into fragments, each named by its top node;
/// the one that holds the root is 0. Every question costs a step for each cut and zone, whatever the network's size.
/// </summary>
internal sealed class SplitTree(Grid grid)
{
    public const int Dead = -1;

    private readonly List<int> _cuts = [];
    private readonly List<int> _removed = [];
    private readonly List<DeenergizedNodes> _covers = [];
    private readonly List<int> _closedTies = [];
    private readonly List<(int Top, Partition Partition)> _zones = [];
    private readonly Stack<int> _pending = new();

    /// <summary>
    /// The protective devices that have opened. They stop the fault, but are closed again where it has been isolated.
    /// </summary>
    public List<int> Tripped { get; } = [];

    public ReadOnlySpan<(int Top, Partition Partition)> Zones => CollectionsMarshal.AsSpan(_zones);
    public IReadOnlyList<int> ClosedTies => _closedTies;

    public bool HasLostChord =>
        _removed.Count > 0
        && _removed.Exists(e => e < grid.Edges.Length && grid.ChildOf(e) < 0 && !grid.Edges[e].IsTie);

    public IReadOnlyList<int> Removed => _removed;

    /// <summary>All that has been done to the tree, to return to later or on another thread.</summary>
    public sealed record Snapshot(
        int[] Removed,
        DeenergizedNodes[] Covers,
        int[] ClosedTies,
        (int Top, Partition Partition)[] Zones,
        int[] Tripped
    );

    public Snapshot Save() => new([.. _removed], [.. _covers], [.. _closedTies], [.. _zones], [.. Tripped]);

    public void Restore(Snapshot snapshot)
    {
        Clear();
        Array.ForEach(snapshot.Removed, Remove);
        _covers.AddRange(snapshot.Covers);
        _closedTies.AddRange(snapshot.ClosedTies);
        _zones.AddRange(snapshot.Zones);
        Tripped.Clear();
        Tripped.AddRange(snapshot.Tripped);
    }

    public void Clear()
    {
        _cuts.Clear();
        _removed.Clear();
        _covers.Clear();
        _closedTies.Clear();
        _zones.Clear();
    }

    /// <summary>Takes an element out of service, and nothing with it.</summary>
    public void Remove(int element)
    {
        _removed.Add(element);
        if (element < grid.Edges.Length && grid.ChildOf(element) is >= 0 and var child)
            _cuts.Add(child);
    }

    /// <summary>Keeps the de-energized nodes of an earlier failure out of use.</summary>
    public void Isolate(DeenergizedNodes cover) => _covers.Add(cover);

    public void Close(int tie) => _closedTies.Add(tie);

    public bool IsRemoved(int element) => _removed.Contains(element);

    public bool Conducts(int edge) => (!grid.Edges[edge].IsTie || _closedTies.Contains(edge)) && !IsRemoved(edge);

    /// <summary>
    /// Spreads a fault from a node as far as the partition's boundary and the tripped devices let it.
    /// </summary>
    public void Flood(int start, Partition partition)
    {
        _pending.Push(start);
        while (_pending.TryPop(out var node))
        {
            var fragment = node == 0 ? Dead : Locate(node);
            if (fragment == Dead)
                continue;
            var top = Math.Max(fragment, partition.Top[node]);
            foreach (var device in Tripped)
            {
                if (grid.ChildOf(device) is var child && child > top && grid.Holds(child, node))
                    top = child;
            }

            _zones.Add((top, partition));
            foreach (var (end, chord) in grid.ChordEnds.Between(top, grid.End[top]))
            {
                if (
                    Conducts(chord)
                    && !partition.Boundary.Includes(grid.Edges[chord])
                    && !Tripped.Contains(chord)
                    && IsFaulted(end)
                )
                    _pending.Push(grid.Edges[chord].Across(end));
            }
        }
    }

    /// <summary>
    /// The fragment that holds the node, or <see cref="Dead"/> for a node that is faulted or isolated.
    /// </summary>
    public int Locate(int node)
    {
        var before = LocateBeforeFault(node);
        return before == Dead ? Dead : LocateInFault(node, before);
    }

    public bool IsFaulted(int node) =>
        LocateBeforeFault(node) is not Dead and var before && LocateInFault(node, before) == Dead;

    /// <summary>Adds the nodes below which the tree no longer supplies everything.</summary>
    public void AddBreaks(List<int> nodes)
    {
        nodes.AddRange(_cuts);
        foreach (var cover in _covers)
        {
            foreach (var (node, _) in cover.Marks)
                nodes.Add(node);
        }

        foreach (var (top, _) in _zones)
            nodes.Add(top);
    }

    /// <summary>
    /// Adds the first sound nodes below each faulted zone whose top is numbered from <paramref name="firstNode"/> on.
    /// </summary>
    public void AddZoneExits(List<int> nodes, int firstNode)
    {
        foreach (var (top, partition) in _zones)
        {
            if (top >= firstNode)
                nodes.AddRange(partition.Exits(top));
        }
    }

    // Numbers rise on the way down, so of several ancestors the largest is the nearest.
    private int LocateBeforeFault(int node)
    {
        var top = grid.DeadTop[node];
        foreach (var cut in _cuts)
        {
            if (cut > top && grid.Holds(cut, node))
                top = cut;
        }

        foreach (var cover in _covers)
        {
            var mark = cover.Over(grid, node);
            if (mark.Deenergized)
                return Dead;
            top = Math.Max(top, mark.Node);
        }

        return top;
    }

    private int LocateInFault(int node, int before)
    {
        var fragment = before;
        foreach (var (top, partition) in _zones)
        {
            if (top < before || !grid.Holds(top, node))
                continue;
            var exit = partition.Top[node] > top ? partition.ExitToward(top, node) : int.MaxValue;
            foreach (var device in Tripped)
            {
                if (grid.ChildOf(device) is var child && child > top && child < exit && grid.Holds(child, node))
                    exit = child;
            }

            if (exit == int.MaxValue)
                return Dead;
            fragment = Math.Max(fragment, exit);
        }

        return fragment;
    }
}
