using DistRel.Coordinator.Logging;
using DistRel.Coordinator.Scheduling;
using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Formats.Results;
using DistRel.Shared;
using Microsoft.Extensions.Logging;

namespace DistRel.Coordinator.Store;

/// <summary>
/// Every study's status, in front of the store. What cannot be saved stays in memory and is tried again, so a full disk
/// stops no study and loses no result while the process lives.
/// </summary>
internal sealed class StoredStudies : IStudyStorage
{
    private readonly OrderedDictionary<string, StoredStudy> _studies = [];
    private readonly StudyStore _store;
    private readonly ILogger _log;

    // Guards the list and the statuses. It is never held while the disk is used, so a status is always at hand.
    private readonly Lock _reading = new();

    // Held for each change of the store, and taken before the other.
    private readonly Lock _writing = new();

    public StoredStudies(StudyStore store, ILogger log)
    {
        _store = store;
        _log = log;
        foreach (var stored in store.Statuses())
        {
            var status = stored.IsOver ? stored : stored with { Workers = [], YearsPerSecond = 0, YearsUnderWay = 0 };
            _studies[status.Id] = new StoredStudy(status);
            if (status.IsOver)
                continue;
            Unfinished++;
            log.StudyResumes(status.Id, status.YearsDone);
        }
    }

    /// <summary>The studies that are running or paused.</summary>
    public int Unfinished { get; private set; }

    public static byte[]? Pack(StudyResult? result) =>
        result is null ? null : PackedStudy.Compress(stream => ResultWriter.Write(stream, result));

    /// <summary>Oldest first.</summary>
    public List<StudyStatus> Statuses(Func<StudyStatus, bool>? filter = null)
    {
        lock (_reading)
            return
            [
                .. _studies.Values.Where(study => filter?.Invoke(study.Status) ?? true).Select(study => study.Shown),
            ];
    }

    public List<StudyStatus> Running() => Statuses(status => status.State == StudyState.Running);

    public StudyStatus? Status(string id)
    {
        lock (_reading)
            return _studies.GetValueOrDefault(id)?.Shown;
    }

    /// <summary>Ends once the study is over and its result can be had.</summary>
    public Task Ending(StudyId id) => Unended(id)?.Ending.Task ?? Task.CompletedTask;

    /// <summary>The result file, compressed; null where there is none.</summary>
    public byte[]? Result(StudyId id)
    {
        lock (_writing)
            return Find(id) is { } study ? study.UnsavedResult ?? _store.Result(id.Value) : null;
    }

    public byte[] Document(string id) => _store.Document(id);

    public FileStream Backup()
    {
        SaveUnsaved();
        return _store.Copy();
    }

    /// <returns>Null if the id is taken, or if there are as many unfinished studies as there may be.</returns>
    public StudyStatus? Add(IStudyWork work, int mostUnfinished)
    {
        var status = work.Status();
        lock (_writing)
        {
            if (Status(status.Id) is not null || Unfinished >= mostUnfinished)
                return null;
            _store.Add(status, work.Packed!);
            var study = new StoredStudy(status) { Compiled = Unfinished < Scheduler.MostTurns ? work : null };
            lock (_reading)
                _studies[status.Id] = study;
            Unfinished++;
        }

        _log.StudyStarted(status.Id, status.Name);
        return status;
    }

    /// <summary>Pauses or resumes a study that is not over.</summary>
    /// <param name="announce">Called with the new status, in the order of the changes.</param>
    public void Change(StudyId id, StudyState state, Action<StudyStatus> announce)
    {
        lock (_writing)
        {
            if (Unended(id) is not { } study)
                return;
            lock (_reading)
                study.Status = study.Status with { State = state };
            announce(study.Status);
            Write(study, study.Status);
        }
    }

    /// <summary>Deletes the studies that are over and pass the test.</summary>
    public void Delete(Func<StudyStatus, bool> test)
    {
        lock (_writing)
        {
            var ids = Statuses(status => status.IsOver && test(status)).ConvertAll(status => status.Id);
            if (ids.Count == 0)
                return;
            _store.Delete(ids);
            foreach (var id in ids)
            {
                lock (_reading)
                    _studies.Remove(id);
                _log.StudyDeleted(id);
            }
        }
    }

    /// <summary>Tries again to save what could not be.</summary>
    /// <returns>The studies that are still unsaved.</returns>
    public List<StudyStatus> SaveUnsaved()
    {
        lock (_writing)
        {
            // The list changes only under this lock.
            var unsaved = _studies.Values.Where(study => study.Trouble is not null).ToList();
            unsaved.ForEach(study => Write(study, study.Status));
            return [.. unsaved.Where(study => study.Trouble is not null).Select(study => study.Shown)];
        }
    }

