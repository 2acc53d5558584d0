using DistRel.Engine.Limits;
using DistRel.Engine.Network;

namespace DistRel.Engine.Simulation.Failures;

/// <summary>What an episode needs to know of its area.</summary>
/// <param name="FirstLoad">Its loads lie from here to before <paramref name="EndLoad"/>, in tree order.</param>
/// <param name="IgnoresDeadEnds">
/// The loss of a dead end changes nothing outside it, whatever else is out: no limit, phase or generator makes the size
/// of the load count, and no tie is left to chance.
/// </param>
internal readonly record struct AreaFacts(int FirstLoad, int EndLoad, bool IgnoresDeadEnds)
{
    /// <param name="areas">Each by the node that stands for it.</param>
    public static AreaFacts[] Of(Grid grid, IEnumerable<int> areas)
    {
        var loads = new Dictionary<int, (int First, int End)>();
        foreach (var (load, (node, _)) in grid.LoadsAt.All.Index())
            loads[grid.Area[node]] = (loads.GetValueOrDefault(grid.Area[node], (load, load)).Item1, load + 1);
        var unsureTies = grid.Edges.Where(edge => edge is { IsTie: true, Device.SuccessProbability: < 1 });
        HashSet<int> others =
        [
            .. IntricateAreas.Of(grid),
            .. grid.LimitedAreas,
            .. unsureTies.SelectMany(tie => (int[])[grid.Area[tie.From], grid.Area[tie.To]]),
        ];
        AreaFacts FactsOf(int area)
        {
            var (first, end) = loads.GetValueOrDefault(area);
            return new AreaFacts(first, end, !others.Contains(area));
        }

        return [.. areas.Select(FactsOf)];
    }
}
