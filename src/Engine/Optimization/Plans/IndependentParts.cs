using DistRel.Engine.Model;

namespace DistRel.Engine.Optimization.Plans;

/// <summary>
/// Cuts a network into parts whose plans add up. Parts that nothing joins are independent. So are the feeders of one
/// bus, where no fault can get past their heads and no feeder can stand in for the supply of the bus. Every component
/// counts as it is today and as any choice would make it.
/// </summary>
internal sealed class IndependentParts
{
    private readonly PlanningProblem _problem;
    private readonly Study _today;
    private readonly List<Component> _components;
    private readonly List<Generator> _generators;
    private readonly HashSet<string> _changed;
    private readonly List<Supply> _supplies = [];
    private readonly Dictionary<(bool IsNode, string Name), int> _numbers = [];
    private readonly List<int> _joinedTo = [];

    /// <summary>A source, and the chain from it to a bus that feeders share.</summary>
    private sealed record Supply(Source Source, HashSet<string> Nodes, HashSet<string> Components, Component[] Heads);

    private IndependentParts(PlanningProblem problem)
    {
        _problem = problem;
        _today = problem.Today;
        var changed = problem.Choices.SelectMany(ComponentsOf).ToList();
        _changed = [.. changed.Select(component => component.Id)];
        _components = [.. _today.Components, .. changed];
        _generators = [.. _today.Generators, .. problem.Choices.SelectMany(GeneratorsOf)];
    }

    /// <summary>The parts that have both choices and loads.</summary>
    public static NetworkPart[] Of(PlanningProblem problem) =>
        problem.Choices.Any(choice => choice.IsWide)
            ? [NetworkPart.Whole(problem)]
            : new IndependentParts(problem).Cut();

    private IEnumerable<Component> ComponentsOf(Choice choice) =>
        PlanChanges.Touched(_today.Components, choice.Change.Components);

    private IEnumerable<Generator> GeneratorsOf(Choice choice) =>
        PlanChanges.Touched(_today.Generators, choice.Change.Generators);

    private NetworkPart[] Cut()
    {
        if (KnownFeatures.AreUnlimited(_today, _components))
            FindSupplies();
        var shared = _supplies.SelectMany(supply => supply.Nodes).ToHashSet();
        foreach (var component in _components)
        {
            foreach (var node in new[] { component.From, component.To }.Where(node => !shared.Contains(node)))
                Join(PartOf(component), PartAt(node));
        }

        foreach (var generator in _generators)
            Join(PartOf(generator), PartAt(generator.Node));
        IEnumerable<Element> ElementsOf(Choice choice) => ComponentsOf(choice).Concat<Element>(GeneratorsOf(choice));
        foreach (var choice in _problem.Choices)
        {
            foreach (var element in ElementsOf(choice))
                Join(PartOf(element), PartOf(ElementsOf(choice).First()));
        }

        var loads = _today.Loads.ToLookup(load => PartAt(load.Node));
        var components = _today.Components.Index().ToLookup(each => PartOf(each.Item), each => each.Index);
        var generators = _today.Generators.Index().ToLookup(each => PartOf(each.Item), each => each.Index);
        var supplies = _supplies
            .SelectMany(supply => supply.Heads.Select(PartOf).Distinct(), (supply, part) => (supply, part))
            .ToLookup(each => each.part, each => each.supply);
        var placeOf = _today.Components.Index().ToDictionary(each => each.Item.Id, each => each.Index);

        NetworkPart PartWith(IGrouping<int, int> choices)
        {
            var part = choices.Key;
            var ofSupplies = supplies[part].SelectMany(supply => supply.Components).Select(id => placeOf[id]);
            int[] places = [.. components[part].Union(ofSupplies).Order()];
            bool Feeds(Source source) => PartAt(source.Node) == part || supplies[part].Any(s => s.Source == source);
            var study = _today with
            {
                Sources = [.. _today.Sources.Where(Feeds)],
                Components = [.. places.Select(place => _today.Components[place])],
                Generators = [.. generators[part].Select(place => _today.Generators[place])],
                Capacitors = [.. _today.Capacitors.Where(capacitor => PartAt(capacitor.Node) == part)],
                Loads = [.. loads[part]],
            };
            return new NetworkPart(study, [.. choices], (places, [.. generators[part]]));
        }

        return
        [
            .. Enumerable
                .Range(0, _problem.Choices.Count)
                .GroupBy(choice => PartOf(ElementsOf(_problem.Choices[choice]).First()))
                .Where(choices => loads[choices.Key].Any())
                .Select(PartWith),
        ];
    }

