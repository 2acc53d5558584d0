using DistRel.Engine.Analysis.SingleOutages;
using DistRel.Engine.Compilation;
using DistRel.Engine.Results;

namespace DistRel.Engine.Analysis.Overlaps;

/// <summary>
/// Tells whether the textbook sums leave out enough to mislead, in a small part of the time that they take.
/// </summary>
internal static class OverlapCheck
{
    // The promise is 5%. The estimate has errors of its own, and more where it rests on a sample or on large terms that
    // cancel.
    private const double Screened = 0.03;
    private const double Estimated = 0.04;
    private const double Sampled = 0.03;

    // Beyond this the weather is integrated more coarsely.
    private const int ManyEffects = 5000;

    private const string LeftOut = "the textbook sums leave out overlapping failures";
    private const string Advice = "Use 'analyze --overlaps' or 'run'.";

    /// <summary>Null where the sums are within 5% of what a simulation would give.</summary>
    /// <param name="cutSets">The part of the sums that comes from cut sets of a higher order.</param>
    public static string? WarningFor(CompiledStudy study, DurationLaws laws, SystemTotals sums, SystemTotals cutSets)
    {
        var bounds = new OverlapBounds(study);
        if (
            bounds.Added.Values.Zip(sums.Values).All(each => each.First <= (Screened - bounds.InProgress) * each.Second)
        )
            return null;
        var search = OverlapSearch.Brief(study, laws);
        if (search.HourlyIsland is not null)
        {
            return "overlapping failures can form islands with hourly profiles or batteries, "
                + "which the textbook sums leave out. Use 'run'.";
        }

        var phases = new WeatherPhases(study, ratio: study.Shape.Rows > ManyEffects ? 6 : 3);
        var totals = new OverlapTotals(study, phases, search.Terms, search.IsSample);
        var estimate = SystemTotals.Of(study.Grid, totals.Loads);
        var doubt = totals.Doubt();
        // The sums know their own cut sets better than a sample does.
        if (search.IsSample && cutSets.Hours > 0)
            estimate += cutSets - CutSetsAmong(study, search.Terms);

        var most = search.IsSample ? Sampled : Estimated;
        var moved = Enumerable
            .Range(0, SystemTotals.Names.Length)
            .Where(i => Math.Abs(estimate.Values[i] - sums.Values[i]) > Math.Max(0, most - doubt) * estimate.Values[i])
            .Select(i => Describe(study, i, sums.Values[i], estimate.Values[i]))
            .ToList();
        if (moved.Count > 0)
            return $"{LeftOut}, which may move {string.Join(", ", moved)}. {Advice}";
        if (search.OrderBound is { } order && estimate.Hours == 0 && estimate.Kwh == 0)
        {
            return $"no overlap of up to {order} failures interrupts a load, "
                + $"but one of more may, so zero is a lower bound. {Advice}";
        }

        return null;
    }

    private static SystemTotals CutSetsAmong(CompiledStudy study, List<OverlapTerm> terms)
    {
        var sizes = new LoadSizes(study.Grid);
        var totals = default(SystemTotals);
        foreach (var term in terms)
        {
            var spared = term.Members[0].Spared | term.Members[1].Spared;
            foreach (
                var change in term.Changes.Where(change => change.Wait != Wait.None || change.MoreInterruptions > 0)
            )
            {
                var hours = term.Rate * term.HoursOf(change, study.Study.Weather);
                var each = new LoadTotal(term.Rate * change.MoreInterruptions, hours, term.Last.Level.Factor * hours);
                totals += SystemTotals.Of(sizes.Of(change.Loads & spared), each);
            }
        }

        return totals;
    }

    private static string Describe(CompiledStudy study, int index, double sum, double estimate)
    {
        var name = SystemTotals.Names[index];
        var divisor = name == "EENS" ? 1 : study.Layout.GroupSizes[study.Shape.System].Customers;
        return $"{name} from {Figures.Of(sum / divisor, 3)} to about {Figures.Of(estimate / divisor, 3)}";
    }
}
