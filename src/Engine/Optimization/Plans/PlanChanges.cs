using System.Collections.Concurrent;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Scenarios;

namespace DistRel.Engine.Optimization.Plans;

/// <summary>Puts a plan's change together from those of its choices, and reads only where they meet.</summary>
internal sealed class PlanChanges(PlanningProblem problem)
{
    private readonly ConcurrentDictionary<IndexSet, Component> _components = [];

    /// <summary>Whether a change leaves what is joined to what, and by which phases, as it is.</summary>
    public static bool KeepsConnections(Study today, StudyChange change) =>
        change.Count == change.Components.Replaced.Count
        && change.Components.Replaced.All(each =>
            each.Value is { } now && ConnectionOf(now) == ConnectionOf(today.Components[each.Key])
        );

    public static bool IsOpen(Component component) => PartsOf(component).Any(part => part.Device?.NormallyOpen == true);

    /// <summary>The component and its end devices, from its 'from' node to its 'to' node.</summary>
    public static IEnumerable<Component> PartsOf(Component component) =>
        new[] { component.FromDevice, component, component.ToDevice }.OfType<Component>();

    /// <summary>Every component that a change touches, as it was and as it will be.</summary>
    public static IEnumerable<T> Touched<T>(IReadOnlyList<T> today, ListChange<T> change)
        where T : class =>
        change.Replaced.SelectMany(each => new[] { today[each.Key], each.Value }).OfType<T>().Concat(change.Added);

    /// <exception cref="StudyException">The plan makes the study invalid.</exception>
    public StudyChange Of(IndexSet plan)
    {
        var components = new Dictionary<int, Component?>();
        var generators = new Dictionary<int, Generator?>();
        var choices = Array.ConvertAll(plan.Items, number => problem.Choices[number]);
        if (Array.Exists(choices, choice => choice.IsWide))
            return problem.Reader.Read(plan);
        foreach (var choice in choices)
        {
            foreach (var (place, component) in choice.Change.Components.Replaced)
            {
                if (components.TryAdd(place, component))
                    continue;
                var together = Array.FindAll(plan.Items, other => Replaces(other, place));
                if (Array.Exists(together, other => problem.Choices[other].At is null))
                    return problem.Reader.Read(plan);
                components[place] = _components.GetOrAdd(new IndexSet(together), problem.Reader.ReadComponent);
            }

            if (!choice.Change.Generators.Replaced.All(each => generators.TryAdd(each.Key, each.Value)))
                return problem.Reader.Read(plan);
        }

        return new StudyChange
        {
            Components = new(components, [.. choices.SelectMany(choice => choice.Change.Components.Added)]),
            Generators = new(generators, [.. choices.SelectMany(choice => choice.Change.Generators.Added)]),
        };
    }

    private bool Replaces(int choice, int place) =>
        problem.Choices[choice].Change.Components.Replaced.ContainsKey(place);

    private static (string, string, string, bool, bool, Phases) ConnectionOf(Component component) =>
        (
            component.Id,
            component.From,
            component.To,
            component.OneWay,
            IsOpen(component),
            PartsOf(component).Aggregate(Phases.ABC, (phases, part) => phases & part.Phases)
        );
}
