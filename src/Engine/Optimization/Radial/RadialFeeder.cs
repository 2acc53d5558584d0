using DistRel.Engine.Analysis.SingleOutages;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Optimization.Radial;

/// <summary>One way to build the branch into a node.</summary>
/// <param name="Elements">In the direction of supply, and then the buses on the node.</param>
internal sealed record Variant(IndexSet Choices, BranchElement[] Elements);

/// <param name="Device">Null for one that can neither trip nor isolate.</param>
internal sealed record BranchElement((FailureKind Kind, double Rate)[] Failures, FeedingDevice? Device, bool IsSource);

/// <summary>
/// A part of the network as a tree in which each branch has some variants, and in which a plan's value is a sum over
/// the branches.
/// </summary>
internal sealed class RadialFeeder
{
    private const int MostVariants = 64;

    private readonly RadialFaults _faults;

    private RadialFeeder(Grid grid, Variant[][] variants, HarmScale scale, double? quickestTie)
    {
        Grid = grid;
        Variants = variants;
        _faults = new RadialFaults(scale, quickestTie);
    }

    public Grid Grid { get; }

    /// <summary>For each supplied node. The first is the branch as it is today.</summary>
    public Variant[][] Variants { get; }

    /// <summary>False for the bound and with limits, where its values are lower bounds.</summary>
    public bool IsExact { get; private init; }

    /// <summary>The state above the sources.</summary>
    public DevicesAbove Start { get; } = new();

    /// <summary>Null where the part, or what its choices make of it, is not of this kind.</summary>
    /// <param name="isBound">Asks for the lower bound, which has far fewer states, even where there is no tie.</param>
    public static RadialFeeder? Of(
        PlanningProblem problem,
        NetworkPart part,
        PlanChanges changes,
        Allowance allowance,
        bool isBound
    )
    {
        if (FormsOf(problem, part, changes, allowance) is not { } forms)
            return null;
        var study = part.Study;
        List<Component> components =
        [
            .. study.Components,
            .. forms.Values.SelectMany(all => all, (_, form) => form.Component),
        ];
        var elements = components.SelectMany(PlanChanges.PartsOf).ToList();
        var isOfKind =
            KnownFeatures.AreKnown(study, components)
            && !elements.Concat<Element>(study.Sources).Any(element => element.Failure.TimeToFailure is not null);
        if (!isOfKind)
            return null;

        // Without their end devices, each of the components that have choices is one edge.
        Component Bare(Component each) =>
            forms.ContainsKey(each.Id) ? each with { FromDevice = null, ToDevice = null } : each;
        var bare = new CompiledStudy(study with { Components = [.. study.Components.Select(Bare)] });
        var chords = bare.Grid.ChordEnds.All.Select(end => bare.Grid.Edges[end.Edge]).ToList();
        var index = problem.Goal.Index;

        // Only these indices never fall as an interruption gets longer.
        var hasBound = index is "eens" or "saidi" or "saifi";
        if (chords.Exists(chord => !chord.IsTie) || (isBound ? !hasBound : chords.Count > 0))
            return null;
        var isExact = !isBound && KnownFeatures.AreUnlimited(study, components);
        double? quickestTie = isBound
            ? elements.Min(each => each.Device?.OperatingTime?.Mean) ?? double.PositiveInfinity
            : null;
        var scale = new HarmScale(bare, index, problem.Today.Loads.Sum(load => load.Customers), new DurationLaws(bare));
        var failures = FailureKind.RatesOf(study, [.. elements, .. study.Sources], scale);
        var variants = VariantsOf(bare.Grid, forms, failures, withSwitches: !isBound);
        return new RadialFeeder(bare.Grid, variants, scale, quickestTie) { IsExact = isExact };
    }

