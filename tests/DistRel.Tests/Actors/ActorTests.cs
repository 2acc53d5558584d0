using Akka.Actor;
using Akka.TestKit;
using Akka.TestKit.Xunit2;
using DistRel.Coordinator.Scheduling;
using DistRel.Engine.Scenarios;
using DistRel.Engine.Simulation.Batches;
using DistRel.Shared;
using DistRel.Tests.Support;
using DistRel.Worker;

namespace DistRel.Tests.Actors;

public class ActorTests() : TestKit("akka.test.single-expect-default = 30s\nakka.loglevel = WARNING")
{
    private static readonly Sweep Starter = Studies.Set("starter");
    private static readonly SimulationModel Model = Starter.Model(0);
    private static readonly RunRequest Request = new(1, 5000, null);
    private static readonly StudyId Study = new("s");
    private static readonly WorkerId Entity = new(0);
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    [Fact]
    public async Task A_worker_says_what_it_can_take_and_streams_a_tally_in_parts()
    {
        using var node = new WorkerNode("n", 3, new LocalModels(Starter.Model), partBytes: 500);
        var worker = Sys.ActorOf(LocalWorkers.Props(node));
        worker.Tell(new Poll(Entity, [Study]));
        Assert.Equal(3, (await ExpectMsgAsync<WorkerReady>()).Threads);

        var order = new RunBatch(Entity, new BatchId(new JobId(Study, 0), 4), 1000, 99);
        worker.Tell(order);
        var part = await ExpectMsgAsync<TallyPart>();
        var tally = part.Bytes.ToList();
        for (var i = 1; i < part.Parts; i++)
        {
            part = await ExpectMsgAsync<TallyPart>(next => next.Part == i && next.Id == order.Id);
            tally.AddRange(part.Bytes);
            if (part.WantsAnswer)
                LastSender.Tell(new PartTaken(IsWanted: true));
        }

        Assert.True(part.Parts > 1);
        Assert.Equal(new BatchRunner(Model).Run(order.Batch), tally);
    }

    [Fact]
    public async Task A_worker_reports_a_batch_that_throws()
    {
        using var node = new WorkerNode(
            "n",
            1,
            new LocalModels(_ => throw new InvalidOperationException("boom")),
            int.MaxValue
        );
        Sys.ActorOf(WorkerActor.Props(node)).Tell(new RunBatch(Entity, new BatchId(new JobId(Study, 0), 0), 10, 1));
        Assert.Equal("boom", (await ExpectMsgAsync<BatchFailed>()).Cause);
    }

    [Fact]
    public async Task A_worker_drops_the_batches_of_a_study_that_is_no_longer_wanted()
    {
        using var node = new WorkerNode("n", 1, new LocalModels(Starter.Model), int.MaxValue);
        var worker = Sys.ActorOf(WorkerActor.Props(node));
        worker.Tell(new RunBatch(Entity, new BatchId(new JobId(Study, 0), 0), 1_000_000_000, 1));
        worker.Tell(new Poll(Entity, [Study]));
        Assert.Single((await ExpectMsgAsync<WorkerReady>()).Held);
        worker.Tell(new Poll(Entity, []));
        Assert.Empty((await ExpectMsgAsync<WorkerReady>()).Held);
        worker.Tell(new RunBatch(Entity, new BatchId(new JobId(new StudyId("next"), 0), 0), 10, 1));
        Assert.Equal("next", (await ExpectMsgAsync<TallyPart>()).Id.Job.Study.Value);
    }

    [Fact]
    public async Task A_slow_batch_shows_progress_is_set_aside_for_a_short_one_and_keeps_its_digits()
    {
        using var node = new WorkerNode("n", 1, new LocalModels(Starter.Model), int.MaxValue);
        var worker = Sys.ActorOf(WorkerActor.Props(node));
        var endless = new RunBatch(Entity, new BatchId(new JobId(Study, 0), 0), 100_000_000_000, 1);
        worker.Tell(endless);
        await Child.Until(
            () => Task.FromResult(node.KeepOnly([Study]) is [{ YearsDone: > 0 }]),
            "the batch shows progress"
        );

        // It lasts for many slices, so it is set aside in its turn.
        var other = new RunBatch(Entity, new BatchId(new JobId(new StudyId("other"), 0), 0), 2_000_000, 2);
        worker.Tell(other);
        Assert.Equal(new BatchRunner(Model).Run(other.Batch), (await ExpectMsgAsync<TallyPart>()).Bytes);
        Assert.Equal(endless.Id, node.KeepOnly([Study]).Single().Id);
    }

