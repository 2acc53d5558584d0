using DistRel.Engine.Model;

namespace DistRel.Engine.Network;

/// <summary>
/// A component or a source between two numbered nodes. A source runs one way from node 0, the common root.
/// </summary>
internal readonly record struct Edge(int From, int To, Element Element)
{
    public Device? Device { get; } = (Element as Component)?.Device;
    public bool OneWay { get; } = Element is Source or Component { OneWay: true };
    public Phases Phases { get; } = Element.Phases;
    public bool IsSource => From == 0;
    public bool IsTie { get; } = Element is Component { Device.NormallyOpen: true };

    /// <summary>A bus has the same node at both ends, and carries nothing.</summary>
    public bool IsBus => From == To;

    public int Across(int node) => node == From ? To : From;

    public bool CarriesFrom(int node) => !OneWay || node == From;
}

/// <summary>
/// A study's names turned into numbers, with the devices at the ends of components as edges of their own.
/// </summary>
internal sealed class Wiring
{
    private readonly Dictionary<string, int> _numbers = new(StringComparer.Ordinal);

    public Wiring(Study study)
    {
        foreach (var source in study.Sources)
            Edges.Add(new Edge(0, Number(source.Node), source));
        foreach (var component in study.Components)
        {
            var from = Number(component.From);
            var to = Number(component.To);
            if (component.FromDevice is { } first)
                Edges.Add(new Edge(from, from = Unnamed(), first));
            var inner = component.ToDevice is null ? to : Unnamed();
            Edges.Add(new Edge(from, inner, component));
            if (component.ToDevice is { } last)
                Edges.Add(new Edge(inner, to, last));
        }
    }

    public List<Edge> Edges { get; } = [];

    /// <summary>Null for the root, and for the node between a component and its end device.</summary>
    public List<string?> NodeNames { get; } = [null];

    /// <summary>The edges that meet at each node, buses aside.</summary>
    public static GroupedArray<(int Node, int Edge)> Incidence(
        int nodes,
        IReadOnlyList<Edge> edges,
        Func<int, bool> include
    )
    {
        var ends = new List<(int Node, int Edge)>();
        for (var edge = 0; edge < edges.Count; edge++)
        {
            if (edges[edge].IsBus || !include(edge))
                continue;
            ends.Add((edges[edge].From, edge));
            ends.Add((edges[edge].To, edge));
        }

        return new(nodes, ends, end => end.Node);
    }

    public int? Find(string node) => _numbers.TryGetValue(node, out var number) ? number : null;

    private int Number(string node)
    {
        if (_numbers.TryAdd(node, NodeNames.Count))
            NodeNames.Add(node);
        return _numbers[node];
    }

    private int Unnamed()
    {
        NodeNames.Add(null);
        return NodeNames.Count - 1;
    }
}
