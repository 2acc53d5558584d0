using DistRel.Engine.Records;
using DistRel.Engine.Results;
using DistRel.Formats.Report;

namespace DistRel.Formats.Records;

/// <summary>The report on a log.</summary>
internal static class HistoryPage
{
    // The CSV tables hold everything.
    private const int MostRows = 1000;

    public static void Write(Stream stream, History history, IEnumerable<string> warnings)
    {
        var feeders = WorstFeeders(history);
        var causes = HistoryTables
            .Summaries(history, year => year.Causes, totals => totals.All)
            .Take(MostRows)
            .ToList();
        var ordinary = HistoryTables
            .Summaries(history, year => year.Causes, totals => totals.WithoutMajorEvents)
            .ToDictionary(cause => cause.Name);
        var data = new
        {
            Summary = Summary(history),
            Notes = history.Notes().Concat(warnings.Select(warning => $"Warning: {warning}")),
            Years = history.Years.Select(Year),
            Days = history.Major.DailySaidi.Select(day => new
            {
                day.Day,
                day.Saidi,
                IsMajor = history.Major.Days.Contains(day.Day),
            }),
            Causes = causes.Select(cause => new
            {
                cause.Name,
                All = Pair(cause.Yearly),
                Ordinary = Pair(ordinary[cause.Name].Yearly),
            }),
            Feeders = feeders
                .Take(MostRows)
                .Select(feeder => new
                {
                    feeder.Name,
                    feeder.Events,
                    Own = Pair(feeder.Yearly),
                    Share = Pair(feeder.Share),
                }),
            LeftOut = history
                .Log.LeftOut.Take(MostRows)
                .Select(row => new
                {
                    row.Line,
                    Reason = RowFaults.Text(row.Fault),
                    row.Detail,
                }),
            LeftOutCount = history.Log.LeftOut.Count,
        };
        ReportPage.Write(
            stream,
            $"Outage history: {Path.GetFileName(history.Log.Name)}",
            data,
            ["elements.js", "charts.js", "history.js"]
        );
    }

    public static string Summary(History history)
    {
        var log = history.Log;
        var faults = log.LeftOut.CountBy(row => row.Fault).OrderBy(count => count.Key);
        var counts = faults.Select(count => $"{RowFaults.Key(count.Key).Replace('_', ' ')} {count.Value:N0}");
        return $"{log.Rows.Count:N0} of {Figures.Count(log.Rows.Count + log.LeftOut.Count, "row")} used, "
            + $"from {history.Period.From:O} to {history.Period.To:O}."
            + (log.LeftOut.Count > 0 ? $" Left out: {string.Join(", ", counts)}." : "");
    }

    /// <summary>Without major event days, by their own SAIDI where that is known, and else by their part of the system's.</summary>
    public static List<PartSummary> WorstFeeders(History history) =>
        [
            .. HistoryTables
                .Summaries(history, year => year.Feeders, totals => totals.WithoutMajorEvents)
                .OrderByDescending(feeder => feeder.Yearly.Saidi),
        ];

    private static object Pair((double? Saifi, double? Saidi) of) => new { of.Saifi, of.Saidi };

    private static object Year(HistoryYear year)
    {
        object Of(LogSums sums) =>
            HistoryTables.Keys.Zip(HistoryTables.Values(sums, year.System.Customers, year)).ToDictionary();
        return new
        {
            year.Year,
            year.Days,
            year.IsWhole,
            Threshold = year.Threshold.Hours,
            MajorDays = year.MajorDays.Count,
            All = Of(year.System.All),
            Ordinary = Of(year.System.WithoutMajorEvents),
            Planned = Of(year.System.Planned),
        };
    }
}
