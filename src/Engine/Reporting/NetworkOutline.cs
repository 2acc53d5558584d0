using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Reporting;

/// <param name="Parent">The next node toward its source; 0 for one that hangs from none.</param>
/// <param name="IsBehindDevice">Whether a breaker, recloser, fuse or switch leads to it from there.</param>
internal readonly record struct OutlineNode(string? Name, int Parent, bool IsBehindDevice);

/// <summary>
/// A component, a source or a generator. One that is on a normal path runs from the parent to the child.
/// </summary>
/// <param name="IsChord">It is on no normal path: a tie, a branch that closes a loop, or a bus.</param>
internal sealed record OutlineElement(
    string Id,
    string Kind,
    int From,
    int To,
    bool IsOpen,
    bool IsChord,
    FailureCourse[] Failures
);

/// <summary>The likeliest way in which one kind of failure of an element goes.</summary>
/// <param name="Chance">Of going this way; null where there is no other.</param>
internal sealed record FailureCourse(string Kind, double Rate, double? Chance, CourseStage[] Stages);

/// <param name="Until">What ends it: momentary, switching, repair or maintenance.</param>
/// <param name="Loads">Ranges of the outline's loads.</param>
internal sealed record CourseStage(double Hours, string Until, (int From, int To)[] Loads);

/// <summary>
/// A network as plain data for a diagram. Node 0 is the common root of the sources, and every node comes after its
/// parent.
/// </summary>
/// <param name="Loads">In the order of their nodes.</param>
internal sealed record NetworkOutline(
    OutlineNode[] Nodes,
    (string Id, int Node)[] Loads,
    OutlineElement[] Elements,
    IReadOnlyList<Position> Positions
)
{
    public static NetworkOutline Of(CompiledStudy study)
    {
        var grid = study.Grid;
        var table = study.EffectTable;
        var courses = table
            .Modes.Index()
            .ToLookup(mode => mode.Item.Element, mode => CourseOf(mode.Item, table.Effects[mode.Index]));
        var nodes = Enumerable.Range(0, grid.NodeCount).Select(node => NodeOf(grid, node));
        var loads = grid.Loads.Select((load, i) => (load.Id, grid.LoadsAt.All[i].Node));
        var elements = Enumerable
            .Range(0, grid.ElementCount)
            .Select(element => ElementOf(grid, element, [.. courses[element]]));
        return new NetworkOutline([.. nodes], [.. loads], [.. elements], study.Study.Positions);
    }

    private static OutlineNode NodeOf(Grid grid, int node)
    {
        var edge = grid.ParentEdge[node];
        return new OutlineNode(
            grid.NodeNames[node],
            grid.Parent[node],
            edge >= 0 && grid.Edges[edge].Device is not null
        );
    }

    private static OutlineElement ElementOf(Grid grid, int number, FailureCourse[] courses)
    {
        var element = grid.Element(number);
        var node = grid.NodeOf(number);
        if (number >= grid.Edges.Length)
            return new OutlineElement(element.Id, element.Cause, node, node, IsOpen: false, IsChord: false, courses);
        var edge = grid.Edges[number];
        var child = grid.ChildOf(number);
        var (from, to) = child >= 0 ? (grid.Parent[child], child) : (edge.From, edge.To);
        return new OutlineElement(
            element.Id,
            element.Cause,
            edge.IsSource ? node : from,
            to,
            edge.IsTie,
            child < 0,
            courses
        );
    }

    private static FailureCourse CourseOf(FailureMode mode, Effect[] effects)
    {
        var likeliest = effects.MaxBy(effect => effect.Probability)!;
        var stages = new List<CourseStage>();
        foreach (var stage in likeliest.Response.Stages)
            stages.Add(
                new CourseStage(stage.Time.Mean, stage.IsMomentary ? "momentary" : "switching", RangesOf(stage.Loads))
            );
        var until = mode.Kind == FaultKind.Maintenance ? "maintenance" : "repair";
        if (!likeliest.Response.Waiting.IsEmpty)
            stages.Add(new CourseStage(mode.Downtime.Mean, until, RangesOf(likeliest.Response.Waiting)));
        double? chance = effects.Length > 1 ? likeliest.Probability : null;
        return new FailureCourse(mode.Kind.ToString().ToLowerInvariant(), mode.Rate, chance, [.. stages]);
    }

    private static (int, int)[] RangesOf(RangeSet loads) =>
        [.. Enumerable.Range(0, loads.RangeCount).Select(range => loads[range])];
}
