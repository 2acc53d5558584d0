using DistRel.Engine.Limits;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.PowerFlow;

namespace DistRel.Engine.Rules;

/// <summary>A device through which a block could be supplied.</summary>
/// <param name="Beyond">The node on its other side.</param>
/// <param name="From">The block of that node; null where it has supply anyway.</param>
internal sealed record Gate(int Edge, int Beyond, Block Into, Block? From)
{
    /// <summary>The tie by which its supply would come, while the block beyond it is on.</summary>
    public int Tie => From?.Tie ?? Edge;
}

/// <summary>Sound, de-energized nodes that no workable device can part. They are picked up together.</summary>
internal sealed class Block(int number)
{
    public int Number => number;
    public List<int> Loads { get; } = [];

    /// <summary>Its other loads, which no tie could bring all their phases.</summary>
    public List<int> Unphased { get; } = [];

    /// <summary>Closed devices first, and then ties by their speed and their size.</summary>
    public List<Gate> Gates { get; } = [];

    /// <summary>The gates between it and the network that has supply.</summary>
    public int Distance { get; set; }

    /// <summary>What it is sure to draw once it is on.</summary>
    public double DemandKw { get; set; }

    public Relief Relief { get; set; }
    public bool IsWithheld { get; set; }
    public bool IsOn { get; set; }

    /// <summary>While it is on, the tie by which its supply comes.</summary>
    public int Tie { get; set; }

    public bool IsOfUse => Loads.Count > 0 || !Relief.IsNone;
}

