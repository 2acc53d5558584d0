using DistRel.Engine.Results;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Analysis;

/// <summary>
/// The analytic method with what the textbook sums leave out: failures during a transfer or an island, and outages that run
/// together. Each load's totals come from <see cref="OverlapTotals"/>; their make-up, by cost, duration and cause, is that of
/// the single failures and the overlaps added up.
/// </summary>
internal static class OverlapAnalysis
{
    private const double MostDoubt = 0.03;

    /// <exception cref="Model.StudyException">The study needs a simulation.</exception>
    public static StudyResult Analyze(CompiledStudy study, int? listed = null)
    {
        Analyzer.RefuseHourlyIsland(study, study.Table.HourlyIsland);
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

        var result = Analyzer.ResultOf(study, Expectations.ToFindings(study, ValuesOf, blames), search.OrderBound, listed);
        result = result with { WithOverlaps = true };
        return WarningFor(study, totals, search, result) is { } warning ? result.Warned(warning) : result;
    }

    /// <summary>A rough measure of the totals' error, as a share of the system's index that it is largest for.</summary>
    public static double Doubt(CompiledStudy study, OverlapTotals totals)
    {
        var best = SystemTotals.Of(study.Grid, totals.Loads).Values;
        var addedUp = SystemTotals.Of(study.Grid, totals.WithPairsAddedUp).Values;
        // Three failures and more are allowed for only roughly, so a part of that allowance may be wrong.
        var ofOverlaps = 0.2 * best.Zip(addedUp, (total, other) => total > 0 ? Math.Abs(other - total) / total : 0).Max();
        // Storms are followed only roughly where they keep loads out for much of the year.
        var size = study.Layout.GroupSizes[study.Shape.System];
        var timeOut = Math.Max(size.Customers > 0 ? best[1] / size.Customers : 0, size.Kw > 0 ? best[2] / size.Kw : 0);
        return ofOverlaps + (study.Study.Weather is null ? 0 : 0.15 * timeOut / Model.Study.HoursPerYear);
    }

    private static string? WarningFor(CompiledStudy study, OverlapTotals totals, OverlapSearch search, StudyResult result)
    {
        const string Consequence = "so these values may be more than 5% from the truth. Use 'run'.";
        if (search.OrderBound == 1)
            return $"the network has too many pairs of failures to follow, {Consequence}";
        if (Doubt(study, totals) > MostDoubt)
            return $"three or more failures are often in progress together, which this method follows only roughly, {Consequence}";
        if (search.OrderBound is { } order && result.System.Indices["saidi"].Mean + result.System.Indices["eens"].Mean == 0)
            return $"no overlap of up to {order} failures interrupts a load, and larger ones were not searched, {Consequence}";
        return null;
    }

    private static void AddUp(OverlapTerm overlap, Expectations sums, DurationLaws laws, CompiledStudy study)
    {
        Term TermOf(DurationLaw law) => new(overlap.Rate, law, overlap.Last.Level.Factor, overlap.Cause);
        foreach (var blink in overlap.Blinks)
            sums.Restored(blink, blink.Loads, TermOf(laws.Of(blink.Time)));
        foreach (var change in overlap.Changes.Where(change => change.Wait != Wait.None || change.MoreInterruptions > 0))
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
        double Factor(double target, LoadLane lane) => values[(int)lane] > 0 ? Math.Max(0, target) / values[(int)lane] : 0;
        var byCount = Factor(total.Interruptions, LoadLane.Interruptions);
        var byHours = Factor(total.Hours, LoadLane.Hours);
        var byEnergy = Factor(total.LevelHours, LoadLane.Energy);
        var supplied = 1 - total.Hours / Model.Study.HoursPerYear;
        for (var i = 0; i < values.Length; i++)
        {
            values[i] *= (LoadLane)i switch
            {
                LoadLane.Hours => byHours,
                LoadLane.Energy or LoadLane.CostSustained => byEnergy,
                LoadLane.Operations or LoadLane.Events or LoadLane.CostMomentary => supplied,
                LoadLane.PlannedInterruptions or LoadLane.PlannedHours or LoadLane.PlannedEnergy => 1,
                _ => byCount,
            };
        }
    }
}
