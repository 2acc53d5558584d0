using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>
/// Transfers within capacities. The de-energized, healthy nodes fall into blocks at the devices that can be worked.
/// Blocks are picked up one by one, by priority and then the nearest first, each over the shortest way on which it and
/// all before it fit. Unlike the other rules this walks its whole area, so it runs only where something has a capacity.
/// </summary>
internal sealed class CapacityPlanner(Grid grid, SplitTree fragments, SupplySearch supply)
{
    private const int Energized = -1;
    private const int Dead = -2;
    private const int Unsorted = -3;

    private readonly FlowNetwork _flows = new(grid);
    private readonly int[] _blockOf = new int[grid.NodeCount];
    private readonly List<Block> _blocks = [];
    private readonly HashSet<int> _joined = [];

    private sealed class Block
    {
        public List<int> Loads { get; } = [];
        public List<(int Edge, int Beyond)> Gates { get; } = [];
        public bool IsOn { get; set; }
    }

    /// <returns>The ties to close, the devices to open, and the loads on closed paths that no longer fit.</returns>
    public (int[] Close, int[] Open, RangeSet Shed) Plan(in RestorationStep moment, Chances chances)
    {
        var level = moment.Level;
        var stillOut = moment.StillOut;
        var nodes = grid.AreaNodes[moment.Area].ToArray();
        _flows.Undo(0);
        _joined.Clear();
        FormBlocks(nodes, moment.Workable);

        var supplied = nodes.Where(node => _blockOf[node] == Energized).SelectMany(LoadsOn);
        // Loads that have supply keep it.
        var inServingOrder = supplied.OrderBy(load => (stillOut.Contains(load), grid.ServingRank[load]));
        var shed = inServingOrder.Where(load => !Serve(load, level)).ToList();
        var distance = Distances();
        var wanting = Enumerable
            .Range(0, _blocks.Count)
            .Where(block => _blocks[block].Loads.Count > 0 && distance[block] > 0)
            .OrderBy(block => _blocks[block].Loads.Min(load => (stillOut.Contains(load), grid.Loads[load].Priority)))
            .ThenBy(block => distance[block])
            .ThenBy(block => _blocks[block].Loads.Min(load => grid.ServingRank[load]));
        foreach (var block in wanting)
        {
            if (!_blocks[block].IsOn)
                PickUp(block, level, chances);
        }

        var gates = _blocks
            .Where(block => block.IsOn)
            .SelectMany(block => block.Gates)
            .Select(gate => gate.Edge)
            .Distinct()
            .ToArray();
        return (
            [.. gates.Where(edge => _joined.Contains(edge) && !fragments.Conducts(edge))],
            [.. gates.Where(edge => !_joined.Contains(edge) && fragments.Conducts(edge))],
            RangeSet.Of(shed)
        );
    }

    /// <summary>
    /// Whether every load that has supply fits, with the ties closed that the search for supply has chosen.
    /// </summary>
    public bool AllFit(RestorationStep moment)
    {
        _flows.Undo(0);
        _joined.Clear();
        _joined.UnionWith(supply.Entries.Select(entry => entry.Chord));
        var nodes = grid.AreaNodes[moment.Area].ToArray();
        _blockOf[0] = Energized;
        foreach (var node in nodes)
            _blockOf[node] = supply.IsEnergized(node) ? Energized : Dead;
        return nodes
            .Where(node => _blockOf[node] == Energized)
            .SelectMany(LoadsOn)
            .All(load => Serve(load, moment.Level));
    }

    private IEnumerable<int> LoadsOn(int node) => Enumerable.Range(grid.LoadsAt.First(node), grid.LoadsAt[node].Length);

    private bool IsOn(int node) => _blockOf[node] == Energized || (_blockOf[node] >= 0 && _blocks[_blockOf[node]].IsOn);

    private bool Serve(int load, double level) =>
        _flows.TryServe(grid.LoadsAt.All[load].Node, grid.PeakKw[load] * level, Carries);

    private bool Carries(int index)
    {
        ref var edge = ref grid.Edges[index];
        return _joined.Contains(index)
            || (_blockOf[edge.From] == _blockOf[edge.To] && IsOn(edge.To) && fragments.Conducts(index));
    }

