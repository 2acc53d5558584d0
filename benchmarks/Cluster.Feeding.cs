using System.Diagnostics;
using DistRel.Engine.Model;

namespace DistRel.Benchmarks;

internal sealed partial class Cluster
{
    // The longest run that a study may ask for would keep the stand-ins busy for only about two batches.
    private const int FedStudies = 4;

    /// <summary>
    /// How many cores a coordinator keeps busy, when <see cref="StandIns"/> offer it more than the target: the time that
    /// one core would take for some studies, over the time from the first submission to the last result.
    /// </summary>
    public static async Task RunFeeding(Bench bench)
    {
        var study = Bench.Study("rbts2-a");
        using var cluster = new Cluster(bench);
        await using var standIns = new StandIns(study);
        await standIns.Join(await cluster.StartCoordinator());
        var coordinator = cluster._nodes[0];
        var cpuBefore = coordinator.TotalProcessorTime;
        var clock = Stopwatch.StartNew();
        await cluster.SubmitOneBehindAnother(study, standIns).WaitAsync(TimeSpan.FromMinutes(10));
        var seconds = clock.Elapsed.TotalSeconds;
        var cpu = (coordinator.TotalProcessorTime - cpuBefore).TotalSeconds;
        var tallies = FedStudies * standIns.Batches;
        Bench.AtLeast(
            $"Worker cores that one coordinator feeds, of {StandIns.Cores:N0} stand-ins",
            2000,
            FedStudies * SimulationSettings.MostYears / standIns.YearsPerSecond / seconds,
            $"{tallies:N0} tallies of {standIns.Tally.Length / 1000:N0} kB in {seconds:N0} s, each for up to "
                + $"{standIns.Batch.Years / standIns.YearsPerSecond:N1} s of work; the coordinator uses "
                + $"{cpu / seconds:N2} cores, {cpu / tallies * 1000:N2} ms for each tally, "
                + $"and {Measured.PeakOf(coordinator):N0} MB; {standIns.Begun - tallies:N0} batches were begun again",
            ""
        );
    }

    // Each study is submitted once the last batch of the one before has begun.
    private async Task SubmitOneBehindAnother(string study, StandIns standIns)
    {
        var submitted = new List<Task>();
        while (submitted.Count < FedStudies)
        {
            submitted.Add(Submit(study, "--years", SimulationSettings.MostYears));
            while (standIns.Begun < submitted.Count * standIns.Batches && !submitted[^1].IsCompleted)
                await Task.Delay(100);
        }

        await Task.WhenAll(submitted);
    }
}
