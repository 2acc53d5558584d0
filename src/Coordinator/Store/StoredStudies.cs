using System.Diagnostics;
using Akka.Actor;
using DistRel.Coordinator.Scheduling;
using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Engine.Scenarios;
using DistRel.Engine.Simulation.Batches;
using DistRel.Formats.Results;
using DistRel.Shared;

namespace DistRel.Coordinator.Store;

/// <summary>
/// Sees each study from the store to the coordinator actor and back. What cannot be saved stays in memory and is tried
/// again, so a full disk stops no study and loses no result while the process lives.
/// </summary>
internal sealed class StoredStudies(StudyStore store, IActorRef coordinator, Action<string> log)
{
    private static readonly TimeSpan ShortestPause = TimeSpan.FromSeconds(1);

    private readonly OrderedDictionary<string, Entry> _entries = [];
    private readonly Lock _lock = new();

    private sealed class Entry(StudyStatus status)
    {
        public StudyStatus Status { get; set; } = status;
        public StudyStatus? Saved { get; set; } = status;
        public Dictionary<int, Checkpoint> Checkpoints { get; } = [];
        public byte[]? Result { get; set; }
        public string? Trouble { get; set; }
        public Task Ending { get; set; } = Task.CompletedTask;
    }

    /// <summary>
    /// Starts the stored studies that were not over. One that cannot be read is shown as failed, and left in the store
    /// as it is.
    /// </summary>
    public void Resume()
    {
        foreach (var status in store.Statuses())
        {
            var entry = _entries[status.Id] = new Entry(status);
            try
            {
                if (!status.IsOver)
                    Start(entry, Restored(status));
            }
            catch (Exception error) when (error is StoreException or StudyException)
            {
                entry.Saved = entry.Status = status with { State = StudyState.Failed, Error = error.Message };
                log($"Study {status.Id} cannot be resumed: {error.Message}");
            }
        }
    }

    /// <param name="study">With its seed chosen.</param>
    /// <returns>
    /// The status of the study with this id, which is an earlier one's if the submission is repeated.
    /// </returns>
    public StudyStatus Add(string id, Sweep study, byte[] packed, IReadOnlyList<Problem> warnings)
    {
        var start = new StudyStatus(id, study.Base.Name, StudyState.Running, DateTimeOffset.UtcNow)
        {
            InputWarnings = [.. warnings.Take(StudyStatus.MostInputWarnings).Select(warning => warning.ToString())],
        };
        var work = new StudyWork(start, new SweepRun(study, RunRequest.Of(study.Base.Simulation)), packed);
        lock (_lock)
        {
            if (_entries.TryGetValue(id, out var earlier))
                return earlier.Status;
            var entry = new Entry(work.Status());
            store.Add(entry.Status, packed);
            Start(_entries[id] = entry, work);
            log($"Study {id} started: {study.Base.Name}");
            return entry.Status;
        }
    }

    /// <summary>Every study, oldest first, given the actor's word on those that it is running.</summary>
    public List<StudyStatus> Statuses(Overview overview)
    {
        lock (_lock)
        {
            foreach (var status in overview.Studies)
                Update(status);
            return [.. _entries.Values.Select(entry => entry.Status with { Warning = entry.Trouble })];
        }
    }

    /// <summary>Ends once the study is over and its result can be had.</summary>
    public Task Ending(string id)
    {
        lock (_lock)
            return _entries[id].Ending;
    }

    /// <summary>The result file, compressed; null where there is none.</summary>
    public byte[]? Result(string id)
    {
        lock (_lock)
            return _entries[id].Result ?? store.Result(id);
    }

    public static byte[]? Pack(StudyResult? result) =>
        result is null ? null : PackedStudy.Compress(stream => ResultWriter.Write(stream, result));

    /// <summary>
    /// Saves every second, or so rarely that it takes a twentieth of the time, and once more when told to stop.
    /// </summary>
    public async Task KeepSaving(CancellationToken stop)
    {
        var pause = ShortestPause;
        while (!stop.IsCancellationRequested)
        {
            await Task.Delay(pause, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            var clock = Stopwatch.StartNew();
            await SaveAll();
            pause = TimeSpan.FromTicks(
                Math.Clamp(20 * clock.Elapsed.Ticks, ShortestPause.Ticks, 60 * ShortestPause.Ticks)
            );
        }
    }

    public async Task SaveAll()
    {
        var snapshots = await coordinator.Ask<Snapshot[]>(new TakeSnapshots());
        lock (_lock)
        {
            foreach (var (status, checkpoints) in snapshots)
            {
                foreach (var checkpoint in Update(status) ? checkpoints : [])
                    _entries[status.Id].Checkpoints[checkpoint.Scenario] = checkpoint;
            }

            foreach (var entry in _entries.Values)
                Save(entry);
        }
    }

    private bool Update(StudyStatus status)
    {
        var entry = _entries[status.Id];
        entry.Status = entry.Status.IsOver ? entry.Status : status;
        return !entry.Status.IsOver;
    }

    private void Save(Entry entry)
    {
        if (entry.Checkpoints.Count == 0 && entry.Status.State == entry.Saved?.State)
            return;
        try
        {
            if (entry.Status.IsOver)
                store.Finish(entry.Status, entry.Result);
            else
                store.Save(entry.Status, entry.Checkpoints.Values);
            entry.Checkpoints.Clear();
            entry.Saved = entry.Status;
            entry.Result = null;
            entry.Trouble = null;
        }
        catch (StoreException error)
        {
            var trouble = $"not saved, and kept in memory until it can be: {error.Message}";
            if (trouble != entry.Trouble)
                log($"Study {entry.Status.Id} is {entry.Trouble = trouble}");
        }
    }

    private StudyWork Restored(StudyStatus status)
    {
        var packed = store.Document(status.Id);
        var study = PackedStudy.Unpack(packed, new StudyId(status.Id));
        var work = new StudyWork(status, new SweepRun(study, RunRequest.Of(study.Base.Simulation)), packed);
        foreach (var scenario in store.Checkpointed(status.Id))
        {
            try
            {
                work.Restore(store.Checkpoint(status.Id, scenario));
            }
            catch (StoreException)
            {
                log($"Study {status.Id} has a damaged checkpoint; that part is simulated again.");
            }
        }

        log($"Study {status.Id} resumes after {work.Status().YearsDone:N0} years.");
        return work;
    }

    private void Start(Entry entry, StudyWork work) =>
        entry.Ending = End(entry, coordinator.Ask<StudyEnded>(new StartStudy(work)));

    private async Task End(Entry entry, Task<StudyEnded> ended)
    {
        var work = (await ended.ConfigureAwait(ConfigureAwaitOptions.ForceYielding)).Work;
        var status = work.Status();
        byte[]? result = null;
        try
        {
            result = status.State == StudyState.Failed ? null : Pack(work.Result());
        }
        catch (Exception error)
        {
            status = status with
            {
                State = StudyState.Failed,
                Error = $"its result could not be made: {error.Message}",
            };
        }

        lock (_lock)
        {
            entry.Status = status;
            entry.Result = result;
            Save(entry);
        }

        var ending = status.Error is null ? "." : $": {status.Error}";
        log($"Study {status.Id} is {status.State.ToString().ToLowerInvariant()}{ending}");
    }
}
