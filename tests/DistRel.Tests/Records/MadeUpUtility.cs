using System.Globalization;
using System.Text;
using DistRel.Engine.Records;

namespace DistRel.Tests.Records;

/// <summary>
/// Radial feeders and their outage log, from known rates. It shares no code with the product: a fault on a section trips
/// the feeder, and those before it are back after the switching; a transformer's fuse keeps its faults to its own load.
/// </summary>
internal sealed record MadeUpUtility
{
    private const int Sections = 5;

    public int Feeders { get; init; } = 4;
    public int Years { get; init; } = 4;
    public double LineRate { get; init; } = 0.2;
    public double LineRepair { get; init; } = 3;
    public double TransformerRate { get; init; } = 0.3;
    public double TransformerRepair { get; init; } = 8;
    public double Switching { get; init; } = 0.75;

    /// <summary>How many times as often the lines of the first feeder fail.</summary>
    public double FirstFeederFactor { get; init; } = 1;

    /// <summary>The network, with a catalogue's values in place of the true ones.</summary>
    public string Yaml()
    {
        var yaml = new StringBuilder(
            """
            format: 1
            types:
              overhead: {kind: line, failure_rate_per_km: 0.1, repair: 4h}
              transformer: {kind: transformer, failure_rate: 0.2, repair: 10h, from_device: fuse}
            sources: [{id: S, node: SUB}]
            components:

            """
        );
        foreach (var (f, s) in Places())
        {
            var (from, device) = s == 0 ? ("SUB", "breaker") : ($"N{f}_{s - 1}", "switch");
            yaml.Append(
                Text(
                    $"  - {{id: L{f}_{s}, type: overhead, from: {from}, to: N{f}_{s}, length_km: {Km(f, s)}, from_device: {device}}}\n"
                )
            );
            yaml.Append(Text($"  - {{id: T{f}_{s}, type: transformer, from: N{f}_{s}, to: P{f}_{s}}}\n"));
        }

        yaml.Append("loads:\n");
        foreach (var (f, s) in Places())
            yaml.Append(
                Text(
                    $"  - {{id: P{f}_{s}, node: P{f}_{s}, feeder: F{f}, customers: {Customers(f, s)}, average_kw: 100}}\n"
                )
            );
        return yaml.ToString();
    }

    public double TrueSaifi(int feeder) => Enumerable.Range(0, Sections).Sum(s => RateOf(feeder, s)) + TransformerRate;

    public OutageLog Log(int seed, bool namesComponents = true)
    {
        var random = new Random(seed);
        var zero = new DateTime(2021, 1, 1);
        var rows = new List<LogRow>();
        var events = 0;
        double Exponential(double mean) => -mean * Math.Log(1 - random.NextDouble());
        void Fail(int feeder, string id, double rate, Func<(double Hours, int Customers)[]> steps)
        {
            for (
                var hour = Exponential(8760 / rate);
                zero.AddHours(hour) < zero.AddYears(Years);
                hour += Exponential(8760 / rate)
            )
            {
                var start = zero.AddMinutes(Math.Floor(hour * 60));
                var from = start.Ticks / TimeSpan.TicksPerSecond;
                foreach (var (hours, customers) in steps().Where(step => step.Customers > 0))
                    rows.Add(
                        new LogRow(
                            rows.Count + 2,
                            DateOnly.FromDateTime(start),
                            from,
                            from + 60 * (long)Math.Max(1, Math.Round(hours * 60)),
                            customers,
                            events
                        )
                        {
                            Feeder = $"F{feeder}",
                            Component = namesComponents ? id : null,
                        }
                    );
                events++;
            }
        }

        foreach (var (f, s) in Places())
        {
            var before = Enumerable.Range(0, s).Sum(each => Customers(f, each));
            var beyond = Enumerable.Range(s, Sections - s).Sum(each => Customers(f, each));
            Fail(f, $"L{f}_{s}", RateOf(f, s), () =>
                [(Switching * (0.5 + random.NextDouble()), before), (Exponential(LineRepair), beyond)]
            );
            Fail(f, $"T{f}_{s}", TransformerRate, () => [(Exponential(TransformerRepair), Customers(f, s))]);
        }

        return new OutageLog("log.csv", rows, []);
    }

    public string Csv(int seed, bool namesComponents = true)
    {
        static string At(long seconds) => Text($"{new DateTime(seconds * TimeSpan.TicksPerSecond):yyyy-MM-dd HH:mm}");
        var rows = Log(seed, namesComponents)
            .Rows.Select(row =>
                Text($"{row.Event},{At(row.Start)},{At(row.End)},{row.Customers},{row.Feeder},{row.Component}")
            );
        return string.Join('\n', rows.Prepend("event,start,end,customers,feeder,component"));
    }

    private static string Text(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);

    private static double Km(int feeder, int section) => 2 + (3 * feeder + 5 * section) % 7;

    private static int Customers(int feeder, int section) => 40 + (37 * feeder + 61 * section) % 190;

    private double RateOf(int feeder, int section) =>
        LineRate * Km(feeder, section) * (feeder == 0 ? FirstFeederFactor : 1);

    private IEnumerable<(int Feeder, int Section)> Places() =>
        Enumerable.Range(0, Feeders * Sections).Select(place => (place / Sections, place % Sections));
}
