using System.Security.Cryptography;
using Akka.Actor;
using Akka.Cluster.Sharding;
using DistRel.Coordinator.Cluster;
using DistRel.Coordinator.Scheduling;
using DistRel.Coordinator.Store;
using DistRel.Engine.Model;
using DistRel.Engine.Scenarios;
using DistRel.Engine.Simulation.Batches;
using DistRel.Formats.Documents;
using DistRel.Formats.Studies;
using DistRel.Shared;

namespace DistRel.Coordinator.Api;

/// <summary>An operation that cannot be done as asked.</summary>
/// <param name="status">The HTTP status that says why.</param>
internal sealed class RefusalException(int status, string message) : Exception(message)
{
    public int Status => status;
}

internal sealed record RegionInfo(string Address, IReadOnlyDictionary<string, int> EntitiesByShard);

/// <summary>
/// Everything that operators can do. The HTTP API and the Petabridge.Cmd palette are both thin layers over it.
/// </summary>
internal sealed class Operations(StoredStudies studies, IActorRef coordinator, IActorRef gate, IActorRef region)
{
    /// <summary>
    /// The most scenarios times entries in a submitted sweep, all of which are read before it is accepted.
    /// </summary>
    public const long MostSweepEntries = 20_000_000;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    public Task<Overview> Overview() => coordinator.Ask<Overview>(new GetOverview(), Patience);

    /// <param name="text">A study in JSON or YAML. No file is opened on its behalf.</param>
    /// <param name="id">The client's own id, with which a submission can safely be repeated.</param>
    /// <exception cref="StudyException">The study has errors, or is beyond the limits.</exception>
    public StudyStatus Submit(string text, string? id)
    {
        if (
            id is not null
            && (id.Length is < 1 or > 64 || !id.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_'))
        )
            throw new RefusalException(400, "an id is 1 to 64 letters, digits, dashes and underscores");
        var document = StudyDocument.Parse(text, "study");
        if ((document["simulation"] as Mapping)?["seed"] is null or Scalar { Text: "" })
            document = Overrides.Set(
                document,
                "simulation.seed",
                new Scalar($"{RunRequest.Of(new SimulationSettings()).Seed}"),
                document.Place
            );
        var problems = new Problems();
        var study = SweepReader.Read(document, problems);
        if (
            (double)RunRequest.Of(study.Base.Simulation).Years * study.Count > SimulationSettings.MostYears
            && study.Base.Simulation.Years is not null
        )
            throw new StudyException(
                document.Place,
                $"the scenarios' years add up to more than the limit of {SimulationSettings.MostYears:N0}"
            );
        if ((long)study.Count * (study.Base.Components.Count + study.Base.Loads.Count) > MostSweepEntries)
            throw new StudyException(
                document.Place,
                "scenarios times components and loads come to more than "
                    + $"the limit of {MostSweepEntries:N0}; split the sweep"
            );
        var warnings = study.Check(problems.Warnings);
        return studies.Add(id ?? NewId(), study, PackedStudy.Pack(study), warnings);
    }

    public static string NewId() => RandomNumberGenerator.GetHexString(10, lowercase: true);

    public async Task<List<StudyStatus>> List() => studies.Statuses(await Overview());

    /// <param name="id">The id, or enough of its start to tell it from the others.</param>
    public async Task<StudyStatus> Progress(string id)
    {
        var matches = (await List()).FindAll(study => study.Id.StartsWith(id, StringComparison.Ordinal));
        return matches.Find(study => study.Id == id)
            ?? (
                matches is [var only]
                    ? only
                    : throw new RefusalException(
                        404,
                        matches.Count == 0
                            ? $"there is no study '{Words.Shorten(id)}'"
                            : $"several studies start with '{id}'"
                    )
            );
    }

    /// <summary>Pauses, resumes or cancels. A study that is already in that state stays in it.</summary>
    public async Task<StudyStatus> Change(string id, StudyState state)
    {
        var study = await Progress(id);
        if (study.IsOver && study.State != state)
            throw new RefusalException(409, $"study {study.Id} is already {Word(study.State)}");
        coordinator.Tell(new ChangeState(new StudyId(study.Id), state));
        await (state == StudyState.Cancelled ? studies.Ending(study.Id) : studies.SaveAll());
        return await Progress(study.Id);
    }

    /// <summary>
    /// The result file, compressed: the final one, or with <paramref name="soFar"/> a partial one of a study that is
    /// not over.
    /// </summary>
    public async Task<byte[]> Result(string id, bool soFar)
    {
        var study = await Progress(id);
        if (
            !study.IsOver
            && soFar
            && (await coordinator.Ask<ResultSoFar>(new GetResultSoFar(new StudyId(study.Id)), Patience)).Result
                is { } partial
        )
            return StoredStudies.Pack(partial)!;
        return studies.Result(study.Id)
            ?? throw new RefusalException(
                409,
                study.Error is { } error
                    ? $"study {study.Id} failed: {error}"
                    : $"study {study.Id} is {Word(study.State)}, and has no result{(study.IsOver ? "" : " yet")}"
            );
    }

    public async Task<MemberInfo[]> Members()
    {
        var rates = (await Overview()).RatesOfNodes;
        return Array.ConvertAll(await gate.Ask<MemberInfo[]>(new GetMembers(), Patience), member =>
            member with
            {
                YearsPerSecond = rates.GetValueOrDefault(member.Name ?? ""),
            }
        );
    }

    /// <param name="node">A worker's name, or its address with or without the akka.tcp://distrel@ before it.</param>
    public async Task<MemberInfo> Dismiss(string node, bool atOnce)
    {
        var member = Array.Find(await Members(), m => m.Name == node || m.Address == node.Split('@')[^1])
            ?? throw new RefusalException(404, $"there is no node '{Words.Shorten(node)}' in the cluster");
        if (member.Name is null)
            throw new RefusalException(409, "that is the coordinator; stop its process instead");
        gate.Tell(new Dismiss(member.Address, atOnce));
        return member with { Status = atOnce ? "down" : "leaving" };
    }

    public async Task<RegionInfo[]> Regions() =>
        [
            .. (await region.Ask<ClusterShardingStats>(new GetClusterShardingStats(TimeSpan.FromSeconds(3)), Patience))
                .Regions.Select(each => new RegionInfo($"{each.Key.Host}:{each.Key.Port}", each.Value.Stats))
                .OrderBy(each => each.Address, StringComparer.Ordinal),
        ];

    private static string Word(StudyState state) => state.ToString().ToLowerInvariant();
}
