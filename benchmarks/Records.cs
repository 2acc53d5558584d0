using System.Globalization;

namespace DistRel.Benchmarks;

/// <summary>The time and memory of a long outage log, and the cost of ranges from uncertain inputs.</summary>
internal static class Records
{
    private const string TenInputs = """

        uncertainty:
          types.overhead.failure_rate_per_km: {low: 0.03, high: 0.14}
          types.overhead.repair: {low: 2.5h, high: 9h}
          types.transformer.failure_rate: {low: 0.005, high: 0.04}
          types.transformer.repair: {low: 5h, high: 20h}
          settings.switching: {low: 30min, high: 2h}
          types.remote.operating_time: {low: 7min, high: 15min}
          components.M0_0.length_km: {low: 0.01, high: 1}
          components.M1_0.length_km: {low: 0.01, high: 1}
          loads.P0_0.average_kw: {low: 1, high: 500}
          loads.P1_0.customers: {low: 1, high: 500}

        """;

    public static async Task Run(Bench bench)
    {
        var small = await History(bench, 100_000);
        var large = await History(bench, 1_000_000);
        var from = $"{small.Seconds:N1} s and {large.Seconds:N1} s";
        Bench.AtMost("`history` of a million rows, over 100,000", 12, large.Seconds / small.Seconds, from);
        Bench.AtMost("Its peak memory", 1000, large.PeakMegabytes, "", " MB");

        var plain = Bench.Study("eight-feeders");
        var uncertain = Path.Combine(bench.Folder, "uncertain.yaml");
        await File.WriteAllTextAsync(uncertain, await File.ReadAllTextAsync(plain) + TenInputs);
        async Task<double> Analyze(string study) => (await Measured.Run(bench.Distrel, "analyze", study)).Seconds;
        var seconds = await Bench.InTurns(() => Analyze(uncertain), () => Analyze(plain));
        from = $"{seconds[0]:N2} s and {seconds[1]:N2} s";
        Bench.AtMost(
            "`analyze` of `eight-feeders` with ten uncertain inputs, over none",
            5,
            seconds[0] / seconds[1],
            from
        );
    }

    // Ten made-up years on 300 feeders, in no order, with two steps to each failure.
    private static async Task<Measured> History(Bench bench, int rows)
    {
        var path = Path.Combine(bench.Folder, "log.csv");
        var random = new Random(1);
        IEnumerable<string> Failure(int number)
        {
            var start = new DateTime(2015, 1, 1).AddMinutes(random.Next(10 * 365 * 1440));
            var feeder = random.Next(300);
            var where = $"F{feeder},L{feeder}_{random.Next(200)},cause {random.Next(20)}";
            string Step(int minutes) =>
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"E{number},{start:dd/MM/yyyy HH:mm},{start.AddMinutes(minutes):dd/MM/yyyy HH:mm},{random.Next(1, 900)},{where}"
                );
            return [Step(random.Next(1, 60)), Step(random.Next(60, 600))];
        }

        var lines = Enumerable.Range(0, rows / 2).SelectMany(Failure);
        await File.WriteAllLinesAsync(path, lines.Prepend("event,start,end,customers,feeder,component,cause"));
        return await Measured.Run(
            bench.Distrel,
            "history",
            path,
            "--customers",
            5_000_000,
            "--out",
            Path.Combine(bench.Folder, "history")
        );
    }
}
