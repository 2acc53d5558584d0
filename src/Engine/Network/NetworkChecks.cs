using DistRel.Engine.Model;

namespace DistRel.Engine.Network;

/// <summary>What is wrong with the way a study's parts are connected.</summary>
internal static class NetworkChecks
{
    public static IEnumerable<Problem> Of(Study study)
    {
        var wiring = new Wiring(study);
        var tree = new SpanningTree(wiring);
        foreach (var load in study.Loads)
        {
            if (wiring.Find(load.Node) is not { } node)
                yield return new Problem(
                    load.Place,
                    $"load '{load.Id}' has no path to a source: nothing is connected to node '{load.Node}'"
                );
            else if (tree.Number[node] >= tree.SuppliedCount)
                yield return new Problem(
                    load.Place,
                    $"load '{load.Id}' has no path to a source through closed components from node '{load.Node}'"
                );
        }

        foreach (var generator in study.Generators.Where(g => wiring.Find(g.Node) is null))
            yield return new Problem(
                generator.Place,
                $"generator '{generator.Id}' is on node '{generator.Node}', to which nothing is connected"
            );

        foreach (var capacitor in study.Capacitors.Where(each => wiring.Find(each.Node) is null))
            yield return new Problem(
                capacitor.Place,
                $"capacitor '{capacitor.Id}' is on node '{capacitor.Node}', to which nothing is connected"
            );

        var reached = Reached(wiring);
        foreach (var edge in wiring.Edges.Where(e => !reached[e.To]))
            yield return new Problem(
                edge.Element.Place,
                $"component '{edge.Element.Id}' is not connected to any source",
                IsWarning: true
            );
    }

    private static bool[] Reached(Wiring wiring)
    {
        var incidence = Wiring.Incidence(wiring.NodeNames.Count, wiring.Edges, _ => true);
        var reached = new bool[wiring.NodeNames.Count];
        var pending = new Stack<int>([0]);
        while (pending.TryPop(out var next))
        {
            if (reached[next])
                continue;
            reached[next] = true;
            foreach (var (node, edge) in incidence[next])
                pending.Push(wiring.Edges[edge].Across(node));
        }

        return reached;
    }
}
