using DistRel.Engine.Compilation;
using DistRel.Engine.Limits;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Results;

/// <summary>A limit on restoration, by the study's own names.</summary>
/// <param name="Kind">"capacity", "rating", "voltage", "no_solution", "phases" or "better_pick_up".</param>
/// <param name="At">For a voltage, the node; for the others, the element, if there is one.</param>
/// <param name="ByWayOf">The tie by which the supply would come, if there is one.</param>
internal sealed record NamedLimit(string Kind, string? At, string? ByWayOf)
{
    /// <summary>Such as "the rating of L2, by way of T1".</summary>
    public string Text =>
        Kind switch
        {
            "voltage" => $"the voltage at {At}",
            "no_solution" => "a power flow with no solution",
            "better_pick_up" => "room kept for a better pick-up",
            _ => $"the {Kind} of {At}",
        } + (ByWayOf is null || ByWayOf == At ? "" : $", by way of {ByWayOf}");

    public static NamedLimit Of(Grid grid, Limit limit)
    {
        var kind = limit.Kind switch
        {
            LimitKind.Collapse => "no_solution",
            LimitKind.Phase => "phases",
            LimitKind.BetterPickUp => "better_pick_up",
            _ => limit.Kind.ToString().ToLowerInvariant(),
        };
        // The node between a line and its end device has no name of its own.
        var at =
            limit.Where < 0 ? null
            : limit.Kind != LimitKind.Voltage ? grid.Element(limit.Where).Id
            : grid.NodeNames[limit.Where] ?? grid.Element(grid.Incidence[limit.Where][0].Edge).Id;
        return new NamedLimit(kind, at, limit.Tie < 0 ? null : grid.Element(limit.Tie).Id);
    }
}

/// <summary>What a limit costs a year: the kWh and customer-hours of the loads that it keeps out.</summary>
internal sealed record Bottleneck(NamedLimit Limit, double Eens, double CustomerHours);

/// <summary>
/// Ranks the limits by the energy that they keep from loads which could be reached, over all single failures. Lifting a
/// limit saves at most that, since another may bind next.
/// </summary>
internal static class Bottlenecks
{
    /// <param name="load">The id of the one load to count; null for all.</param>
    public static Bottleneck[] Of(CompiledStudy study, string? load = null)
    {
        var grid = study.Grid;
        var costs = new OrderedDictionary<Limit, (double Kwh, double CustomerHours)>();
        foreach (var (step, level, hoursAYear) in Steps(study))
        {
            foreach (var (limit, loads) in step.Holdbacks)
            {
                var cost = costs.GetValueOrDefault(limit);
                foreach (
                    var each in loads.Indices().Select(i => grid.Loads[i]).Where(each => (load ?? each.Id) == each.Id)
                )
                {
                    cost.Kwh += hoursAYear * level * each.AverageKw;
                    cost.CustomerHours += hoursAYear * each.Customers;
                }

                costs[limit] = cost;
            }
        }

        // The low voltages that come with one tie are one bottleneck. Any other is one by whichever tie it is met.
        var merged = costs.GroupBy(cost =>
            cost.Key is { Kind: LimitKind.Voltage, Tie: >= 0 } or { Where: < 0 }
                ? cost.Key with
                {
                    Where = -1,
                }
                : cost.Key with
                {
                    Tie = -1,
                }
        );
        var bottlenecks = merged.Select(same => new Bottleneck(
            NamedLimit.Of(grid, same.MaxBy(cost => cost.Value.Kwh).Key with { Tie = same.Key.Tie }),
            same.Sum(cost => cost.Value.Kwh),
            same.Sum(cost => cost.Value.CustomerHours)
        ));
        return [.. bottlenecks.Where(each => each.Eens + each.CustomerHours > 0).OrderByDescending(each => each.Eens)];
    }

    /// <summary>Null where every pick-up is proven to be the best.</summary>
    public static string? NoteOnUnproven(CompiledStudy study)
    {
        var unproven = Steps(study).Where(each => each.Step.UnprovenKw > 0).ToList();
        if (unproven.Count == 0)
            return null;
        var kwh = unproven.Sum(each => each.Step.UnprovenKw * each.Level * each.HoursAYear);
        return "After some failures the search for the best pick-up was cut short. Each pick-up keeps within the limits, "
            + $"and better ones would save at most {Figures.Of(Math.Ceiling(kwh), 3)} kWh a year.";
    }

    // Each step at which a limit binds, and the hours of a year that the network spends in it.
    private static IEnumerable<(LimitedStep Step, double Level, double HoursAYear)> Steps(CompiledStudy study)
    {
        var weather = study.Study.Weather;
        foreach (var (index, mode) in study.EffectTable.Modes.Index())
        {
            foreach (var effect in mode.Kind == FaultKind.Maintenance ? [] : study.EffectTable.Effects[index])
            {
                var steps = effect.Response.LimitedSteps;
                if (steps.Length == 0)
                    continue;
                var sustained = effect.Response.Stages.Where(stage => !stage.IsMomentary);
                var end = effect.Outage is null
                    ? sustained.Select(stage => stage.Time.Mean).DefaultIfEmpty().Max()
                    : mode.MeanDowntime(weather);
                foreach (var (i, step) in steps.Index())
                {
                    var hours = Math.Min(end, i + 1 < steps.Length ? steps[i + 1].Time.Mean : end) - step.Time.Mean;
                    if (hours > 0)
                        yield return (step, effect.Level, hours * effect.Probability * mode.MeanRate(weather));
                }
            }
        }
    }
}