/// <summary>Finds the blocks that ties could reach, and lets a circuit grow through one of them.</summary>
internal sealed class DarkBlocks(Grid grid, SplitTree fragments, SupplySearch supply, LoadedCircuit loaded)
    : ICircuitWay
{
    // Capacitors and charging give more than their nominal kvar where the voltage is above 1.
    private const double HighestSquaredPu = 1.25;

    private readonly Block?[] _blockOf = new Block?[grid.NodeCount];
    private readonly Phases[]? _phasesAt = grid.Phases.AreUneven ? new Phases[grid.NodeCount] : null;
    private readonly List<int> _nodes = [];
    private readonly List<(int Edge, int Node, int Beyond)> _gates = [];
    private readonly Branches? _branches = loaded.Flow is null ? null : Branches.Of(grid);

    /// <summary>The nearest first.</summary>
    public List<Block> All { get; } = [];

    /// <summary>The least kvar that any of their loads draws for a kW, and no less than 0.</summary>
    public double KvarPerKw { get; private set; }

    public void Find(in RestorationStep step)
    {
        foreach (var node in _nodes)
            _blockOf[node] = null;
        _nodes.Clear();
        _gates.Clear();
        All.Clear();
        KvarPerKw = double.PositiveInfinity;
        foreach (var chord in supply.ChordsNearby)
        {
            var edge = grid.Edges[chord];
            if (fragments.IsRemoved(chord) || !step.Workable.Includes(edge))
                continue;
            if (supply.IsEnergized(edge.From) && IsDark(edge.To))
                AddBlockAt(edge.To, distance: 1, step);
            else if (supply.IsEnergized(edge.To) && IsDark(edge.From))
                AddBlockAt(edge.From, distance: 1, step);
        }

        for (var next = 0; next < _gates.Count; next++)
        {
            var (edge, node, beyond) = _gates[next];
            var block = _blockOf[node]!;
            if (_blockOf[beyond] is null && IsDark(beyond))
                AddBlockAt(beyond, block.Distance + 1, step);
            var isSound = _blockOf[beyond] is not null || supply.IsEnergized(beyond);
            if (isSound && _blockOf[beyond] != block)
                block.Gates.Add(new Gate(edge, beyond, block, _blockOf[beyond]));
        }

        foreach (var block in All)
            block.Gates.Sort((a, b) => Preference(a.Edge).CompareTo(Preference(b.Edge)));
        if (_phasesAt is not null)
            SetUnphasedApart(step.Workable, _phasesAt);
        KvarPerKw = double.IsFinite(KvarPerKw) ? Math.Max(0, KvarPerKw) : 0;
    }

    public bool Passes(int edge, int from, int beyond) =>
        _blockOf[beyond] == _blockOf[from] && fragments.Conducts(edge);

    public int RootAt(int node) => -1;

    private bool IsDark(int node) => supply.IsSoundAndDeenergized(node);

    private void SetUnphasedApart(Boundary workable, Phases[] phasesAt)
    {
        Phases Before(Gate tie) =>
            loaded.Circuit.BusOf(tie.Beyond) is >= 0 and var bus
                ? loaded.Circuit.Buses[bus].Phases
                : grid.Phases.At(tie.Beyond);
        bool MayConduct(int index) =>
            _blockOf[grid.Edges[index].From] is not null
            && _blockOf[grid.Edges[index].To] is not null
            && (fragments.Conducts(index) || (!fragments.IsRemoved(index) && workable.Includes(grid.Edges[index])));
        var ties = All.SelectMany(block => block.Gates).Where(gate => gate.From is null);
        var starts = ties.Select(tie =>
            (grid.Edges[tie.Edge].Across(tie.Beyond), Before(tie) & grid.Edges[tie.Edge].Phases)
        );
        NormalPhases.Spread(grid, starts, MayConduct, phasesAt);
        bool Lacks(int load) => (grid.Phases.NeededBy(load) & ~phasesAt[grid.LoadsAt.All[load].Node]) != Phases.None;
        foreach (var block in All.Where(block => block.Loads.Exists(Lacks)))
        {
            block.Unphased.AddRange(block.Loads.Where(Lacks));
            block.Loads.RemoveAll(Lacks);
        }

        foreach (var node in _nodes)
            phasesAt[node] = Phases.None;
    }

    // The study's order decides only between equals.
    private (bool IsOpen, double Hours, double MinusKw, int Edge) Preference(int gate)
    {
        ref var edge = ref grid.Edges[gate];
        var hours = edge.Device?.OperatingTime?.Mean ?? double.MaxValue;
        return (!fragments.Conducts(gate), hours, -edge.Element.CapacityKw, gate);
    }

    private void AddBlockAt(int start, int distance, in RestorationStep step)
    {
        if (_blockOf[start] is not null)
            return;
        var block = new Block(All.Count) { Distance = distance };
        All.Add(block);
        _blockOf[start] = block;
        _nodes.Add(start);
        // A load may stay out on a block that is on, if a phase or a one-way branch does not reach it.
        var isWhole = !grid.Phases.AreUneven;
        for (var next = _nodes.Count - 1; next < _nodes.Count; next++)
        {
            var node = _nodes[next];
            AddEquipment(block, node, step.Withheld);
            foreach (var (_, index) in grid.Incidence[node])
            {
                ref var edge = ref grid.Edges[index];
                var beyond = edge.Across(node);
                if (fragments.IsRemoved(index))
                    continue;
                block.Relief += new Relief(
                    0,
                    HighestSquaredPu * Math.Max(0, _branches?.All[index].HalfShunt.Imaginary ?? 0)
                );
                if (step.Workable.Includes(edge))
                {
                    _gates.Add((index, node, beyond));
                }
                else if (_blockOf[beyond] is null && fragments.Conducts(index) && IsDark(beyond))
                {
                    isWhole &= !edge.OneWay;
                    _blockOf[beyond] = block;
                    _nodes.Add(beyond);
                }
            }
        }

        block.DemandKw = isWhole ? block.DemandKw : 0;
    }

    private void AddEquipment(Block block, int node, RangeSet withheld)
    {
        for (var load = grid.LoadsAt.First(node); load < grid.LoadsAt.First(node + 1); load++)
        {
            block.Loads.Add(load);
            block.IsWithheld |= withheld.Contains(load);
            block.DemandKw += loaded.Demand?.KwOf(grid, load) ?? 0;
            if (_branches is null)
                continue;
            var kvar = grid.Loads[load].AverageKvar;
            block.Relief += new Relief(0, Math.Max(0, -kvar) * loaded.Demand?.FactorOf(grid, load) ?? 0);
            if (grid.Loads[load].AverageKw > 0)
                KvarPerKw = Math.Min(KvarPerKw, kvar / grid.Loads[load].AverageKw);
        }

        block.Relief += new Relief(0, HighestSquaredPu * Math.Max(0, _branches?.CapacitorKvar[node] ?? 0));
        foreach (var generator in grid.GeneratorsAt[node])
        {
            if (loaded.OutputOf(generator, Phases.None) is > 0 and var kw)
                block.Relief += new Relief(kw, Math.Max(0, grid.Study.Generators[generator].OutputKvar));
        }
    }
}
