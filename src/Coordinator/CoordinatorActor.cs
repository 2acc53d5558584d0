using System.Diagnostics;
using Akka.Actor;
using DistRel.Shared;

namespace DistRel.Coordinator;

/// <param name="LeaseSeconds">How long a node may fail to confirm a batch before it goes to another.</param>
internal sealed record CoordinatorSettings(TimeSpan PollInterval, double LeaseSeconds);

/// <summary>Hands batches to the workers that call for them, and merges their tallies. The decisions are the <see cref="Scheduler"/>'s.</summary>
internal sealed class CoordinatorActor : ReceiveActor, IWithTimers
{
    private readonly IActorRef _workers;
    private readonly CoordinatorSettings _settings;
    private readonly Scheduler _scheduler;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly Dictionary<StudyId, IActorRef> _waiting = [];

    private sealed record Tick;

    public CoordinatorActor(IActorRef workers, CoordinatorSettings settings)
    {
        (_workers, _settings, _scheduler) = (workers, settings, new(settings.LeaseSeconds));
        On<Tick>(_ =>
        {
            _scheduler.Expire(Now);
            PollWorkers();
        });
        On<WorkerReady>(ready => _scheduler.Hear(ready, Now));
        On<TallyPart>(part => _scheduler.Take(part, Now));
        On<BatchFailed>(_scheduler.Take);
        On<StartStudy>(start =>
        {
            (_scheduler.Studies[start.Work.Id], _waiting[start.Work.Id]) = (start.Work, Sender);
            PollWorkers();
        });
        On<CancelStudy>(cancel => _scheduler.Studies.GetValueOrDefault(cancel.Id)?.Cancel());
        Receive<GetProgress>(query => Sender.Tell(_scheduler.Studies.GetValueOrDefault(query.Id)?.Progress() ?? (object)query.Id));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private double Now => _clock.Elapsed.TotalSeconds;

    public static Props Props(IActorRef workers, CoordinatorSettings settings) => Akka.Actor.Props.Create(() => new CoordinatorActor(workers, settings));

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Tick), new Tick(), _settings.PollInterval);

    // Any of these messages can end a study or make room for a batch.
    private void On<T>(Action<T> handle) => Receive<T>(message =>
    {
        handle(message);
        foreach (var study in _scheduler.Studies.Values.Where(study => study.IsOver).ToList())
        {
            _scheduler.Studies.Remove(study.Id);
            _scheduler.Release(study.Id);
            _waiting.Remove(study.Id, out var asker);
            asker.Tell(new StudyEnded(study));
            PollWorkers();
        }

        foreach (var order in _scheduler.Assign(Now))
            _workers.Tell(order);
    });

    private void PollWorkers() => _workers.Tell(new Poll(new(0), [.. _scheduler.Studies.Keys]));
}
