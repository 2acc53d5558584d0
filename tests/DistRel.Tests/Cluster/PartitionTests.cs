using System.Text.Json.Nodes;
using DistRel.Coordinator.Scheduling;
using DistRel.Tests.Support;

namespace DistRel.Tests.Cluster;

[Collection(nameof(Alone))]
public sealed class PartitionTests
{
    [LinuxFact]
    public async Task A_cut_of_either_way_or_both_loses_no_batch_and_counts_none_twice()
    {
        using var network = new Network();
        using var cluster = new TestCluster();
        await network.StartCoordinator(cluster);
        cluster.StartWorker(network.WorkerOptions());
        string[] study = [Repository.Case("mixed-devices"), "--seed", "5"];
        var id = (await cluster.Client(["submit", .. study, "--years", "1e12", "--detach"])).Out.Trim();
        await cluster.Study(id, now => now.YearsDone > 0);
        foreach (var cut in new[] { Direction.ToCoordinator, Direction.ToWorkers, Direction.Both })
        {
            network.Cut = cut;
            await Child.Until(async () => (await cluster.Workers()).Length == 0, "the worker is dropped");
            var stalled = await cluster.Study(id, _ => true);
            network.Cut = Direction.None;
            await Child.Until(async () => await cluster.Workers() is [{ Status: "up" }], "the worker is back");
            await cluster.Study(id, now => now.YearsDone > stalled.YearsDone);
        }

        // A longer run begins with the batches of a shorter one.
        var years = (await cluster.Ctl<StudyStatus>("study", "cancel", id)).YearsDone;
        var there = await cluster.Ctl<JsonObject>("study", "result", id);
        var here = (await Distrel.Run(["run", .. study, "--years", $"{years}", "--json"])).Json;
        Assert.All(["years", "system", "feeders", "loads"], key =>
            Assert.Equal(here[key].ToJsonString(), there[key].ToJsonString())
        );
    }
}
