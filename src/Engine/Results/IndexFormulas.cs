using DistRel.Engine.Model;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Results;

/// <summary>The indices of IEEE Std 1366 and of Billinton and Allan, from the sums in the lanes.</summary>
/// <param name="isSimulated">Indices that need each year's own history exist only in a simulation.</param>
internal sealed class IndexFormulas(CompiledStudy study, Sums sums, bool isSimulated)
{
    private readonly Estimator _loads = new(sums.Loads, sums.RareOfLoads);
    private readonly Estimator _groups = new(sums.Groups, sums.RareOfGroups);

    /// <param name="charts">The group's histogram at each <see cref="GroupChart"/>, or null where there is none.</param>
    public Indices OfGroup(int group, Func<int, Histogram?> charts)
    {
        var (customers, kw, kva) = study.Layout.GroupSizes[group];
        var (costUnit, thresholds) = (study.Layout.CostUnit, study.Study.Settings.CemiThresholds);
        var hasYears = isSimulated && group <= study.Shape.System;

        // The sum in a lane, times `scale`. Its histogram holds the sum over `size`.
        Estimate Lane(GroupLane lane, double scale, double size, double most = double.PositiveInfinity)
        {
            var annual = charts((int)GroupChart.FirstLane + (int)lane)?.Summarise(scale * size);
            return _groups.Of(group, (int)lane, scale, most) with { Annual = annual };
        }

        Estimate PerCustomer(GroupLane lane) => Lane(lane, Over(customers), customers);
        Estimate Share(GroupLane lane) => Lane(lane, Over(customers), customers, most: 1);
        Estimate Ratio(GroupLane a, GroupLane b, GroupChart chart) =>
            _groups.Ratio(group, (int)a, (int)b) with { Annual = charts((int)chart)?.Summarise(1) };

        var cost = _groups.Sum(group, (int)GroupLane.CostSustained, (int)GroupLane.CostMomentary, costUnit);
        var asui = Lane(GroupLane.CustomerHours, Over(customers) / Study.HoursPerYear, customers, most: 1);
        var indices = new Indices
        {
            ["saifi"] = PerCustomer(GroupLane.CustomerInterruptions),
            ["saidi"] = PerCustomer(GroupLane.CustomerHours),
            ["caidi"] = Ratio(GroupLane.CustomerHours, GroupLane.CustomerInterruptions, GroupChart.Caidi),
            ["asai"] = asui.Complement(),
            ["asui"] = asui,
            ["eens"] = Lane(GroupLane.Energy, 1, kw),
            ["aens"] = Lane(GroupLane.Energy, Over(customers), kw),
            ["asifi"] = Lane(GroupLane.KvaInterruptions, Over(kva), kva),
            ["asidi"] = Lane(GroupLane.KvaHours, Over(kva), kva),
            ["maifi"] = PerCustomer(GroupLane.CustomerOperations),
            ["maifi_e"] = PerCustomer(GroupLane.CustomerEvents),
            ["ecost"] = cost with { Annual = charts((int)GroupChart.Cost)?.Summarise(costUnit * kw) },
            ["ecost_sustained"] = Lane(GroupLane.CostSustained, costUnit, kw),
            ["ecost_momentary"] = Lane(GroupLane.CostMomentary, costUnit, kw),
        };
        if (hasYears)
        {
            AddRisks(indices, group);
            indices["caifi"] = Ratio(GroupLane.CustomerInterruptions, GroupLane.CustomersInterrupted, GroupChart.Caifi);
            indices["ctaidi"] = Ratio(GroupLane.CustomerHours, GroupLane.CustomersInterrupted, GroupChart.Ctaidi);
            indices["cemi_1"] = Share(GroupLane.CustomersInterrupted);
            foreach (var (i, n) in thresholds.Index())
                indices[$"cemi_{n}"] = Share(GroupLane.Cemi + i);
            foreach (var (i, n) in thresholds.Index())
                indices[$"cemsmi_{n}"] = Share((study.Shape.HasMomentaryOrCost ? GroupLane.Cemsmi : GroupLane.Cemi) + i);
            indices["celid_s"] = Share(GroupLane.CustomersWithLongInterruption);
            indices["celid_t"] = Share(GroupLane.CustomersWithLongTotal);
        }

        if (study.Shape.HasPlanned)
        {
            indices["planned_saifi"] = _groups.Of(group, (int)GroupLane.PlannedInterruptions, Over(customers));
            indices["planned_saidi"] = _groups.Of(group, (int)GroupLane.PlannedHours, Over(customers));
            indices["planned_eens"] = _groups.Of(group, (int)GroupLane.PlannedEnergy, 1);
        }

        return indices;
    }

    public Indices OfLoad(int slot, Func<LoadChart, Histogram?> charts)
    {
        var kw = study.Layout.Loads[slot].AverageKw;
        var cost = kw * study.Layout.CostUnit;
        Estimate Lane(LoadLane lane, LoadChart chart, double scale) =>
            _loads.Of(slot, (int)lane, scale) with { Annual = charts(chart)?.Summarise(scale) };
        Estimate Count(LoadLane lane, LoadChart chart) =>
            _loads.Of(slot, (int)lane, 1) with { Annual = charts(chart)?.Summarise(1, isWhole: true) };

        var total = _loads.Sum(slot, (int)LoadLane.CostSustained, (int)LoadLane.CostMomentary, cost);
        var duration = _loads.Ratio(slot, (int)LoadLane.Hours, (int)LoadLane.Interruptions);
        var indices = new Indices
        {
            ["frequency"] = Count(LoadLane.Interruptions, LoadChart.Interruptions),
            ["unavailability"] = Lane(LoadLane.Hours, LoadChart.Hours, 1),
            ["duration"] = duration with { Annual = charts(LoadChart.Duration)?.Summarise(1) },
            ["eens"] = Lane(LoadLane.Energy, study.Shape.EnergyVaries ? LoadChart.Energy : LoadChart.Hours, kw),
            ["momentary"] = Count(LoadLane.Operations, LoadChart.Operations),
            ["momentary_events"] = Count(LoadLane.Events, LoadChart.Events),
            ["ecost"] = total with { Annual = charts(LoadChart.Cost)?.Summarise(cost) },
            ["ecost_sustained"] = Lane(LoadLane.CostSustained, LoadChart.CostSustained, cost),
            ["ecost_momentary"] = Lane(LoadLane.CostMomentary, LoadChart.CostMomentary, cost),
        };
        if (study.Shape.HasPlanned)
        {
            indices["planned_frequency"] = _loads.Of(slot, (int)LoadLane.PlannedInterruptions, 1);
            indices["planned_unavailability"] = _loads.Of(slot, (int)LoadLane.PlannedHours, 1);
            indices["planned_eens"] = _loads.Of(slot, (int)LoadLane.PlannedEnergy, kw);
        }

        return indices;
    }

    private static double Over(double size) => size > 0 ? 1 / size : 0;

    private void AddRisks(Indices indices, int group)
    {
        foreach (var (key, threshold) in study.Study.Thresholds)
        {
            if (sums.Risks is null || indices[key] is not { Annual: { } annual } index)
                continue;
            var isPossible = index.Ci95 is not (0, 0);
            var share = new Estimator(sums.Risks).Share(group, Array.IndexOf(RiskLanes.Keys, key), isPossible);
            indices[key] = index with { Annual = annual with { Exceeds = (threshold, share) } };
        }
    }
}