    private void FindSupplies()
    {
        var parts = _components.SelectMany(PlanChanges.PartsOf).Concat<Element>(_today.Sources).ToList();

        // A load that rides through an outage on a tie has cut sets, in which that tie is closed and passes faults on.
        var tiesStopFaults =
            _generators.Count == 0
            && _today.Settings.Switching.Mean > 0
            && !parts.Exists(part =>
                part.Failure is { MaintenanceRate: > 0 } or { Switching.Mean: 0 }
                || part is Component { Device.OperatingTime.Mean: 0 }
            );
        var attached = _components
            .SelectMany(
                component => new[] { component.From, component.To }.Distinct(),
                (component, node) => (component, node)
            )
            .ToLookup(end => end.node, end => end.component);
        _supplies.AddRange(
            _today.Sources.Select(source => SupplyFrom(source, attached, tiesStopFaults)).OfType<Supply>()
        );
    }

    // Null where the feeders that it leads to may bear on each other.
    private Supply? SupplyFrom(Source source, ILookup<string, Component> attached, bool tiesStopFaults)
    {
        var node = source.Node;
        HashSet<string> nodes = [node];
        List<Component> chain = [];
        HashSet<string> ids = [];
        Component[] onward;
        while (true)
        {
            chain.AddRange(attached[node].Where(component => component.Kind == ComponentKind.Bus));
            onward = [.. attached[node].Where(each => each.Kind != ComponentKind.Bus && !ids.Contains(each.Id))];
            if (onward is not [var only] || PlanChanges.IsOpen(only) || (only.OneWay && only.To == node))
                break;
            chain.Add(only);
            ids.Add(only.Id);
            node = only.From == node ? only.To : only.From;
            nodes.Add(node);
        }

        var links = chain.SelectMany(PlanChanges.PartsOf).ToList();
        var isOnlySupply = _today.Sources.Count == 1 && _generators.Count == 0;
        var isFirm =
            onward.DistinctBy(head => head.Id).Count() > 1
            && Array.TrueForAll(onward, head => StopsFaults(head, node, tiesStopFaults))
            && (isOnlySupply || !links.Append<Element>(source).Any(link => link.Failure.IsEverDown))
            && !chain.Exists(link => _changed.Contains(link.Id))
            && !links.Exists(link => link.Device is { Reclose.Count: > 0 })
            && !_generators.Exists(generator => nodes.Contains(generator.Node))
            && _today.Sources.Count(other => nodes.Contains(other.Node)) == 1;
        return isFirm ? new Supply(source, nodes, [.. chain.Select(link => link.Id)], onward) : null;
    }

    private static bool StopsFaults(Component head, string bus, bool tiesStopFaults) =>
        ((head.From == bus ? head.FromDevice : head.ToDevice) ?? head)
            is { Failure.IsEverDown: false, Device: { } device } first
        && ((first.IsProtective && device.SuccessProbability >= 1) || (device.NormallyOpen && tiesStopFaults));

    private int PartOf(Element element) => Find((false, element.Id));

    private int PartAt(string node) => Find((true, node));

    private int Find((bool, string) key)
    {
        if (_numbers.TryAdd(key, _joinedTo.Count))
            _joinedTo.Add(_joinedTo.Count);
        var number = _numbers[key];
        while (_joinedTo[number] != number)
        {
            _joinedTo[number] = _joinedTo[_joinedTo[number]];
            number = _joinedTo[number];
        }

        return number;
    }

    private void Join(int part, int other) => _joinedTo[part] = other;
}
