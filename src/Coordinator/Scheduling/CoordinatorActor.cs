using System.Diagnostics;
using Akka.Actor;
using DistRel.Shared;
using DistRel.Shared.Cluster;

namespace DistRel.Coordinator.Scheduling;

/// <param name="LeaseSeconds">How long a node may fail to confirm a batch before it goes to another.</param>
internal sealed record CoordinatorSettings(TimeSpan PollInterval, double LeaseSeconds, int Entities = 1);

/// <summary>
/// Hands batches to the workers that call for them, and merges their tallies. The decisions are the
/// <see cref="Scheduler"/>'s.
/// </summary>
internal sealed class CoordinatorActor : ReceiveActor, IWithTimers
{
    private readonly IActorRef _workers;
    private readonly CoordinatorSettings _settings;
    private readonly Scheduler _scheduler;
    private readonly Dictionary<StudyId, IActorRef> _waiting = [];
    private readonly Stopwatch _busy = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private double _lastTick;
    private double _stalled;
    private int _entities;

    private sealed record Tick;

    public CoordinatorActor(IActorRef workers, CoordinatorSettings settings)
    {
        _workers = workers;
        _settings = settings;
        _scheduler = new Scheduler(settings.LeaseSeconds);
        _entities = settings.Entities;
        On<Tick>(_ => OnTick());
        On<WorkerReady>(ready => _scheduler.Hear(ready, Now));
        On<TallyPart>(part =>
        {
            _busy.Start();
            var isWanted = _scheduler.Take(part, Now);
            if (part.WantsAnswer)
                Sender.Tell(new PartTaken(isWanted));
        });
        On<BatchFailed>(_scheduler.Take);
        On<StartStudy>(start =>
        {
            _scheduler.Studies[start.Work.Id] = start.Work;
            _waiting[start.Work.Id] = Sender;
            PollWorkers();
        });
        On<ChangeState>(change => Study(change.Id)?.Become(change.State));
        Receive<UseEntities>(use => _entities = use.Count);
        Receive<GetModelPart>(query =>
            Sender.Tell(
                Study(query.Study)?.Packed is { } packed
                    ? new ModelPart(
                        Chunks.CountOf(packed.Length, ClusterSystem.PartBytes),
                        Chunks.Part(packed, query.Part, ClusterSystem.PartBytes)
                    )
                    : new ModelPart(0, [])
            )
        );
        Receive<GetOverview>(_ =>
            Sender.Tell(
                new Overview(
                    [.. _scheduler.Studies.Values.Select(study => study.Status())],
                    _scheduler.RatesOfNodes(Now),
                    _scheduler.BatchesMerged,
                    _scheduler.BatchesTakenBack,
                    _busy.Elapsed.TotalSeconds
                )
            )
        );
        Receive<GetResultSoFar>(query => Sender.Tell(new ResultSoFar(Study(query.Id)?.Result())));
        Receive<TakeSnapshots>(_ =>
            Sender.Tell(
                _scheduler
                    .Studies.Values.Select(study => new Snapshot(study.Status(), study.TakeCheckpoints()))
                    .ToArray()
            )
        );
    }

    public ITimerScheduler Timers { get; set; } = null!;

    // The clock stands still while this actor is held up, since the workers cannot be blamed for not answering polls
    // that were not sent.
    private double Now =>
        Math.Min(_clock.Elapsed.TotalSeconds - _stalled, _lastTick + 2 * _settings.PollInterval.TotalSeconds);

    public static Props Props(IActorRef workers, CoordinatorSettings settings) =>
        Akka.Actor.Props.Create(() => new CoordinatorActor(workers, settings));

    protected override void PreStart() => Self.Tell(new Tick());

    private StudyWork? Study(StudyId id) => _scheduler.Studies.GetValueOrDefault(id);

    private void OnTick()
    {
        _lastTick = Now;
        _stalled = _clock.Elapsed.TotalSeconds - _lastTick;
        _scheduler.Expire(Now);
        PollWorkers();
        Timers.StartSingleTimer(nameof(Tick), new Tick(), _settings.PollInterval);
    }

    // Any of these messages can end a study or make room for a batch.
    private void On<T>(Action<T> handle) =>
        Receive<T>(message =>
        {
            handle(message);
            foreach (var order in _scheduler.Assign(Now))
                _workers.Tell(order);
            foreach (var study in _scheduler.Studies.Values.Where(study => study.IsOver).ToList())
            {
                _scheduler.Remove(study.Id);
                _waiting.Remove(study.Id, out var asker);
                asker.Tell(new StudyEnded(study));
                PollWorkers();
            }

            _busy.Stop();
        });

    private void PollWorkers()
    {
        for (var entity = 0; entity < _entities; entity++)
            _workers.Tell(new Poll(new WorkerId(entity), [.. _scheduler.Studies.Keys]));
    }
}
