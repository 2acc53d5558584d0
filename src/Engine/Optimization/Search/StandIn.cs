using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Optimization.Plans;

namespace DistRel.Engine.Optimization.Search;

/// <summary>
/// A study that is far quicker to analyse than one with limits, and ranks plans much as it does. It has no limits, and
/// its ties work only some of the time instead. A search on it gives plans to start from; its values are never reported.
/// </summary>
internal static class StandIn
{
    private const int Shares = 8;

    /// <param name="tieShare">The factor on each tie's chance of closing.</param>
    public static Study Of(Study study, double tieShare)
    {
        Component? Unlimited(Component? part) =>
            part is null
                ? null
                : part with
                {
                    CapacityKw = double.PositiveInfinity,
                    Phases = Phases.ABC,
                    Device = part.Device is { NormallyOpen: true } tie ? tie with { SuccessProbability = tie.SuccessProbability * tieShare } : part.Device,
                    FromDevice = Unlimited(part.FromDevice),
                    ToDevice = Unlimited(part.ToDevice),
                };
        return study with
        {
            Settings = study.Settings with { UsesPowerFlow = false, ChecksLimitsHourly = false },
            Sources = [.. study.Sources.Select(source => source with { CapacityKw = double.PositiveInfinity, Phases = Phases.ABC })],
            Generators = [.. study.Generators.Select(generator => generator with { Phases = Phases.ABC })],
            Components = [.. study.Components.Select(component => Unlimited(component)!)],
        };
    }

    /// <summary>Finds the share at which a good plan has about its true value, searches there, and tries what that finds.</summary>
    /// <param name="searchOf">Makes a search that may do so much of the work that there is for this.</param>
    /// <param name="starts">Plans to try on the stand-in first.</param>
    public static IEnumerable<PlanTask[]> Search(PartPlans plans, Func<PartPlans, double, LocalSearch> searchOf, IndexSet[] starts)
    {
        PartPlans[] standIns = [.. Enumerable.Range(0, Shares + 1).Select(share => plans.WithTieShare((double)share / Shares))];
        IEnumerable<PlanTask[]> SearchOn(PartPlans standIn, double work) =>
            standIn.Try([PartPlans.Empty, .. starts]).Then(() => searchOf(standIn, work).Run());
        var half = standIns[Shares / 2];
        foreach (var round in SearchOn(half, 0))
            yield return round;
        var probe = FrontierBuilder.ByCostAlone(half.Frontier)[^1].Plan;
        foreach (var round in Rounds.Together(standIns.Append(plans).Select(each => each.Try([probe]))))
            yield return round;
        var nearest = standIns.MinBy(standIn => Math.Abs(standIn[probe].Value - plans[probe].Value))!;
        var rounds = SearchOn(nearest, 1).Then(() => plans.Try(FrontierBuilder.ByCostAlone(nearest.Frontier).Select(plan => plan.Plan)));
        foreach (var round in rounds)
            yield return round;
    }
}
