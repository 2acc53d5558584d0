using DistRel.Engine.Analysis.Overlaps;
using DistRel.Engine.Analysis.SingleOutages;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Analysis;

/// <summary>
/// The analytic method with what the textbook sums leave out: failures during a transfer or an island, and outages that
/// run together. Each load's totals come from <see cref="OverlapTotals"/>; their make-up, by cost, duration and cause,
/// is that of the single failures and the overlaps added up.
/// </summary>
internal static class OverlapAnalysis
{
    private const double MostDoubt = 0.03;

    /// <exception cref="StudyException">The study needs a simulation.</exception>
    public static StudyResult Analyze(CompiledStudy study, ResultDetail? detail = null)
    {
        Analyzer.RefuseHourlyIsland(study, study.EffectTable.HourlyIsland);
        var laws = new DurationLaws(study);
        var blames = new List<Blame>();
        var singles = new SingleFailures(study, laws, blames);
        var search = OverlapSearch.Thorough(study, laws);
        Analyzer.RefuseHourlyIsland(study, search.HourlyIsland);
        foreach (var term in search.Terms)
            AddUp(term, singles.Classic, laws, study);
        var totals = new OverlapTotals(study, new WeatherPhases(study, ratio: 1.8), search.Terms, isSample: false);

        var bySlot = new LoadTotal[totals.Loads.Length];
        foreach (var (load, total) in totals.Loads.Index())
            bySlot[study.Layout.SlotOf[load]] = total;
        double[] ValuesOf(int slot)
        {
            var values = new double[Expectations.Width];
            singles.AddTo(values, slot, 1);
            ScaleTo(values, bySlot[slot]);
            return values;
        }

        var findings = Expectations.ToFindings(study, ValuesOf, blames);
        var result = Analyzer.ResultOf(study, findings, search.OrderBound, detail) with { WithOverlaps = true };
        if (DoubtOf(totals, search, result) is not { } doubt)
            return result;
        return result.Warned($"{doubt}, so these values may be more than 5% from the truth. Use 'run'.");
    }

    private static string? DoubtOf(OverlapTotals totals, OverlapSearch search, StudyResult result)
    {
        if (search.OrderBound == 1)
            return "the network has too many pairs of failures to follow";
        if (totals.Doubt() > MostDoubt)
            return "three or more failures are often in progress together, which this method follows only roughly";
        var isZero = result.System.Indices["saidi"].Mean + result.System.Indices["eens"].Mean == 0;
        if (search.OrderBound is { } order && isZero)
            return $"no overlap of up to {order} failures interrupts a load, and larger ones were not searched";
        return null;
    }

    private static void AddUp(OverlapTerm overlap, Expectations sums, DurationLaws laws, CompiledStudy study)
    {
        Term TermOf(DurationLaw law) => new(overlap.Rate, law, overlap.Last.Level.Factor, overlap.Cause);
        foreach (var blink in overlap.Blinks)
            sums.Restored(blink, blink.Loads, TermOf(laws.Of(blink.Time)));
        foreach (
            var change in overlap.Changes.Where(change => change.Wait != Wait.None || change.MoreInterruptions > 0)
        )
        {
            var law = change.Wait switch
            {
                Wait.FirstRepair => overlap.FirstRepair!,
                Wait.OwnRepair => laws.OfRepair(overlap.Last.Mode, study.Study.Weather),
                _ => laws.Of(change.Together!),
            };
            sums.Sustained(change.Loads, TermOf(law), isNew: change.MoreInterruptions > 0);
        }
    }

    private static void ScaleTo(double[] values, LoadTotal total)
    {
        double Factor(double target, LoadSum lane) =>
            values[(int)lane] > 0 ? Math.Max(0, target) / values[(int)lane] : 0;
        var byCount = Factor(total.Interruptions, LoadSum.Interruptions);
        var byHours = Factor(total.Hours, LoadSum.Hours);
        var byEnergy = Factor(total.LevelHours, LoadSum.Energy);
        var supplied = 1 - total.Hours / Study.HoursPerYear;
        for (var i = 0; i < values.Length; i++)
        {
            values[i] *= (LoadSum)i switch
            {
                LoadSum.Hours => byHours,
                LoadSum.Energy or LoadSum.CostSustained => byEnergy,
                LoadSum.Operations or LoadSum.Events or LoadSum.CostMomentary => supplied,
                LoadSum.PlannedInterruptions or LoadSum.PlannedHours or LoadSum.PlannedEnergy => 1,
                _ => byCount,
            };
        }
    }
}
