using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Analysis.CutSets;

/// <summary>
/// A failure mode with one of the outages that it can leave, or with none, and the effects that leave it.
/// </summary>
/// <param name="ModeNumber">The mode's place in the effect table.</param>
/// <param name="Level">The level of load of all these effects. Members overlap only at one level.</param>
internal sealed record CutSetMember(int ModeNumber, FailureMode Mode, LoadLevel Level, Outage? Outage, Effect[] Effects)
{
    public double Share { get; } = Effects.Sum(effect => effect.Probability);
    public RangeSet Spared { get; } = Effects.Aggregate(RangeSet.Empty, (all, effect) => all | effect.Response.Spared);

    /// <summary>The loads that are off their normal path until the repair.</summary>
    public RangeSet Moved { get; } = Outage?.Alone.Moved ?? RangeSet.Empty;

    public InvolvedNodes Involved { get; } =
        Effects.Aggregate(InvolvedNodes.None, (all, effect) => all.Join(effect.Response.Involved));
    public bool IsPlanned => Mode.Kind == FaultKind.Maintenance;
    public Effect Likeliest => Effects.MaxBy(effect => effect.Probability)!;
}

/// <summary>
/// Finds the sets of failures that may be minimal cut sets of a higher order. It starts from each failure that some
/// load rides through on a parallel path or a generator, and adds only failures that strike the way round. So a radial
/// network costs nothing.
/// </summary>
internal sealed class CutSetSearch
{
    // A study that names its order may take so many times as long.
    private const int Patience = 50;

    private const int UsualLoops = 40;

    private readonly Grid _grid;
    private readonly GroupedArray<(int Node, int Member)> _byTop;
    private readonly GroupedArray<(int Node, int Member)> _byOwnPoint;
    private readonly int[] _nextTop;
    private readonly bool _followsTransfers;

    private CutSetSearch(Grid grid, CutSetMember[] members, bool followsTransfers)
    {
        _grid = grid;
        _followsTransfers = followsTransfers;
        Members = members;
        var loops = grid
            .ChordEnds.All.CountBy(end => grid.Area[end.Node])
            .Select(area => area.Value / 2)
            .DefaultIfEmpty()
            .Max();
        Effort = Math.Max(1, loops * (long)loops / (UsualLoops * UsualLoops));
        List<(int Node, int Member)> tops = [];
        List<(int Node, int Member)> ownPoints = [];
        foreach (var (i, member) in members.Index())
        {
            tops.AddRange(Tops(member.Involved.Nodes).Select(top => (top, i)));
            if (member.Involved.Nodes.IsEmpty)
                ownPoints.AddRange(member.Involved.Points.Select(point => (point, i)));
        }

        _byTop = new GroupedArray<(int Node, int Member)>(grid.NodeCount, tops, top => top.Node);
        _byOwnPoint = new GroupedArray<(int Node, int Member)>(grid.NodeCount, ownPoints, point => point.Node);
        _nextTop = grid.Tops(node => !_byTop[node].IsEmpty);
    }

    public CutSetMember[] Members { get; }

    /// <summary>How many times longer than usual examining a set takes, for the many loops in its area.</summary>
    public long Effort { get; }

    /// <summary>Null where no load has a redundant supply.</summary>
    /// <param name="followsTransfers">
    /// Whether to start, too, from the failures that interrupt a load and then transfer it.
    /// </param>
    public static CutSetSearch? Of(CompiledStudy study, bool followsTransfers = false)
    {
        bool IsStart(Effect effect) =>
            !effect.Response.Spared.IsEmpty || (followsTransfers && effect.Outage is { Alone.Moved.IsEmpty: false });
        if (!study.EffectTable.Effects.Any(effects => effects.Any(IsStart)))
            return null;
        var levels = study.Study.DistinctLevels().ToDictionary(level => level.Factor);
        var members = new List<CutSetMember>();
        foreach (var (number, mode) in study.EffectTable.Modes.Index())
        {
            var effects = study.EffectTable.Effects[number];
            if (effects is [var only])
                members.Add(new CutSetMember(number, mode, levels[only.Level], only.Outage, effects));
            else
            {
                foreach (var same in effects.GroupBy(effect => (effect.Outage?.Id, effect.Level)))
                    members.Add(new CutSetMember(number, mode, levels[same.Key.Level], same.First().Outage, [.. same]));
            }
        }

        return new CutSetSearch(study.Grid, [.. members], followsTransfers);
    }

    /// <summary>Whether some load depends on a way round the member.</summary>
    public bool IsStart(int member) =>
        !Members[member].Spared.IsEmpty || (_followsTransfers && !Members[member].Moved.IsEmpty);

    /// <summary>The members that strike its way round, in their order.</summary>
    public List<int> Partners(int member) =>
        [.. Striking(Members[member].Involved.Points).Where(other => Fits(other, new IndexSet([member]))).Order()];

    public bool Strikes(int member, int[] points)
    {
        var involved = Members[member].Involved;
        return points.Any(point =>
            involved.Nodes.IsEmpty ? involved.Points.Contains(point) : involved.Nodes.Contains(point)
        );
    }

    /// <summary>
    /// The most sets of each size to examine. Each order matters far less than the one before, and costs more for each
    /// set.
    /// </summary>
    /// <param name="order">The highest that the study asks for, if any.</param>
    public Func<int, long> Budget(int? order) =>
        size =>
        {
            var usual = size switch
            {
                2 => 1_000_000L,
                3 => 30_000,
                _ => 2_000,
            };
            if (size > (order ?? Settings.HighestCutSetOrder))
                return 0;
            return order is null ? usual / Effort : usual * Patience;
        };

    /// <param name="budgetOf">
    /// The most sets of a size to examine. Where there are more, the search stops before that size.
    /// </param>
    /// <param name="examine">
    /// Accounts for a set of members, and returns the points on which the loads that it spares depend.
    /// </param>
    /// <returns>The order at which the search stopped short, or null if it found all there are.</returns>
    public int? Run(Func<int, long> budgetOf, Func<IndexSet, int[]> examine)
    {
        var starts = Enumerable.Range(0, Members.Length).Where(IsStart);
        var sets = starts.Select(member => (Set: new IndexSet([member]), Members[member].Involved.Points)).ToList();
        for (var size = 2; ; size++)
        {
            var budget = budgetOf(size);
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

    // An element has one outage at a time, and only the last failure of a set can be one that leaves none.
    private bool Fits(int candidate, IndexSet set)
    {
        var member = Members[candidate];
        return member.Level == Members[set.Items[0]].Level
            && _grid.AreaOf(member.Mode.Element) == _grid.AreaOf(Members[set.Items[0]].Mode.Element)
            && Array.TrueForAll(set.Items, i =>
                Members[i].Mode.Element != member.Mode.Element && (Members[i].Outage ?? member.Outage) is not null
            );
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
