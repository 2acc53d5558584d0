using System.Text.Json.Nodes;
using DistRel.Coordinator.Scheduling;
using DistRel.Coordinator.Store;
using DistRel.Tests.Support;

namespace DistRel.Tests.Cluster;

/// <summary>Whatever happens to the nodes in the middle of a study, it ends with the digits of `distrel run`.</summary>
[Collection(nameof(Alone))]
public sealed class FailureTests : IDisposable
{
    // Some seconds' work for two workers.
    private static readonly string[] Study =
    [
        Repository.Case("mixed-devices"),
        "--years",
        "2e7",
        "--seed",
        "5",
        "--json",
    ];
    private static readonly Lazy<Task<Outcome>> Local = new(() => Distrel.Run(["run", .. Study]));

    private readonly TestCluster _cluster = new();

    public void Dispose() => _cluster.Dispose();

    [UnixFact]
    public async Task The_oldest_worker_is_killed_and_then_all_are_and_a_new_one_starts()
    {
        var (submit, workers) = await Begin();
        await Strike(workers[0], "KILL");
        var before = await _cluster.Newest(_ => true);
        await _cluster.Newest(study => study.YearsDone > before.YearsDone + 500_000);
        await Strike(workers[1], "KILL");
        _cluster.StartWorker();
        Assert.Equal((await Local.Value).Digits, (await submit).Digits);
        Assert.Equal(3, (await _cluster.Newest(_ => true)).Workers.Count);
    }

    [UnixFact]
    public async Task A_worker_is_frozen_for_a_moment_and_then_until_it_is_dropped_and_rejoins_when_thawed()
    {
        var (submit, workers) = await Begin();
        await Strike(workers[0], "STOP");
        await Task.Delay(1000);
        await workers[0].Signal("CONT");
        await Strike(workers[1], "STOP");
        await TestCluster.Logs(_cluster.Coordinator, "is gone");
        await workers[1].Signal("CONT");
        Assert.Equal((await Local.Value).Digits, (await submit).Digits);
        await TestCluster.Logs(workers[1], " joined ", times: 2);
    }

    [UnixFact]
    public async Task The_coordinator_is_killed_and_resumes_where_it_was_while_submit_waits()
    {
        var (submit, _) = await Begin();
        await Child.Until(async () => await YearsSaved() >= 10_000, "some progress is saved");
        await Strike(_cluster.Coordinator, "KILL");
        await _cluster.Coordinator.Finish();
        await _cluster.StartCoordinator();
        Assert.Matches("resumes after [1-9][0-9,]{4,} years", _cluster.Coordinator.Error);
        Assert.Equal((await Local.Value).Digits, (await submit).Digits);

        await _cluster.Coordinator.Signal("TERM");
        Assert.Equal(0, (await _cluster.Coordinator.Finish()).Code);
        await _cluster.StartCoordinator();
        var stored = await _cluster.Ctl<JsonObject>("study", "result", (await _cluster.Newest(_ => true)).Id);
        Assert.Equal((await Local.Value).Digits, Distrel.Digits(stored));
    }

    private async Task<(Task<Outcome> Submit, Child[] Workers)> Begin()
    {
        await Local.Value;
        await _cluster.StartCoordinator();
        Child[] workers = [await _cluster.AddWorker(), await _cluster.AddWorker()];
        var submit = _cluster.Client(["submit", .. Study]);
        await _cluster.Newest(study => study.Workers.Count == 2);
        return (submit, workers);
    }

    private async Task<long> YearsSaved()
    {
        await _cluster.Client("ctl", "backup", _cluster.Scratch[$"copy/{StudyStore.FileName}"]);
        using var copy = new StudyStore(_cluster.Scratch["copy"]);
        return copy.Statuses().Single().YearsDone;
    }

    private async Task Strike(Child node, string signal)
    {
        Assert.Equal(StudyState.Running, (await _cluster.Newest(_ => true)).State);
        await node.Signal(signal);
    }
}
