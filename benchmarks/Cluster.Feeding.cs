using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace DistRel.Benchmarks;

internal sealed partial class Cluster
{
    public const long EndlessYears = 1_000_000_000_000_000;

    /// <summary>How many cores' years a coordinator merges, when <see cref="StandIns"/> offer it more than the target.</summary>
    public static async Task RunFeeding(Bench bench)
    {
        var study = Bench.Study("rbts2-a");
        using var cluster = new Cluster(bench);
        await using var standIns = new StandIns(study);
        await standIns.Join(await cluster.StartCoordinator());
        var id = (string)(await cluster.Submit(study, "--years", EndlessYears, "--detach")).Json["id"]!;
        async Task<(double Years, double Cpu)> SoFar() =>
            (
                (long)(await cluster._http.GetFromJsonAsync<JsonObject>($"v1/studies/{id}"))!["years_done"]!,
                cluster._nodes[0].TotalProcessorTime.TotalSeconds
            );

        // The first batches of a run are shorter than the stand-ins' tally, so they are left out.
        var batchSeconds = standIns.Batch.Years / standIns.YearsPerSecond;
        var clock = Stopwatch.StartNew();
        while ((await SoFar()).Years / standIns.Batch.Years < standIns.ShorterBatches && clock.Elapsed.TotalMinutes < 3)
            await Task.Delay(500);
        var before = await SoFar();
        clock.Restart();
        await Task.Delay(TimeSpan.FromSeconds(Math.Max(30, 4 * batchSeconds)));
        var after = await SoFar();
        var seconds = clock.Elapsed.TotalSeconds;
        var years = after.Years - before.Years;
        var cpu = after.Cpu - before.Cpu;
        Bench.AtLeast(
            $"Worker cores that one coordinator feeds, of {StandIns.Cores:N0} stand-ins",
            2000,
            years / seconds / standIns.YearsPerSecond,
            $"tallies of {standIns.Tally.Length / 1000:N0} kB for {batchSeconds:N1} s of work; the coordinator uses "
                + $"{cpu / seconds:N2} cores, {cpu / (years / standIns.Batch.Years) * 1000:N2} ms for each tally, "
                + $"and {Measured.PeakOf(cluster._nodes[0]):N0} MB",
            ""
        );
        using var cancelled = await cluster._http.PostAsync(new Uri($"v1/studies/{id}/cancel", UriKind.Relative), null);
    }
}
