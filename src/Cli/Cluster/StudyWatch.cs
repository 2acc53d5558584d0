using DistRel.Cli.Terminal;
using DistRel.Coordinator.Scheduling;

namespace DistRel.Cli.Cluster;

/// <summary>Follows a study on a coordinator, which may restart meanwhile.</summary>
internal sealed class StudyWatch(ApiClient client, Streams streams)
{
    /// <summary>Asks until it gets an answer, or until the tries run out.</summary>
    public async Task<T> Persist<T>(Func<Task<T>> ask, int tries, CancellationToken cancellation)
    {
        for (var tried = 1; ; tried++)
        {
            try
            {
                return await ask();
            }
            catch (UnreachableException error) when (tried < tries)
            {
                if (tried == 1)
                    streams.Report($"{error.Message}; still trying");
                await Task.Delay(TimeSpan.FromSeconds(1), cancellation);
            }
        }
    }

    /// <returns>The status with which it ended.</returns>
    public async Task<StudyStatus> UntilOver(
        string id,
        int firstTries,
        TimeSpan interval,
        Action<StudyStatus> show,
        CancellationToken cancellation
    )
    {
        for (var tries = firstTries; ; tries = int.MaxValue)
        {
            var status = await Persist(
                () => client.Send<StudyStatus>(HttpMethod.Get, ApiClient.StudyRoute(id), null, cancellation),
                tries,
                cancellation
            );
            show(status);
            if (status.IsOver)
                return status;
            await Task.Delay(interval, cancellation);
        }
    }
}
