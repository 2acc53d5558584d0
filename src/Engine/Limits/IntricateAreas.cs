using DistRel.Engine.Network;

namespace DistRel.Engine.Limits;

/// <summary>
/// In most areas, a state that fits its limits still fits with some of its loads out, and the rest of it stays as it is.
/// These are the areas where that may not hold: where single loads are shed, lack a phase or follow the hour, and where
/// what is lost may be a generator or give reactive power.
/// </summary>
internal static class IntricateAreas
{
    public static HashSet<int> Of(Grid grid)
    {
        var nodes = grid.ChordEnds.All.Where(end => !grid.Edges[end.Edge].IsTie).Select(end => end.Node);
        if (grid.Study.Settings.UsesPowerFlow)
        {
            nodes = nodes
                .Concat(grid.CapacitorNodes)
                .Concat(grid.Edges.Where(edge => edge.Element.Electrical.BMicrosiemens > 0).Select(edge => edge.To))
                .Concat(grid.LoadsAt.All.Where((_, load) => grid.Loads[load].AverageKvar < 0).Select(at => at.Node));
        }

        var limited = nodes.Select(node => grid.Area[node]).Where(grid.LimitedAreas.Contains);
        var byPhases = grid.ChordEnds.All.Where(end => grid.Phases.Bind(end.Edge)).Select(end => grid.Area[end.Node]);
        return [.. limited, .. byPhases, .. grid.GeneratorAreas, .. grid.HourlyLimitAreas];
    }
}
