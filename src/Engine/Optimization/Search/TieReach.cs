using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.Optimization.Search;

/// <summary>
/// About how far each tie can feed: up the tree from each of its ends, for as long as its phases and its capacity are
/// enough for all that lies below. It goes by ids, so it holds for the study's <see cref="StandIn"/> too.
/// </summary>
internal sealed class TieReach
{
    private readonly HashSet<string> _reached = [];

    public TieReach(Grid grid)
    {
        double[] kwBefore = [0, .. grid.PeakKw];
        for (var load = 1; load < kwBefore.Length; load++)
            kwBefore[load] += kwBefore[load - 1];
        double KwBelow(int node) => kwBefore[grid.LoadsAt.First(grid.End[node])] - kwBefore[grid.LoadsAt.First(node)];
        var lastDevices = new List<int>();
        var passed = new HashSet<int>();
        foreach (var (end, chord) in grid.ChordEnds.All.Where(each => grid.Edges[each.Edge].IsTie))
        {
            var tie = grid.Edges[chord];
            var far = tie.Across(end);

            // A line that is open at this end has the limits of the tie.
            var way = grid.ParentEdge[far] < 0 ? [tie] : new[] { tie, grid.Edges[grid.ParentEdge[far]] };
            var phases = far < grid.SuppliedCount ? tie.Phases & grid.Phases.At(far) : tie.Phases;
            var kw = way.Min(edge => edge.Element.CapacityKw);
            var devices = new List<int>();
            var node = end;
            for (
                ;
                grid.ParentEdge[node] >= 0 && (grid.Phases.At(node) & ~phases) == Phases.None && KwBelow(node) <= kw;
                node = grid.Parent[node]
            )
            {
                var edge = grid.Edges[grid.ParentEdge[node]];
                _reached.Add(edge.Element.Id);
                kw = Math.Min(kw, edge.Element.CapacityKw);
                if (edge.Device is not null)
                    devices.Add(node);
            }

            if (grid.ParentEdge[node] < 0)
                passed.UnionWith(devices);
            else if (devices is [.. var lower, var last])
            {
                passed.UnionWith(lower);
                lastDevices.Add(last);
            }
            else
                Barred.Add((tie.Element.Id, Forwards: tie.To == end));
        }

        foreach (var node in lastDevices.Except(passed))
        {
            var edge = grid.Edges[grid.ParentEdge[node]];
            Barred.Add((edge.Element.Id, Forwards: edge.From == node));
        }
    }

    /// <summary>
    /// The devices that supply from a tie does not get through, each with the direction: the last within its reach, or
    /// the tie itself if there is none.
    /// </summary>
    public HashSet<(string Device, bool Forwards)> Barred { get; } = [];

    /// <summary>Whether some tie could feed all that is below the element.</summary>
    public bool Reaches(Element element) => _reached.Contains(element.Id);
}
