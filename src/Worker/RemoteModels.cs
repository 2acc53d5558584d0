using System.Collections.Concurrent;
using Akka.Actor;
using DistRel.Engine.Optimization;
using DistRel.Engine.Scenarios;
using DistRel.Engine.Simulation.Batches;
using DistRel.Shared;

namespace DistRel.Worker;

/// <summary>Fetches each study from the coordinator once, and compiles its scenarios as they are asked for.</summary>
internal sealed class RemoteModels(ICanTell coordinator) : IModelSource
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly ConcurrentDictionary<StudyId, Lazy<Task<Fetched>>> _studies = [];

    // A scenario's batches come one after another, so they share one wait for its model.
    private readonly ConcurrentDictionary<StudyId, (int Scenario, Task<SimulationModel> Model)> _latest = [];

    /// <param name="Solver">Null for a study that is simulated.</param>
    private sealed record Fetched(Sweep Study, TaskSolver? Solver);

    public async Task<TaskSolver> GetSolver(StudyId study) => (await FetchOnce(study)).Solver!;

    public Task<SimulationModel> Get(JobId job)
    {
        var isKnown = _latest.TryGetValue(job.Study, out var latest) && latest.Scenario == job.Scenario;
        if (isKnown && !HasFailed(latest.Model))
            return latest.Model;
        var model = Compile(job);
        _latest[job.Study] = (job.Scenario, model);
        return model;
    }

    public void KeepOnly(StudyId[] studies)
    {
        foreach (var over in _studies.Keys.Except(studies))
            _studies.TryRemove(over, out _);
        foreach (var over in _latest.Keys.Except(studies))
            _latest.TryRemove(over, out _);
    }

    private static bool HasFailed(Task task) => task.IsCompleted && !task.IsCompletedSuccessfully;

    private async Task<SimulationModel> Compile(JobId job)
    {
        var fetched = await FetchOnce(job.Study);
        return await OwnThread.Run(() => fetched.Study.Model(job.Scenario));
    }

    private async Task<Fetched> FetchOnce(StudyId study)
    {
        var fetching = _studies.GetOrAdd(study, id => new Lazy<Task<Fetched>>(() => Fetch(id)));
        try
        {
            return await fetching.Value;
        }
        catch
        {
            _studies.TryRemove(KeyValuePair.Create(study, fetching));
            throw;
        }
    }

    private async Task<Fetched> Fetch(StudyId id)
    {
        using var packed = new MemoryStream();
        for (int index = 0, parts = 1; index < parts; index++)
        {
            var part = await coordinator.Ask<ModelPart>(new GetModelPart(id, index), Patience);
            parts = part.Parts > 0 ? part.Parts : throw new OperationCanceledException($"study {id} has no turn");
            packed.Write(part.Bytes);
        }

        return await OwnThread.Run(() =>
        {
            var (study, problem) = PackedStudy.UnpackWithOptions(packed.ToArray(), id);
            return new Fetched(study, problem is null ? null : new TaskSolver(problem));
        });
    }
}

/// <summary>The models of a study in this process.</summary>
internal sealed class LocalModels(Func<int, SimulationModel> modelOf, TaskSolver? solver = null) : IModelSource
{
    public Task<SimulationModel> Get(JobId job) => Task.FromResult(modelOf(job.Scenario));

    public Task<TaskSolver> GetSolver(StudyId study) => Task.FromResult(solver!);

    public void KeepOnly(StudyId[] studies)
    {
        // They live as long as the command does.
    }
}
