using DistRel.Engine.Model;

namespace DistRel.Engine.Network;

/// <summary>The phases that each node has while nothing has failed, and those that each load needs.</summary>
internal sealed class NormalPhases
{
    private readonly Grid _grid;
    private readonly Phases[]? _atNode;
    private readonly HashSet<int> _unevenChords = [];

    public NormalPhases(Grid grid)
    {
        _grid = grid;
        AreUneven =
            Array.Exists(grid.Edges, edge => edge.Phases != Phases.ABC)
            || grid.Study.Generators.Any(generator => generator.Phases != Phases.ABC);
        if (!AreUneven)
            return;
        _atNode = Spread(grid, [(0, Phases.ABC)], edge => !grid.Edges[edge].IsTie, new Phases[grid.NodeCount]);
        _unevenChords = [.. grid.ChordEnds.All.Select(end => end.Edge).Distinct().Where(ChangesPhases)];
    }

    /// <summary>False where every branch and generator has all three.</summary>
    public bool AreUneven { get; }

    /// <summary>Fills <paramref name="atNode"/> with the phases that reach each node from some others.</summary>
    public static Phases[] Spread(
        Grid grid,
        IEnumerable<(int Node, Phases Phases)> starts,
        Func<int, bool> conducts,
        Phases[] atNode
    )
    {
        var pending = new Stack<(int Node, Phases Phases)>(starts);
        while (pending.TryPop(out var next))
        {
            var added = next.Phases & ~atNode[next.Node];
            if (added == Phases.None)
                continue;
            atNode[next.Node] |= added;
            foreach (var (node, index) in grid.Incidence[next.Node])
            {
                var edge = grid.Edges[index];
                if (edge.CarriesFrom(node) && conducts(index))
                    pending.Push((edge.Across(node), added & edge.Phases));
            }
        }

        return atNode;
    }

    public Phases At(int node) => _atNode?[node] ?? Phases.ABC;

    /// <param name="load">By its number in tree order.</param>
    public Phases NeededBy(int load) => _grid.Loads[load].Phases ?? At(_grid.LoadsAt.All[load].Node);

    /// <summary>Whether supply by way of the chord, or the lack of it, may leave a load short of a phase.</summary>
    public bool Bind(int chord) => AreUneven && _unevenChords.Contains(chord);

    /// <summary>An error for each load that lacks a phase although nothing has failed.</summary>
    public IEnumerable<Problem> Problems()
    {
        foreach (var (index, load) in AreUneven ? _grid.Loads.Index() : [])
        {
            var reaching = At(_grid.LoadsAt.All[index].Node);
            if (reaching == Phases.None)
                yield return new Problem(
                    load.Place,
                    $"no phase reaches load '{load.Id}': the branches on its way have no phase in common"
                );
            else if ((NeededBy(index) & ~reaching) != Phases.None)
                yield return new Problem(
                    load.Place,
                    $"load '{load.Id}' needs phases {Letters(NeededBy(index))}, "
                        + $"but only {Letters(reaching)} can reach node '{load.Node}'"
                );
        }
    }

    private static string Letters(Phases phases) => phases.ToString().Replace(", ", "", StringComparison.Ordinal);

    // Nothing changes where every edge of the chord's loop has the same phases.
    private bool ChangesPhases(int chord)
    {
        var edge = _grid.Edges[chord];
        var first = edge.From;
        var second = edge.To;
        while (first != second)
        {
            var lower = Math.Max(first, second);
            if (_grid.ParentEdge[lower] < 0 || _grid.Edges[_grid.ParentEdge[lower]].Phases != edge.Phases)
                return true;
            second = Math.Min(first, second);
            first = _grid.Parent[lower];
        }

        return false;
    }
}
