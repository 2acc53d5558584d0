using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>Finds which fragments have supply, by following the chords that end in them.</summary>
internal sealed class SupplySearch(Grid grid, SplitTree fragments)
{
    private readonly bool[] _isEntry = new bool[grid.NodeCount];
    private readonly List<Chord> _chords = [];
    private readonly List<int> _nodes = [];
    private readonly List<int> _edges = [];
    private Func<int, bool>? _isDeenergized;
    private bool _directed;

    private readonly record struct Chord(int Edge, int FromFragment, int ToFragment, bool Conducts, double Hours);

    /// <summary>
    /// Where power enters a fragment, in the order found: the highest node it reaches, and the chord, or -1 for a
    /// generator.
    /// </summary>
    public List<(int Top, int Chord)> Entries { get; } = [];

    /// <summary>The outermost subtrees that have lost their normal supply.</summary>
    public List<int> Tops { get; } = [];

    /// <summary>Those subtrees, and the parts with no normal supply that chords lead to from them.</summary>
    public List<int> TopsAndSpareParts { get; } = [];

    /// <summary>The chords with an end in <see cref="Tops"/>, usable or not.</summary>
    public List<int> ChordsNearby => _edges;

    /// <summary>Starts afresh from the fragments as they now are, with only the root's energized.</summary>
    /// <param name="directed">False for fault current, which one-way branches do not stop.</param>
    public void Begin(bool directed = true)
    {
        _directed = directed;
        Forget();
        _nodes.Clear();
        fragments.AddBreaks(_nodes);
        _nodes.Sort();
        Tops.Clear();
        foreach (var node in _nodes)
        {
            if (Tops.Count == 0 || !grid.Holds(Tops[^1], node))
                Tops.Add(node);
        }

        GatherChords();
    }

    public void FollowClosedChords() => Follow(static chord => chord.Conducts);

    /// <summary>
    /// Closes ties, the fastest first and then in the study's order, for as long as one joins an energized part to a
    /// de-energized one.
    /// </summary>
    public void CloseTies(Boundary workable, Chances chances)
    {
        for (var i = 0; i < _chords.Count; i++)
        {
            var chord = _chords[i];
            ref var edge = ref grid.Edges[chord.Edge];
            if (
                chord.Conducts
                || !workable.Includes(edge)
                || TopEnergizedBy(chord) is not (> 0 and var top)
                || !chances.Closes(grid, chord.Edge)
            )
                continue;
            Enter(top, chord.Edge);
            FollowClosedChords();
            i = -1;
        }

        LeaveSpareLinesOpen();
    }

    /// <summary>Supplies a node from a generator.</summary>
    public void Energize(int node)
    {
        if (IsEnergized(node))
            return;
        Enter(Climb(node, fragments.Locate(node)), -1);
        FollowClosedChords();
    }

    public int[] TiesEntered() => [.. Entries.Select(entry => entry.Chord).Where(chord => grid.Edges[chord].IsTie)];

    /// <summary>The ties among the entries that bring supply to some load. Nobody closes the others.</summary>
    public int[] TiesThatCarryLoad()
    {
        List<int> ties = [.. TiesEntered()];
        if (ties.Count == 0)
            return [];
        var entries = Entries.ToArray();
        var unsupplied = Deenergized().Loads(grid);
        for (var i = ties.Count - 1; i >= 0; i--)
        {
            var tie = ties[i];
            Forget();
            Follow(chord =>
                grid.Edges[chord.Edge].IsTie ? chord.Edge != tie && ties.Contains(chord.Edge) : chord.Conducts
            );
            if (Deenergized().Loads(grid).Equals(unsupplied))
                ties.RemoveAt(i);
        }

        Forget();
        foreach (var (top, chord) in entries)
            Enter(top, chord);
        return [.. ties];
    }

    public bool IsEnergized(int node) => IsEnergized(node, fragments.Locate(node));

    public bool IsSoundAndDeenergized(int node) =>
        fragments.Locate(node) is not SplitTree.Dead and var fragment && !IsEnergized(node, fragment);

    /// <summary>Whether supply enters a fragment by the chord.</summary>
    public bool IsEntry(int chord)
    {
        foreach (var entry in Entries)
        {
            if (entry.Chord == chord)
                return true;
        }

        return false;
    }

    /// <summary>The nodes under <see cref="Tops"/>.</summary>
    public RangeSet Disturbed()
    {
        var bounds = Tops.Count <= 32 ? stackalloc int[2 * Tops.Count] : new int[2 * Tops.Count];
        for (var i = 0; i < Tops.Count; i++)
        {
            bounds[2 * i] = Tops[i];
            bounds[2 * i + 1] = grid.End[Tops[i]];
        }
        return RangeSet.FromToggles(bounds);
    }

