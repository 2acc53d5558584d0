using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Analysis;

/// <summary>A failure mode with one of the outages that it can leave, or with none, and the effects that leave it.</summary>
internal sealed record Member(FailureMode Mode, Outage? Outage, Effect[] Effects)
{
    public double Share { get; } = Effects.Sum(effect => effect.Probability);
    public RangeSet Spared { get; } = Effects.Aggregate(RangeSet.Empty, (all, effect) => all | effect.Response.Spared);
    public Footprint Footprint { get; } = Effects.Aggregate(Footprint.None, (all, effect) => all.Join(effect.Response.Footprint));
    public bool IsPlanned => Mode.Kind == FaultKind.Maintenance;
}

/// <summary>
/// Finds the sets of failures that may be minimal cut sets of a higher order. It starts from each failure that some load rides
/// through on a parallel path or a generator, and adds only failures that strike the way round. So a radial network costs nothing.
/// </summary>
internal sealed class CutSetSearch
{
    // A study that names its order may take so many times as long.
    private const int Patience = 50;

    private const int UsualLoops = 40;

    private readonly Grid _grid;
    private readonly Groups<(int Node, int Member)> _byTop, _byOwnPoint;
    private readonly int[] _nextTop;

    private CutSetSearch(Grid grid, Member[] members)
    {
        (_grid, Members) = (grid, members);
        _byTop = new(grid.NodeCount, [.. members.SelectMany((member, i) => Tops(member.Footprint.Nodes).Select(top => (top, i)))], t => t.Node);
        _byOwnPoint = new(
            grid.NodeCount,
            [.. members.Index().Where(m => m.Item.Footprint.Nodes.IsEmpty)
                .SelectMany(m => m.Item.Footprint.Points.Select(point => (point, m.Index)))],
            t => t.Node);
        _nextTop = grid.Tops(node => !_byTop[node].IsEmpty);
    }

    public Member[] Members { get; }

    /// <summary>Null where no load has a redundant supply.</summary>
    public static CutSetSearch? Of(CompiledStudy study) => study.Table.Effects.All(effects => effects.All(e => e.Response.Spared.IsEmpty))
        ? null
        : new(study.Grid, [.. study.Table.Modes.SelectMany((mode, index) => study.Table.Effects[index]
            .GroupBy(effect => effect.Outage?.Id).Select(same => new Member(mode, same.First().Outage, [.. same])))]);

    /// <param name="examine">Accounts for a set of members, and returns the points on which the loads that it spares depend.</param>
    /// <returns>The order at which the search stopped short, or null if it found all there are.</returns>
    public int? Run(int? order, Func<IndexSet, int[]> examine)
    {
        var sets = Members.Index().Where(m => !m.Item.Spared.IsEmpty).Select(m => (Set: new IndexSet([m.Index]), m.Item.Footprint.Points)).ToList();
        // Examining a set takes longer the more loops its area has.
        var loops = _grid.ChordEnds.All.CountBy(end => _grid.Area[end.Node]).Select(area => area.Value / 2).DefaultIfEmpty().Max();
        var effort = Math.Max(1, loops * (long)loops / (UsualLoops * UsualLoops));
        for (var size = 2; ; size++)
        {
            var budget = size > (order ?? Settings.HighestCutSetOrder) ? 0 : order is null ? Budget(size) / effort : Budget(size) * Patience;
            var larger = new HashSet<IndexSet>();
            foreach (var (set, points) in sets)
            {
                larger.UnionWith(Striking(points).Where(member => Fits(member, set)).Select(set.With));
                if (larger.Count > budget)
                    return size - 1;
            }

            if (larger.Count == 0)
                return null;
            sets = [.. larger.Order().Select(set => (set, examine(set))).Where(next => next.Item2.Length > 0)];
        }
    }

    // The most sets to examine. Each order matters far less than the one before, and costs more for each set.
    private static int Budget(int order) => order switch { 2 => 1_000_000, 3 => 30_000, _ => 2_000 };

    // An element has one outage at a time, and only the last failure of a set can be one that leaves none.
    private bool Fits(int candidate, IndexSet set)
    {
        var member = Members[candidate];
        return _grid.AreaOf(member.Mode.Element) == _grid.AreaOf(Members[set.Items[0]].Mode.Element)
            && Array.TrueForAll(set.Items, i => Members[i].Mode.Element != member.Mode.Element && (Members[i].Outage ?? member.Outage) is not null);
    }

    private HashSet<int> Striking(int[] points)
    {
        var found = new HashSet<int>();
        var seen = new HashSet<int>();
        foreach (var point in points)
        {
            foreach (var (_, member) in _byOwnPoint[point])
                found.Add(member);
            for (var top = _nextTop[point]; seen.Add(top); top = _nextTop[_grid.Parent[top]])
            {
                foreach (var (_, member) in _byTop[top])
                    found.Add(member);
            }
        }

        return found;
    }

    private IEnumerable<int> Tops(RangeSet subtrees)
    {
        for (var range = 0; range < subtrees.RangeCount; range++)
        {
            for (var (top, end) = subtrees[range]; top < end; top = _grid.End[top])
                yield return top;
        }
    }
}
