using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>
/// Which devices trip for a fault: the nearest on every path to a source, and the next one behind any that sticks.
/// </summary>
internal sealed class Protection(Grid grid, SplitTree fragments, SupplySearch supply)
{
    private readonly List<(int Edge, int Beyond)> _feeds = [];
    private readonly List<int> _points = [];

    /// <summary>
    /// Spreads the element's fault through the fragments, and returns the edges that trip, in the study's order.
    /// </summary>
    public int[] Trip(int element, BoundaryKind devices, Chances chances)
    {
        var zones = grid.Zones(new Boundary(devices));
        fragments.Flood(grid.Edges[element].From, zones);
        fragments.Flood(grid.Edges[element].To, zones);
        while (true)
        {
            FindFeeds();
            var stuck = 0;
            foreach (var (edge, beyond) in _feeds)
            {
                if (chances.Works(new Operation(edge, Duty.Trip), grid.Edges[edge].Device?.SuccessProbability ?? 1))
                    continue;
                fragments.Flood(beyond, zones);
                stuck++;
            }

            if (stuck == 0)
                return _feeds is [var only] ? [only.Edge] : [.. _feeds.Select(feed => feed.Edge).Distinct()];
        }
    }

    /// <summary>
    /// What the last <see cref="Trip"/> depended on: the nodes that the fault reached, and the ends of the chords that
    /// fed it.
    /// </summary>
    public InvolvedNodes Involved()
    {
        _points.Clear();
        foreach (var (_, chord) in supply.Entries)
            grid.AddEnds(chord, _points);
        foreach (var (edge, _) in _feeds)
        {
            if (supply.ChordsNearby.Count > 0 && grid.ChildOf(edge) < 0)
                grid.AddEnds(edge, _points);
        }

        return new InvolvedNodes(supply.Disturbed(), [.. _points]);
    }

    // The edges through which a source still feeds the fault, each with the node on its sound side.
    private void FindFeeds()
    {
        supply.Begin(directed: false);
        supply.FollowClosedChords();
        _feeds.Clear();
        foreach (var (top, _) in fragments.Zones)
            Consider(grid.ParentEdge[top]);
        foreach (var (top, _) in supply.Entries)
            Consider(grid.ParentEdge[top]);
        foreach (var chord in supply.ChordsNearby)
            Consider(chord);
        _feeds.Sort();
    }

    private void Consider(int index)
    {
        if (index < 0 || !fragments.Conducts(index))
            return;
        ref var edge = ref grid.Edges[index];
        if (fragments.IsFaulted(edge.To) && supply.IsEnergized(edge.From))
            _feeds.Add((index, edge.From));
        else if (fragments.IsFaulted(edge.From) && supply.IsEnergized(edge.To))
            _feeds.Add((index, edge.To));
    }
}
