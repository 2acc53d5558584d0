using DistRel.Engine.Limits;
using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>The switching that keeps within the limits.</summary>
/// <param name="Shed">Loads that are out on energized nodes: a loop cannot carry them, or they lack a phase.</param>
/// <param name="LeftDark">The loads of the blocks that a tie could reach, and that are left off.</param>
/// <param name="UnprovenKw">For a search that was cut short, the most by which another pick-up might be better.</param>
internal sealed record LimitPlan(
    int[] Close,
    int[] Open,
    RangeSet Shed,
    RangeSet LeftDark,
    Holdback[] Holdbacks,
    double UnprovenKw
)
{
    /// <summary>The plan where all fits.</summary>
    public static readonly LimitPlan None = new([], [], RangeSet.Empty, RangeSet.Empty, [], 0);
}

/// <summary>Keeps restoration within capacities, ratings, voltages and phases.</summary>
internal sealed class LimitPlanner
{
    private readonly Grid _grid;
    private readonly SplitTree _fragments;
    private readonly SupplySearch _supply;
    private readonly LoadedCircuit _loaded;
    private readonly PickUp _pickUp;
    private readonly PickUpSearch _search;

    public LimitPlanner(Grid grid, SplitTree fragments, SupplySearch supply)
    {
        _grid = grid;
        _fragments = fragments;
        _supply = supply;
        Circuit = new EnergizedCircuit(grid, fragments, supply);
        _loaded = Circuit.Loaded;
        _pickUp = new PickUp(grid, new DarkBlocks(grid, fragments, supply, _loaded), _loaded);
        _search = new PickUpSearch(_pickUp);
    }

    public EnergizedCircuit Circuit { get; }

    /// <summary>
    /// Whether all fits that has supply, with the ties closed that the search for supply has chosen. Generators are
    /// called on only where it does not fit without them.
    /// </summary>
    /// <param name="demand">Null to check the phases alone.</param>
    public bool AllFit(RestorationStep step, Demand? demand, Chances chances)
    {
        Circuit.Build(demand, isRunning: null);
        if (_loaded.Unphased.Count > 0)
            return false;
        if (_loaded.Broken() is null)
            return true;
        if (RunningAt(step, chances) is not { } isRunning)
            return false;
        Circuit.Build(demand, isRunning);
        return _loaded.Generators.Count > 0 && _loaded.Broken() is null;
    }

    /// <summary>The best that can be done, from a search for supply that has followed only the closed paths.</summary>
    /// <param name="mayShed">Whether a lost path or generator may have overloaded what still has supply.</param>
    public LimitPlan Plan(RestorationStep step, Demand? demand, bool mayShed, Chances chances)
    {
        Circuit.Build(demand, RunningAt(step, chances));
        _pickUp.Blocks.Find(step);
        foreach (var gate in _pickUp.Blocks.All.SelectMany(block => block.Gates).Where(gate => gate.From is null))
            Circuit.RootAt(gate.Beyond);
        _loaded.Grow([], Circuit);
        var shed = FitWhatHasSupply(step, mayShed);
        var unprovenKw = Search(step, chances);
        shed.AddRange(_loaded.Unphased.Select(load => (load, _loaded.PhaseLimitOf(load))));

        var holdbacks = new Holdbacks();
        if (step.NamesLimits)
        {
            shed.ForEach(each => holdbacks.Add(each.Limit, each.Load));
            holdbacks.AddBlocksLeftOff(_pickUp);
        }

        var blocks = _pickUp.Blocks.All;
        var closed = _pickUp.Gates.Select(gate => gate.Edge).ToHashSet();
        var around = blocks.Where(block => block.IsOn).SelectMany(block => block.Gates).Select(gate => gate.Edge);
        return new LimitPlan(
            [.. closed.Where(edge => !_fragments.Conducts(edge))],
            [.. around.Where(edge => !closed.Contains(edge) && _fragments.Conducts(edge)).Distinct()],
            RangeSet.Of(shed.Select(each => each.Load)),
            RangeSet.Of(blocks.Where(block => !block.IsOn).SelectMany(block => block.Loads.Concat(block.Unphased))),
            holdbacks.ToArray(),
            unprovenKw
        );
    }

    /// <summary>Settles the chance of each tie and generator that a plan for some other demand might call on.</summary>
    public void DecideAll(RestorationStep step, Chances chances)
    {
        foreach (var chord in _supply.ChordsNearby.Where(chord => step.Workable.Includes(_grid.Edges[chord])))
            Closes(chord, chances);
        var isRunning = RunningAt(step, chances);
        foreach (var generator in Circuit.Groups.SelectMany(GeneratorsOf))
            isRunning!(generator);

        IEnumerable<int> GeneratorsOf(LoadGroup group) =>
            Enumerable
                .Range(0, _grid.GeneratorNodes.Length)
                .Where(each => group.Nodes.Contains(_grid.GeneratorNodes[each]));
    }

    private List<(int Load, Limit Limit)> FitWhatHasSupply(RestorationStep step, bool mayShed)
    {
        if (_loaded.Broken() is null)
            return [];
        if (!mayShed)
        {
            // Only a lost capacitor or generator can have done this. The loads are left as they would be with no tie.
            if (_loaded.IsSolved)
                _loaded.Flow!.Accept();
            return [];
        }

        var inServingOrder = _loaded.Loads.OrderBy(load => (step.StillOut.Contains(load), _grid.ServingRank[load]));
        return LoadShedding.Shed(_loaded, [.. inServingOrder]);
    }

    // Plans as if every tie closed. If one that the plan needs fails, it is barred and the search starts again.
    private double Search(RestorationStep step, Chances chances)
    {
        _pickUp.Begin(step.StillOut);
        List<int> failed = [];
        var unprovenKw = 0.0;
        while (_pickUp.Blocks.All.Count > 0)
        {
            _loaded.Broken();
            unprovenKw = _search.Run();
            if (_pickUp.Gates.Find(gate => !Closes(gate.Edge, chances)) is not { } stuck)
                break;
            failed.Add(stuck.Edge);
            _pickUp.IsBarred[stuck.Edge] = true;
            _pickUp.KeepFirst(0);
        }

        failed.ForEach(tie => _pickUp.IsBarred[tie] = false);
        return unprovenKw;
    }

    private bool Closes(int edge, Chances chances) => _fragments.Conducts(edge) || chances.Closes(_grid, edge);

    // Null where the area has no generator.
    private Func<int, bool>? RunningAt(RestorationStep step, Chances chances)
    {
        if (!_grid.GeneratorAreas.Contains(step.Area))
            return null;
        return generator =>
        {
            var isOnAlready =
                _grid.Study.Generators[generator].OutputKw > 0
                && _fragments.Locate(_grid.GeneratorNodes[generator]) == 0;
            return !_fragments.IsRemoved(_grid.Edges.Length + generator)
                && (isOnAlready || (step.HasTimeToStart(_grid, generator) && chances.Starts(_grid, generator)));
        };
    }
}
