using System.Runtime.InteropServices;
using DistRel.Engine.Limits;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.PowerFlow;

namespace DistRel.Engine.Rules;

/// <summary>
/// Checks an island's power flow. Its largest generator holds the nominal voltage, and the others give what they can
/// be counted on for. The answers are remembered, since an hourly island asks again in each hour.
/// </summary>
internal sealed class IslandLimits(Grid grid) : ICircuitWay
{
    private const int MostRemembered = 50_000;

    private readonly LoadedCircuit _loaded = new(grid);
    private readonly Dictionary<(IslandNetwork, Demand, RangeSet Loads, RangeSet Ties), Limit?> _known = [];
    private readonly List<(int Node, int Edge)> _starts = [];
    private IslandNetwork _network = null!;
    private RangeSet _ties;

    /// <summary>The check for <see cref="IslandLoading"/>.</summary>
    public IslandCheck For(IslandNetwork network, Demand demand) =>
        (loads, ties) =>
        {
            if (_known.TryGetValue((network, demand, loads, ties), out var limit))
                return limit;
            if (_known.Count >= MostRemembered)
                _known.Clear();
            return _known[(network, demand, loads, ties)] = Broken(network, demand, loads, ties);
        };

    public bool Passes(int edge, int from, int beyond) =>
        _network.Edges.Contains(edge) && (!grid.Edges[edge].IsTie || _ties.Contains(edge));

    public int RootAt(int node) => -1;

    private Limit? Broken(IslandNetwork network, Demand demand, RangeSet loads, RangeSet ties)
    {
        _network = network;
        _ties = ties;
        var generators = Array.ConvertAll(network.Generators, each => each.Generator);
        _loaded.Begin(demand, generators.Contains);
        foreach (var generator in generators.OrderByDescending(each => grid.Study.Generators[each].CapacityKw))
        {
            var node = grid.GeneratorNodes[generator];
            if (_loaded.Circuit.BusOf(node) >= 0)
                continue;
            _loaded.Circuit.AddRoot(node, voltagePu: 1, Phases.ABC);
            _starts.Clear();
            foreach (var (_, edge) in grid.Incidence[node])
            {
                if (grid.Edges[edge].CarriesFrom(node) && Passes(edge, node, -1))
                    _starts.Add((node, edge));
            }

            _loaded.Grow(CollectionsMarshal.AsSpan(_starts), this);
        }

        foreach (var load in _loaded.Loads.Where(load => !loads.Contains(load)))
            _loaded.Switch(load, isOn: false);
        foreach (var load in _loaded.Unphased.Where(loads.Contains))
            _loaded.Switch(load, isOn: true);
        return _loaded.BrokenFlow();
    }
}
