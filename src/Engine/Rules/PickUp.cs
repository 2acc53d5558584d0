using System.Runtime.InteropServices;
using DistRel.Engine.Limits;
using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>A pick-up in the making: the blocks that are on, each supplied through one gate.</summary>
internal sealed class PickUp(Grid grid, DarkBlocks blocks, LoadedCircuit loaded)
{
    private readonly List<LoadedCircuit.Size> _before = [];

    public Grid Grid => grid;
    public DarkBlocks Blocks => blocks;
    public LoadedCircuit Loaded => loaded;
    public LoadWorth Worth { get; } = new(grid);

    /// <summary>The gates that are closed, each after the one that supplies it.</summary>
    public List<Gate> Gates { get; } = [];

    /// <summary>For each edge, whether it must stay open.</summary>
    public bool[] IsBarred { get; } = new bool[grid.Edges.Length];

    /// <summary>The loads that it supplies.</summary>
    public ReadOnlySpan<int> Loads =>
        Gates.Count == 0 ? [] : CollectionsMarshal.AsSpan(loaded.Loads)[_before[0].Loads..];

    /// <summary>Starts with no block on, in a circuit of what has supply anyway.</summary>
    public void Begin(RangeSet stillOut)
    {
        Gates.Clear();
        _before.Clear();
        List<int> loads = [];
        foreach (var block in blocks.All)
            loads.AddRange(block.Loads);
        Worth.Classify(loads, stillOut);
    }

    public bool MayClose(Gate gate) => !IsBarred[gate.Edge] && grid.Edges[gate.Edge].CarriesFrom(gate.Beyond);

    /// <summary>The bus from which the gate could be supplied now; -1 for none.</summary>
    public int BusBefore(Gate gate) => MayClose(gate) ? loaded.Circuit.BusOf(gate.Beyond) : -1;

    public void Close(Gate gate)
    {
        _before.Add(loaded.Mark);
        Gates.Add(gate);
        gate.Into.IsOn = true;
        gate.Into.Tie = gate.Tie;
        loaded.Grow([(gate.Beyond, gate.Edge)], blocks);
    }

    /// <summary>Opens all gates but the first so many.</summary>
    public void KeepFirst(int gates)
    {
        if (gates == Gates.Count)
            return;
        loaded.ShrinkTo(_before[gates]);
        foreach (var gate in CollectionsMarshal.AsSpan(Gates)[gates..])
            gate.Into.IsOn = false;
        CollectionsMarshal.SetCount(Gates, gates);
        CollectionsMarshal.SetCount(_before, gates);
    }

    /// <summary>The average kW that come by a tie.</summary>
    public double KwBy(int tie)
    {
        var kw = 0.0;
        for (var i = 0; i < Gates.Count; i++)
        {
            var end = i + 1 < Gates.Count ? _before[i + 1].Loads : loaded.Loads.Count;
            for (var load = _before[i].Loads; load < end && Gates[i].Into.Tie == tie; load++)
                kw += grid.Loads[loaded.Loads[load]].AverageKw;
        }

        return kw;
    }

    public double[] WorthNow()
    {
        var worth = new double[Worth.Classes];
        foreach (var load in Loads)
            Worth.Add(worth, load);
        return worth;
    }

    /// <summary>The room in the circuit as it was last checked, with all that the other blocks might relieve.</summary>
    public Headroom Headroom() => new(grid, loaded, ReliefLeft(), blocks.KvarPerKw);

    public Relief ReliefLeft()
    {
        var relief = default(Relief);
        foreach (var block in blocks.All)
            relief = block.IsOn || block.IsWithheld ? relief : relief + block.Relief;
        return relief;
    }
}
