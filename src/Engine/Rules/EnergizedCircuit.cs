using System.Runtime.InteropServices;
using DistRel.Engine.Limits;
using DistRel.Engine.Network;
using DistRel.Engine.PowerFlow;

namespace DistRel.Engine.Rules;

/// <summary>
/// Builds the circuit of what has supply around the faults, for its limits to be checked. It holds only the
/// <see cref="LoadGroup"/>s that a tie or a loop near the faults leads to.
/// </summary>
internal sealed class EnergizedCircuit(Grid grid, SplitTree fragments, SupplySearch supply, bool checksFlow = true)
    : ICircuitWay
{
    private readonly LoadGroups _groups = LoadGroups.Of(grid);
    private readonly List<(int Node, int Edge)> _starts = [];
    private readonly List<int> _cutNodes = [];

    // Whether the edge above a node is open, or has supply on one side only.
    private readonly bool[] _isCut = new bool[grid.NodeCount];

    public LoadedCircuit Loaded { get; } = new(grid, checksFlow);

    /// <summary>The groups that the circuit is built of.</summary>
    public List<LoadGroup> Groups { get; } = [];

    /// <summary>Finds the groups that the present faults bear on.</summary>
    /// <param name="more">Nodes whose groups are wanted as well.</param>
    public void FindGroups(ReadOnlySpan<int> more)
    {
        Groups.Clear();
        foreach (var node in more)
            AddGroupOf(node);
        foreach (var chord in supply.ChordsNearby)
            AddGroupsOf(chord);
        foreach (var element in fragments.Removed)
        {
            if (element < grid.Edges.Length && grid.ChildOf(element) < 0 && !grid.Edges[element].IsTie)
                AddGroupsOf(element);
        }
    }

    /// <summary>Builds the circuit as the search for supply now has it.</summary>
    /// <inheritdoc cref="LoadedCircuit.Begin"/>
    public void Build(Demand? demand, Func<int, bool>? isRunning)
    {
        Loaded.Begin(demand, isRunning);
        MarkCuts();
        _starts.Clear();
        foreach (var group in Groups)
        {
            foreach (var (node, edge) in group.Feeds)
                AddStart(node, edge);
        }

        foreach (var chord in supply.ChordsNearby)
        {
            AddStart(grid.Edges[chord].From, chord);
            AddStart(grid.Edges[chord].To, chord);
        }

        Loaded.Grow(CollectionsMarshal.AsSpan(_starts), this);
    }

    public bool Passes(int edge, int from, int beyond) =>
        grid.ParentEdge[beyond] == edge ? !_isCut[beyond]
        : grid.ParentEdge[from] == edge ? !_isCut[from]
        : (fragments.Conducts(edge) || supply.IsEntry(edge)) && supply.IsEnergized(beyond);

    public int RootAt(int node)
    {
        if (_groups.StiffPu[node] == 0 || (node > 0 && fragments.Locate(node) != 0))
            return -1;
        var bus = Loaded.Circuit.BusOf(node);
        return bus >= 0 ? bus : Loaded.Circuit.AddRoot(node, _groups.StiffPu[node], grid.Phases.At(node));
    }

    private void AddGroupsOf(int edge)
    {
        AddGroupOf(grid.Edges[edge].From);
        AddGroupOf(grid.Edges[edge].To);
    }

    private void AddGroupOf(int node)
    {
        if (_groups[node] is { } group && !Groups.Contains(group))
            Groups.Add(group);
    }

    private void AddStart(int node, int index)
    {
        ref var edge = ref grid.Edges[index];
        if (edge.CarriesFrom(node) && Passes(index, node, edge.Across(node)) && RootAt(node) >= 0)
            _starts.Add((node, index));
    }

    private void MarkCuts()
    {
        foreach (var node in _cutNodes)
            _isCut[node] = false;
        _cutNodes.Clear();
        foreach (var (node, _) in supply.Deenergized().Marks)
            _cutNodes.Add(node);
        foreach (var element in fragments.Removed)
        {
            if (element < grid.Edges.Length && grid.ChildOf(element) is >= 0 and var child)
                _cutNodes.Add(child);
        }

        foreach (var node in _cutNodes)
            _isCut[node] = true;
    }
}
