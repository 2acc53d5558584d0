using DistRel.Engine.Model;

namespace DistRel.Tests.Exact;

/// <summary>
/// Who has supply while some elements are down, from the study's own lists. It is for networks whose devices are
/// components of their own, which never fail and work at once, and whose generators are either one, or each large
/// enough for all.
/// </summary>
internal sealed class ExactSupply(Study study, double level)
{
    private readonly Dictionary<Element, HashSet<string>> _darkAlone = [];

    public HashSet<Load> Unsupplied(List<Element> down)
    {
        // What one failure alone leaves dark stays dark until its repair.
        var lit = Lit(down, [.. down.SelectMany(DarkAlone)]);
        return [.. study.Loads.Where(load => !lit.Contains(load.Node))];
    }

    private static bool IsTie(Component component) => component.Device is { NormallyOpen: true };

    private HashSet<string> DarkAlone(Element element)
    {
        if (_darkAlone.TryGetValue(element, out var known))
            return known;
        HashSet<string> faulted = element is Component { Failure.ActiveRate: > 0 } line
            ? Spread([line.From, line.To], [], component => component.Device is null)
            : [];
        var normal = Spread(study.Sources.Select(source => source.Node), [], component => !IsTie(component));
        return _darkAlone[element] = [.. faulted, .. normal.Except(Lit([element], faulted))];
    }

    private HashSet<string> Lit(List<Element> down, HashSet<string> dark)
    {
        bool IsUp(Element element) => !down.Contains(element);
        var lit = Spread(study.Sources.Where(IsUp).Select(source => source.Node), dark, IsUp);
        foreach (var generator in study.Generators.Where(IsUp))
            lit.UnionWith(Island(generator, [.. dark, .. lit], IsUp));
        return lit;
    }

    // The generator takes its own part whole or not at all, and then part after part across ties, the most urgent
    // first.
    private HashSet<string> Island(Generator generator, HashSet<string> barred, Func<Component, bool> isUp)
    {
        HashSet<string> PartOf(string node) =>
            Spread([node], barred, component => isUp(component) && !IsTie(component));
        IEnumerable<Load> LoadsIn(HashSet<string> nodes) => study.Loads.Where(load => nodes.Contains(load.Node));
        bool Fits(HashSet<string> nodes) => level * LoadsIn(nodes).Sum(load => load.AverageKw) <= generator.CapacityKw;

        var island = PartOf(generator.Node);
        if (!Fits(island))
            return [];
        while (true)
        {
            var ties = study.Components.Where(tie =>
                IsTie(tie) && island.Contains(tie.From) != island.Contains(tie.To)
            );
            var next = ties.Select(tie => PartOf(island.Contains(tie.From) ? tie.To : tie.From))
                .Where(part => part.Count > 0 && Fits([.. island, .. part]))
                .MinBy(part => LoadsIn(part).Select(load => load.Priority).DefaultIfEmpty(int.MaxValue).Min());
            if (next is null)
                return LoadsIn(island).Any() ? island : [];
            island.UnionWith(next);
        }
    }

    private HashSet<string> Spread(IEnumerable<string> starts, HashSet<string> barred, Func<Component, bool> conducts)
    {
        var found = starts.Except(barred).ToHashSet();
        var count = 0;
        while (count < found.Count)
        {
            count = found.Count;
            foreach (var component in study.Components.Where(conducts))
            {
                if (found.Contains(component.From) || found.Contains(component.To))
                    found.UnionWith(new[] { component.From, component.To }.Except(barred));
            }
        }

        return found;
    }
}
