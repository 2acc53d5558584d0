using DistRel.Engine.Records;
using DistRel.Engine.Results;
using DistRel.Formats.Documents;
using DistRel.Formats.Records;

namespace DistRel.Cli.Terminal;

/// <summary>A log's indices as tables in the terminal, with the years last.</summary>
internal static class HistoryView
{
    private const int MostParts = 8;

    public static void Show(Streams streams, History history)
    {
        streams.Out.WriteLine(Words.Printable($"{history.Log.Name}: {HistoryPage.Summary(history)}"));
        ShowColumns(streams, history.Log);
        ShowParts(
            streams,
            "Main causes, all days",
            HistoryTables.Summaries(history, year => year.Causes, totals => totals.All)
        );
        ShowParts(streams, "Worst feeders, ordinary days", HistoryPage.WorstFeeders(history));
        ShowYears(streams, history);
        streams.Out.WriteLine();
        streams.Out.WriteLine(
            $"Times are in hours. Ordinary days are all but the major event days. Planned work, and interruptions of up to "
                + $"{Figures.Hours(history.MomentaryLimitHours)}, are kept apart."
        );
        if (
            history.Years[0].Feeders.Count > 0
            && history.Years[0].Feeders.Values.All(feeder => feeder.Customers is null)
        )
            streams.Out.WriteLine(
                "For the feeders' own SAIFI and SAIDI, give their customers with --customers TABLE or --study STUDY."
            );
        foreach (var note in history.Notes())
            streams.Out.WriteLine(note);
    }

    /// <summary>Says which columns were taken for which fields, where their names do not.</summary>
    public static void ShowColumns(Streams streams, OutageLog log)
    {
        var others = log.Columns.Where(column => Words.Keyword(column.Header) != column.Field).ToList();
        if (others.Count > 0)
            streams.Out.WriteLine(
                $"Columns: {string.Join(", ", others.Select(each => $"{each.Field}={Words.Shorten(each.Header)}"))}."
            );
    }

    private static void ShowParts(Streams streams, string title, List<PartSummary> parts)
    {
        if (parts.Count == 0)
            return;
        var hasOwn = parts.Exists(part => part.Yearly.Saifi is not null);
        var table = new TextTable([
            title,
            "Failures",
            "of SAIFI",
            "of SAIDI",
            .. hasOwn ? ["SAIFI /yr", "SAIDI /yr"] : (string[])[],
        ]);
        foreach (var (name, events, share, yearly) in parts.Take(MostParts))
        {
            string[] own = hasOwn ? [Figure(yearly.Saifi), Figure(yearly.Saidi)] : [];
            table.Add([
                Words.Shorten(name),
                $"{events:N0}",
                Figures.Percent(share.Saifi),
                Figures.Percent(share.Saidi),
                .. own,
            ]);
        }

        table.Show(streams);
    }

    private static void ShowYears(Streams streams, History history)
    {
        static double? Saifi(LogSums sums, HistoryYear year) => sums.CustomersInterrupted / year.System.Customers;
        static double? Saidi(LogSums sums, HistoryYear year) => sums.CustomerHours / year.System.Customers;
        List<(string Header, Func<HistoryYear, double?> Value)> columns =
        [
            ("SAIFI", year => Saifi(year.System.All, year)),
            ("SAIDI", year => Saidi(year.System.All, year)),
            ("Ordinary SAIFI", year => Saifi(year.System.WithoutMajorEvents, year)),
            ("Ordinary SAIDI", year => Saidi(year.System.WithoutMajorEvents, year)),
            ("T_MED", year => year.Threshold.Hours),
            ("Major days", year => year.MajorDays.Count),
        ];
        (string, Func<HistoryYear, double?> Value)[] apart =
        [
            ("MAIFI", year => year.System.All.MomentaryCustomers / year.System.Customers),
            ("Planned SAIFI", year => Saifi(year.System.Planned, year)),
            ("Planned SAIDI", year => Saidi(year.System.Planned, year)),
        ];
        columns.AddRange(apart.Where(column => history.Years.Any(year => column.Value(year) > 0)));
        var table = new TextTable(["Year", .. columns.Select(column => column.Header)]);
        foreach (var year in history.Years)
            table.Add([
                $"{year.Year}{(year.IsWhole ? "" : " (part)")}",
                .. columns.Select(column => Figure(column.Value(year))),
            ]);
        table.Show(streams);
    }

    private static string Figure(double? value) => value is { } known ? Figures.Of(known, 4) : "";
}
