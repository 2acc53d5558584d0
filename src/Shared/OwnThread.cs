namespace DistRel.Shared;

internal static class OwnThread
{
    /// <summary>
    /// For work that takes seconds on a large network, and so must not hold a thread that the heartbeats need.
    /// </summary>
    public static Task<T> Run<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public static Task Run(Action work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
