using Akka.Actor;
using Akka.Cluster.Sharding;
using DistRel.Coordinator.Cluster;
using DistRel.Coordinator.Scheduling;
using DistRel.Coordinator.Store;
using DistRel.Formats.Documents;
using DistRel.Shared;

namespace DistRel.Coordinator.Api;

/// <summary>Which studies to list. What is left out lets all through.</summary>
/// <param name="Name">A part of the id or the name, in any case.</param>
/// <param name="After">The full id of the last study of the page before.</param>
internal sealed record StudyFilter(string? State = null, string? Name = null, string? After = null, int? Limit = null);

internal sealed record RegionInfo(string Address, IReadOnlyDictionary<string, int> EntitiesByShard);

/// <summary>
/// Everything that operators can do. The HTTP API and the Petabridge.Cmd palette are both thin layers over it.
/// </summary>
internal sealed class Operations(StoredStudies studies, IActorRef coordinator, IActorRef gate, IActorRef region)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    // A large study may have to be compiled before it can answer.
    private static readonly TimeSpan StudyPatience = TimeSpan.FromMinutes(9);

    public Task<Overview> Overview() => coordinator.Ask<Overview>(new GetOverview(), Patience);

    /// <summary>Oldest first.</summary>
    public List<StudyStatus> List(StudyFilter filter)
    {
        var states = filter.State?.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries);
        var known = Enum.GetNames<StudyState>().Select(name => name.ToLowerInvariant());
        if (states?.Except(known).Any() == true)
            throw new RefusalException(400, $"a state is one of {string.Join(", ", known)}");
        if (filter.Limit < 1)
            throw new RefusalException(400, "a limit is at least 1");
        IEnumerable<StudyStatus> found = studies.Statuses();
        if (filter.After is { } after)
        {
            _ = studies.Status(after) ?? throw NoStudy(after);
            found = found.SkipWhile(study => study.Id != after).Skip(1);
        }

        if (states is not null)
            found = found.Where(study => states.Contains(study.StateName));
        if (filter.Name is { } part)
            found = found.Where(study =>
                $"{study.Id}\n{study.Name}".Contains(part, StringComparison.OrdinalIgnoreCase)
            );
        return [.. found.Take(filter.Limit ?? int.MaxValue)];
    }

    /// <param name="id">The id, or enough of its start to tell it from the others.</param>
    public StudyStatus Progress(string id)
    {
        if (studies.Status(id) is { } exact)
            return exact;
        var starting = studies.Statuses(study => study.Id.StartsWith(id, StringComparison.Ordinal));
        if (!starting.Exists(study => StudyIds.IsShortFor(id, study)))
            throw NoStudy(id);
        return starting is [var only] ? only : throw new RefusalException(404, $"several studies start with '{id}'");
    }

    /// <summary>Pauses, resumes or cancels. A study that is already in that state stays in it.</summary>
    public async Task<StudyStatus> Change(string id, StudyState state)
    {
        var study = Progress(id);
        if (study.IsOver)
            return study.State == state
                ? study
                : throw new RefusalException(409, $"study {study.Id} is already {study.StateName}");
        if (state == StudyState.Cancelled)
        {
            coordinator.Tell(new CancelStudy(study.Key));
            await studies.Ending(study.Key).WaitAsync(StudyPatience);
        }
        else
            await OwnThread.Run(() => studies.Change(study.Key, state, now => coordinator.Tell(new Schedule(now))));

        return Progress(study.Id);
    }

    /// <param name="id">In full.</param>
    /// <returns>The last status of the study.</returns>
    public async Task<StudyStatus> Delete(string id)
    {
        var study = studies.Status(id)
            ?? throw new RefusalException(404, $"there is no study '{Words.Shorten(id)}'; deleting takes the full id");
        if (!study.IsOver)
            throw new RefusalException(409, $"study {id} is {study.StateName}; cancel it first");
        await OwnThread.Run(() => studies.Delete(other => other.Key == study.Key));
        return study;
    }

    /// <summary>A copy of the store, which a coordinator can start from.</summary>
    public Task<FileStream> Backup() => OwnThread.Run(studies.Backup);

    /// <summary>
    /// The result file, compressed: the final one, or with <paramref name="soFar"/> a partial one of a study that is
    /// not over.
    /// </summary>
    public async Task<byte[]> Result(string id, bool soFar)
    {
        var study = Progress(id);
        if (!study.IsOver && soFar)
        {
            var answer = await coordinator.Ask<ResultSoFar>(new GetResultSoFar(study.Key), StudyPatience);
            if (answer.Result is { } partial)
                return await OwnThread.Run(() => StoredStudies.Pack(partial)!);
        }

        if (await OwnThread.Run(() => studies.Result(study.Key)) is { } result)
            return result;
        if (study.Error is { } error)
            throw new RefusalException(409, $"study {study.Id} failed: {error}");
        var yet = study.IsOver ? "" : " yet";
        throw new RefusalException(409, $"study {study.Id} is {study.StateName}, and has no result{yet}");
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

    public async Task<RegionInfo[]> Regions()
    {
        var question = new GetClusterShardingStats(TimeSpan.FromSeconds(3));
        var stats = await region.Ask<ClusterShardingStats>(question, Patience);
        var regions = stats.Regions.Select(each => new RegionInfo(
            $"{each.Key.Host}:{each.Key.Port}",
            each.Value.Stats
        ));
        return [.. regions.OrderBy(each => each.Address, StringComparer.Ordinal)];
    }

    private static RefusalException NoStudy(string id) => new(404, $"there is no study '{Words.Shorten(id)}'");
}
