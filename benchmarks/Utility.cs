using DistRel.Tests.Support;

namespace DistRel.Benchmarks;

/// <summary>A whole utility: 800 feeders with 240,000 components, and 3,334 feeders with a million.</summary>
internal static class Utility
{
    public static async Task Memory(Bench bench)
    {
        var study = await Network(bench, 800);
        foreach (var years in (int[])[50_000, 200_000])
        {
            var run = await Run(bench, study, years, "--out", Path.Combine(bench.Folder, "out"));
            var measure = $"Peak memory, {years:N0} years of 240,000 components, with `--out`";
            Bench.AtMost(measure, 1500, run.PeakMegabytes, $"{run.Seconds:N0} s", " MB");
        }
    }

    public static async Task Million(Bench bench)
    {
        string[] studies = [await Network(bench, 800), await Network(bench, 3334)];
        async Task Compare(string command, Func<string, Task<Measured>> run)
        {
            var small = await run(studies[0]);
            var large = await run(studies[1]);
            var times = $"{large.Seconds:N0} and {small.Seconds:N0} s";
            Bench.AtMost($"{command}, a million components over 240,000", 5, large.Seconds / small.Seconds, times);
            Bench.AtMost(
                "The same, peak memory",
                6000,
                large.PeakMegabytes,
                $"{small.PeakMegabytes:N0} MB for 240,000",
                " MB"
            );
        }

        await Compare("`analyze`", study => Measured.Run(bench.Distrel, "analyze", study));
        await Compare("`run` for 10,000 years", study => Run(bench, study, 10_000));
    }

    public static async Task ResultSize(Bench bench)
    {
        var study = await Network(bench, 80);
        var folder = Path.Combine(bench.Folder, "out");
        await Run(bench, study, 10_000, "--out", folder);
        var plain = new FileInfo(Path.Combine(folder, "result.json")).Length / 1e6;
        await Run(bench, study, 10_000, "--out", folder, "--compact");
        var compact = new FileInfo(Path.Combine(folder, "result.json.gz")).Length / 1e6;
        var sizes = $"{compact:N1} and {plain:N1} MB";
        Bench.AtMost("The compact result of 24,000 components, over the plain one", 0.25, compact / plain, sizes);
    }

    private static Task<Measured> Run(Bench bench, string study, int years, params object[] more) =>
        Measured.Run(bench.Distrel, ["run", study, "--years", years, "--threads", 2, "--seed", 1, .. more]);

    private static async Task<string> Network(Bench bench, int feeders)
    {
        var path = Path.Combine(bench.Folder, $"{feeders}-feeders.yaml");
        await File.WriteAllTextAsync(path, SyntheticNetwork.Yaml(feeders, 100));
        return path;
    }
}
