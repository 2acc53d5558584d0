using System.Collections.Concurrent;
using DistRel.Engine.Model;

namespace DistRel.Engine.Network;

/// <summary>
/// The compiled topology: a tree of the normal supply paths, numbered so that the subtree of node n is [n, End[n]), and
/// the chords, which are the edges outside it: ties, and the edges that close loops. Edges and then generators are the
/// elements.
/// </summary>
internal sealed class Grid
{
    private readonly ConcurrentDictionary<Boundary, Partition> _partitions = new();
    private readonly ConcurrentDictionary<Type, Lazy<object>> _derived = new();
    private readonly Lazy<GroupedArray<(int Node, int Edge)>> _incidence;
    private readonly Lazy<GroupedArray<int>> _areaNodes;
    private readonly Lazy<int[]> _servingRank;

    /// <param name="study">A study in which <see cref="NetworkChecks"/> finds no error.</param>
    public Grid(Study study)
    {
        Study = study;
        var wiring = new Wiring(study);
        var tree = new SpanningTree(wiring);
        var number = tree.Number;
        int NodeOf(string name) => number[wiring.Find(name)!.Value];

        NodeCount = number.Length;
        SuppliedCount = tree.SuppliedCount;
        Edges = [.. wiring.Edges.Select(e => e with { From = number[e.From], To = number[e.To] })];
        Parent = new int[NodeCount];
        ParentEdge = new int[NodeCount];
        End = new int[NodeCount];
        NodeNames = new string?[NodeCount];
        for (var old = 0; old < NodeCount; old++)
        {
            var node = number[old];
            var edge = tree.ParentEdge[old];
            ParentEdge[node] = edge;
            End[node] = node + tree.Size[old];
            NodeNames[node] = wiring.NodeNames[old];
            Parent[node] = edge < 0 ? 0 : Edges[edge].Across(node);
        }

        ChordEnds = Wiring.Incidence(NodeCount, Edges, edge => ChildOf(edge) < 0);
        DeadTop = Tops(node => node >= SuppliedCount && Parent[node] == 0);
        OneWayTop = Tops(node => ParentEdge[node] < 0 || Edges[ParentEdge[node]].OneWay);
        _incidence = new(() => Wiring.Incidence(NodeCount, Edges, _ => true));
        Area = Areas.Of(this);
        _areaNodes = new Lazy<GroupedArray<int>>(() =>
            new GroupedArray<int>(NodeCount, [.. Enumerable.Range(1, NodeCount - 1)], node => Area[node])
        );

        LoadsAt = new(NodeCount, [.. study.Loads.Select((load, index) => (NodeOf(load.Node), index))], load =>
            load.Node
        );
        Loads = [.. LoadsAt.All.Select(at => study.Loads[at.Index])];
        GeneratorNodes = [.. study.Generators.Select(g => NodeOf(g.Node))];
        GeneratorsAt = new GroupedArray<int>(NodeCount, [.. Enumerable.Range(0, GeneratorNodes.Length)], generator =>
            GeneratorNodes[generator]
        );
        CapacitorNodes = [.. study.Capacitors.Select(capacitor => NodeOf(capacitor.Node))];
        Phases = new NormalPhases(this);
        Profiles = study.Profiles.ToDictionary(profile => profile.Name);
        LoadProfiles = Array.ConvertAll(Loads, load => load.Profile is null ? null : Profiles[load.Profile]);
        PeakKw =
        [
            .. Loads.Select(l =>
                l.AverageKw * (l.Profile is null ? 1 : Profiles[l.Profile].Peak / Profiles[l.Profile].Mean)
            ),
        ];
        LeastKw =
        [
            .. Loads.Select(l =>
                l.AverageKw * (l.Profile is null ? 1 : Profiles[l.Profile].Least / Profiles[l.Profile].Mean)
            ),
        ];
        GeneratorKw = [.. study.Generators.Select(OutputRange)];
        GeneratorAreas = [.. GeneratorNodes.Select(node => Area[node])];
        _servingRank = new Lazy<int[]>(RankLoads);
        CapacityAreas = [.. Edges.Where(e => double.IsFinite(e.Element.CapacityKw)).Select(e => Area[e.To])];
        LimitedAreas = study.Settings.UsesPowerFlow ? [.. Area.Skip(1)] : CapacityAreas;
        var varying = FindVaryingAreas();
        HourlyLimitAreas = study.Settings.ChecksLimitsHourly ? [.. varying.Where(LimitedAreas.Contains)] : [];
        HourlyAreas = [.. varying.Where(GeneratorAreas.Contains), .. HourlyLimitAreas];
    }

    public Study Study { get; }
    public int NodeCount { get; }
    public int SuppliedCount { get; }
    public string?[] NodeNames { get; }
    public Edge[] Edges { get; }
    public int[] Parent { get; }
    public int[] ParentEdge { get; }
    public int[] End { get; }
    public GroupedArray<(int Node, int Edge)> ChordEnds { get; }
    public GroupedArray<(int Node, int Edge)> Incidence => _incidence.Value;

    /// <summary>For a node with no supply in the normal state, the top of its part; for any other, 0.</summary>
    public int[] DeadTop { get; }

    /// <summary>The highest node that power can climb to from each node.</summary>
    public int[] OneWayTop { get; }

    /// <summary>Nodes whose failures cannot affect each other differ in their area.</summary>
    public int[] Area { get; }

