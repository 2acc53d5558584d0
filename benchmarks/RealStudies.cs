using System.Globalization;
using System.Text.RegularExpressions;
using DistRel.Tests.Support;

namespace DistRel.Benchmarks;

/// <summary>The eight feeders with each thing that real studies have, and a utility of 800 feeders.</summary>
internal static partial class RealStudies
{
    private const string Day =
        "0.6, 0.5, 0.5, 0.5, 0.5, 0.6, 0.8, 1, 1.1, 1, 1, 1, 1, 1, 1, 1.1, 1.3, 1.5, 1.6, 1.5, 1.3, 1.1, 0.9, 0.7";
    private const string Sun =
        "0, 0, 0, 0, 0, 0, 0.1, 0.3, 0.5, 0.7, 0.9, 1, 1, 0.9, 0.7, 0.5, 0.3, 0.1, 0, 0, 0, 0, 0, 0";
    private const long PlainYears = 1_000_000;

    // About a third more than each feeder's own load.
    private static readonly int[] HeadKw = [27414, 27420, 26823, 27502, 27153, 25849, 24084, 25978];

    public static async Task Run(Bench bench)
    {
        var plain = await File.ReadAllTextAsync(Bench.Study("eight-feeders"));
        (string Name, string Yaml, double? Target, long Years)[] studies =
        [
            ("capacity", Capacity(plain), 3, 500_000),
            ("power-flow", PowerFlow(plain), 5, 300_000),
            ("weather", Weather(plain), 5, 200_000),
            ("battery", Battery(Profile(plain)), 5, 40_000),
            ("profile", Profile(plain), 2, 500_000),
            ("ageing", Ageing(plain), 1.5, 700_000),
            // With the profile, the feeders' heads must carry a peak of 1.7 times the average.
            ("all of these", Capacity(PowerFlow(Weather(Ageing(Battery(Profile(plain))))), factor: 1.7), null, 300),
        ];
        List<Func<Task<double>>> measures = [() => bench.Rate(Bench.Study("eight-feeders"), PlainYears)];
        foreach (var (name, yaml, _, years) in studies)
        {
            var path = Path.Combine(bench.Folder, $"{name}.yaml");
            await File.WriteAllTextAsync(path, yaml);
            measures.Add(() => bench.Rate(path, years));
        }

        var rates = await Bench.InTurns([.. measures]);
        foreach (var (i, (name, _, target, _)) in studies.Index())
        {
            var from = $"{rates[i + 1]:N0} and {rates[0]:N0} years/s";
            var measure = $"Time for a year with {name}, over plain";
            if (target is null)
                Console.WriteLine($"| {measure} | none | {rates[0] / rates[i + 1]:N0}× | | {from} |");
            else
                Bench.AtMost(measure, target.Value, rates[0] / rates[i + 1], from);
        }
    }

    public static async Task ManyFeeders(Bench bench)
    {
        async Task<double> Nanoseconds(int feeders, long years)
        {
            var path = Path.Combine(bench.Folder, $"{feeders}-feeders.yaml");
            await File.WriteAllTextAsync(path, SyntheticNetwork.Yaml(feeders, 100));
            return 1e9 / await bench.Rate(path, years) / Speed.ModelOf(path).Table.FailuresPerYear;
        }

        var few = await Nanoseconds(8, 2_000_000);
        var many = await Nanoseconds(800, 50_000);
        Bench.AtMost(
            "800 feeders, time for each fault, over 8 such feeders",
            2,
            many / few,
            $"{many:N0} and {few:N0} ns"
        );
    }

    private static string Capacity(string yaml, double factor = 1) =>
        Head().Replace(yaml, head => $"{head.Value}, capacity_kw: {factor * HeadKw[head.Groups[1].Value[0] - '0']:0}");

    private static string PowerFlow(string yaml)
    {
        static string WithKvar(Match kw) =>
            $"{kw.Value}, average_kvar: {0.3 * double.Parse(kw.Groups[1].Value, CultureInfo.InvariantCulture):0}";
        return AverageKw()
            .Replace(yaml, WithKvar)
            .Replace("settings:", "settings:\n  power_flow: true\n  min_voltage_pu: 0.94")
            .Replace("overhead: {", "overhead: {r_ohm_per_km: 0.12, x_ohm_per_km: 0.3, rating_a: 600, ")
            .Replace("transformer: {", "transformer: {rating_kva: 500, ")
            .Replace("node: BUS0}", "node: BUS0, voltage_kv: 33}");
    }

    private static string Weather(string yaml) =>
        yaml.Replace("overhead: {", "overhead: {adverse_rate_per_km: 5, ")
        + "\nweather: {normal: 720h, adverse: 4h, repair_in_adverse: false}\n";

    private static string Profile(string yaml) =>
        AverageKw().Replace(yaml, "$0, profile: day, sector: yun_residential")
        + $"\nprofiles: {{day: {{values: [{Day}]}}, sun: {{values: [{Sun}]}}}}\n";

    private static string Battery(string yaml) =>
        yaml.Replace("settings:", "settings:\n  island_shedding: true")
        + "\ngenerators:\n"
        + string.Concat(
            Enumerable
                .Range(0, HeadKw.Length)
                .Select(feeder =>
                    $"  - {{id: PV{feeder}, node: N{feeder}_90, capacity_kw: 3000, profile: sun}}\n"
                    + $"  - {{id: B{feeder}, node: N{feeder}_90, capacity_kw: 2000, energy_kwh: 6000}}\n"
                )
        );

    private static string Ageing(string yaml) =>
        yaml.Replace("failure_rate: 0.015", "time_to_failure: {distribution: weibull, shape: 3, mean: 60y}");

    [GeneratedRegex(@"id: M(\d)_0")]
    private static partial Regex Head();

    [GeneratedRegex(@"average_kw: (\d+)")]
    private static partial Regex AverageKw();
}
