using System.Text;
using DistRel.Engine.Model;

namespace DistRel.Tests.Support;

/// <summary>A seeded network with every electrical feature, and what a reference needs to know of it.</summary>
internal sealed class RandomCircuit
{
    private readonly Random _random;
    private readonly List<Node> _nodes = [];
    private readonly Dictionary<string, StringBuilder> _sections = [];

    public RandomCircuit(int seed, int loops)
    {
        _random = new Random(seed);
        for (var i = _random.Next(1, 3); i > 0; i--)
        {
            var node = AddNode(20, "ABC", zone: "");
            Add("sources", $"node: {node.Name}, voltage_kv: 20, voltage_pu: {Between(1, 1.03)}, {Ohms(20, 0.5)}");
        }

        for (var i = _random.Next(6, 25); i > 0; i--)
            Grow(_nodes[_random.Next(_nodes.Count)]);
        for (var i = 0; i < loops + 2; i++)
            Join(isOpen: i >= loops);
        Study = Studies.Parse(string.Concat(_sections.Select(section => $"{section.Key}:\n{section.Value}")));
    }

    /// <param name="Zone">The regulator above it. Loops stay within a zone, so that each regulator has a side that it feeds.</param>
    private sealed record Node(string Name, double Kv, string Phases, string Zone);

    public Study Study { get; }
    public Dictionary<string, double> NominalKv => _nodes.ToDictionary(node => node.Name, node => node.Kv);
    public Dictionary<string, string> RegulatedNodes { get; } = [];

    private double Between(double least, double most) => Math.Round(least + (most - least) * _random.NextDouble(), 4);

    private bool Chance(double share) => _random.NextDouble() < share;

    private string Ohms(double kv, double size) =>
        $"r_ohm: {Between(0.1, 1) * size * kv * kv / 400}, x_ohm: {Between(0.1, 1) * size * kv * kv / 400}";

    private string Ends(Node a, Node b) =>
        Chance(0.3) ? $"from: {b.Name}, to: {a.Name}" : $"from: {a.Name}, to: {b.Name}";

    private string Add(string section, string fields)
    {
        _sections.TryAdd(section, new StringBuilder());
        var id = $"{section[..3]}{_sections[section].Length}";
        _sections[section].Append($"  - {{id: {id}, {fields}}}\n");
        return id;
    }

    private Node AddNode(double kv, string phases, string zone)
    {
        var node = new Node($"n{_nodes.Count}", kv, phases, zone ?? $"n{_nodes.Count}");
        _nodes.Add(node);
        Add("loads", $"node: {node.Name}, average_kw: {Between(0, 250)}, average_kvar: {Between(-20, 120)}");
        if (Chance(0.15))
            Add("capacitors", $"node: {node.Name}, kvar: {Between(-100, 400)}");
        if (Chance(0.15))
            Add(
                "generators",
                $"node: {node.Name}, capacity_kw: 900, output_kw: {Between(0, 900)}, output_kvar: {Between(-99, 99)}"
            );
        return node;
    }

    private void Grow(Node parent)
    {
        var windings =
            $"kind: transformer, phases: {parent.Phases}, rating_kva: 6000, r_percent: {Between(0.3, 1)}, "
            + $"x_percent: {Between(2, 6)}, no_load_kw: 4, no_load_kvar: 9, tap: {Between(0.97, 1.04)}";
        var kind = _random.Next(10);
        if (kind == 0)
        {
            var node = AddNode(parent.Kv / 2, parent.Phases, parent.Zone);
            Add("components", $"from: {parent.Name}, to: {node.Name}, to_kv: {node.Kv}, {windings}");
        }
        else if (kind == 1)
        {
            Add("components", $"{Ends(parent, AddNode(parent.Kv, parent.Phases, parent.Zone))}, {windings}");
        }
        else if (kind == 2)
        {
            var node = AddNode(parent.Kv, parent.Phases, zone: null);
            var control = $"regulated_pu: {Between(0.99, 1.05)}, tap_range: {Between(0.01, 0.1)}";
            RegulatedNodes[Add("components", $"{Ends(parent, node)}, {windings}, {control}")] = node.Name;
        }
        else
        {
            var phases = Chance(0.15) ? parent.Phases[(parent.Phases.Length / 2)..] : parent.Phases;
            AddLine(
                parent,
                AddNode(parent.Kv, phases, parent.Zone),
                $"b_us: {Between(0, 200)}, from_device: {(Chance(0.3) ? "switch" : "none")}"
            );
        }
    }

    private void AddLine(Node a, Node b, string more) =>
        Add("components", $"{Ends(a, b)}, phases: {b.Phases}, {Ohms(a.Kv, 2)}, rating_a: 150, {more}");

    private void Join(bool isOpen)
    {
        var a = _nodes[_random.Next(_nodes.Count)];
        var others = _nodes.FindAll(b => b != a && (b.Kv, b.Phases, b.Zone) == (a.Kv, a.Phases, a.Zone));
        if (others.Count > 0)
            AddLine(a, others[_random.Next(others.Count)], isOpen ? "normally_open: true" : "b_us: 50");
    }
}
