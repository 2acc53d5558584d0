using DistRel.Engine.Model;

namespace DistRel.Tests.Plain;

/// <summary>One year's indices straight from their definitions, by their paths in the result file.</summary>
internal static class PlainIndices
{
    public static Dictionary<string, double> OfYear(
        Study study,
        Func<Load, string> feederOf,
        IEnumerable<PlainInterruption> year
    )
    {
        var byLoad = year.ToLookup(interruption => interruption.Load);
        IEnumerable<PlainInterruption> Sustained(Load load) => byLoad[load].Where(i => i.Operations == 0);
        IEnumerable<PlainInterruption> Momentary(Load load) => byLoad[load].Where(i => i.Operations > 0);
        double Count(Load load) => Sustained(load).Count();
        double Hours(Load load) => Sustained(load).Sum(i => i.Hours);
        double Kwh(Load load) => Sustained(load).Sum(i => MeanKw(study, i) * i.Hours);
        double Cost(Load load, IEnumerable<PlainInterruption> interruptions) =>
            study.Sectors.SingleOrDefault(s => s.Name == load.Sector) is { } sector
                ? interruptions.Sum(i => MeanKw(study, i) * sector.CostPerKw(i.Hours))
                : 0;

        var values = new Dictionary<string, double>();
        foreach (var load in study.Loads)
        {
            values[$"loads/{load.Id}/frequency"] = Count(load);
            values[$"loads/{load.Id}/unavailability"] = Hours(load);
            values[$"loads/{load.Id}/momentary"] = Momentary(load).Sum(i => i.Operations);
            values[$"loads/{load.Id}/ecost"] = Cost(load, Sustained(load).Concat(Momentary(load)));
        }

        foreach (
            var (path, loads) in study
                .Loads.GroupBy(feederOf)
                .Select(feeder => ($"feeders/{feeder.Key}", feeder.ToList()))
                .Append(("system", [.. study.Loads]))
        )
        {
            double PerCustomer(Func<Load, double> value) =>
                loads.Sum(load => load.Customers * value(load)) / loads.Sum(load => load.Customers);
            double Share(Func<Load, bool> test) => PerCustomer(load => test(load) ? 1 : 0);
            values[$"{path}/saifi"] = PerCustomer(Count);
            values[$"{path}/saidi"] = PerCustomer(Hours);
            values[$"{path}/eens"] = loads.Sum(Kwh);
            values[$"{path}/asifi"] =
                loads.Sum(load => load.AverageKw * Count(load)) / loads.Sum(load => load.AverageKw);
            values[$"{path}/asidi"] =
                loads.Sum(load => load.AverageKw * Hours(load)) / loads.Sum(load => load.AverageKw);
            values[$"{path}/maifi"] = PerCustomer(load => Momentary(load).Sum(i => i.Operations));
            values[$"{path}/maifi_e"] = PerCustomer(load => Momentary(load).Count());
            values[$"{path}/ecost_sustained"] = loads.Sum(load => Cost(load, Sustained(load)));
            values[$"{path}/ecost_momentary"] = loads.Sum(load => Cost(load, Momentary(load)));
            values[$"{path}/cemi_1"] = Share(load => Count(load) >= 1);
            values[$"{path}/cemi_3"] = Share(load => Count(load) >= 3);
            values[$"{path}/cemsmi_4"] = Share(load => Count(load) + Momentary(load).Count() >= 4);
            values[$"{path}/celid_s"] = Share(load => Sustained(load).Any(i => i.Hours >= 4 - 1e-6));
            values[$"{path}/celid_t"] = Share(load => Hours(load) >= 6 - 1e-6);
            values[$"{path}/planned_saidi"] = PerCustomer(load =>
                byLoad[load].Where(i => i.Operations < 0).Sum(i => i.Hours)
            );
        }

        return values;
    }

    private static double MeanKw(Study study, PlainInterruption interruption)
    {
        var (load, start, hours, _) = interruption;
        if (load.Profile is null || hours == 0)
            return load.AverageKw;
        var values = study.Profiles.Single(profile => profile.Name == load.Profile).Values;
        var sum = 0.0;
        for (var hour = (long)start; hour < start + hours; hour++)
            sum += values[(int)(hour % values.Count)] * (Math.Min(hour + 1, start + hours) - Math.Max(hour, start));
        return load.AverageKw * sum / hours / values.Average();
    }
}
