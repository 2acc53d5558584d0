using Akka.Actor;
using DistRel.Coordinator.Scheduling;
using DistRel.Coordinator.Store;
using DistRel.Engine.Model;
using DistRel.Engine.Optimization;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Scenarios;
using DistRel.Engine.Simulation.Batches;
using DistRel.Formats.Documents;
using DistRel.Formats.Options;
using DistRel.Formats.Studies;
using DistRel.Shared;

namespace DistRel.Coordinator.Api;

/// <param name="Id">The client's own id, with which a submission can safely be repeated.</param>
/// <param name="IdIsRandom">The client made the id up, so any start of it may stand for it.</param>
internal sealed record SubmitOptions(string? Id = null, bool? IdIsRandom = null, int? Priority = null);

/// <summary>Checks submitted studies, and puts them in the store and the queue.</summary>
internal sealed class Submissions(StoredStudies studies, IActorRef coordinator, int mostUnfinished)
{
    public const int MostPriority = 100;

    /// <summary>
    /// The most scenarios times entries in a submitted sweep, all of which are read before it is accepted.
    /// </summary>
    public const long MostSweepEntries = 20_000_000;

    /// <summary>Refuses what can be refused before the study is read.</summary>
    public void CheckEarly(SubmitOptions options)
    {
        if (options.Id is { } id && !StudyIds.IsValid(id))
            throw new RefusalException(400, "an id is 1 to 64 letters, digits, dashes and underscores");
        if (options.Priority is < -MostPriority or > MostPriority)
            throw new RefusalException(400, $"a priority is a whole number from -{MostPriority} to {MostPriority}");
        var isRepeat = options.Id is not null && studies.Status(options.Id) is not null;
        if (studies.Unfinished >= mostUnfinished && !isRepeat)
            throw QueueIsFull();
    }

    /// <param name="text">A study in JSON or YAML. No file is opened on its behalf.</param>
    /// <exception cref="StudyException">The study has errors, or is beyond the limits.</exception>
    public StudyStatus Submit(string text, SubmitOptions options)
    {
        CheckEarly(options);
        var id = options.Id ?? StudyIds.New();
        using var trace = Telemetry.Trace("submit study", new StudyId(id));
        var document = StudyDocument.Parse(text, "study");
        if (Repeated(id, document) is { } earlier)
            return earlier;

        var problems = new Problems();
        var isSearch = OptionReader.HasSection(document);
        var seeded = Seeded(
            document,
            isSearch ? PlanningProblem.UsualSeed : RunRequest.Of(new SimulationSettings()).Seed
        );
        var study = SweepReader.Read(seeded, problems);
        CheckLimits(study, document.Place);
        var problem = isSearch ? OptionReader.Read(seeded, study.Base, problems) : null;
        var warnings = study
            .Check(problems.Warnings)
            .Concat(problem?.Check() ?? [])
            .Take(StudyStatus.MostInputWarnings);
        var start = new StudyStatus(id, study.Base.Name, StudyState.Running, DateTimeOffset.UtcNow)
        {
            Priority = options.Priority ?? 0,
            IdIsRandom = options.IdIsRandom ?? options.Id is null,
            InputWarnings = [.. warnings.Select(warning => warning.ToString())],
        };
        var work = IStudyWork.Of(start, study, problem, PackedStudy.Pack(study));
        if (studies.Add(work, mostUnfinished) is not { } status)
            return Repeated(id, document) ?? throw QueueIsFull();
        coordinator.Tell(new Schedule(status));
        return status;
    }

    private static Mapping Seeded(Mapping document, long seed)
    {
        var hasSeed = (document["simulation"] as Mapping)?["seed"] is not (null or Scalar { Text: "" });
        return hasSeed ? document : Overrides.Set(document, "simulation.seed", new Scalar($"{seed}"), document.Place);
    }

    private static void CheckLimits(Sweep study, Place place)
    {
        const long MostYears = SimulationSettings.MostYears;
        if ((double?)study.Base.Simulation.Years * study.Count > MostYears)
            throw new StudyException(place, $"the scenarios' years add up to more than the limit of {MostYears:N0}");
        if ((long)study.Count * (study.Base.Components.Count + study.Base.Loads.Count) > MostSweepEntries)
            throw new StudyException(
                place,
                "scenarios times components and loads come to more than "
                    + $"the limit of {MostSweepEntries:N0}; split the sweep"
            );
    }

    private RefusalException QueueIsFull() =>
        new(
            429,
            $"the queue is at its limit of {mostUnfinished:N0} unfinished studies; try again when some have ended"
        );

    // A study with no seed is the same as the earlier one if it is so with the seed that was chosen then.
    private StudyStatus? Repeated(string id, Mapping document)
    {
        if (studies.Status(id) is not { } status)
            return null;
        var earlier = PackedStudy.Unpack(studies.Document(id), status.Key).Base;
        var again = StudyReader.Read(Seeded(document, earlier.Simulation.Seed ?? 0), new Problems());
        if (again.Input!.Sha256 != earlier.Input!.Sha256)
            throw new RefusalException(
                409,
                $"another study has the id '{id}'; choose another id, or delete that study"
            );
        return status;
    }
}