    /// <summary>The harm of the failures of a branch, and the devices above the node that it leads to.</summary>
    public (double Harm, DevicesAbove Below) Pass(int node, Variant variant, DevicesAbove above)
    {
        var harm = 0.0;
        foreach (var element in variant.Elements)
        {
            foreach (var (kind, rate) in element.Failures)
            {
                var trips =
                    FailureRules.IsShortCircuit(kind.Mode)
                    && (!element.IsSource || kind.Mode.Kind == FaultKind.Temporary);
                if (!trips)
                    harm += rate * _faults.OfOpenCircuit(kind.Mode, node);
                else
                    harm += rate * OfShortCircuit(kind, element.IsSource ? above.Past(element.Device!) : above);
            }

            above = element.Device is { } device ? above.Past(device) : above;
        }

        return (harm, above);
    }

    private double OfShortCircuit(FailureKind kind, DevicesAbove above)
    {
        if (!kind.Harms.TryGetValue(above, out var harm))
            kind.Harms[above] = harm = _faults.OfShortCircuit(kind.Mode, above.Devices);
        return harm;
    }

    // By id, all that each component can become, today's form first. Null where a choice does more than that.
    private static Dictionary<string, (IndexSet Choices, Component Component)[]>? FormsOf(
        PlanningProblem problem,
        NetworkPart part,
        PlanChanges changes,
        Allowance allowance
    )
    {
        var today = problem.Today;
        bool IsOfOneBranch(Choice choice) =>
            !choice.IsWide && choice.Change.Count == 1 && PlanChanges.KeepsConnections(today, choice.Change);
        if (part.Study.Generators.Count > 0 || !part.Choices.All(choice => IsOfOneBranch(problem.Choices[choice])))
            return null;
        var forms = new Dictionary<string, (IndexSet, Component)[]>();
        foreach (
            var same in part.Choices.GroupBy(choice => problem.Choices[choice].Change.Components.Replaced.Keys.First())
        )
        {
            var component = today.Components[same.Key];
            var plans = allowance.PlansOf([.. same]).Take(MostVariants + 1).ToList();
            if (plans.Count > MostVariants || component.Kind == ComponentKind.Bus || PlanChanges.IsOpen(component))
                return null;
            try
            {
                forms[component.Id] =
                [
                    .. plans.Select(plan =>
                        (plan, changes.Of(plan).Components.Replaced.GetValueOrDefault(same.Key) ?? component)
                    ),
                ];
            }
            catch (StudyException)
            {
                // Some of them do not go together, which the search finds out plan by plan.
                return null;
            }
        }

        return forms;
    }

    /// <param name="withSwitches">A bound has no use for them.</param>
    private static Variant[][] VariantsOf(
        Grid grid,
        Dictionary<string, (IndexSet Choices, Component Component)[]> forms,
        Dictionary<FailureData, (FailureKind, double)[]> failures,
        bool withSwitches
    )
    {
        var buses = grid.Edges.Where(edge => edge.IsBus).ToLookup(edge => edge.To, edge => edge.Element);
        Variant[] Into(int node)
        {
            var devices = new Dictionary<Element, FeedingDevice>(ReferenceEqualityComparer.Instance);
            BranchElement Of(Element element)
            {
                var counts =
                    element is Source or Component { IsProtective: true }
                    || (withSwitches && element is Component { Device: not null });
                if (counts)
                    devices.TryAdd(element, new FeedingDevice(node, element));
                return new BranchElement(
                    failures[element.Failure],
                    devices.GetValueOrDefault(element),
                    element is Source
                );
            }

            Variant VariantOf(IndexSet choices, IEnumerable<Element> elements) =>
                new(choices, [.. elements.Concat(buses[node]).Select(Of)]);

            var edge = grid.Edges[grid.ParentEdge[node]];
            if (edge.IsSource || !forms.TryGetValue(edge.Element.Id, out var own))
                return [VariantOf(new IndexSet([]), [edge.Element])];
            IEnumerable<Component> Downstream(Component form) =>
                edge.To == node ? PlanChanges.PartsOf(form) : PlanChanges.PartsOf(form).Reverse();
            return Array.ConvertAll(own, form => VariantOf(form.Choices, Downstream(form.Component)));
        }

        return
        [
            [],
            .. Enumerable.Range(1, grid.SuppliedCount - 1).Select(Into),
        ];
    }
}
