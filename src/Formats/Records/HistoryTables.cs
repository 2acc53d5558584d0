using DistRel.Engine.Records;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Records;

/// <summary>A log's indices as tables.</summary>
internal static class HistoryTables
{
    public static readonly string[] Keys =
    [
        "saifi",
        "saidi",
        "caidi",
        "asai",
        "maifi",
        "events",
        "customers_interrupted",
        "customer_hours",
    ];

    /// <summary>The three ways in which interruptions are counted, by their keys.</summary>
    public static (string Key, LogSums Sums)[] Scopes(LogTotals totals) =>
        [("all", totals.All), ("without_major_events", totals.WithoutMajorEvents), ("planned", totals.Planned)];

    /// <summary>In the order of <see cref="Keys"/>. Those that need the customers served are null without them.</summary>
    public static double?[] Values(LogSums sums, double? customers, HistoryYear year)
    {
        var saidi = sums.CustomerHours / customers;
        return
        [
            sums.CustomersInterrupted / customers,
            saidi,
            sums.CustomersInterrupted > 0 ? sums.CustomerHours / sums.CustomersInterrupted : 0,
            1 - saidi / (24 * year.Days),
            sums.MomentaryCustomers / customers,
            sums.Events,
            sums.CustomersInterrupted,
            sums.CustomerHours,
        ];
    }

    public static Table[] Of(History history)
    {
        var years =
            from year in history.Years
            from row in Rows(year, year.System)
            select Row([year.Year, year.Days, year.Threshold.Hours, year.MajorDays.Count, .. row]);
        var days = history.Major.DailySaidi.Select(day =>
            Row([
                $"{day.Day:O}",
                day.Saidi,
                history.Major.Of(day.Day.Year).Hours,
                history.Major.Days.Contains(day.Day) ? 1 : 0,
            ])
        );
        var leftOut = history.Log.LeftOut.Select(row => Row([row.Line, RowFaults.Key(row.Fault), row.Detail]));
        return
        [
            new Table(
                "years",
                ["year", "days", "t_med_hours", "major_event_days", "counted", "customers", .. Keys],
                years
            ),
            Parts("feeders", "feeder", history, year => year.Feeders),
            Parts("causes", "cause", history, year => year.Causes),
            new Table("days", ["day", "saidi", "t_med_hours", "major_event_day"], days),
            new Table("left_out", ["line", "reason", "detail"], leftOut),
            new Table(
                "measured",
                ["year", "feeder", "saifi", "saidi"],
                history.Years.Where(year => year.IsWhole).SelectMany(Measured)
            ),
        ];
    }

    /// <summary>The feeders or the causes over all years, those with the most customer hours first.</summary>
    /// <param name="scope">The sums that count.</param>
    public static List<PartSummary> Summaries(
        History history,
        Func<HistoryYear, Dictionary<string, LogTotals>> parts,
        Func<LogTotals, LogSums> scope
    )
    {
        var interrupted = history.Years.Sum(year => scope(year.System).CustomersInterrupted);
        var hours = history.Years.Sum(year => scope(year.System).CustomerHours);
        var years = history.Years.Sum(year => year.IsWhole ? 1 : year.Days / 365.0);
        PartSummary Summary(IGrouping<string, LogTotals> part)
        {
            double? Yearly(Func<LogSums, double> sum) =>
                part.Any(each => each.Customers is null)
                    ? null
                    : part.Sum(each => sum(scope(each)) / each.Customers) / years;
            double Share(Func<LogSums, double> sum, double whole) =>
                whole > 0 ? part.Sum(each => sum(scope(each))) / whole : 0;
            return new PartSummary(
                part.Key,
                part.Sum(each => scope(each).Events),
                (Share(sums => sums.CustomersInterrupted, interrupted), Share(sums => sums.CustomerHours, hours)),
                (Yearly(sums => sums.CustomersInterrupted), Yearly(sums => sums.CustomerHours))
            );
        }

        var all = history.Years.SelectMany(parts).GroupBy(part => part.Key, part => part.Value).Select(Summary);
        return [.. all.OrderByDescending(part => part.Share.Saidi)];
    }

    private static Table Parts(
        string name,
        string label,
        History history,
        Func<HistoryYear, Dictionary<string, LogTotals>> parts
    )
    {
        var rows =
            from year in history.Years
            from part in parts(year)
            from row in Rows(year, part.Value)
            select Row([year.Year, part.Key, .. row]);
        return new Table(name, ["year", label, "counted", "customers", .. Keys], rows);
    }

    private static IEnumerable<object?[]> Rows(HistoryYear year, LogTotals totals) =>
        Scopes(totals)
            .Select(scope => Row([scope.Key, totals.Customers, .. Values(scope.Sums, totals.Customers, year)]));

    // As 'calibrate --measured' and a study's 'measured' take them.
    private static IEnumerable<object?[]> Measured(HistoryYear year) =>
        from part in year.Feeders.Select(feeder => ((string?)feeder.Key, feeder.Value)).Prepend((null, year.System))
        where part.Item2.Customers is not null
        select Row([year.Year, part.Item1, .. Values(part.Item2.WithoutMajorEvents, part.Item2.Customers, year)[..2]]);

    private static object?[] Row(object?[] cells) => cells;
}

/// <summary>A feeder or a cause over all years of a log.</summary>
/// <param name="Share">Of the system's.</param>
/// <param name="Yearly">Its own indices in an average year; null for a feeder whose customers are not known.</param>
internal sealed record PartSummary(
    string Name,
    int Events,
    (double Saifi, double Saidi) Share,
    (double? Saifi, double? Saidi) Yearly
);
