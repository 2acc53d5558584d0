using Akka.TestKit.Xunit2;
using DistRel.Coordinator.Scheduling;
using DistRel.Coordinator.Store;
using DistRel.Engine.Scenarios;
using DistRel.Engine.Simulation.Batches;
using DistRel.Formats.Results;
using DistRel.Shared;
using DistRel.Tests.Support;
using DistRel.Worker;
using Microsoft.Data.Sqlite;

namespace DistRel.Tests.Cluster;

public sealed class StoreTests() : TestKit("akka.loglevel = WARNING")
{
    private static readonly StudyStatus Status = new("first", "A study", StudyState.Running, DateTimeOffset.UnixEpoch);
    private static readonly Overview Idle = new([], [], 0, 0, 0);

    private readonly Scratch _scratch = new();

    private string File => _scratch[StudyStore.FileName];

    [Theory]
    [InlineData("garbage", "damaged")]
    [InlineData("torn", "damaged")]
    [InlineData("cut", "damaged")]
    [InlineData("PRAGMA user_version = 2", "schema version 2")]
    [InlineData("PRAGMA application_id = 7", "not a DistRel store")]
    public async Task A_store_that_cannot_be_used_stops_the_coordinator_and_is_left_as_it_is(string harm, string cause)
    {
        using (var store = new StudyStore(_scratch.Folder))
            store.Add(Status, new byte[50_000]);
        var bytes = await System.IO.File.ReadAllBytesAsync(File);
        if (harm.StartsWith("PRAGMA", StringComparison.Ordinal))
            Execute(harm);
        else
            _scratch.Write(
                StudyStore.FileName,
                harm switch
                {
                    "garbage" => [.. bytes.Select(b => (byte)~b)],
                    "cut" => bytes[..9000],
                    _ => [.. bytes[..4096], .. new byte[8192], .. bytes[12288..]],
                }
            );
        var harmed = await System.IO.File.ReadAllBytesAsync(File);

        var outcome = await Distrel.Run("coordinator", "--data", _scratch.Folder, "--port", "0", "--http-port", "0");
        Assert.Equal(1, outcome.Code);
        Assert.Contains(cause, outcome.Error);
        Assert.Contains(File, outcome.Error);
        Assert.Equal(harmed, await System.IO.File.ReadAllBytesAsync(File));
    }

    [Fact]
    public void Two_coordinators_cannot_share_a_store()
    {
        using var first = new StudyStore(_scratch.Folder);
        Assert.Contains("in use", Assert.Throws<StoreException>(() => new StudyStore(_scratch.Folder)).Message);
    }

    [Fact]
    public async Task A_full_disk_refuses_new_studies_and_keeps_a_result_until_there_is_room()
    {
        var study = Studies.Set("rbts2-a", "simulation={years: 2000, seed: 1}");
        using var store = new StudyStore(_scratch.Folder);
        var (studies, node) = Start(store, study);
        using (node)
        {
            store.LimitPages(8);
            studies.Add("first", study, PackedStudy.Pack(study), []);
            await studies.Ending("first");
            Assert.Contains(
                "is full",
                Assert.Throws<StoreException>(() => studies.Add("second", study, new byte[100_000], [])).Message
            );
            Assert.Contains("is full", Assert.Single(studies.Statuses(Idle)).Warning);
            Assert.Equal((StudyState.Running, null), (store.Statuses().Single().State, store.Result("first")));
            var result = studies.Result("first");

            store.LimitPages(1_000_000);
            await studies.SaveAll();
            Assert.Equal(result, store.Result("first"));
            Assert.Null(studies.Statuses(Idle).Single().Warning);
        }
    }

    [Theory]
    [InlineData(null)]
    [InlineData("UPDATE blobs SET bytes = zeroblob(10) WHERE kind = 'checkpoint' AND scenario = 0")]
    [InlineData("UPDATE blobs SET engine = '2'")]
    public async Task A_sweep_resumes_to_the_same_digits_and_does_again_what_it_cannot_trust(string harm)
    {
        var study = Studies.Set(
            "rbts2-a",
            "simulation={years: 2000, seed: 1}",
            "sweep={vary: {settings.switching: [2h, 3h, 4h]}}"
        );
        var packed = PackedStudy.Pack(study);
        var work = new StudyWork(Status, new SweepRun(study, RunRequest.Of(study.Base.Simulation)), packed);
        using (var before = new StudyStore(_scratch.Folder))
        {
            before.Add(Status, packed);
            for (var done = 0; work.Next(ahead: 4) is var (id, batch); done++)
            {
                work.Accept(id, "n", new BatchRunner(study.Model(id.Job.Scenario)).Run(batch));
                if (done == 14)
                    before.Save(work.Status(), work.TakeCheckpoints());
            }
        }

        Execute(harm ?? "SELECT 1");
        using var store = new StudyStore(_scratch.Folder);
        var (studies, node) = Start(store, study);
        using (node)
        {
            studies.Resume();
            await studies.Ending("first");
            using var text = new StreamReader(PackedStudy.Expand(store.Result("first")));
            Assert.Equal(work.Result().ToJson(), ResultReader.Read(await text.ReadToEndAsync(), "result").ToJson());
            Assert.Equal(harm is null, studies.Statuses(Idle).Single().Workers.Single().Years < 4000);
        }
    }

    protected override void AfterAll() => _scratch.Dispose();

    private (StoredStudies, WorkerNode) Start(StudyStore store, Sweep study)
    {
        var node = new WorkerNode("n", 1, new LocalModels(study.Model), int.MaxValue);
        var coordinator = Sys.ActorOf(
            CoordinatorActor.Props(
                Sys.ActorOf(LocalWorkers.Props(node)),
                new CoordinatorSettings(TimeSpan.FromMilliseconds(100), 1000)
            )
        );
        return (new StoredStudies(store, coordinator, _ => { }), node);
    }

    private void Execute(string sql)
    {
        using var connection = new SqliteConnection($"Data Source={File};Pooling=false");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }
}
