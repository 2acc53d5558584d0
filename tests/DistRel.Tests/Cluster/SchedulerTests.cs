using DistRel.Coordinator.Scheduling;
using DistRel.Engine.Scenarios;
using DistRel.Engine.Simulation.Batches;
using DistRel.Shared;
using DistRel.Tests.Support;

namespace DistRel.Tests.Cluster;

/// <summary>The scheduler with its studies, on a made-up clock and with no actors.</summary>
public class SchedulerTests
{
    private static readonly Sweep Study = Studies.Set("starter");

    private readonly Dictionary<StudyId, StudyWork> _works = [];
    private readonly Dictionary<StudyId, long> _turns = [];
    private readonly Queue<StudyCommand> _commands = [];
    private Scheduler _scheduler;

    public SchedulerTests() => _scheduler = new Scheduler(leaseSeconds: 1, _commands.Enqueue);

    private string[] Wanted => Array.ConvertAll(_scheduler.Wanted, study => study.Value);

    [Fact]
    public void Each_study_has_batches_on_each_node_and_a_node_that_drains_gets_nothing()
    {
        Add("a");
        Add("b");
        _scheduler.Hear(new WorkerReady("big", new WorkerId(0), 3, []), 0);
        _scheduler.Hear(new WorkerReady("small", new WorkerId(1), 1, []), 0);
        _scheduler.Hear(new WorkerReady("draining", new WorkerId(2), 0, []), 0);
        var counts = Assign(0)
            .CountBy(order => (order.Id.Job.Study.Value, order.Worker.Value))
            .Select(each => (each.Key, each.Value));
        Assert.Equal([(("a", 0), 6), (("a", 1), 2), (("b", 0), 6), (("b", 1), 2)], counts.Order());
    }

    [Fact]
    public void Ten_thousand_studies_flow_by_priority_and_age_with_only_a_few_in_any_message()
    {
        var ids = Enumerable.Range(0, 10_000).Select(number => $"{number}".PadLeft(64, 'x')).ToList();
        foreach (var id in ids)
            _scheduler.Schedule(Status(id, priority: id == ids[^1] ? 1 : 0));
        _scheduler.Hear(new WorkerReady("n", new WorkerId(0), 1, []), 0);
        var served = new List<string>();
        for (_scheduler.Assign(0); Wanted.Length > 0; _scheduler.Assign(0))
        {
            Assert.InRange(Wanted.Length, 1, Scheduler.MostTurns);
            served.Add(Wanted[0]);
            _scheduler.Remove(_scheduler.Wanted[0]);
        }

        Assert.Equal([ids[^1], .. ids[..^1]], served);
    }

    [Theory]
    [InlineData(0, Scheduler.ShortestTurnSeconds + 1)]
    [InlineData(1, 0.5)]
    public void A_newcomer_gets_a_turn_though_no_batch_of_the_others_ever_ends(int priority, double by)
    {
        for (var i = 0; i < Scheduler.MostTurns; i++)
            Add($"slow-{i}");
        Hear(0, []);
        var orders = Assign(0);
        Add("new", priority: priority);
        Hear(by, orders);
        _scheduler.Tick(by);
        Assert.All(Assign(by), order => Assert.Equal(("new", priority), (order.Id.Job.Study.Value, order.Priority)));
        Assert.Contains("new", Wanted);
        Assert.DoesNotContain($"slow-{Scheduler.MostTurns - 1}", Wanted);
    }

    [Fact]
    public void Years_within_a_batch_show_in_the_progress_and_the_rates()
    {
        var work = Add("a");
        Hear(0, []);
        var orders = Assign(0);
        Hear(0.5, orders, yearsDone: 10);
        _scheduler.Tick(0.5);
        Assign(0.5);
        var status = work.Status();
        Assert.Equal((0, 20.0, 40.0), (status.YearsDone, status.YearsUnderWay, _scheduler.RatesOfNodes(0.5)["n"]));
        Assert.True(status.YearsPerSecond > 0);
    }

    [Fact]
    public void However_messages_are_lost_repeated_and_delayed_and_turns_cut_short_every_batch_counts_once()
    {
        var expected = Study.Model(0).Simulate(new RunRequest(1, 20_000, null)).ToJson();
        var runner = new BatchRunner(Study.Model(0));
        for (var seed = 0; seed < 30; seed++)
        {
            var random = new Random(seed);
            _scheduler = new Scheduler(leaseSeconds: 1, _commands.Enqueue);
            var work = Add($"a{seed}", years: 20_000);
            var inFlight = new List<TallyPart>();
            for (var now = 0.0; !work.IsOver; now += 0.05)
            {
                Assert.True(now < 2000, "The study is stuck.");
                var node = random.Next(3);
                _scheduler.Hear(new WorkerReady($"n{node}", new WorkerId(node), 1, []), now);
                _scheduler.Tick(now);
                if (random.Next(200) == 0)
                    _scheduler.EndTurn(work.Id);
                foreach (var order in Assign(now))
                {
                    var sender = $"n{(random.Next(10) == 0 ? node : order.Worker.Value)}";
                    foreach (var part in Halves(sender, order, runner.Run(order.Batch)))
                        inFlight.AddRange(Enumerable.Repeat(part, random.Next(3)));
                }

                if (inFlight.Count == 0)
                    continue;
                var next = inFlight[random.Next(inFlight.Count)];
                inFlight.Remove(next);
                _scheduler.Take(next, now);
            }

            _commands.Clear();
            Assert.Equal(expected, work.Result().ToJson());
        }
    }

    private static IEnumerable<TallyPart> Halves(string sender, RunBatch order, byte[] tally) =>
        Enumerable
            .Range(0, 2)
            .Select(part => new TallyPart(sender, order.Id, part, 2, Chunks.Part(tally, part, tally.Length / 2 + 1)));

    private static StudyStatus Status(string id, int priority) =>
        new(id, id, StudyState.Running, default) { Priority = priority };

    private StudyWork Add(string id, long years = 1_000_000, int priority = 0)
    {
        var status = Status(id, priority);
        _works[status.Key] = new StudyWork(status, new SweepRun(Study, new RunRequest(1, years, null)));
        _scheduler.Schedule(status);
        return _works[status.Key];
    }

    private void Hear(double now, List<RunBatch> held, double yearsDone = 0) =>
        _scheduler.Hear(
            new WorkerReady("n", new WorkerId(0), 1, [.. held.Select(order => new HeldBatch(order.Id, yearsDone))]),
            now
        );

    // Plays the part of the studies' actors.
    private List<RunBatch> Assign(double now)
    {
        var orders = _scheduler.Assign(now);
        while (_commands.TryDequeue(out var command))
        {
            if (command is not Advance advance)
                continue;
            var work = _works[advance.Study];
            if (_turns.GetValueOrDefault(work.Id) != advance.Turn)
                work.BeginTurn();
            _turns[work.Id] = advance.Turn;
            work.Observe(advance.Threads, advance.YearsUnderWay);
            if (advance.Tally is not null)
                work.Accept(advance.Tally);
            _scheduler.Take(new BatchesOffered(work.Id, advance.Turn, work.Offer(advance.Ahead), null));
        }

        return [.. orders, .. _scheduler.Assign(now)];
    }
}
