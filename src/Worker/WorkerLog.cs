using Microsoft.Extensions.Logging;

namespace DistRel.Worker;

/// <summary>All that a worker logs.</summary>
internal static partial class WorkerLog
{
    [LoggerMessage(LogLevel.Information, "Worker {Node} joined {Host}:{Port} with {Threads} thread(s).")]
    public static partial void Joined(this ILogger log, string node, string? host, int? port, int threads);

    [LoggerMessage(LogLevel.Warning, "No answer from the coordinator at {Address}, still trying: {Cause}")]
    public static partial void NoAnswer(this ILogger log, string address, string cause);

    [LoggerMessage(LogLevel.Warning, "Joining afresh: {Cause}.")]
    public static partial void JoiningAfresh(this ILogger log, string cause);

    [LoggerMessage(LogLevel.Information, "Left the cluster.")]
    public static partial void Left(this ILogger log);

    [LoggerMessage(LogLevel.Warning, "Gave up on leaving in good order.")]
    public static partial void GaveUpLeaving(this ILogger log);

    [LoggerMessage(LogLevel.Information, "Stopping: {Cause}.")]
    public static partial void Stopping(this ILogger log, string cause);
}
