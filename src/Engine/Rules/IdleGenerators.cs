using DistRel.Engine.Limits;
using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>Finds the generators that can never carry a load, and says why.</summary>
internal sealed class IdleGenerators
{
    private const string NoIsland =
        "no failure leaves it in a sound island that it can carry. "
        + "It may need a device that parts it from the faults, more capacity, or 'island_shedding: true'";

    private readonly Grid _grid;
    private readonly double _lowestLevel;
    private readonly HashSet<int> _used;

    // The areas in which some failure moves loads to another supply, which a second failure might then take away.
    private readonly HashSet<int> _redundantAreas = [];

    private readonly Dictionary<int, double> _longestOutage = [];

    // The edges that a failure can remove, and the zones between devices and the buses that one can take out.
    private readonly HashSet<int> _removable = [];
    private readonly HashSet<int> _faultedZones = [];
    private readonly HashSet<int> _failingBuses = [];

    private IdleGenerators(Grid grid, EffectTable table)
    {
        _grid = grid;
        _lowestLevel = grid.Study.LoadLevels.Min(level => level.Factor);
        _used = table.GeneratorsInUse;
        var zones = grid.Zones(Boundary.AllDevices).Top;
        foreach (var (i, mode) in table.Modes.Index())
        {
            var area = grid.AreaOf(mode.Element);
            var hours =
                mode.Kind == FaultKind.Maintenance
                    ? double.PositiveInfinity
                    : Math.Max(mode.Downtime.Mean, mode.Switching.Mean);
            if (mode.Element < grid.Edges.Length)
                _longestOutage[area] = Math.Max(_longestOutage.GetValueOrDefault(area), hours);
            if (FailureRules.IsShortCircuit(mode))
                _faultedZones.UnionWith([zones[grid.Edges[mode.Element].From], zones[grid.Edges[mode.Element].To]]);
            _removable.Add(mode.Element);
            if (mode.Element < grid.Edges.Length && grid.Edges[mode.Element].IsBus)
                _failingBuses.Add(grid.NodeOf(mode.Element));
            if (Array.Exists(table.Effects[i], IsRestoredBySource))
                _redundantAreas.Add(area);
        }
    }

    public static IEnumerable<Problem> Of(Grid grid, EffectTable table)
    {
        if (grid.Study.Generators.Count == 0)
            yield break;
        var search = new IdleGenerators(grid, table);
        foreach (var (i, generator) in grid.Study.Generators.Index())
        {
            // One that feeds in beside the grid has its use in the power flow.
            if (generator is not { OutputKw: 0, OutputKvar: 0 } || search.WhyIdle(i) is not { } reason)
                continue;
            // A second failure may take so much load off its island that it carries the rest.
            var when =
                reason == NoIsland && table.GeneratorsNearLoad.Contains(i)
                    ? "can help only where failures overlap"
                    : "can never help";
            yield return new Problem(generator.Place, $"generator '{generator.Id}' {when}: {reason}", IsWarning: true);
        }
    }

    private static bool IsRestoredBySource(Effect effect) =>
        effect.Outage?.Alone is { } alone
        && !alone.Islands.Aggregate(alone.Moved, (left, island) => left - island.Loads).IsEmpty;

    private string? WhyIdle(int number)
    {
        var generator = _grid.Study.Generators[number];
        var area = _grid.Area[_grid.GeneratorNodes[number]];
        if (_grid.GeneratorKw[number].Most == 0 || generator.StartProbability == 0)
            return "it gives no power, or never starts";
        if (_used.Contains(number))
            return null;
        if (!_longestOutage.TryGetValue(area, out var longest))
            return "no failure cuts it off from the sources";
        if (generator.Start.Mean >= longest)
            return "it takes longer to start than any repair does";
        var supplyKw = _grid
            .GeneratorKw.Where((_, other) => _grid.Area[_grid.GeneratorNodes[other]] == area)
            .Sum(kw => kw.Most);
        var ownKw = _grid.Study.Settings.ShedIslandLoads ? 0 : InseparableKw(_grid.GeneratorNodes[number]);
        var loads = Enumerable
            .Range(0, _grid.Loads.Length)
            .Where(load => _grid.Area[_grid.LoadsAt.All[load].Node] == area);
        var smallestKw =
            _lowestLevel * loads.Select(load => _grid.LeastKw[load]).DefaultIfEmpty(double.PositiveInfinity).Min();
        if (smallestKw * (1 - CapacityCheck.Tolerance) > supplyKw)
            return "every load that it could reach is too large for it";
        if (ownKw * (1 - CapacityCheck.Tolerance) > supplyKw)
        {
            return $"its island holds at least {ownKw:#,0.#} kW of load, which is too much for it. "
                + "With 'island_shedding: true' it would carry a part";
        }

        if (_redundantAreas.Contains(area))
            return null;
        return NoIsland;
    }

    // The least demand of the loads that no failure can part from the node.
    private double InseparableKw(int start)
    {
        var zones = _grid.Zones(Boundary.AllDevices).Top;
        var found = new HashSet<int> { start };
        var kw = 0.0;
        var pending = new Stack<int>([start]);
        while (pending.TryPop(out var node))
        {
            for (var load = _grid.LoadsAt.First(node); load < _grid.LoadsAt.First(node + 1); load++)
                kw += _lowestLevel * _grid.LeastKw[load];
            foreach (var (_, index) in _grid.Incidence[node])
            {
                var edge = _grid.Edges[index];
                var beyond = edge.Across(node);
                var mayOpen =
                    edge.IsTie
                    || _removable.Contains(index)
                    || _failingBuses.Contains(beyond)
                    || (
                        edge.Device is not null
                        && (_faultedZones.Contains(zones[beyond]) || _grid.LimitedAreas.Contains(_grid.Area[node]))
                    );
                if (!edge.IsSource && !mayOpen && edge.CarriesFrom(node) && found.Add(beyond))
                    pending.Push(beyond);
            }
        }

        return kw;
    }
}
