using System.Globalization;
using System.Text.Json.Nodes;
using ClosedXML.Excel;
using DistRel.Tests.Report;
using DistRel.Tests.Support;

namespace DistRel.Tests.Records;

public sealed class HistoryTests : IDisposable
{
    private readonly Scratch _scratch = new();

    [Theory]
    [InlineData("2024-03-15 14:10", "2024-03-15 15:40")]
    [InlineData("2024-03-15T23:10:00.000-08:00", "2024-03-16T08:40:00Z")]
    [InlineData("2024-03-15 01:10+01", "2024-03-15 03:40 +0200")]
    [InlineData("3/15/2024 11:10 AM", "3/15/2024 12:40 p.m.")]
    [InlineData("3/15/24 12:10:00 AM PST", "3/15/24 2:40:00 AM PDT")]
    [InlineData("15.03.2024 22:30", "15.03.2024 24:00")]
    [InlineData("15-MAR-24 02.10.00.000000 PM", "15MAR24:15:40:00")]
    [InlineData("Friday, March 15th, 2024 at 2:10 PM", "Fri Mar 15 15:40:00 2024")]
    [InlineData("15 mars 2024 14h10", "15:40 15/03/2024")]
    [InlineData("2024년 3월 15일 오후 2:10", "2024/3/15 15:40")]
    [InlineData("20240315T141000", "202403151540")]
    [InlineData("45366.59028", "45366,6527777778")]
    [InlineData("1710511800", "1710517200000")]
    [InlineData("2024-03-15 23:10", "00:40")]
    public async Task The_usual_spellings_of_a_time_are_read(string start, string end)
    {
        var outcome = await History($"start\tend\tcustomers\n{start}\t{end}\t100", "--out", _scratch["out"]);

        Assert.Equal(1.5, Sum(outcome.Json, "saidi"), 9);
        Assert.StartsWith("2024-03-15,", File.ReadAllLines(_scratch["out/days.csv"])[1], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("start;Duration (min);customers\n2024-03-15 14:10;90,0;1.000")]
    [InlineData("start,durationSeconds,customers\n2024-03-15 14:10,5400,\"1,000\"")]
    [InlineData("start,duration,customers\n2024-03-15,1:30,1000.0")]
    [InlineData("start,duration,customers\n2024-03-15,1h 30m,1 000")]
    [InlineData("start,duration,customers\n2024-03-15,PT90M,1000.000")]
    [InlineData("start,duration,customers\n2024-03-15,0 days 01:30:00,1000")]
    [InlineData("start,duration,customers\n2024-03-15,90,1000", "--duration-unit", "min")]
    [InlineData("start,end,duration,n\n2024-03-15,NULL,1.5h,1000", "--column", "customers=#4")]
    [InlineData("Outages\n\nDate Off,Time Off,Date On,Time On,Customers Affected\n3/15/2024,2310,3/16/2024,00:40,1000")]
    [InlineData(
        "a,b,c\n01/02/2024 10:00,01/02/2024 11:30,1000",
        "--column",
        "start=a",
        "--column",
        "end=B",
        "--column",
        "customers=c",
        "--date-order",
        "mdy"
    )]
    [InlineData(
        "2024-03-15 10:00,90min,1000",
        "--column",
        "start=#1",
        "--column",
        "duration=#2",
        "--column",
        "customers=#3"
    )]
    public async Task The_usual_columns_are_read(string log, params string[] options)
    {
        Assert.Equal(15, Sum((await History(log, options)).Json, "saidi"), 9);
    }

    [Fact]
    public async Task A_workbook_keeps_its_seconds()
    {
        using var workbook = new XLWorkbook();
        workbook.AddWorksheet("About").Cell(1, 1).Value = "Made up";
        var start = new DateTime(2024, 3, 15, 14, 10, 0);
        object[][] rows =
        [
            ["Start", "End", "Duration", "Customers"],
            [start, start.AddSeconds(301), null, 100],
            [start, start.AddSeconds(300), null, 10],
            [start, null, TimeSpan.FromHours(30), 1],
        ];
        workbook.AddWorksheet("Log").Cell(1, 1).InsertData(rows);
        workbook.SaveAs(_scratch["log.xlsx"]);

        var history = (await Distrel.Run("history", _scratch["log.xlsx"], "--customers", "100", "--json")).Json;

        Assert.Equal(301 / 3600.0 + 0.3, Sum(history, "saidi"), 9);
        Assert.Equal(0.1, Sum(history, "maifi"), 9);
    }

    [Theory]
    [InlineData(
        "01/02/2024 10:00,1h,5\n03/04/2024 10:00,1h,5",
        "log.csv:2: error: '01/02/2024 10:00' is ambiguous",
        "--date-order dmy"
    )]
    [InlineData("13/02/2024 10:00,1h,5\n02/13/2024 10:00,1h,5", "has its day first", "line 3")]
    [InlineData("24/02/13 10:00,1h,5\n24/03/14 10:00,1h,5", "could start with its year", "--date-order")]
    [InlineData("soon,1h,5", "log.csv:2: error: no row of the log can be used", "'soon'")]
    [InlineData("", "log.csv:1: error", "no rows")]
    public async Task A_log_that_could_be_misread_is_refused(string rows, string cause, string remedy)
    {
        var outcome = await History($"start,duration,customers\n{rows}");

        Assert.Equal(2, outcome.Code);
        Assert.Contains(cause, outcome.Error, StringComparison.Ordinal);
        Assert.Contains(remedy, outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Bad_rows_are_counted_and_listed_and_the_rest_is_used()
    {
        var outcome = await History(
            """
            id,start,end,customers
            1,2024-01-05 10:00,2024-01-05 11:00,10
            1,2024-01-05 10:00,2024-01-05 11:00,10
            2,2024-01-05 10:00,2024-01-05 11:00,10
            3,2024-01-06 10:00,2024-01-06 09:00,10
            4,2024-01-07 10:00,,10
            5,2024-01-07 10:00,9999-12-31 00:00,10
            6,2024-01-07 10:00,ongoing,10
            7,2024-01-08 10:00,2024-01-08 11:00,0
            8,2024-01-08 10:00,2024-01-08 11:00,
            9,2024-02-30 10:00,2024-02-30 11:00,10
            10,2024-01-09 10:00,2024-01-09 11:00,1,200
            11,2023-01-09 10:00,2023-01-09 11:00,10
            """,
            "--from",
            "2024"
        );

        var lines = outcome
            .Json["rows"]["left_out"]
            .AsObject()
            .Select(kind => $"{kind.Key} {kind.Value["lines"].ToJsonString()}");
        Assert.Equal(
            "repeated [3], ends_before_start [5], never_ends [6,7,8], no_customers [9,10], unreadable [11,12], outside_period [13]",
            string.Join(", ", lines)
        );
        Assert.Equal(0.2, Sum(outcome.Json, "saifi"), 9);
        Assert.Contains("log.csv:6: warning: this row never ends", outcome.Error, StringComparison.Ordinal);
    }

    /// <summary>A hundred are out; 50 are back after 45 minutes, 47 after an hour and 3 after two.</summary>
    [Theory]
    [InlineData("23:30,00:15,50|23:30,00:30,47|23:30,01:30,3", 100, 90.5)]
    [InlineData("23:30,00:15,100|00:15,00:30,50|00:30,01:30,3", 100, 90.5)]
    [InlineData("23:30,23:33,100|23:33,00:15,100|00:15,00:30,50|00:30,01:30,3", 100, 90.5)]
    [InlineData("23:30,00:15,100|00:15,00:30,50|00:30,01:30,3|00:40,01:10,80", 180, 130.5)]
    public async Task Each_customer_of_a_restoration_counts_once(string steps, double customers, double hours)
    {
        static string At(string time) => $"{(time[0] == '2' ? "2024-12-31" : "2025-01-01")} {time}";
        var rows = steps
            .Split('|')
            .Select(step => step.Split(','))
            .Select(step => $"\n7,{At(step[0])},{At(step[1])},{step[2]}");

        var history = (await History($"event,start,end,customers{string.Concat(rows)}")).Json;

        Assert.Equal(customers, Sum(history, "customers_interrupted"));
        Assert.Equal(hours, Sum(history, "customer_hours"), 9);
        Assert.Equal(0, Sum(history, "maifi"));
        Assert.Equal(1, (double)history["years"]["2024"]["all"]["saifi"]);
    }

    [Fact]
    public async Task Momentary_and_planned_interruptions_are_kept_apart()
    {
        const string Log = """
            start,duration,customers,feeder,cause
            2024-01-05 10:00,5min,40,A,Bird
            2024-01-06 10:00,2h,10,A,Unplanned switching
            2024-01-07 10:00,4h,20,B,Planned work
            """;
        var customers = _scratch.Write("customers.csv", "feeder,year,customers\nA,2023,5\nA,2024,50\nB,,25\nC,,25");

        var unsaid = await History(Log);
        var year = (
            await Distrel.Run(
                "history",
                _scratch["log.csv"],
                "--customers",
                customers,
                "--column",
                "planned=cause",
                "--json"
            )
        ).Json["years"]["2024"];

        Assert.Equal(3, year["causes"].AsObject().Count);
        Assert.Contains("\"planned=cause\"", unsaid.Error, StringComparison.Ordinal);
        Assert.Equal(
            [0.1, 0.2, 0.4, 0.2, 0.8],
            [
                (double)year["all"]["saifi"],
                (double)year["all"]["saidi"],
                (double)year["all"]["maifi"],
                (double)year["planned"]["saifi"],
                (double)year["planned"]["saidi"],
            ]
        );
        Assert.Equal([0.4, 0, 0], year["feeders"].AsObject().Select(feeder => (double)feeder.Value["all"]["saidi"]));
    }

    /// <summary>Against the method as the standard states it, on rows in any order.</summary>
    [Theory]
    [MemberData(nameof(Seeds.First), 3, MemberType = typeof(Seeds))]
    public async Task Major_event_days_follow_the_beta_method(int seed)
    {
        var random = new Random(seed);
        (DateTime Start, int Minutes, int Customers) Row(int i) =>
            (
                new DateTime(2016, 1, 1).AddMinutes(random.Next(8 * 365 * 1440)),
                i % 150 == 0 ? 30_000 : random.Next(1, 200),
                random.Next(20, 100)
            );
        var rows = Enumerable.Range(0, 1500).Select(Row).ToList();
        var days = rows.Where(row => row.Minutes > 5)
            .GroupBy(row => row.Start.Date)
            .ToDictionary(day => day.Key, day => day.Sum(row => row.Minutes * row.Customers / 6000.0));
        var text = rows.Select(row =>
            string.Create(CultureInfo.InvariantCulture, $"\n{row.Start:M/d/yyyy h:mm tt},{row.Minutes},{row.Customers}")
        );

        var years = (await History($"start,minutes,customers{string.Concat(text)}")).Json["years"];

        for (var year = 2016; year < 2024; year++)
        {
            var logs = days.Where(day =>
                    year == 2016 ? day.Key.Year == year : day.Key.Year < year && day.Key.Year >= year - 5
                )
                .Select(day => Math.Log(day.Value))
                .ToList();
            var mean = logs.Average();
            var limit = Math.Exp(
                mean + 2.5 * Math.Sqrt(logs.Sum(log => (log - mean) * (log - mean)) / (logs.Count - 1))
            );
            var own = years[$"{year}"];
            Expect.Close(limit, (double)own["t_med_hours"]);
            Expect.Close(
                days.Where(day => day.Key.Year == year && day.Value <= limit).Sum(day => day.Value),
                (double)own["without_major_events"]["saidi"]
            );
            Assert.Equal(
                days.Count(day => day.Key.Year == year && day.Value > limit),
                own["major_event_days"].AsArray().Count
            );
            Assert.Equal(year == 2016, (bool)own["t_med_from_own_days"]);
        }
    }

    [Fact]
    public async Task No_table_replaces_the_log()
    {
        const string Log = "start,duration,customers\n2024-01-05 10:00,1h,5";

        var outcome = await Distrel.Run(
            "history",
            _scratch.Write("days.csv", Log),
            "--customers",
            "9",
            "--out",
            _scratch.Folder
        );

        Assert.Equal(2, outcome.Code);
        Assert.Equal(Log, File.ReadAllText(_scratch["days.csv"]));
    }

    [BrowserFact]
    public async Task The_text_of_a_log_stays_text()
    {
        const string Markup = "=1+1</script><script>window.ran=1</script><b>[red]";
        var log =
            $"start,duration,customers,feeder,cause\n2024-01-05 10:00,1h,5,{Markup},{Markup}\n2024-01-06 10:00,2h,5,007,x\n{Markup},1h,5";
        await History(log, "--out", _scratch["out"], "--xlsx");

        await using var browser = await Browser.Open(new Uri(_scratch["out/report.html"]).AbsoluteUri);
        await browser.ChooseAll();

        await browser.Until("document.querySelectorAll('.js-plotly-plot').length === 9");
        Assert.Contains(Markup, await browser.Text("#feeders table"), StringComparison.Ordinal);
        Assert.Contains(Markup, await browser.Text("#left-out"), StringComparison.Ordinal);
        Assert.False(await browser.Eval<bool>("'ran' in window"));
        browser.AssertQuiet("file:");
        Assert.Contains($"2024,'{Markup},", File.ReadAllText(_scratch["out/causes.csv"]), StringComparison.Ordinal);
        using var workbook = new XLWorkbook(_scratch["out/results.xlsx"]);
        Assert.Equal(
            ["feeder", "007", Markup],
            workbook.Worksheet("feeders").Column(2).CellsUsed().Select(cell => cell.GetText()).Distinct()
        );
    }

    public void Dispose() => _scratch.Dispose();

    private static double Sum(JsonObject history, string key) =>
        history["years"].AsObject().Sum(year => (double)year.Value["all"][key]);

    private Task<Outcome> History(string log, params string[] options) =>
        Distrel.Run(["history", _scratch.Write("log.csv", log), "--customers", "100", "--json", .. options]);
}
