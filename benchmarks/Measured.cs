using System.Diagnostics;
using System.Text.Json.Nodes;

namespace DistRel.Benchmarks;

/// <summary>A process that has run to its end.</summary>
internal sealed record Measured(string Output, double Seconds, double PeakMegabytes)
{
    public JsonNode Json => JsonNode.Parse(Output)!;
    public double SimulationSeconds => (double)Json["run"]!["simulation_seconds"]!;

    public static async Task<Measured> Run(string program, params object[] arguments)
    {
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments.Select(a => $"{a}"))
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        var output = process.StandardOutput.ReadToEndAsync();
        var error = process.StandardError.ReadToEndAsync();
        var exit = process.WaitForExitAsync();
        var peak = 0.0;
        while (await Task.WhenAny(exit, Task.Delay(40)) != exit)
            peak = Math.Max(peak, PeakOf(process));
        var seconds = clock.Elapsed.TotalSeconds;
        return process.ExitCode == 0
            ? new Measured(await output, seconds, peak)
            : throw new InvalidOperationException($"{program} failed: {await error}{await output}");
    }

    /// <summary>The most resident memory so far, or zero if the process has just ended.</summary>
    public static double PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64 / 1e6;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}
