using DistRel.Engine.Compilation;
using DistRel.Engine.Network;
using DistRel.Engine.Results;
using DistRel.Engine.Rules;

namespace DistRel.Formats.Report;

/// <summary>
/// The network for the diagram, with what each element's failures do. Loads are given as ranges of the tree's order.
/// </summary>
internal static class DiagramData
{
    public static object Of(CompiledStudy study)
    {
        var grid = study.Grid;
        var layout = new DiagramLayout(study.Grid);
        var modes = study
            .EffectTable.Modes.Index()
            .ToLookup(mode => mode.Item.Element, mode => Failure(mode.Item, study.EffectTable.Effects[mode.Index]));
        return new
        {
            layout.IsMap,
            Nodes = layout.Nodes.Select(Pair),
            LoadNodes = grid.LoadsAt.All.Select(load => load.Node),
            LoadPlaces = layout.Loads.Select(Pair),
            LoadLabels = ReportTables.LoadColumns.Select(column => column.Label),
            Elements = Enumerable
                .Range(0, grid.ElementCount)
                .Select(element => new
                {
                    grid.Element(element).Id,
                    Kind = grid.Element(element).Cause,
                    Ends = Ends(grid, element),
                    Open = element < grid.Edges.Length && grid.Edges[element].IsTie ? true : (bool?)null,
                    Chord = element < grid.Edges.Length && grid.ChildOf(element) < 0 ? true : (bool?)null,
                    Fails = modes.Contains(element) ? modes[element] : null,
                }),
        };
    }

    private static double[] Pair((double X, double Y) point) => [Math.Round(point.X, 1), Math.Round(point.Y, 1)];

    // An edge of the tree runs from the parent to the child.
    private static int[] Ends(Grid grid, int element) =>
        element >= grid.Edges.Length || grid.Edges[element].IsSource ? [grid.NodeOf(element), grid.NodeOf(element)]
        : grid.ChildOf(element) is >= 0 and var child ? [grid.Parent[child], child]
        : [grid.Edges[element].From, grid.Edges[element].To];

    private static object Failure(FailureMode mode, Effect[] effects)
    {
        var likeliest = effects.MaxBy(effect => effect.Probability)!;
        var stages = likeliest.Response.Stages.Select(stage =>
            Stage(stage.Loads, stage.Time.Mean, stage.IsMomentary ? "momentary" : "switching")
        );
        return new
        {
            Kind = mode.Kind.ToString().ToLowerInvariant(),
            Rate = Figures.Of(mode.Rate, 3),
            Chance = effects.Length > 1 ? Figures.Percent(likeliest.Probability) : null,
            Stages = likeliest.Response.Waiting.IsEmpty
                ? stages
                : stages.Append(
                    Stage(
                        likeliest.Response.Waiting,
                        mode.Downtime.Mean,
                        mode.Kind == FaultKind.Maintenance ? "maintenance" : "repair"
                    )
                ),
        };
    }

    private static object[] Stage(RangeSet loads, double hours, string until) =>
        [
            Figures.Hours(hours),
            until,
            Enumerable.Range(0, loads.RangeCount).Select(range => new[] { loads[range].From, loads[range].To }),
        ];
}
