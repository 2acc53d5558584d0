using DistRel.Engine.Optimization;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Results;
using DistRel.Engine.Scenarios;
using DistRel.Engine.Simulation.Batches;
using DistRel.Shared;

namespace DistRel.Coordinator.Scheduling;

/// <summary>One study in memory, whose batches workers run: a simulation or a search.</summary>
internal interface IStudyWork
{
    StudyId Id { get; }

    /// <summary>Its document, for remote workers. Only a study that has one keeps checkpoints.</summary>
    byte[]? Packed { get; }

    bool IsOver { get; }
    bool HasUnsaved { get; }

    /// <param name="problem">Null for a study that is simulated.</param>
    static IStudyWork Of(StudyStatus start, Sweep study, PlanningProblem? problem, byte[] packed) =>
        problem is null
            ? new StudyWork(start, new SweepRun(study, RunRequest.Of(study.Base.Simulation)), packed)
            : new SearchWork(start, new OptimizationRun(problem), packed);

    /// <summary>Takes the checkpoints in their order, before any batch is handed out.</summary>
    void Restore(Checkpoint checkpoint);

    /// <summary>Forgets which batches were offered, so that all that are not merged are offered again.</summary>
    void BeginTurn();

    /// <summary>The next batches, until so many are offered and not merged.</summary>
    List<PlannedBatch> Offer(int ahead);

    /// <summary>Notes what the workers are doing. The study's clock runs while there are any.</summary>
    void Observe(int threads, double yearsUnderWay);

    void Accept(ReceivedTally tally);

    void Cancel();

    /// <summary>Stops its clock, since no worker has a batch of it any more.</summary>
    void Halt();

    List<Checkpoint> TakeCheckpoints();

    StudyStatus Status();

    /// <summary>Null where there is none yet.</summary>
    StudyResult? Result();
}
