using DistRel.Coordinator.Scheduling;
using DistRel.Coordinator.Store;
using DistRel.Engine.Optimization;
using DistRel.Shared;
using DistRel.Tests.Cluster;
using DistRel.Tests.Support;
using Microsoft.Extensions.Logging.Abstractions;

namespace DistRel.Tests.Optimization;

[Collection(nameof(Alone))]
public sealed class SearchClusterTests
{
    private static readonly string[] Goal =
    [
        "optimize.exact=false",
        "optimize.effort=0.1",
        "simulation={years: 500, seed: 3}",
    ];

    [Fact]
    public async Task A_submitted_search_gives_the_result_of_a_local_one()
    {
        using var cluster = new TestCluster();
        string[] study =
        [
            Repository.Case("placement"),
            "--json",
            .. Goal.SelectMany(change => new[] { "--set", change }),
        ];
        await cluster.StartCoordinator();
        cluster.StartWorker();

        var submitted = await cluster.Client(["submit", .. study]);

        Assert.Equal((await Distrel.Run(["optimize", .. study])).Digits, submitted.Digits);
        var status = await cluster.Newest(_ => true);
        Assert.Equal(838.914, status.Search.Best, 0.001);
    }

    [Fact]
    public void A_search_goes_on_from_its_store_whatever_the_order_of_its_answers()
    {
        using var scratch = new Scratch();
        var packed = PackedStudy.Pack(Studies.Set("placement", Goal));
        var status = new StudyStatus("first", "A search", StudyState.Running, DateTimeOffset.UnixEpoch);
        var (study, problem) = PackedStudy.UnpackWithOptions(packed, status.Key);
        var solver = new TaskSolver(problem);
        void Work(IStudyWork work, int rounds)
        {
            for (; rounds > 0 && !work.IsOver; rounds--)
            {
                var tallies = work.Offer(int.MaxValue)
                    .ConvertAll(batch => new ReceivedTally(batch.Id, "n", solver.Solve(batch.Tasks, () => { })));

                // Backwards, and each of them twice.
                tallies.Reverse();
                tallies.Concat(tallies).ToList().ForEach(work.Accept);
            }
        }

        long tried;
        using (var store = new StudyStore(scratch.Folder))
        {
            var studies = new StoredStudies(store, NullLogger.Instance);
            var work = IStudyWork.Of(status, study, problem, packed);
            studies.Add(work, mostUnfinished: 1);
            Work(work, rounds: 5);
            studies.Save(work);
            tried = work.Status().Search.PlansTried;
            var sofar = work.Result().Optimization;
            Assert.True(sofar is { IsPartial: true, Frontier.Count: > 2, Check: null });
        }

        using var reopened = new StudyStore(scratch.Folder);
        var resumed = new StoredStudies(reopened, NullLogger.Instance).Open(status.Key);
        Assert.Equal(tried, resumed.Status().Search.PlansTried);
        Work(resumed, int.MaxValue);
        Assert.Equal(problem.Optimize(new ParallelOptions()).ToJson(), resumed.Result().ToJson());
    }
}
