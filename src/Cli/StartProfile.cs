using System.Runtime;

namespace DistRel.Cli;

/// <summary>
/// Keeps the list of the methods that a command's last run compiled, so that a spare core compiles them ahead of this
/// one. It changes no result, and a command runs as well without it.
/// </summary>
/// <remarks>
/// The runtime reads and writes the list in place. So each process takes it away under a name of its own, and puts it
/// back when it ends: no process meets half a list, and a damaged one is used only once.
/// </remarks>
internal sealed class StartProfile : IDisposable
{
    private readonly string _kept;
    private readonly string _own;

    private StartProfile(string folder, string command)
    {
        _kept = Path.Combine(folder, $"{command}.startup");
        _own = Path.Combine(folder, Path.GetRandomFileName());
        Try(() =>
        {
            Directory.CreateDirectory(folder);
            if (File.Exists(_kept))
                File.Move(_kept, _own);
        });
        ProfileOptimization.SetProfileRoot(folder);
        ProfileOptimization.StartProfile(Path.GetFileName(_own));
        Try(() => File.Delete(_own));
    }

    /// <summary>Null where the user has no folder for caches.</summary>
    public static StartProfile? Of(string command) =>
        CacheFolder() is var cache && Path.IsPathRooted(cache)
            ? new StartProfile(Path.Combine(cache, "distrel"), command)
            : null;

    public void Dispose()
    {
        ProfileOptimization.StartProfile(null);
        if (File.Exists(_own))
            Try(() => File.Move(_own, _kept, overwrite: true));
    }

    private static string CacheFolder() =>
        Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } given ? given
        : OperatingSystem.IsWindows() ? Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData)
        : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache");

    private static void Try(Action change)
    {
        try
        {
            change();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The folder is read-only, or another process has just taken the list.
        }
    }
}
