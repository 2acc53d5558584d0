using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

internal static class NormalLoading
{
    /// <exception cref="StudyException">
    /// With an error for each load that the intact network cannot carry at the highest level of load.
    /// </exception>
    public static void Check(Grid grid)
    {
        if (Overloads(grid).ToList() is [_, ..] overloads)
            throw new StudyException(overloads);
    }

    private static IEnumerable<Problem> Overloads(Grid grid)
    {
        if (grid.LimitedAreas.Count == 0)
            yield break;
        var flows = new FlowNetwork(grid);
        var level = grid.Study.LoadLevels.Max(l => l.Factor);
        foreach (var (index, load) in grid.Loads.Index())
        {
            var node = grid.LoadsAt.All[index].Node;
            var kw = grid.PeakKw[index] * level;
            if (
                !grid.LimitedAreas.Contains(grid.Area[node])
                || flows.TryServe(node, kw, edge => !grid.Edges[edge].IsTie)
            )
                continue;
            var limits = new List<string>();
            for (; node != 0 && limits.Count < 3; node = grid.Parent[node])
            {
                if (flows.IsFullFor(grid.ParentEdge[node], grid.Parent[node], kw))
                    limits.Add($"'{grid.Edges[grid.ParentEdge[node]].Element.Id}'");
            }

            var advice = $"raise the capacity_kw of {string.Join(", ", limits)}";
            yield return new Problem(load.Place, $"load '{load.Id}' does not fit even with nothing failed: {advice}");
        }
    }
}
