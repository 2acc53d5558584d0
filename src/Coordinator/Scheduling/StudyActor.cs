using System.Diagnostics;
using Akka.Actor;
using DistRel.Shared;

namespace DistRel.Coordinator.Scheduling;

/// <summary>
/// Does all of one study's slow work: compiling, merging and saving. However long that takes, and whatever it throws,
/// the other studies go on. It holds the study in memory only during its turns.
/// </summary>
internal sealed class StudyActor : ReceiveActor
{
    private readonly StudyId _id;
    private readonly IStudyStorage _storage;
    private readonly Pacer _showing = new(shortestSeconds: 0.1);
    private readonly Pacer _saving = new(shortestSeconds: 1);
    private IStudyWork? _work;
    private long? _turn;

    /// <param name="addBusyTime">Counts the time spent on tallies.</param>
    public StudyActor(StudyId id, IStudyStorage storage, Action<TimeSpan> addBusyTime)
    {
        _id = id;
        _storage = storage;
        Receive<Advance>(advance =>
        {
            var began = Stopwatch.GetTimestamp();
            OnAdvance(advance);
            if (advance.Tally is not null)
                addBusyTime(Stopwatch.GetElapsedTime(began));
        });
        Receive<Rest>(_ => PutAway());
        Receive<CancelStudy>(_ => OnCancel());
        Receive<Abort>(abort => Close(() => storage.Fail(id, abort.Failure)));
        Receive<GetResultSoFar>(_ => OnGetResult());
    }

    protected override void PostStop() => PutAway();

    // What it holds may be half merged, so that is dropped and not saved. The scheduler begins a new turn.
    protected override void PreRestart(Exception reason, object message) =>
        Context.Parent.Tell(new StudyCrashed(_id, reason));

    private IStudyWork? Load()
    {
        if (_work is not null)
            return _work;
        using var trace = Telemetry.Trace("open study", _id);
        _work = _storage.Open(_id);
        if (_work is null)
            Context.Parent.Tell(new StudyClosed(_id));
        return _work;
    }

    private void OnAdvance(Advance advance)
    {
        if (Load() is not { } work)
            return;
        if (_turn != advance.Turn)
            work.BeginTurn();
        _turn = advance.Turn;
        work.Observe(advance.Threads, advance.YearsUnderWay);
        if (advance.Tally is { } tally)
        {
            using var trace = Telemetry.Trace("merge batch", tally.Batch);
            work.Accept(tally);
        }

        if (work.IsOver)
        {
            Close(() => _storage.Finish(work));
            return;
        }

        var batches = work.Offer(advance.Ahead);
        if (batches.Count > 0)
            Context.Parent.Tell(new BatchesOffered(_id, advance.Turn, batches, work.Packed));
        _showing.RunIfDue(() => _storage.Show(work));
        if (work.HasUnsaved)
            _saving.RunIfDue(() => _storage.Save(work));
    }

    private void OnCancel()
    {
        if (Load() is not { } work)
            return;
        work.Cancel();
        Close(() => _storage.Finish(work));
    }

    private void OnGetResult()
    {
        try
        {
            Sender.Tell(new ResultSoFar(Load()?.Result()));
        }
        catch (Exception error)
        {
            // Looking at a study must not fail it.
            Sender.Tell(new Status.Failure(error));
        }

        if (_turn is null)
            _work = null;
    }

    private void PutAway()
    {
        if (_work is { } work)
        {
            work.Halt();
            _storage.Save(work);
        }

        _work = null;
        _turn = null;
    }

    // The result can take seconds to make, so the workers are set free first.
    private void Close(Action store)
    {
        Context.Parent.Tell(new StudyEnded(_id));
        using (Telemetry.Trace("finish study", _id))
            store();
        _work = null;
        _turn = null;
        Context.Parent.Tell(new StudyClosed(_id));
    }
}
