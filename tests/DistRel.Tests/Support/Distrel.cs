using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using DistRel.Cli;
using DistRel.Cli.Terminal;

namespace DistRel.Tests.Support;

internal sealed record Outcome(int Code, string Out, string Error)
{
    public JsonObject Json
    {
        get
        {
            Assert.True(Code == 0, $"exit {Code}: {Error}");
            return JsonNode.Parse(Out).AsObject();
        }
    }

    /// <summary>The result file without what may differ between runs.</summary>
    public string Digits => Distrel.Digits(Json);
}

/// <summary>Runs the program, in this process or in one of its own.</summary>
internal static class Distrel
{
    public static async Task<Outcome> Run(params string[] arguments)
    {
        using var output = new MemoryStream();
        using var error = new StringWriter();
        using var streams = new Streams(output, error);
        var code = await App.Run(arguments, streams);
        return new Outcome(code, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }

    public static string Digits(JsonObject result)
    {
        result.Remove("run");
        return result.ToJsonString();
    }

    public static Child Start(string[] arguments, params (string Name, string Value)[] environment) =>
        new("dotnet", [typeof(App).Assembly.Location, .. arguments], environment);
}

/// <summary>A process that this test started, and that ends with it.</summary>
internal sealed class Child : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Process _process;
    private readonly Task<string> _output;
    private readonly StringBuilder _error = new();

    public Child(string program, string[] arguments, (string Name, string Value)[] environment, string folder = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder,
        };
        foreach (var (name, value) in environment)
            start.Environment[name] = value;
        _process = Process.Start(start);
        _output = _process.StandardOutput.ReadToEndAsync();
        _process.ErrorDataReceived += (_, line) =>
        {
            lock (_error)
                _error.Append(line.Data is null ? "" : line.Data + "\n");
        };
        _process.BeginErrorReadLine();
    }

    public int Id => _process.Id;
    public bool HasExited => _process.HasExited;
    public TimeSpan ProcessorTime => _process.TotalProcessorTime;

    public string Error
    {
        get
        {
            lock (_error)
                return _error.ToString();
        }
    }

    /// <summary>Waits for a condition, for a bounded time.</summary>
    public static async Task Until(Func<Task<bool>> condition, string what)
    {
        for (var clock = Stopwatch.StartNew(); !await condition(); await Task.Delay(100))
            Assert.True(clock.Elapsed < Patience, $"Gave up waiting until {what}.");
    }

    public async Task Signal(string name)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{name} {_process.Id}"]);
        await kill.WaitForExitAsync();
    }

    /// <summary>Ends this process alone, with no warning.</summary>
    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit(Patience);
    }

    public async Task<Outcome> Finish()
    {
        await _process.WaitForExitAsync().WaitAsync(Patience);
        return new Outcome(_process.ExitCode, await _output, Error);
    }

    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
    }
}

/// <summary>For tests that send signals.</summary>
internal sealed class UnixFactAttribute : FactAttribute
{
    public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "Needs Unix signals." : null;
}
