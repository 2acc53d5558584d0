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
    public async Task The_coordinator_merges_tallies_that_come_late_twice_or_never()
    {
        var (coordinator, workers) = Start(leaseSeconds: 0.5);
        var dropped = false;
        workers.SetAutoPilot(
            Answer(order =>
            {
                if (order.Id.Index == 2 && !dropped)
                {
                    dropped = true;
                    return [];
                }

                var part = new TallyPart("n", order.Id, 0, 1, new BatchRunner(Model).Run(order.Batch));
                return [part, part];
            })
        );
        coordinator.Tell(new StartStudy(Work("s")));
        var work = (await ExpectMsgAsync<StudyEnded>()).Work;
        Assert.True(dropped);
        Assert.Equal(Model.Simulate(Request).ToJson(), work.Result().ToJson());
    }

    [Fact]
    public async Task A_batch_that_keeps_failing_fails_its_own_study_and_no_other()
    {
        var (coordinator, workers) = Start();
        var tries = 0;
        workers.SetAutoPilot(
            Answer(order =>
                order.Id == new BatchId(new JobId(Study, 0), 1) && ++tries > 0
                    ? [new BatchFailed("n", order.Id, "boom", IsBadInput: false)]
                    : [new TallyPart("n", order.Id, 0, 1, new BatchRunner(Model).Run(order.Batch))]
            )
        );
        coordinator.Tell(new StartStudy(Work("s")));
        coordinator.Tell(new StartStudy(Work("other")));
        var ended = new[] { await ExpectMsgAsync<StudyEnded>(), await ExpectMsgAsync<StudyEnded>() }.ToDictionary(
            end => end.Work.Id.Value,
            end => end.Work
        );
        Assert.Equal(
            (StudyState.Failed, "batch 1 failed 3 times: boom", 3),
            (ended["s"].State, ended["s"].Failure.Cause, tries)
        );
        Assert.Equal(StudyState.Done, ended["other"].State);
    }

    [Fact]
    public async Task A_cancelled_study_keeps_the_batches_merged_so_far()
    {
        var (coordinator, workers) = Start();
        workers.SetAutoPilot(
            Answer(order =>
                order.Id.Index == 3 ? [] : [new TallyPart("n", order.Id, 0, 1, new BatchRunner(Model).Run(order.Batch))]
            )
        );
        coordinator.Tell(new StartStudy(Work("s")));
        await AwaitConditionAsync(
            async () => (await coordinator.Ask<Overview>(new GetOverview())).Studies[0].YearsDone == 256,
            TimeSpan.FromSeconds(30)
        );
        coordinator.Tell(new ChangeState(Study, StudyState.Cancelled));
        var result = (await ExpectMsgAsync<StudyEnded>()).Work.Result();
        Assert.Equal((true, 256), (result.Partial, result.Years));
        Assert.Equal(
            Model.Simulate(Request with { Years = 256 }).At("system/saidi").Mean,
            result.At("system/saidi").Mean
        );
    }

    private static StudyWork Work(string id) =>
        new(new StudyStatus(id, id, StudyState.Running, default), new SweepRun(Starter, Request));

    private static DelegateAutoPilot Answer(Func<RunBatch, object[]> run) =>
        new(
            (sender, message) =>
            {
                foreach (var reply in message is RunBatch order ? run(order) : [new WorkerReady("n", Entity, 2, [])])
                    sender.Tell(reply, ActorRefs.NoSender);
                return AutoPilot.KeepRunning;
            }
        );

    private (IActorRef Coordinator, TestProbe Workers) Start(double leaseSeconds = 1000)
    {
        var workers = CreateTestProbe();
        return (
            Sys.ActorOf(
                CoordinatorActor.Props(workers, new CoordinatorSettings(TimeSpan.FromMilliseconds(50), leaseSeconds))
            ),
            workers
        );
    }
}
