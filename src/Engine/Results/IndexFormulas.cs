using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Results;

/// <summary>The indices of IEEE Std 1366 and of Billinton and Allan, from the sums in the lanes.</summary>
/// <param name="isSimulated">Indices that need each year's own history exist only in a simulation.</param>
internal sealed class IndexFormulas(CompiledStudy study, Sums sums, bool isSimulated)
{
    private readonly Estimator _loads = new(sums.Loads, sums.RareOfLoads);
    private readonly Estimator _groups = new(sums.Groups, sums.RareOfGroups);

    /// <param name="histograms">
    /// The group's histogram at each <see cref="GroupHistogram"/>, or null where there is none.
    /// </param>
    public Indices OfGroup(int group, Func<int, Histogram?> histograms)
    {
        var (customers, kw, kva) = study.Layout.GroupSizes[group];
        var costUnit = study.Layout.CostUnit;
        var thresholds = study.Study.Settings.CemiThresholds;
        var hasYears = isSimulated && group <= study.Shape.System;

        // The sum in a lane, times `scale`. Its histogram holds the sum over `size`.
        Estimate Lane(GroupSum lane, double scale, double size, double most = double.PositiveInfinity)
        {
            var annual = histograms((int)GroupHistogram.FirstSum + (int)lane)?.Summarise(scale * size);
            return _groups.Of(group, (int)lane, scale, most) with { Annual = annual };
        }

        Estimate PerCustomer(GroupSum lane) => Lane(lane, Over(customers), customers);
        Estimate Share(GroupSum lane) => Lane(lane, Over(customers), customers, most: 1);
        Estimate Ratio(GroupSum a, GroupSum b, GroupHistogram histogramKind) =>
            _groups.Ratio(group, (int)a, (int)b) with
            {
                Annual = histograms((int)histogramKind)?.Summarise(1),
            };

        var cost = _groups.Sum(group, (int)GroupSum.CostSustained, (int)GroupSum.CostMomentary, costUnit);
        var asui = Lane(GroupSum.CustomerHours, Over(customers) / Study.HoursPerYear, customers, most: 1);
        var indices = new Indices
        {
            ["saifi"] = PerCustomer(GroupSum.CustomerInterruptions),
            ["saidi"] = PerCustomer(GroupSum.CustomerHours),
            ["caidi"] = Ratio(GroupSum.CustomerHours, GroupSum.CustomerInterruptions, GroupHistogram.Caidi),
            ["asai"] = asui.Complement(),
            ["asui"] = asui,
            ["eens"] = Lane(GroupSum.Energy, 1, kw),
            ["aens"] = Lane(GroupSum.Energy, Over(customers), kw),
            ["asifi"] = Lane(GroupSum.KvaInterruptions, Over(kva), kva),
            ["asidi"] = Lane(GroupSum.KvaHours, Over(kva), kva),
            ["maifi"] = PerCustomer(GroupSum.CustomerOperations),
            ["maifi_e"] = PerCustomer(GroupSum.CustomerEvents),
            ["ecost"] = cost with { Annual = histograms((int)GroupHistogram.Cost)?.Summarise(costUnit * kw) },
            ["ecost_sustained"] = Lane(GroupSum.CostSustained, costUnit, kw),
            ["ecost_momentary"] = Lane(GroupSum.CostMomentary, costUnit, kw),
        };
        if (hasYears)
        {
            AddRisks(indices, group);
            indices["caifi"] = Ratio(
                GroupSum.CustomerInterruptions,
                GroupSum.CustomersInterrupted,
                GroupHistogram.Caifi
            );
            indices["ctaidi"] = Ratio(GroupSum.CustomerHours, GroupSum.CustomersInterrupted, GroupHistogram.Ctaidi);
            indices["cemi_1"] = Share(GroupSum.CustomersInterrupted);
            foreach (var (i, n) in thresholds.Index())
                indices[$"cemi_{n}"] = Share(GroupSum.Cemi + i);
            foreach (var (i, n) in thresholds.Index())
                indices[$"cemsmi_{n}"] = Share((study.Shape.HasMomentaryOrCost ? GroupSum.Cemsmi : GroupSum.Cemi) + i);
            indices["celid_s"] = Share(GroupSum.CustomersWithLongInterruption);
            indices["celid_t"] = Share(GroupSum.CustomersWithLongTotal);
        }

        if (study.Shape.HasPlanned)
        {
            indices["planned_saifi"] = _groups.Of(group, (int)GroupSum.PlannedInterruptions, Over(customers));
            indices["planned_saidi"] = _groups.Of(group, (int)GroupSum.PlannedHours, Over(customers));
            indices["planned_eens"] = _groups.Of(group, (int)GroupSum.PlannedEnergy, 1);
        }

        return indices;
    }

    public Indices OfLoad(int slot, Func<LoadHistogram, Histogram?> histograms)
    {
        var kw = study.Layout.Loads[slot].AverageKw;
        var cost = kw * study.Layout.CostUnit;
        Estimate Lane(LoadSum lane, LoadHistogram histogramKind, double scale) =>
            _loads.Of(slot, (int)lane, scale) with
            {
                Annual = histograms(histogramKind)?.Summarise(scale),
            };
        Estimate Count(LoadSum lane, LoadHistogram histogramKind) =>
            _loads.Of(slot, (int)lane, 1) with
            {
                Annual = histograms(histogramKind)?.Summarise(1, isWhole: true),
            };

        var total = _loads.Sum(slot, (int)LoadSum.CostSustained, (int)LoadSum.CostMomentary, cost);
        var duration = _loads.Ratio(slot, (int)LoadSum.Hours, (int)LoadSum.Interruptions);
        var indices = new Indices(capacity: 9)
        {
            ["frequency"] = Count(LoadSum.Interruptions, LoadHistogram.Interruptions),
            ["unavailability"] = Lane(LoadSum.Hours, LoadHistogram.Hours, 1),
            ["duration"] = duration with { Annual = histograms(LoadHistogram.Duration)?.Summarise(1) },
            ["eens"] = Lane(LoadSum.Energy, study.Shape.EnergyVaries ? LoadHistogram.Energy : LoadHistogram.Hours, kw),
            ["momentary"] = Count(LoadSum.Operations, LoadHistogram.Operations),
            ["momentary_events"] = Count(LoadSum.Events, LoadHistogram.Events),
            ["ecost"] = total with { Annual = histograms(LoadHistogram.Cost)?.Summarise(cost) },
            ["ecost_sustained"] = Lane(LoadSum.CostSustained, LoadHistogram.CostSustained, cost),
            ["ecost_momentary"] = Lane(LoadSum.CostMomentary, LoadHistogram.CostMomentary, cost),
        };
        if (study.Shape.HasPlanned)
        {
            indices["planned_frequency"] = _loads.Of(slot, (int)LoadSum.PlannedInterruptions, 1);
            indices["planned_unavailability"] = _loads.Of(slot, (int)LoadSum.PlannedHours, 1);
            indices["planned_eens"] = _loads.Of(slot, (int)LoadSum.PlannedEnergy, kw);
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
            var share = new Estimator(sums.Risks).Share(group, Array.IndexOf(RiskIndices.Keys, key), isPossible);
            indices[key] = index with { Annual = annual with { Exceeds = (threshold, share) } };
        }
    }
}
