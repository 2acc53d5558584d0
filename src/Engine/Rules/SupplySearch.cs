using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>Finds which fragments have supply, by following the chords that end in them.</summary>
internal sealed class SupplySearch(Grid grid, Fragments fragments)
{
    private readonly bool[] _isEntry = new bool[grid.NodeCount];
    private readonly List<Chord> _chords = [];
    private readonly List<int> _nodes = [];
    private readonly List<int> _edges = [];
    private Func<int, bool>? _isDark;
    private bool _directed;

    private readonly record struct Chord(int Edge, int FromFragment, int ToFragment, bool Conducts, double Hours);

    /// <summary>Where power enters a fragment, in the order found: the highest node it reaches, and the chord, or -1 for a generator.</summary>
    public List<(int Top, int Chord)> Entries { get; } = [];

    /// <summary>The outermost subtrees that have lost their normal supply.</summary>
    public List<int> Tops { get; } = [];

    /// <summary>The chords with an end in <see cref="Tops"/>, usable or not.</summary>
    public List<int> ChordsNearby => _edges;

    /// <summary>Starts afresh from the fragments as they now are, with only the root's lit.</summary>
    /// <param name="directed">False for fault current, which one-way branches do not stop.</param>
    public void Begin(bool directed = true)
    {
        _directed = directed;
        Undo(0);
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

    public void FollowClosedChords()
    {
        for (var grew = true; grew;)
        {
            grew = false;
            foreach (var chord in _chords)
            {
                if (chord.Conducts && Reach(chord) is > 0 and var top)
                {
                    Enter(top, chord.Edge);
                    grew = true;
                }
            }
        }
    }

    /// <summary>Closes ties, the fastest first and then in the study's order, for as long as one joins a lit part to a dark one.</summary>
    public void CloseTies(Boundary workable, Draws draws)
    {
        for (var i = 0; i < _chords.Count; i++)
        {
            var chord = _chords[i];
            ref var edge = ref grid.Edges[chord.Edge];
            if (chord.Conducts || !workable.Includes(edge) || Reach(chord) is not (> 0 and var top)
                || !draws.Works(new(chord.Edge, Duty.Close), edge.Device!.SuccessProbability))
                continue;
            Enter(top, chord.Edge);
            FollowClosedChords();
            i = -1;
        }

        LeaveSpareLinesOpen();
    }

    /// <summary>Supplies a node from a generator on it.</summary>
    public void Energise(int node)
    {
        Enter(Climb(node, fragments.Locate(node)), -1);
        FollowClosedChords();
    }

    /// <summary>Forgets all but the first <paramref name="count"/> entries.</summary>
    public void Undo(int count)
    {
        for (var i = count; i < Entries.Count; i++)
            _isEntry[Entries[i].Top] = false;
        Entries.RemoveRange(count, Entries.Count - count);
    }

    public bool IsLit(int node) => IsLit(node, fragments.Locate(node));

    /// <summary>The nodes under <see cref="Tops"/>.</summary>
    public RangeSet Disturbed()
    {
        var bounds = Tops.Count <= 32 ? stackalloc int[2 * Tops.Count] : new int[2 * Tops.Count];
        for (var i = 0; i < Tops.Count; i++)
            (bounds[2 * i], bounds[2 * i + 1]) = (Tops[i], grid.End[Tops[i]]);
        return RangeSet.FromToggles(bounds);
    }

    public Cover Dark()
    {
        _nodes.Clear();
        fragments.AddBreaks(_nodes);
        foreach (var (top, _) in Entries)
            _nodes.Add(top);
        return Cover.Of(grid, _nodes, _isDark ??= node => !IsLit(node));
    }

    private bool IsLit(int node, int fragment)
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
    private int Reach(Chord chord)
    {
        ref var edge = ref grid.Edges[chord.Edge];
        bool from = IsLit(edge.From, chord.FromFragment), to = IsLit(edge.To, chord.ToFragment);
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
        _nodes.Clear();
        _nodes.AddRange(Tops);
        for (var i = 0; i < _nodes.Count; i++)
        {
            foreach (var (end, chord) in grid.ChordEnds.Between(_nodes[i], grid.End[_nodes[i]]))
            {
                _edges.Add(chord);
                // A way round may lead through a part that is normally dead.
                if (grid.DeadTop[grid.Edges[chord].Across(end)] is > 0 and var spare && !_nodes.Contains(spare))
                    _nodes.Add(spare);
            }
        }

        _edges.Sort();
        for (var i = 0; i < _edges.Count; i++)
        {
            var index = _edges[i];
            if ((i > 0 && _edges[i - 1] == index) || fragments.IsRemoved(index))
                continue;
            ref var edge = ref grid.Edges[index];
            int from = fragments.Locate(edge.From), to = fragments.Locate(edge.To);
            if (from != Fragments.Dead && to != Fragments.Dead)
                _chords.Add(new(index, from, to, fragments.Conducts(index), edge.Device?.OperatingTime?.Mean ?? double.MaxValue));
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
        Entries.Skip(entry + 1).Any(later => grid.Holds(spare, grid.Edges[later.Chord].From) || grid.Holds(spare, grid.Edges[later.Chord].To));
}
