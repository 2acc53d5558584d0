using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using DistRel.Engine.Model;

namespace DistRel.Benchmarks;

internal sealed partial class Cluster
{
    /// <summary>How many cores' years a coordinator merges, when <see cref="StandIns"/> offer it more than the target.</summary>
    public static async Task RunFeeding(Bench bench)
    {
        var study = Bench.Study("rbts2-a");
        using var cluster = new Cluster(bench);
        await using var standIns = new StandIns(study);
        await standIns.Join(await cluster.StartCoordinator());
        var id = (string)(await cluster.Submit(study, "--years", SimulationSettings.MostYears, "--detach")).Json["id"]!;
        var clock = Stopwatch.StartNew();
        async Task<(double Years, double Seconds, double Cpu)> OnceMerged(int batches)
        {
            while (true)
            {
                var status = (await cluster._http.GetFromJsonAsync<JsonObject>($"v1/studies/{id}"))!;
                var done = (long)status["years_done"]!;
                if (done >= batches * standIns.Batch.Years || clock.Elapsed.TotalMinutes > 5)
                    return (done, clock.Elapsed.TotalSeconds, cluster._nodes[0].TotalProcessorTime.TotalSeconds);
                await Task.Delay(200);
            }
        }

        // The first batches of a run are shorter than the stand-ins' tally, so they are left out.
        var before = await OnceMerged(standIns.ShorterBatches);
        var after = await OnceMerged(standIns.Batches - 1);
        var batchSeconds = standIns.Batch.Years / standIns.YearsPerSecond;
        var seconds = after.Seconds - before.Seconds;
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
    }
}
