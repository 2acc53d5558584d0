using DistRel.Coordinator.Scheduling;
using DistRel.Engine.Scenarios;
using DistRel.Engine.Simulation.Batches;
using DistRel.Shared;
using DistRel.Tests.Support;

namespace DistRel.Tests.Cluster;

public class SchedulerTests
{
    private static readonly Sweep Study = Studies.Set("starter");

    [Fact]
    public void Studies_share_the_threads_evenly_and_a_node_that_drains_gets_nothing()
    {
        var scheduler = With(1_000_000, "a", "b");
        scheduler.Hear(new WorkerReady("big", new WorkerId(0), 3, []), 0);
        scheduler.Hear(new WorkerReady("small", new WorkerId(1), 1, []), 0);
        scheduler.Hear(new WorkerReady("draining", new WorkerId(2), 0, []), 0);
        var orders = scheduler.Assign(0);
        Assert.Equal([4, 4], orders.CountBy(order => order.Id.Job.Study).Select(study => study.Value));
        Assert.Equal(
            [(0, 6), (1, 2)],
            orders.CountBy(order => order.Worker.Value).Select(node => (node.Key, node.Value)).Order()
        );
    }

    [Fact]
    public void However_messages_are_lost_repeated_and_delayed_every_batch_counts_once()
    {
        var expected = Study.Model(0).Simulate(new RunRequest(1, 20_000, null)).ToJson();
        var runner = new BatchRunner(Study.Model(0));
        for (var seed = 0; seed < 30; seed++)
        {
            var random = new Random(seed);
            var scheduler = With(20_000, "a");
            var inFlight = new List<TallyPart>();
            var work = scheduler.Studies.Values.Single();
            for (var now = 0.0; !work.IsOver; now += 0.05)
            {
                Assert.True(now < 2000, "The study is stuck.");
                var node = random.Next(3);
                scheduler.Hear(new WorkerReady($"n{node}", new WorkerId(node), 1, []), now);
                scheduler.Expire(now);
                foreach (var order in scheduler.Assign(now))
                {
                    var tally = runner.Run(order.Batch);
                    var sender = $"n{(random.Next(10) == 0 ? node : order.Worker.Value)}";
                    var size = tally.Length / 2 + 1;
                    inFlight.AddRange(
                        Enumerable
                            .Range(0, 2)
                            .SelectMany(part =>
                                Enumerable.Repeat(
                                    new TallyPart(sender, order.Id, part, 2, Chunks.Part(tally, part, size)),
                                    random.Next(3)
                                )
                            )
                    );
                }

                if (inFlight.Count > 0 && inFlight[random.Next(inFlight.Count)] is var next && inFlight.Remove(next))
                    scheduler.Take(next, now);
            }

            Assert.Equal(expected, work.Result().ToJson());
        }
    }

    private static Scheduler With(long years, params string[] ids)
    {
        var scheduler = new Scheduler(leaseSeconds: 1);
        foreach (var id in ids)
            scheduler.Studies[new StudyId(id)] = new StudyWork(
                new StudyStatus(id, id, StudyState.Running, default),
                new SweepRun(Study, new RunRequest(1, years, null))
            );
        return scheduler;
    }
}
