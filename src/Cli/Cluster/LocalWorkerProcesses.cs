using System.Diagnostics;
using DistRel.Cli.Terminal;
using Microsoft.Extensions.Logging;

namespace DistRel.Cli.Cluster;

/// <summary>The workers of a local cluster. One that dies is replaced, and all end with this process.</summary>
internal sealed partial class LocalWorkerProcesses(ILogger log) : IAsyncDisposable
{
    public const string TiedOption = "--exit-with-parent";

    private static readonly TimeSpan RestartPause = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource _stop = new();
    private readonly List<Task> _workers = [];

    /// <summary>For the worker: its input is a pipe from its parent, which closes however the parent ends.</summary>
    public static void ExitWithParent()
    {
        var watcher = new Thread(() =>
        {
            Console.OpenStandardInput().CopyTo(Stream.Null);
            Environment.Exit(ExitCode.Done);
        });
        watcher.IsBackground = true;
        watcher.Start();
    }

    public void Add(string[] options) => _workers.Add(KeepRunning(options));

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Task.WhenAll(_workers);
        _stop.Dispose();
    }

    [LoggerMessage(LogLevel.Information, "Started a worker as process {Process}.")]
    private static partial void LogStarted(ILogger log, int process);

    [LoggerMessage(LogLevel.Warning, "The worker in process {Process} died with code {Code}, and is replaced.")]
    private static partial void LogDied(ILogger log, int process, int code);

    private static Process Start(string[] options)
    {
        var program = Environment.ProcessPath!;
        var isHosted = Path.GetFileNameWithoutExtension(program) == "dotnet";
        string[] self = isHosted ? [typeof(LocalWorkerProcesses).Assembly.Location] : [];
        return Process.Start(
            new ProcessStartInfo(program, [.. self, "worker", TiedOption, .. options]) { RedirectStandardInput = true }
        )!;
    }

    private async Task KeepRunning(string[] options)
    {
        while (!_stop.IsCancellationRequested)
        {
            using var worker = Start(options);
            LogStarted(log, worker.Id);
            await worker.WaitForExitAsync(_stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (_stop.IsCancellationRequested)
            {
                // Workers hold nothing that must be kept.
                worker.Kill();
                return;
            }

            // It was told to leave.
            if (worker.ExitCode == ExitCode.Done)
                return;
            LogDied(log, worker.Id, worker.ExitCode);
            await Task.Delay(RestartPause, _stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
