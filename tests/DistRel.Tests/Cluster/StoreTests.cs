using Akka.Actor;
using Akka.TestKit.Xunit2;
using DistRel.Coordinator;
using DistRel.Coordinator.Api;
using DistRel.Coordinator.Scheduling;
using DistRel.Coordinator.Store;
using DistRel.Engine.Scenarios;
using DistRel.Engine.Simulation.Batches;
using DistRel.Formats.Results;
using DistRel.Shared;
using DistRel.Shared.Cluster;
using DistRel.Tests.Support;
using DistRel.Worker;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging.Abstractions;

namespace DistRel.Tests.Cluster;

public sealed class StoreTests() : TestKit("akka.loglevel = OFF")
{
    private static readonly StudyStatus Status = new("first", "A study", StudyState.Running, DateTimeOffset.UnixEpoch);
    private static readonly Sweep Small = Studies.Set("rbts2-a", "simulation={years: 2000, seed: 1}");
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Scratch _scratch = new();
    private readonly List<WorkerNode> _nodes = [];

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
        using var store = new StudyStore(_scratch.Folder);
        var studies = new StoredStudies(store, NullLogger.Instance);
        store.LimitPages(9);
        studies.Add(Work(Small), 10);
        Start(studies, Small);
        await studies.Ending(Status.Key).WaitAsync(Patience);
        var large = new StudyWork(
            Status with
            {
                Id = "second",
            },
            new SweepRun(Small, RunRequest.Of(Small.Base.Simulation)),
            new byte[100_000]
        );
        Assert.Contains("is full", Assert.Throws<StoreException>(() => studies.Add(large, 10)).Message);
        Assert.Contains("is full", Assert.Single(studies.SaveUnsaved()).Warning);
        Assert.Equal((StudyState.Running, null), (store.Statuses().Single().State, store.Result("first")));
        var result = studies.Result(Status.Key);

