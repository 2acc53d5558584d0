using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.PowerFlow;
using DistRel.Engine.Results;
using DistRel.Engine.Rules;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Reporting;

/// <param name="Parent">The next node toward its source; 0 for one that hangs from none.</param>
/// <param name="IsBehindDevice">Whether a breaker, recloser, fuse or switch leads to it from there.</param>
internal readonly record struct OutlineNode(string? Name, int Parent, bool IsBehindDevice, Position? Position)
{
    /// <summary>In the normal state; null with no power flow, or no supply.</summary>
    public double? VoltagePu { get; init; }
}

internal readonly record struct OutlineLoad(string Id, int Node, string Feeder);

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
)
{
    /// <summary>In one feeder's outline, the feeder at its far end, if that is another.</summary>
    public string? LeadsTo { get; init; }

    /// <summary>In the normal state; null with no power flow, and for what carries nothing by its nature.</summary>
    public ElementFlow? Flow { get; init; }
}

/// <summary>The likeliest way in which one kind of failure of an element goes.</summary>
/// <param name="Chance">Of going this way; null where there is no other.</param>
internal sealed record FailureCourse(string Kind, double Rate, double? Chance, CourseStage[] Stages)
{
    /// <summary>The limits that keep loads out until the repair, in words, each with the ids of those loads.</summary>
    public (string Limit, string[] Loads)[] KeptOut { get; init; } = [];
}

/// <param name="Until">What ends it: momentary, switching, repair or maintenance.</param>
/// <param name="Loads">Ranges of the outline's loads.</param>
internal sealed record CourseStage(
    double Hours,
    string Until,
    (int From, int To)[] Loads,
    int LoadCount,
    double Customers,
    double Kw
);

/// <summary>
/// A network as plain data for a diagram. Node 0 is the common root of the sources, and every node comes after its
/// parent.
/// </summary>
/// <param name="Loads">In the order of their nodes.</param>
internal sealed record NetworkOutline(OutlineNode[] Nodes, OutlineLoad[] Loads, OutlineElement[] Elements)
{
    /// <summary>The study's least voltage; null where the outline has no power flow.</summary>
    public double? MinVoltagePu { get; init; }

    /// <summary>Why there is no power flow, for a study that gives voltages.</summary>
    public string? FlowNote { get; init; }

    public static NetworkOutline Of(CompiledStudy study)
    {
        var outline = WithoutFlow(study);
        if (study.Study.Sources.All(source => source.VoltageKv is null))
            return outline;
        try
        {
            var flow = NormalFlow.Solve(study.Grid);
            return flow.Converged ? outline.With(flow, study.Grid) : throw FlowChecks.NoSolution(study.Grid);
        }
        catch (StudyException bad)
        {
            return outline with { FlowNote = $"The diagram shows no voltages or loading: {bad.Problems[^1].Message}." };
        }
    }

    private static NetworkOutline WithoutFlow(CompiledStudy study)
    {
        var grid = study.Grid;
        var layout = study.Layout;
        var table = study.EffectTable;
        var courses = new FailureCourse[]?[grid.ElementCount];
        var stages = new CourseStages(layout);
        foreach (var (index, mode) in table.Modes.Index())
            courses[mode.Element] =
            [
                .. courses[mode.Element] ?? [],
                CourseOf(mode, table.Effects[index], grid, stages),
            ];
        var positions = study.Study.Positions.ToLookup(string? (position) => position.Node);
        OutlineNode NodeOf(int node)
        {
            var name = grid.NodeNames[node];
            var isBehindDevice = grid.ParentEdge[node] >= 0 && grid.Edges[grid.ParentEdge[node]].Device is not null;
            return new OutlineNode(name, grid.Parent[node], isBehindDevice, positions[name].FirstOrDefault());
        }

        OutlineLoad LoadOf(Load load, int place)
        {
            var feeder = layout.FeederNames[layout.FeederOf[layout.SlotOf[place]]];
            return new OutlineLoad(load.Id, grid.LoadsAt.All[place].Node, feeder);
        }

        var nodes = Enumerable.Range(0, grid.NodeCount).Select(NodeOf);
        var elements = Enumerable
            .Range(0, grid.ElementCount)
            .Select(each => ElementOf(grid, each, courses[each] ?? []));
        return new NetworkOutline([.. nodes], [.. grid.Loads.Select(LoadOf)], [.. elements]);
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

    private static FailureCourse CourseOf(FailureMode mode, Effect[] effects, Grid grid, CourseStages known)
    {
        var likeliest = effects.MaxBy(effect => effect.Probability)!;
        var stages = new List<CourseStage>();
        foreach (var stage in likeliest.Response.Stages)
            stages.Add(known.Of(stage.Time.Mean, stage.IsMomentary ? "momentary" : "switching", stage.Loads));
        var end = mode.Kind == FaultKind.Maintenance ? "maintenance" : "repair";
        if (!likeliest.Response.Waiting.IsEmpty)
            stages.Add(known.Of(mode.Downtime.Mean, end, likeliest.Response.Waiting));
        double? chance = effects.Length > 1 ? likeliest.Probability : null;
        return new FailureCourse(mode.Kind.ToString().ToLowerInvariant(), mode.Rate, chance, [.. stages])
        {
            KeptOut = Array.ConvertAll(likeliest.Outage?.Alone.Holdbacks ?? [], each =>
                (
                    NamedLimit.Of(grid, each.Limit).Text,
                    each.Loads.Indices().Select(load => grid.Loads[load].Id).ToArray()
                )
            ),
        };
    }

    private NetworkOutline With(NormalFlow flow, Grid grid)
    {
        bool IsBranch(int element) => element < grid.Edges.Length && !grid.Edges[element].IsBus;
        return this with
        {
            Nodes =
            [
                .. Nodes.Select(
                    (node, i) => i > 0 && i < grid.SuppliedCount ? node with { VoltagePu = flow.VoltagePu(i) } : node
                ),
            ],
            Elements =
            [
                .. Elements.Select(
                    (each, i) => IsBranch(i) ? each with { Flow = ElementFlow.Of(grid, flow, i) } : each
                ),
            ],
            MinVoltagePu = grid.Study.Settings.MinVoltagePu,
        };
    }

    /// <summary>Makes each stage once, since many failures share theirs and a utility's outline is large.</summary>
    private sealed class CourseStages(SlotLayout layout)
    {
        // Failures that share stages are near each other.
        private const int MostRemembered = 10_000;

        private readonly Dictionary<(double, string, RangeSet), CourseStage> _known = [];

        public CourseStage Of(double hours, string until, RangeSet loads)
        {
            if (_known.TryGetValue((hours, until, loads), out var stage))
                return stage;
            if (_known.Count >= MostRemembered)
                _known.Clear();
            (int From, int To)[] ranges = [.. Enumerable.Range(0, loads.RangeCount).Select(range => loads[range])];
            var size = layout.Slots(loads, []).Aggregate(default(Size), (sum, slots) => sum + layout.SizeOf(slots));
            var count = ranges.Sum(range => range.To - range.From);
            return _known[(hours, until, loads)] = new CourseStage(
                hours,
                until,
                ranges,
                count,
                size.Customers,
                size.Kw
            );
        }
    }
}
