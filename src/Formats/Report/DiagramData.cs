using DistRel.Engine.Reporting;
using DistRel.Engine.Results;

namespace DistRel.Formats.Report;

/// <summary>The network as the diagram's script takes it, with what each element's failures do.</summary>
internal static class DiagramData
{
    private const int MostNamed = 8;

    public static object Of(NetworkOutline network)
    {
        var layout = new DiagramLayout(network);
        return new
        {
            layout.IsMap,
            Nodes = layout.Nodes.Select(Pair),
            LoadNodes = network.Loads.Select(load => load.Node),
            LoadPlaces = layout.Loads.Select(Pair),
            LoadLabels = ReportTables.LoadColumns.Select(column => column.Label),
            Elements = network.Elements.Select(Element),
            network.MinVoltagePu,
            Voltages = network.MinVoltagePu is null ? null : network.Nodes.Select(node => node.VoltagePu),
        };
    }

    private static double[] Pair(DiagramLayout.Point point) => [Math.Round(point.X, 1), Math.Round(point.Y, 1)];

    // Nulls are left out of the page.
    private static bool? TrueOrNull(bool flag) => flag ? true : null;

    private static object Element(OutlineElement element) =>
        new
        {
            element.Id,
            element.Kind,
            Ends = new[] { element.From, element.To },
            Open = TrueOrNull(element.IsOpen),
            Chord = TrueOrNull(element.IsChord),
            element.LeadsTo,
            Flow = element.Flow is { } flow ? new[] { flow.Loading, flow.Amps, Math.Abs(flow.Kw), flow.LossKw } : null,
            Fails = element.Failures.Length > 0 ? element.Failures.Select(Failure) : null,
        };

    private static object Failure(FailureCourse course) =>
        new
        {
            course.Kind,
            Rate = Figures.Of(course.Rate, 3),
            Chance = course.Chance is { } chance ? Figures.Percent(chance) : null,
            Stages = course.Stages.Select(Stage),
            KeptOut = course.KeptOut.Length > 0 ? course.KeptOut.Select(each => KeptOut(each.Limit, each.Loads)) : null,
        };

    private static string KeptOut(string limit, string[] loads) =>
        $"Kept out by {limit}: {string.Join(", ", loads.Take(MostNamed))}"
        + (loads.Length > MostNamed ? $" and {loads.Length - MostNamed:N0} more." : ".");

    private static object[] Stage(CourseStage stage)
    {
        var ranges = stage.Loads.Select(range => new[] { range.From, range.To });
        return [Figures.Hours(stage.Hours), stage.Until, ranges, stage.LoadCount, stage.Customers, stage.Kw];
    }
}