    public DeenergizedNodes Deenergized()
    {
        _nodes.Clear();
        fragments.AddBreaks(_nodes);
        foreach (var (top, _) in Entries)
            _nodes.Add(top);
        if (grid.SuppliedCount < grid.NodeCount)
            fragments.AddZoneExits(_nodes, grid.SuppliedCount);
        return DeenergizedNodes.Of(grid, _nodes, _isDeenergized ??= IsDeenergized);
    }

    // A part with no normal supply has lost nothing by being de-energized, so all of it that is sound stays at hand for
    // other outages.
    private bool IsDeenergized(int node) =>
        node < grid.SuppliedCount ? !IsEnergized(node) : fragments.Locate(node) == SplitTree.Dead;

    private void Forget()
    {
        foreach (var (top, _) in Entries)
            _isEntry[top] = false;
        Entries.Clear();
    }

    private void Follow(Func<Chord, bool> conducts)
    {
        var grew = true;
        while (grew)
        {
            grew = false;
            foreach (var chord in _chords)
            {
                if (conducts(chord) && TopEnergizedBy(chord) is > 0 and var top)
                {
                    Enter(top, chord.Edge);
                    grew = true;
                }
            }
        }
    }

    private bool IsEnergized(int node, int fragment)
    {
        if (fragment <= 0)
            return fragment == 0;
        for (var top = grid.OneWayTop[node]; top > fragment; top = grid.OneWayTop[grid.Parent[top]])
        {
            if (_isEntry[top])
                return true;
        }

        return _isEntry[fragment];
    }

    // The top of what the chord would light, or 0 if it would light nothing.
    private int TopEnergizedBy(Chord chord)
    {
        ref var edge = ref grid.Edges[chord.Edge];
        var from = IsEnergized(edge.From, chord.FromFragment);
        var to = IsEnergized(edge.To, chord.ToFragment);
        if (from && !to)
            return Climb(edge.To, chord.ToFragment);
        return to && !from && !(edge.OneWay && _directed) ? Climb(edge.From, chord.FromFragment) : 0;
    }

    private int Climb(int node, int fragment) => _directed ? Math.Max(fragment, grid.OneWayTop[node]) : fragment;

    private void Enter(int top, int chord)
    {
        _isEntry[top] = true;
        Entries.Add((top, chord));
    }

    private void GatherChords()
    {
        _edges.Clear();
        _chords.Clear();
        var parts = TopsAndSpareParts;
        parts.Clear();
        parts.AddRange(Tops);
        for (var i = 0; i < parts.Count; i++)
        {
            foreach (var (end, chord) in grid.ChordEnds.Between(parts[i], grid.End[parts[i]]))
            {
                _edges.Add(chord);
                // A way round may lead through a part that is normally dead.
                if (grid.DeadTop[grid.Edges[chord].Across(end)] is > 0 and var spare && !parts.Contains(spare))
                    parts.Add(spare);
            }
        }

        _edges.Sort();
        for (var i = 0; i < _edges.Count; i++)
        {
            var index = _edges[i];
            if ((i > 0 && _edges[i - 1] == index) || fragments.IsRemoved(index))
                continue;
            ref var edge = ref grid.Edges[index];
            var from = fragments.Locate(edge.From);
            var to = fragments.Locate(edge.To);
            if (from != SplitTree.Dead && to != SplitTree.Dead)
                _chords.Add(
                    new Chord(
                        index,
                        from,
                        to,
                        fragments.Conducts(index),
                        edge.Device?.OperatingTime?.Mean ?? double.MaxValue
                    )
                );
        }

        _chords.Sort(static (a, b) => (a.Hours, a.Edge).CompareTo((b.Hours, b.Edge)));
    }

    // Nobody energises a normally dead line unless it carries supply on to somewhere.
    private void LeaveSpareLinesOpen()
    {
        for (var i = Entries.Count - 1; i >= 0; i--)
        {
            var (top, chord) = Entries[i];
            var spare = grid.DeadTop[top];
            if (spare == 0 || fragments.Conducts(chord) || FeedsLater(i, spare))
                continue;
            _isEntry[top] = false;
            Entries.RemoveAt(i);
        }
    }

    private bool FeedsLater(int entry, int spare) =>
        Entries
            .Skip(entry + 1)
            .Any(later =>
                grid.Holds(spare, grid.Edges[later.Chord].From) || grid.Holds(spare, grid.Edges[later.Chord].To)
            );
}