    private void FormBlocks(int[] nodes, Boundary workable)
    {
        _blocks.Clear();
        _blockOf[0] = Energized;
        foreach (var node in nodes)
            _blockOf[node] =
                fragments.Locate(node) == SplitTree.Dead ? Dead
                : supply.IsEnergized(node) ? Energized
                : Unsorted;
        var pending = new Stack<int>();
        foreach (var start in nodes.Where(node => _blockOf[node] == Unsorted))
        {
            var block = new Block();
            _blockOf[start] = _blocks.Count;
            _blocks.Add(block);
            pending.Push(start);
            while (pending.TryPop(out var node))
            {
                block.Loads.AddRange(LoadsOn(node));
                foreach (var (_, edge) in grid.Incidence[node])
                {
                    var beyond = grid.Edges[edge].Across(node);
                    if (_blockOf[beyond] == Dead || fragments.IsRemoved(edge))
                        continue;
                    if (workable.Includes(grid.Edges[edge]))
                    {
                        block.Gates.Add((edge, beyond));
                    }
                    else if (fragments.Conducts(edge) && _blockOf[beyond] == Unsorted)
                    {
                        _blockOf[beyond] = _blockOf[start];
                        pending.Push(beyond);
                    }
                }
            }

            block.Gates.Sort((a, b) => Preference(a.Edge).CompareTo(Preference(b.Edge)));
        }
    }

    // Closed devices first, then ties by their speed and their size. The study's order decides only between equals.
    private (bool IsOpen, double Hours, double MinusKw, int Edge) Preference(int gate)
    {
        var edge = grid.Edges[gate];
        return (
            !fragments.Conducts(gate),
            edge.Device?.OperatingTime?.Mean ?? double.MaxValue,
            -edge.Element.CapacityKw,
            gate
        );
    }

    // For each block, the gates between it and the energized network; 0 where there is no way.
    private int[] Distances()
    {
        var distance = _blocks
            .Select(block => block.Gates.Exists(gate => _blockOf[gate.Beyond] == Energized) ? 1 : 0)
            .ToArray();
        var pending = new Queue<int>(Enumerable.Range(0, distance.Length).Where(block => distance[block] == 1));
        while (pending.TryDequeue(out var block))
        {
            foreach (
                var next in _blocks[block]
                    .Gates.Select(gate => _blockOf[gate.Beyond])
                    .Where(next => next >= 0 && distance[next] == 0)
            )
            {
                distance[next] = distance[block] + 1;
                pending.Enqueue(next);
            }
        }

        return distance;
    }

    private void PickUp(int target, double level, Chances chances)
    {
        var onward = new Dictionary<int, (int Edge, int Block)> { [target] = (-1, -1) };
        var pending = new Queue<int>([target]);
        while (pending.TryDequeue(out var block))
        {
            foreach (var (edge, beyond) in _blocks[block].Gates)
            {
                if (!grid.Edges[edge].CarriesFrom(beyond) || (!IsOn(beyond) && onward.ContainsKey(_blockOf[beyond])))
                    continue;
                if (
                    !fragments.Conducts(edge)
                    && !chances.Works(new Operation(edge, Duty.Close), grid.Edges[edge].Device!.SuccessProbability)
                )
                    continue;
                if (IsOn(beyond))
                {
                    var path = new List<(int Edge, int Block)> { (edge, block) };
                    while (path[^1].Block != target)
                        path.Add(onward[path[^1].Block]);
                    if (TryPath(path, level))
                        return;
                }
                else
                {
                    onward[_blockOf[beyond]] = (edge, block);
                    pending.Enqueue(_blockOf[beyond]);
                }
            }
        }
    }

    private bool TryPath(List<(int Edge, int Block)> path, double level)
    {
        var mark = _flows.Mark;
        foreach (var (edge, block) in path)
        {
            _joined.Add(edge);
            _blocks[block].IsOn = true;
        }

        if (path.TrueForAll(step => _blocks[step.Block].Loads.TrueForAll(load => Serve(load, level))))
            return true;
        _flows.Undo(mark);
        foreach (var (edge, block) in path)
        {
            _joined.Remove(edge);
            _blocks[block].IsOn = false;
        }

        return false;
    }
}