    public GroupedArray<int> AreaNodes => _areaNodes.Value;

    /// <summary>The areas in which something has a capacity.</summary>
    public HashSet<int> CapacityAreas { get; }

    /// <summary>The areas in which the size of the loads can limit restoration, by capacities or a power flow.</summary>
    public HashSet<int> LimitedAreas { get; }

    /// <summary>The areas whose limits are checked against a load that changes by the hour.</summary>
    public HashSet<int> HourlyLimitAreas { get; }

    public HashSet<int> GeneratorAreas { get; }

    /// <summary>Those, and the areas that have a generator, and a battery or a profile that is not flat.</summary>
    public HashSet<int> HourlyAreas { get; }

    /// <summary>The loads in tree order, which is the order that a <see cref="RangeSet"/> of loads refers to.</summary>
    public Load[] Loads { get; }

    public Profile?[] LoadProfiles { get; }

    /// <summary>The node of each load, and its place in the study's list.</summary>
    public GroupedArray<(int Node, int Index)> LoadsAt { get; }

    /// <summary>
    /// The demand by which capacities are judged: the average, or the highest hour of a load's profile.
    /// </summary>
    public double[] PeakKw { get; }

    /// <summary>Each load's demand in the lowest hour of its profile.</summary>
    public double[] LeastKw { get; }

    /// <summary>Each load's place in the order of serving, from 0.</summary>
    public int[] ServingRank => _servingRank.Value;

    /// <summary>What each generator gives in its worst hour and in its best. A battery may be empty.</summary>
    public (double Least, double Most)[] GeneratorKw { get; }

    public Dictionary<string, Profile> Profiles { get; }
    public int[] GeneratorNodes { get; }
    public GroupedArray<int> GeneratorsAt { get; }
    public int[] CapacitorNodes { get; }
    public NormalPhases Phases { get; }
    public int ElementCount => Edges.Length + GeneratorNodes.Length;

    public Element Element(int element) =>
        element < Edges.Length ? Edges[element].Element : Study.Generators[element - Edges.Length];

    /// <summary>A node at which the element stands; never the root.</summary>
    public int NodeOf(int element) =>
        element < Edges.Length ? Edges[element].To : GeneratorNodes[element - Edges.Length];

    public int AreaOf(int element) => Area[NodeOf(element)];

    public bool Holds(int top, int node) => top <= node && node < End[top];

    /// <summary>The node that hangs from the edge, or -1 for a chord or a bus.</summary>
    public int ChildOf(int edge) =>
        ParentEdge[Edges[edge].To] == edge ? Edges[edge].To
        : ParentEdge[Edges[edge].From] == edge ? Edges[edge].From
        : -1;

    /// <summary>The end that an edge normally supplies: its lower end in the tree, or a chord's 'to' end.</summary>
    public int SuppliedEnd(int edge) => ParentEdge[Edges[edge].From] == edge ? Edges[edge].From : Edges[edge].To;

    /// <summary>Adds the nodes at an edge's ends, other than the root; nothing for an edge of -1.</summary>
    public void AddEnds(int edge, List<int> nodes)
    {
        if (edge >= 0 && Edges[edge].From > 0)
            nodes.Add(Edges[edge].From);
        if (edge >= 0 && Edges[edge].To > 0)
            nodes.Add(Edges[edge].To);
    }

    public Partition Zones(Boundary boundary) =>
        _partitions.GetOrAdd(boundary, static (b, grid) => new Partition(grid, b), this);

    /// <summary>Something that follows from the grid alone: made when first asked for, and shared by all threads.</summary>
    public T Derived<T>(Func<Grid, T> make)
        where T : class => (T)_derived.GetOrAdd(typeof(T), _ => new Lazy<object>(() => make(this))).Value;

    /// <summary>For each node, its nearest ancestor or itself that passes the test, or else the root.</summary>
    public int[] Tops(Func<int, bool> isTop)
    {
        var tops = new int[NodeCount];
        for (var node = 1; node < NodeCount; node++)
            tops[node] = isTop(node) ? node : tops[Parent[node]];
        return tops;
    }

    private (double Least, double Most) OutputRange(Generator generator)
    {
        var kw = generator.CapacityKw;
        if (generator.EnergyKwh is { } kwh)
            return (0, kwh > 0 ? kw : 0);
        return generator.Profile is { } name ? (kw * Profiles[name].Least, kw * Profiles[name].Peak) : (kw, kw);
    }

    private HashSet<int> FindVaryingAreas()
    {
        var generatorNodes = GeneratorNodes.Where(
            (_, generator) => GeneratorKw[generator].Least < GeneratorKw[generator].Most
        );
        var loadNodes = LoadsAt.All.Where((_, load) => LeastKw[load] < PeakKw[load]).Select(load => load.Node);
        return [.. generatorNodes.Concat(loadNodes).Select(node => Area[node])];
    }

    // By priority, and then the largest first. The order of the study's list decides only between loads that are alike.
    private int[] RankLoads()
    {
        var ranks = new int[Loads.Length];
        var order = Enumerable
            .Range(0, Loads.Length)
            .OrderBy(load =>
                (Loads[load].Priority, -Loads[load].AverageKw, -Loads[load].Customers, LoadsAt.All[load].Index)
            );
        foreach (var (rank, load) in order.Index())
            ranks[load] = rank;
        return ranks;
    }
}
