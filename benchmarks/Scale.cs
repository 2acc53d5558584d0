using DistRel.Tests.Support;

namespace DistRel.Benchmarks;

/// <summary>Networks of 2,400, 24,000 and 240,000 components, at three for each section.</summary>
internal static class Scale
{
    public static async Task Run(Bench bench)
    {
        var path = Path.Combine(bench.Folder, "large.yaml");
        foreach (var isDeep in (bool[])[false, true])
        {
            var (shape, steps) = (isDeep ? "deeper feeders" : "more feeders", new List<Measured>());
            foreach (var factor in (int[])[1, 10, 100])
            {
                // A feeder fails as often however deep it is, or the deepest would never be whole.
                await File.WriteAllTextAsync(
                    path, isDeep ? SyntheticNetwork.Yaml(8, 100 * factor, rateScale: 1.0 / factor) : SyntheticNetwork.Yaml(8 * factor, 100));
                steps.Add(await Measured.Run(bench.Distrel, "analyze", path));
            }

            foreach (var (size, small, large) in new[] { ("24,000", steps[0], steps[1]), ("240,000", steps[1], steps[2]) })
            {
                Bench.AtMost(
                    $"`analyze`, time for the step to {size} components, {shape}", 15, large.Seconds / small.Seconds, $"{large.Seconds:N1} s");
                Bench.AtMost("The same, memory", 12, large.PeakMegabytes / small.PeakMegabytes, $"{large.PeakMegabytes:N0} MB");
            }

            foreach (var years in (int[])[1000, 20_000])
            {
                var run = await Measured.Run(bench.Distrel, "run", path, "--years", years, "--threads", 2);
                Bench.AtMost($"Peak memory, {years:N0} years of 240,000 components, {shape}", 2000, run.PeakMegabytes, $"{run.Seconds:N0} s", " MB");
            }
        }
    }
}