        store.LimitPages(1_000_000);
        Assert.Empty(studies.SaveUnsaved());
        Assert.Equal(result, store.Result("first"));
        Assert.Null(studies.Statuses().Single().Warning);
    }

    [Fact]
    public async Task A_coordinator_that_cannot_save_as_it_stops_fails_with_the_cause()
    {
        using var store = new StudyStore(_scratch.Folder);
        var work = Work(Small);
        store.Add(work.Status(), work.Packed);
        var first = work.Offer(1).Single();
        work.Accept(new ReceivedTally(first.Id, "n", new BatchRunner(Small.Model(0)).Run(first.Batch)));

        store.Save(work.Status(), work.TakeCheckpoints());
        store.LimitPages(1);
        using var stop = new CancellationTokenSource(Patience);
        var api = new TaskCompletionSource<Uri>(TaskCreationOptions.RunContinuationsAsynchronously);
        var settings = new CoordinatorHostSettings(NodeSettings.Loopback, 0, new ApiTokens());
        var running = new CoordinatorHost(settings, store, NullLoggerFactory.Instance).Run(
            addresses => api.SetResult(addresses.Api),
            stop.Token
        );

        // The result of the cancelled study is larger than its checkpoint.
        await Distrel.Run("ctl", "study", "cancel", "first", "--coordinator", $"{await api.Task.WaitAsync(Patience)}");
        await stop.CancelAsync();
        Assert.Matches("is lost.* is full", (await Assert.ThrowsAsync<IOException>(() => running)).Message);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Deleting_gives_the_space_back_and_keeps_the_rest(bool isOfFormat1)
    {
        if (isOfFormat1)
            System.IO.File.Copy(Repository.PathOf("tests", "DistRel.Tests", "Stored", "format-1", "store.db"), File);
        using var store = new StudyStore(_scratch.Folder);
        var others = store.Statuses().ConvertAll(study => store.Result(study.Id));
        store.Add(Status, new byte[2_000_000]);
        Assert.InRange(new FileInfo(File).Length, 2_000_000, 2_200_000);
        store.Delete([Status.Id]);
        Assert.InRange(new FileInfo(File).Length, 1, 200_000);
        Assert.Equal(others, store.Statuses().ConvertAll(study => store.Result(study.Id)));
    }

    [Fact]
    public async Task The_commands_of_the_Petabridge_adapter_do_what_ctl_does()
    {
        using var store = new StudyStore(_scratch.Folder);
        var studies = new StoredStudies(store, NullLogger.Instance);
        studies.Add(Work(Small), 10);
        var settings = new CoordinatorSettings(TimeSpan.FromSeconds(1), 20, Entities: 0);
        var coordinator = Sys.ActorOf(CoordinatorActor.Props(ActorRefs.Nobody, studies, settings));
        var operations = new Operations(studies, coordinator, ActorRefs.Nobody, ActorRefs.Nobody);
        Task<object> Run(string name, string argument, string value) =>
            OperatorCommands
                .All.Single(command => command.Name == name)
                .Run(operations, asked => asked == argument ? value : null);

        Assert.Equal(StudyState.Paused, ((StudyStatus)await Run("pause", "id", "fir")).State);
        Assert.Empty((List<StudyStatus>)await Run("list", "state", "running"));
        Assert.Equal(StudyState.Running, ((StudyStatus)await Run("resume", "id", "fir")).State);
        await Run("cancel", "id", "first");
        Assert.Equal(StudyState.Cancelled, ((StudyStatus)await Run("progress", "id", "first")).State);
        var backup = _scratch[$"copy/{StudyStore.FileName}"];
        await Run("backup", "file", backup);
        await Assert.ThrowsAsync<RefusalException>(() => Run("backup", "file", backup));
        await Run("delete", "id", "first");
        Assert.Empty(store.Statuses());
        using var copy = new StudyStore(_scratch["copy"]);
        Assert.Equal(StudyState.Cancelled, copy.Statuses().Single().State);
    }

    [Fact]
    public async Task After_a_crash_of_the_coordinator_actor_its_studies_go_on_from_the_store()
    {
        using var store = new StudyStore(_scratch.Folder);
        var studies = new StoredStudies(store, NullLogger.Instance);
        studies.Add(Work(Small), 10);
        using var gate = new ManualResetEventSlim();
        var asked = 0;
        var coordinator = Start(studies, scenario =>
        {
            if (Interlocked.Increment(ref asked) > 3)
                gate.Wait(Patience);
            return Small.Model(scenario);
        });
        await Child.Until(() => Task.FromResult(Volatile.Read(ref asked) > 3), "some batches are merged");
        // No worker sends this, and it makes the actor throw.
        coordinator.Tell(new WorkerReady("n", new WorkerId(0), 1, null));
        await coordinator.Ask<Overview>(new GetOverview(), Patience);
        gate.Set();
        await studies.Ending(Status.Key).WaitAsync(Patience);
        Assert.Equal(
            Small.Model(0).Simulate(RunRequest.Of(Small.Base.Simulation)).ToJson(),
            await ResultIn(store, "first")
        );
    }

    [Theory]
    [InlineData(2, "done")]
    [InlineData(int.MaxValue, "failed")]
    public async Task A_study_that_runs_out_of_memory_is_restored_or_in_the_end_fails_alone(int crashes, string ending)
    {
        using var store = new StudyStore(_scratch.Folder);
        var studies = new StoredStudies(store, NullLogger.Instance);
        var other = studies.Add(Work(Small, "other"), 10);
        studies.Add(Work(Small), 10);
        Start(new TroubledStorage(studies, crashes), Small);
        await Task.WhenAll(studies.Ending(Status.Key), studies.Ending(other.Key)).WaitAsync(Patience);
        Assert.Equal(["done", ending], studies.Statuses().Select(study => study.StateName));
        if (ending == "done")
            Assert.Equal(await ResultIn(store, "other"), await ResultIn(store, "first"));
        else
            Assert.Contains("not enough memory", studies.Status("first").Error);
    }

    [Fact]
    public async Task A_study_that_is_stuck_at_the_coordinator_holds_up_no_status_and_no_other_study()
    {
        using var store = new StudyStore(_scratch.Folder);
        var studies = new StoredStudies(store, NullLogger.Instance);
        using var gate = new ManualResetEventSlim();
        studies.Add(Work(Small), 10);
        var other = studies.Add(Work(Small, "other"), 10);
        var coordinator = Start(new TroubledStorage(studies, 0) { BeforeOpening = () => gate.Wait(Patience) }, Small);
        await studies.Ending(other.Key).WaitAsync(Patience);
        Assert.True((await coordinator.Ask<Overview>(new GetOverview(), Patience)).BatchesMerged > 0);
        Assert.Equal(["running", "done"], studies.Statuses().Select(study => study.StateName));
        gate.Set();
        await studies.Ending(Status.Key).WaitAsync(Patience);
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
        var work = Work(study);
        using (var before = new StudyStore(_scratch.Folder))
        {
            before.Add(Status, work.Packed);
            for (var done = 0; work.Offer(ahead: 1) is [var (id, batch)]; done++)
            {
                work.Accept(new ReceivedTally(id, "n", new BatchRunner(study.Model(id.Job.Scenario)).Run(batch)));
                if (done == 14)
                    before.Save(work.Status(), work.TakeCheckpoints());
            }
        }

        Execute(harm ?? "SELECT 1");
        using var store = new StudyStore(_scratch.Folder);
        var studies = new StoredStudies(store, NullLogger.Instance);
        Start(studies, study);
        await studies.Ending(Status.Key).WaitAsync(Patience);
        Assert.Equal(work.Result().ToJson(), await ResultIn(store, "first"));
        Assert.Equal(harm is null, studies.Statuses().Single().Workers.Single().Years < 4000);
    }

    protected override void AfterAll()
    {
        _nodes.ForEach(node => node.Dispose());
        _scratch.Dispose();
    }

    private static StudyWork Work(Sweep study, string id = "first") =>
        new(
            Status with
            {
                Id = id,
            },
            new SweepRun(study, RunRequest.Of(study.Base.Simulation)),
            PackedStudy.Pack(study)
        );

    private static async Task<string> ResultIn(StudyStore store, string id)
    {
        using var text = new StreamReader(PackedStudy.Expand(store.Result(id)));
        return ResultReader.Read(await text.ReadToEndAsync(), "result").ToJson();
    }

    private IActorRef Start(IStudyStorage studies, Sweep study) => Start(studies, study.Model);

    private IActorRef Start(IStudyStorage studies, Func<int, SimulationModel> modelOf)
    {
        _nodes.Add(new WorkerNode("n", 1, new LocalModels(modelOf), int.MaxValue));
        var workers = Sys.ActorOf(LocalWorkers.Props(_nodes[^1]));
        return Sys.ActorOf(
            CoordinatorActor.Props(workers, studies, new CoordinatorSettings(TimeSpan.FromMilliseconds(100), 20))
        );
    }

    private void Execute(string sql)
    {
        using var connection = new SqliteConnection($"Data Source={File};Pooling=false");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }

    /// <summary>Makes trouble each time that the study 'first' is opened.</summary>
    private sealed class TroubledStorage(StoredStudies inner, int crashes) : IStudyStorage
    {
        private int _crashesLeft = crashes;

        public Action BeforeOpening { get; init; }

        public IStudyWork Open(StudyId study)
        {
            if (study != Status.Key)
                return inner.Open(study);
            BeforeOpening?.Invoke();
            return _crashesLeft-- > 0 ? throw new InsufficientMemoryException() : inner.Open(study);
        }

        public List<StudyStatus> Running() => inner.Running();

        public void Show(IStudyWork work) => inner.Show(work);

        public void Save(IStudyWork work) => inner.Save(work);

        public void Finish(IStudyWork work) => inner.Finish(work);

        public void Fail(StudyId study, StudyFailure failure) => inner.Fail(study, failure);
    }
}
