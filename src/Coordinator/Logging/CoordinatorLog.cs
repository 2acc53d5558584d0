using Microsoft.Extensions.Logging;

namespace DistRel.Coordinator.Logging;

/// <summary>All that a coordinator logs.</summary>
internal static partial class CoordinatorLog
{
    public const string Category = "DistRel.Coordinator";

    [LoggerMessage(
        LogLevel.Information,
        "Coordinator ready. Workers join {Cluster}; the API and the live page are at {Api}"
    )]
    public static partial void Ready(this ILogger log, string cluster, Uri api);

    [LoggerMessage(LogLevel.Information, "Operator at {Client}: {Action}, answered {Status}.")]
    public static partial void OperatorActed(this ILogger log, string client, string action, int status);

    [LoggerMessage(LogLevel.Error, "The request {Action} failed.")]
    public static partial void RequestFailed(this ILogger log, Exception error, string action);

    [LoggerMessage(LogLevel.Information, "Worker {Node} joined from {Address} with {Threads} thread(s).")]
    public static partial void WorkerJoined(this ILogger log, string node, string address, int threads);

    [LoggerMessage(LogLevel.Information, "Worker {Node} is gone.")]
    public static partial void WorkerGone(this ILogger log, string node);

    [LoggerMessage(LogLevel.Warning, "Refused {Address}: {Reason}.")]
    public static partial void WorkerRefused(this ILogger log, string address, string reason);

    [LoggerMessage(LogLevel.Information, "Study {Study} started: {Name}")]
    public static partial void StudyStarted(this ILogger log, string study, string name);

    [LoggerMessage(LogLevel.Information, "Study {Study} resumes after {Years:N0} years.")]
    public static partial void StudyResumes(this ILogger log, string study, long years);

    [LoggerMessage(LogLevel.Information, "Study {Study} is {State}.")]
    public static partial void StudyEnded(this ILogger log, string study, string state);

    [LoggerMessage(LogLevel.Warning, "Study {Study} is failed: {Cause}")]
    public static partial void StudyFailed(this ILogger log, string study, string cause);

    [LoggerMessage(LogLevel.Error, "Study {Study} cannot be resumed: {Cause}")]
    public static partial void StudyUnreadable(this ILogger log, string study, string cause);

    [LoggerMessage(LogLevel.Warning, "Study {Study} has a damaged checkpoint; that part is simulated again.")]
    public static partial void CheckpointDamaged(this ILogger log, string study);

    [LoggerMessage(LogLevel.Warning, "Study {Study} is {Trouble}")]
    public static partial void StudyUnsaved(this ILogger log, string study, string trouble);

    [LoggerMessage(LogLevel.Information, "Study {Study} is deleted.")]
    public static partial void StudyDeleted(this ILogger log, string study);

    [LoggerMessage(LogLevel.Warning, "Old studies could not be deleted: {Cause}")]
    public static partial void RetentionFailed(this ILogger log, string cause);
}
