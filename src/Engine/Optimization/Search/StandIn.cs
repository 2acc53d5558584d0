using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Optimization.Plans;

namespace DistRel.Engine.Optimization.Search;

/// <summary>
/// A study that is far quicker to analyse than one with limits, and ranks plans much as it does. In their place its
/// ties feed only as far as their <see cref="TieReach"/>, and work only some of the time.
/// A search on it gives plans to start from; its values are never reported.
/// </summary>
internal static class StandIn
{
    private const int Shares = 8;

    private static readonly bool[] Directions = [true, false];

    /// <param name="tieShare">The factor on each tie's chance of closing.</param>
    public static Study Of(Study study, TieReach reach, double tieShare)
    {
        Component? Unlimited(Component? part)
        {
            if (part is null)
                return null;
            var ways = part.Device is null
                ? 2
                : Directions.Count(forwards => !reach.Barred.Contains((part.Id, forwards)));
            var share = ways == 0 ? 0 : tieShare;
            return part with
            {
                CapacityKw = double.PositiveInfinity,
                Phases = Phases.ABC,
                OneWay = part.OneWay || ways == 1,
                Device = part.Device is { NormallyOpen: true } tie
                    ? tie with
                    {
                        SuccessProbability = tie.SuccessProbability * share,
                    }
                    : part.Device,
                FromDevice = Unlimited(part.FromDevice),
                ToDevice = Unlimited(part.ToDevice),
            };
        }

        // A one-way branch carries forwards, so one that is barred that way is turned round.
        Component Turned(Component component)
        {
            bool IsBarred(Component? part) => part?.Device is not null && reach.Barred.Contains((part.Id, true));
            if (
                component.OneWay
                || !(IsBarred(component) || IsBarred(component.FromDevice) || IsBarred(component.ToDevice))
            )
                return component;
            return component with
            {
                From = component.To,
                To = component.From,
                FromDevice = component.ToDevice,
                ToDevice = component.FromDevice,
            };
        }

        return study with
        {
            Settings = study.Settings with { UsesPowerFlow = false, ChecksLimitsHourly = false },
            Sources =
            [
                .. study.Sources.Select(source =>
                    source with
                    {
                        CapacityKw = double.PositiveInfinity,
                        Phases = Phases.ABC,
                    }
                ),
            ],
            Generators = [.. study.Generators.Select(generator => generator with { Phases = Phases.ABC })],
            Components = [.. study.Components.Select(component => Turned(Unlimited(component)!))],
        };
    }

    /// <summary>
    /// Finds the share at which a good plan has about its true value, searches there, and tries what that finds.
    /// </summary>
    /// <param name="searchOf">Makes a search that may do so much of the work that there is for this.</param>
    /// <param name="starts">Plans to try on the stand-in first.</param>
    public static IEnumerable<PlanTask[]> Search(
        PartPlans plans,
        Func<PartPlans, double, LocalSearch> searchOf,
        IndexSet[] starts
    )
    {
        PartPlans[] standIns =
        [
            .. Enumerable.Range(0, Shares + 1).Select(share => plans.WithTieShare((double)share / Shares)),
        ];
        IEnumerable<PlanTask[]> SearchOn(PartPlans standIn, double work) =>
            standIn.Try([PartPlans.Empty, .. starts]).Then(() => searchOf(standIn, work).Run());
        var first = standIns[^1];
        foreach (var round in SearchOn(first, 0))
            yield return round;
        var probe = FrontierBuilder.ByCostAlone(first.Frontier)[^1].Plan;
        foreach (var round in Rounds.Together(standIns.Append(plans).Select(each => each.Try([probe]))))
            yield return round;
        var nearest = standIns.Reverse().MinBy(standIn => Math.Abs(standIn[probe].Value - plans[probe].Value))!;
        var rounds = SearchOn(nearest, 1)
            .Then(() => plans.Try(FrontierBuilder.ByCostAlone(nearest.Frontier).Select(plan => plan.Plan)));
        foreach (var round in rounds)
            yield return round;
    }
}
