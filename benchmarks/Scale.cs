using System.Diagnostics;
using DistRel.Engine.Analysis;
using DistRel.Engine.Analysis.SingleOutages;
using DistRel.Tests.Support;

namespace DistRel.Benchmarks;

/// <summary>Networks of 2,400, 24,000 and 240,000 components, at three for each section.</summary>
internal static class Scale
{
    /// <summary>The argument with which this program only times that check on a study.</summary>
    public const string CheckAlone = "--check-alone";

    /// <summary>
    /// The check behind the warning of `analyze`, in a process of its own, so that compiling its code counts too.
    /// </summary>
    public static async Task OverlapCheck(Bench bench)
    {
        const string Storms = "weather: {normal: 2000h, adverse: 8h}\ntypes:";
        var wide = SyntheticNetwork.Yaml(80, 100);
        (string Shape, string Yaml)[] studies =
        [
            ("more feeders", wide),
            ("deeper feeders", SyntheticNetwork.Yaml(8, 1000, rateScale: 0.1)),
            (
                "more feeders, with storms",
                wide.Replace("types:", Storms).Replace("repair: 5h}", "repair: 5h, adverse_rate_per_km: 10}")
            ),
        ];
        var path = Path.Combine(bench.Folder, "large.yaml");
        // This program is not compiled ahead of time, so its check is set against a tool that is not either.
        var tool = Path.Combine(AppContext.BaseDirectory, "distrel");
        foreach (var (shape, yaml) in studies)
        {
            await File.WriteAllTextAsync(path, yaml);
            var times = await Bench.InTurns(
                async () => (double)(await Measured.Run(Environment.ProcessPath!, CheckAlone, path)).Json["seconds"]!,
                async () => (await Measured.Run(tool, "analyze", path)).Seconds
            );
            var measure = $"The check of `analyze` on 24,000 components, over the rest of it, {shape}";
            Bench.AtMost(measure, 0.2, times[0] / (times[1] - times[0]), $"{times[0]:N2} of {times[1]:N2} s");
        }
    }

    /// <summary>A scenario costs more the more entries it changes, so both ends are measured.</summary>
    public static async Task Sweep(Bench bench)
    {
        async Task<double> Seconds(params string[] axes)
        {
            var options = axes.SelectMany(axis => new[] { "--vary", axis });
            return (await Measured.Run(bench.Distrel, ["analyze", Bench.Study("rbts2-a"), .. options])).Seconds;
        }

        var times = await Bench.InTurns(
            () => Seconds(),
            () => Seconds("types.overhead.repair=1min..2000min:1min"),
            () => Seconds("components.S4.repair=1h..50h:1h", "settings.switching=1min..40min:1min")
        );
        foreach (var (what, seconds) in new[] { ("every line", times[1]), ("one line and a setting", times[2]) })
        {
            var measure = $"`analyze` on 2,000 scenarios of `rbts2-a` that change {what}, over one";
            Bench.AtMost(measure, 4, seconds / times[0], $"{seconds:N2} and {times[0]:N2} s");
        }
    }

    public static void TimeCheck(string path)
    {
        var study = Speed.ModelOf(path).Compiled;
        var analyzer = new Analyzer(study);
        var findings = Expectations.ToFindings(study, analyzer.ValuesOf, analyzer.Blames);
        var clock = Stopwatch.StartNew();
        analyzer.WarningFor(findings);
        Console.WriteLine($"{{\"seconds\": {clock.Elapsed.TotalSeconds}}}");
    }

    public static async Task Run(Bench bench)
    {
        var path = Path.Combine(bench.Folder, "large.yaml");
        foreach (var isDeep in (bool[])[false, true])
        {
            var shape = isDeep ? "deeper feeders" : "more feeders";
            var steps = new List<Measured>();
            foreach (var factor in (int[])[1, 10, 100])
            {
                // A feeder fails as often however deep it is, or the deepest would never be whole.
                await File.WriteAllTextAsync(
                    path,
                    isDeep
                        ? SyntheticNetwork.Yaml(8, 100 * factor, rateScale: 1.0 / factor)
                        : SyntheticNetwork.Yaml(8 * factor, 100)
                );
                steps.Add(await Measured.Run(bench.Distrel, "analyze", path));
            }

            foreach (
                var (size, small, large) in new[] { ("24,000", steps[0], steps[1]), ("240,000", steps[1], steps[2]) }
            )
            {
                Bench.AtMost(
                    $"`analyze`, time for the step to {size} components, {shape}",
                    15,
                    large.Seconds / small.Seconds,
                    $"{large.Seconds:N1} s"
                );
                Bench.AtMost(
                    "The same, memory",
                    12,
                    large.PeakMegabytes / small.PeakMegabytes,
                    $"{large.PeakMegabytes:N0} MB"
                );
            }

            if (isDeep)
            {
                var run = await Measured.Run(bench.Distrel, "run", path, "--years", 20_000, "--threads", 2);
                var measure = $"Peak memory, 20,000 years of 240,000 components, {shape}";
                Bench.AtMost(measure, 1500, run.PeakMegabytes, $"{run.Seconds:N0} s", " MB");
            }
        }
    }
}