    [Fact]
    public async Task A_batch_of_higher_priority_has_the_thread_to_itself()
    {
        using var node = new WorkerNode("n", 1, new LocalModels(Starter.Model), int.MaxValue);
        var worker = Sys.ActorOf(WorkerActor.Props(node));
        worker.Tell(new RunBatch(Entity, new BatchId(new JobId(Study, 0), 0), 100_000_000_000, 1, Priority: 1));
        var waiting = new StudyId("waiting");
        worker.Tell(new RunBatch(Entity, new BatchId(new JobId(waiting, 0), 0), 10, 1));
        await ExpectNoMsgAsync(TimeSpan.FromMilliseconds(300));
        worker.Tell(new Poll(Entity, [waiting]), ActorRefs.NoSender);
        Assert.Equal(waiting, (await ExpectMsgAsync<TallyPart>()).Id.Job.Study);
    }

    [Fact]
    public async Task The_coordinator_merges_tallies_that_come_late_twice_or_never()
    {
        var dropped = false;
        var work = Work();
        var study = new StudyInMemory(work);
        Start(study, leaseSeconds: 0.5, order =>
        {
            if (order.Id.Index != 2 || dropped)
                return [TallyOf(order), TallyOf(order)];
            dropped = true;
            return [];
        });
        Assert.Null(await study.Ended.WaitAsync(Patience));
        Assert.True(dropped);
        Assert.Equal(Model.Simulate(Request).ToJson(), work.Result().ToJson());
    }

    [Fact]
    public async Task A_batch_that_keeps_failing_fails_its_study()
    {
        var tries = 0;
        var study = new StudyInMemory(Work());
        Start(study, leaseSeconds: 1000, order =>
        {
            if (order.Id.Index != 1)
                return [TallyOf(order)];
            tries++;
            return [new BatchFailed("n", order.Id, "boom", IsBadInput: false)];
        });
        Assert.Equal("batch 1 failed 3 times: boom", (await study.Ended.WaitAsync(Patience)).Cause);
        Assert.Equal(3, tries);
    }

    [Fact]
    public async Task A_cancelled_study_keeps_the_batches_merged_so_far()
    {
        var work = Work();
        var years = 0L;
        var study = new StudyInMemory(work, status => Volatile.Write(ref years, status.YearsDone));
        var coordinator = Start(study, leaseSeconds: 1000, order => order.Id.Index == 3 ? [] : [TallyOf(order)]);
        await Child.Until(() => Task.FromResult(Volatile.Read(ref years) == 256), "three batches are merged");
        coordinator.Tell(new CancelStudy(Study));
        await study.Ended.WaitAsync(Patience);
        var result = work.Result();
        Assert.Equal((true, 256), (result.Partial, result.Years));
        Assert.Equal(
            Model.Simulate(Request with { Years = 256 }).At("system/saidi").Mean,
            result.At("system/saidi").Mean
        );
    }

    private static StudyWork Work() =>
        new(new StudyStatus(Study.Value, "", StudyState.Running, default), new SweepRun(Starter, Request));

    private static TallyPart TallyOf(RunBatch order) =>
        new("n", order.Id, 0, 1, new BatchRunner(Model).Run(order.Batch));

    private static DelegateAutoPilot Answer(Func<RunBatch, object[]> run) =>
        new(
            (sender, message) =>
            {
                foreach (var reply in message is RunBatch order ? run(order) : [new WorkerReady("n", Entity, 2, [])])
                    sender.Tell(reply, ActorRefs.NoSender);
                return AutoPilot.KeepRunning;
            }
        );

    private IActorRef Start(IStudyStorage storage, double leaseSeconds, Func<RunBatch, object[]> run)
    {
        var workers = CreateTestProbe();
        workers.SetAutoPilot(Answer(run));
        var settings = new CoordinatorSettings(TimeSpan.FromMilliseconds(50), leaseSeconds);
        return Sys.ActorOf(CoordinatorActor.Props(workers, storage, settings));
    }
}