    /// <summary>One that cannot be read is shown as failed, and left in the store as it is.</summary>
    public IStudyWork? Open(StudyId study)
    {
        if (Unended(study) is not { } stored)
            return null;
        var compiled = stored.Compiled;
        stored.Compiled = null;
        try
        {
            return compiled ?? Restore(stored);
        }
        catch (Exception error) when (error is StoreException or StudyException)
        {
            _log.StudyUnreadable(study.Value, error.Message);
            lock (_writing)
                Publish(
                    stored,
                    stored.Status with
                    {
                        State = StudyState.Failed,
                        Error = error.Message,
                        Ended = DateTimeOffset.UtcNow,
                    }
                );
            return null;
        }
    }

    public void Show(IStudyWork work)
    {
        var status = work.Status();
        lock (_reading)
        {
            if (Unended(work.Id) is { } study)
                study.Status = status with { State = study.Status.State };
        }
    }

    public void Save(IStudyWork work)
    {
        Show(work);
        var checkpoints = work.TakeCheckpoints();
        lock (_writing)
        {
            if (checkpoints.Count == 0 || Unended(work.Id) is not { } study)
                return;
            checkpoints.ForEach(checkpoint => study.UnsavedCheckpoints[checkpoint.Scenario] = checkpoint);
            Write(study, study.Status);
        }
    }

    public void Finish(IStudyWork work)
    {
        var status = work.Status();
        if (End(status with { YearsUnderWay = 0 }, Pack(work.Result())))
            _log.StudyEnded(status.Id, status.StateName);
    }

    public void Fail(StudyId study, StudyFailure failure)
    {
        if (Unended(study)?.Status is not { } last)
            return;
        if (End(last with { State = StudyState.Failed, Error = failure.Cause, YearsUnderWay = 0 }, null))
            _log.StudyFailed(study.Value, failure.Cause);
    }

    private StoredStudy? Find(StudyId id)
    {
        lock (_reading)
            return _studies.TryGetValue(id.Value, out var study) && study.Status.Key == id ? study : null;
    }

    private StoredStudy? Unended(StudyId id) => Find(id) is { Status.IsOver: false } study ? study : null;

    private bool End(StudyStatus status, byte[]? result)
    {
        status = status with { Ended = DateTimeOffset.UtcNow };
        lock (_writing)
        {
            if (Unended(status.Key) is not { } study)
                return false;
            study.UnsavedCheckpoints.Clear();
            study.UnsavedResult = result;
            Write(study, status);
            Publish(study, status);
            return true;
        }
    }

    private void Publish(StoredStudy study, StudyStatus ended)
    {
        lock (_reading)
            study.Status = ended;
        Unfinished--;
        study.Compiled = null;
        study.Ending.TrySetResult();
        Telemetry.StudiesEnded.Add(1, KeyValuePair.Create("state", (object?)ended.StateName));
    }

    private void Write(StoredStudy study, StudyStatus status)
    {
        try
        {
            if (status.IsOver)
                _store.Finish(status, study.UnsavedResult);
            else
                _store.Save(status, study.UnsavedCheckpoints.Values);
            study.UnsavedCheckpoints.Clear();
            study.UnsavedResult = null;
            study.Trouble = null;
        }
        catch (StoreException error)
        {
            var trouble = $"not saved, and kept in memory until it can be: {error.Message}";
            if (trouble != study.Trouble)
                _log.StudyUnsaved(status.Id, trouble);
            study.Trouble = trouble;
        }
    }

    private IStudyWork Restore(StoredStudy stored)
    {
        var status = stored.Status;
        Dictionary<int, Checkpoint> unsaved;
        lock (_writing)
            unsaved = new Dictionary<int, Checkpoint>(stored.UnsavedCheckpoints);
        var packed = _store.Document(status.Id);
        var (study, problem) = PackedStudy.UnpackWithOptions(packed, status.Key);
        var work = IStudyWork.Of(status, study, problem, packed);
        foreach (var scenario in _store.Checkpointed(status.Id).Union(unsaved.Keys).Order())
        {
            try
            {
                work.Restore(unsaved.GetValueOrDefault(scenario) ?? _store.Checkpoint(status.Id, scenario));
            }
            catch (StoreException)
            {
                _log.CheckpointDamaged(status.Id);
            }
        }

        return work;
    }
}
