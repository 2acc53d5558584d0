using System.Diagnostics;
using Akka.Actor;
using Akka.Dispatch;
using DistRel.Engine.Model;
using DistRel.Shared;
using DistRel.Shared.Cluster;

namespace DistRel.Coordinator.Scheduling;

/// <param name="LeaseSeconds">How long a node may fail to confirm a batch before it goes to another.</param>
internal sealed record CoordinatorSettings(TimeSpan PollInterval, double LeaseSeconds, int Entities = 1)
{
    /// <summary>How often a study's actor may throw before the study fails.</summary>
    public int MostCrashes { get; init; } = 3;

    public string StudyDispatcher { get; init; } = Dispatchers.DefaultDispatcherId;
}

/// <summary>
/// Hands batches to the workers that call for them, and their tallies to each study's <see cref="StudyActor"/>. The
/// decisions are the <see cref="Scheduler"/>'s. It does nothing slow, and after a restart it begins from the storage.
/// </summary>
internal sealed class CoordinatorActor : ReceiveActor, IWithTimers
{
    private readonly IActorRef _workers;
    private readonly IStudyStorage _storage;
    private readonly CoordinatorSettings _settings;
    private readonly Scheduler _scheduler;
    private readonly Dictionary<StudyId, IActorRef> _studies = [];
    private readonly Dictionary<StudyId, int> _crashes = [];
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private long _busyTicks;
    private double _lastTick;
    private double _stalled;
    private int _entities;

    private sealed record Tick;

    public CoordinatorActor(IActorRef workers, IStudyStorage storage, CoordinatorSettings settings)
    {
        _workers = workers;
        _storage = storage;
        _settings = settings;
        _scheduler = new Scheduler(settings.LeaseSeconds, command => ActorOf(command.Study).Tell(command));
        _entities = settings.Entities;
        On<Tick>(_ => OnTick());
        On<WorkerReady>(ready => _scheduler.Hear(ready, Now));
        On<TallyPart>(OnTallyPart);
        On<BatchFailed>(_scheduler.Take);
        On<BatchesOffered>(_scheduler.Take);
        On<Schedule>(schedule => _scheduler.Schedule(schedule.Study));
        On<CancelStudy>(OnCancel);
        On<StudyEnded>(ended => _scheduler.Remove(ended.Study));
        On<StudyClosed>(OnClosed);
        On<StudyCrashed>(OnCrashed);
        Receive<UseEntities>(use => _entities = use.Count);
        Receive<GetModelPart>(query => Sender.Tell(PartOf(query)));
        Receive<GetOverview>(_ => Sender.Tell(Overview()));
        Receive<GetResultSoFar>(OnGetResult);
    }

    public ITimerScheduler Timers { get; set; } = null!;

    // The clock stands still while this actor is held up, since the workers cannot be blamed for not answering polls
    // that were not sent.
    private double Now =>
        Math.Min(_clock.Elapsed.TotalSeconds - _stalled, _lastTick + 2 * _settings.PollInterval.TotalSeconds);

    public static Props Props(IActorRef workers, IStudyStorage storage, CoordinatorSettings settings) =>
        Akka.Actor.Props.Create(() => new CoordinatorActor(workers, storage, settings));

    protected override void PreStart()
    {
        _storage.Running().ForEach(_scheduler.Schedule);
        Self.Tell(new Tick());
    }

    // Any of these messages can end a turn or make room for a batch.
    private void On<T>(Action<T> handle) =>
        Receive<T>(message =>
        {
            var began = Stopwatch.GetTimestamp();
            handle(message);
            foreach (var order in _scheduler.Assign(Now))
                _workers.Tell(order);
            if (_scheduler.HasWithdrawnBatches)
                PollWorkers();
            if (message is TallyPart or BatchesOffered)
                AddBusyTime(Stopwatch.GetElapsedTime(began));
        });

    private void OnTick()
    {
        _lastTick = Now;
        _stalled = _clock.Elapsed.TotalSeconds - _lastTick;
        _scheduler.Tick(Now);
        PollWorkers();
        Timers.StartSingleTimer(nameof(Tick), new Tick(), _settings.PollInterval);
    }

    private void OnTallyPart(TallyPart part)
    {
        var isWanted = _scheduler.Take(part, Now);
        if (part.WantsAnswer)
            Sender.Tell(new PartTaken(isWanted));
    }

    private void OnCancel(CancelStudy cancel)
    {
        _scheduler.Remove(cancel.Study);
        ActorOf(cancel.Study).Tell(cancel);
    }

    private void OnGetResult(GetResultSoFar query) => ActorOf(query.Study).Forward(query);

    // The pill goes behind any question that is still in the actor's mailbox.
    private void OnClosed(StudyClosed closed)
    {
        _scheduler.Remove(closed.Study);
        _crashes.Remove(closed.Study);
        if (_studies.Remove(closed.Study, out var actor))
            actor.Tell(PoisonPill.Instance);
    }

    private void OnCrashed(StudyCrashed crash)
    {
        var crashes = _crashes.GetValueOrDefault(crash.Study) + 1;
        _crashes[crash.Study] = crashes;
        var isBadInput = crash.Error is StudyException;
        if (!isBadInput && crashes < _settings.MostCrashes && _scheduler.Wanted.Contains(crash.Study))
        {
            _scheduler.EndTurn(crash.Study);
            return;
        }

        _scheduler.Remove(crash.Study);
        var cause = crash.Error is OutOfMemoryException ? "there was not enough memory for it" : crash.Error.Message;
        ActorOf(crash.Study).Tell(new Abort(crash.Study, new StudyFailure(cause, isBadInput)));
    }

    private IActorRef ActorOf(StudyId study)
    {
        if (_studies.TryGetValue(study, out var actor))
            return actor;
        var props = Akka.Actor.Props.Create<StudyActor>(study, _storage, (Action<TimeSpan>)AddBusyTime);
        _studies[study] = Context.ActorOf(props.WithDispatcher(_settings.StudyDispatcher));
        return _studies[study];
    }

    private void AddBusyTime(TimeSpan time) => Interlocked.Add(ref _busyTicks, time.Ticks);

    private Overview Overview()
    {
        var busy = TimeSpan.FromTicks(Interlocked.Read(ref _busyTicks));
        return new Overview(
            _scheduler.RatesOfNodes(Now),
            _scheduler.BatchesMerged,
            _scheduler.BatchesTakenBack,
            busy.TotalSeconds
        );
    }

    private ModelPart PartOf(GetModelPart query)
    {
        if (_scheduler.DocumentOf(query.Study) is not { } document)
            return new ModelPart(0, []);
        var parts = Chunks.CountOf(document.Length, ClusterSystem.PartBytes);
        return new ModelPart(parts, Chunks.Part(document, query.Part, ClusterSystem.PartBytes));
    }

    private void PollWorkers()
    {
        _scheduler.HasWithdrawnBatches = false;
        for (var entity = 0; entity < _entities; entity++)
            _workers.Tell(new Poll(new WorkerId(entity), _scheduler.Wanted));
    }
}
