using DistRel.Engine.Limits;
using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>How the intact network stands to its limits, at the highest level of load.</summary>
internal sealed class NormalLoading
{
    private const int MostNamed = 3;

    private readonly Grid _grid;
    private readonly double _level;
    private readonly List<Problem> _errors;

    private NormalLoading(Grid grid)
    {
        _grid = grid;
        _level = grid.Study.DistinctLevels().Max(level => level.Factor);
        _errors = [.. grid.Phases.Problems()];
        if (grid.Study.Settings.UsesPowerFlow)
            Allowances.Of(grid, _level);
        if (grid.CapacityAreas.Count > 0)
            CheckCapacities();
    }

    /// <summary>By area, the nodes of the generators without which its load would not fit its capacities.</summary>
    public Dictionary<int, int[]> NeededGenerators { get; } = [];

    public static NormalLoading Of(Grid grid) => grid.Derived(static grid => new NormalLoading(grid));

    /// <exception cref="StudyException">Some load lacks a phase or does not fit, or the flow cannot be solved.</exception>
    public static void Check(Grid grid)
    {
        if (Of(grid)._errors is [_, ..] errors)
            throw new StudyException(errors);
    }

    public IEnumerable<Problem> Warnings() => BrokenLimits().Concat(GeneratorsBehindHourlyLimits());

    // Hourly limits and hourly islands are followed apart, so a load that one could carry may be left to the other.
    private IEnumerable<Problem> GeneratorsBehindHourlyLimits() =>
        _grid
            .Study.Generators.Where(
                (_, unit) =>
                    _grid.GeneratorKw[unit].Least < _grid.GeneratorKw[unit].Most
                    && _grid.HourlyLimitAreas.Contains(_grid.Area[_grid.GeneratorNodes[unit]])
            )
            .Take(1)
            .Select(generator => new Problem(
                generator.Place,
                $"with load_for_limits: hourly, batteries and generators with a profile, such as '{generator.Id}', form no "
                    + "island where a tie could reach them but for the limits, so their help may be understated",
                IsWarning: true
            ));

    // One warning for the voltages and one for the ratings.
    private IEnumerable<Problem> BrokenLimits()
    {
        var settings = _grid.Study.Settings;
        if (!settings.UsesPowerFlow)
            yield break;
        var flow = Allowances.Of(_grid, _level).Normal;
        var low = Enumerable
            .Range(1, _grid.SuppliedCount - 1)
            .Where(node => _grid.NodeNames[node] is not null)
            .Where(node => flow.VoltagePu(node) < settings.MinVoltagePu - FlowCheck.Tolerance)
            .OrderBy(flow.VoltagePu)
            .Select(node => $"'{_grid.NodeNames[node]}' ({flow.VoltagePu(node):0.000} pu)");
        if (Some([.. low]) is { } nodes)
            yield return Warning(_grid.Study.Place, $"the voltage is below min_voltage_pu at {nodes}");
        int[] overloaded =
        [
            .. Enumerable
                .Range(0, _grid.Edges.Length)
                .Where(edge => flow.Branch(edge).Loading > 1 + FlowCheck.Tolerance)
                .OrderByDescending(edge => flow.Branch(edge).Loading),
        ];
        string Loading(int edge) => $"'{_grid.Element(edge).Id}' ({100 * flow.Branch(edge).Loading:0}%)";
        if (Some(Array.ConvertAll(overloaded, Loading)) is { } branches)
            yield return Warning(_grid.Element(overloaded[0]).Place, $"the rating is exceeded in {branches}");
    }

    private static string? Some(string[] names) =>
        names.Length == 0
            ? null
            : string.Join(", ", names.Take(MostNamed))
                + (names.Length > MostNamed ? $" and {names.Length - MostNamed:N0} more" : "");

    private static Problem Warning(Place place, string what) =>
        new(
            place,
            $"at the peak load and with nothing failed, {what}; restoration will make that no worse",
            IsWarning: true
        );

    private void CheckCapacities()
    {
        var fragments = new SplitTree(_grid);
        var supply = new SupplySearch(_grid, fragments);
        supply.Begin();
        var circuit = new EnergizedCircuit(_grid, fragments, supply, checksFlow: false);
        var loaded = circuit.Loaded;
        foreach (var area in _grid.CapacityAreas.Order())
        {
            circuit.FindGroups(_grid.AreaNodes[area]);
            circuit.Build(new Demand(_level), isRunning: null);
            if (loaded.Broken() is null)
                continue;
            circuit.Build(new Demand(_level), RunsAlways);
            NeededGenerators[area] = [.. loaded.Generators.Select(generator => _grid.GeneratorNodes[generator])];
            foreach (var (load, limit) in LoadShedding.Shed(loaded, [.. loaded.Loads.Order()]))
            {
                var advice = $"raise the capacity_kw of '{_grid.Element(limit.Where).Id}'";
                var message = $"load '{_grid.Loads[load].Id}' does not fit even with nothing failed: {advice}";
                _errors.Add(new Problem(_grid.Loads[load].Place, message));
            }
        }
    }

    private bool RunsAlways(int generator) =>
        _grid.Study.Generators[generator] is { OutputKw: > 0 } or { Start.Mean: 0, StartProbability: 1 };
}
