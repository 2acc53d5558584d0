using DistRel.Engine.Model;
using DistRel.Engine.Rules;
using Link = DistRel.Tests.Plain.PlainRules.Link;

namespace DistRel.Tests.Plain;

/// <summary>
/// Islands that are carried whole or not at all, by brute force. Whether loads fit is told by trying every subset of
/// them.
/// </summary>
internal sealed class PlainIslands
{
    private readonly Study _study;
    private readonly List<Link> _links;
    private readonly List<Generator> _generators;

    /// <param name="barred">The nodes that are faulted, or that a source supplies.</param>
    public PlainIslands(
        Study study,
        List<Link> usable,
        HashSet<string> barred,
        List<Generator> ready,
        Func<Link, bool> isClosed,
        PlainRules.Chance works
    )
    {
        _study = study;
        _generators = ready.FindAll(unit =>
            !barred.Contains(unit.Node) && works(unit.Id, Duty.Start, unit.StartProbability)
        );
        _links =
            _generators.Count == 0
                ? []
                : usable.FindAll(link =>
                    !barred.Contains(link.From)
                    && !barred.Contains(link.To)
                    && (isClosed(link) || works(link.Element.Id, Duty.Close, link.Device.SuccessProbability))
                );
        var loadNodes = study
            .Loads.OrderBy(load => (load.Priority, -load.AverageKw, -load.Customers))
            .Select(load => load.Node);
        var nodes = loadNodes.Union(_links.SelectMany(link => new[] { link.From, link.To })).Except(barred).ToList();
        HashSet<string> on = [];
        foreach (var withTies in new[] { false, true })
        {
            HashSet<string> With(string node) => [.. on, .. Reach([node], link => !link.IsTie)];
            while (
                nodes.Find(node => !on.Contains(node) && Fits(With(node), link => withTies || !link.IsTie)) is { } next
            )
                on = With(next);
        }

        var ties = _links.FindAll(link => link.IsTie);
        foreach (var tie in Enumerable.Reverse(ties).ToList())
        {
            if (Fits(on, link => !link.IsTie || (link != tie && ties.Contains(link))))
                ties.Remove(tie);
        }

        HashSet<string> Energised(Generator unit) => Reach([unit.Node], link => !link.IsTie || ties.Contains(link));
        Running =
        [
            .. _generators.Where(unit =>
                study.Loads.Any(load => on.Contains(load.Node) && Energised(unit).Contains(load.Node))
            ),
        ];
        Nodes = [.. Running.SelectMany(Energised).Intersect(on)];
        Ties = [.. ties.Select(tie => tie.Element.Id)];
    }

    public HashSet<string> Nodes { get; }
    public HashSet<string> Ties { get; }
    public HashSet<Generator> Running { get; }

    // Hall's condition: no set of loads may draw more than the generators that reach any of them can give.
    private bool Fits(HashSet<string> nodes, Func<Link, bool> conducts)
    {
        var reaches = _generators.ConvertAll(unit =>
            Reach([unit.Node], link => conducts(link) && nodes.Contains(link.From) && nodes.Contains(link.To))
        );
        var loads = _study.Loads.Where(load => nodes.Contains(load.Node)).ToList();
        return Enumerable
            .Range(0, 1 << _generators.Count)
            .All(subset =>
            {
                bool IsIn(int generator) => (subset & (1 << generator)) != 0;
                var dependent = loads.Where(load =>
                    reaches.Index().All(each => IsIn(each.Index) || !each.Item.Contains(load.Node))
                );
                return dependent.Sum(load => load.AverageKw)
                    <= _generators.Where((_, i) => IsIn(i)).Sum(unit => unit.CapacityKw);
            });
    }

    private HashSet<string> Reach(HashSet<string> found, Func<Link, bool> conducts)
    {
        var count = 0;
        while (count < found.Count)
        {
            count = found.Count;
            foreach (var link in _links.Where(conducts))
            {
                if (found.Contains(link.From) || (found.Contains(link.To) && !link.OneWay))
                    found.UnionWith([link.From, link.To]);
            }
        }

        return found;
    }
}
