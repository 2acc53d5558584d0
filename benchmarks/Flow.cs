using System.Diagnostics;
using DistRel.Engine.Network;
using DistRel.Engine.PowerFlow;
using DistRel.Engine.Scenarios;
using DistRel.Formats.Documents;
using DistRel.Formats.Importers;
using DistRel.Formats.Importers.Drafts;

namespace DistRel.Benchmarks;

/// <summary>One power flow of the IEEE 8500-node feeder, against the command that analyses it.</summary>
internal static class Flow
{
    private const int Repeats = 20;

    public static async Task Run(Bench bench)
    {
        if (Environment.GetEnvironmentVariable("DISTREL_8500") is not { } script)
        {
            Console.WriteLine("Skipped: set DISTREL_8500 to the feeder's Run_RecloserSiting.DSS.");
            return;
        }

        var path = Path.Combine(bench.Folder, "8500-flow.yaml");
        await Measured.Run(bench.Distrel, "import", script, "--out", path);
        var study = Importer.Read(script, new TextFiles(new Problems()), new ImportOptions()).Study;
        Action Solving()
        {
            // Each flow has a grid of its own, so it starts flat and works out its per-unit values anew.
            var grid = new Grid(study);
            return () => _ = NormalFlow.Solve(grid).Converged ? 0 : throw new InvalidOperationException("no solution");
        }

        var seconds = await Bench.InTurns(
            () => Timed(Solving),
            async () => (await Measured.Run(bench.Distrel, "analyze", path, "--json")).Seconds,
            () => Timed(() => () => new Sweep(study, []).Analyze(AnalyticMethod.Textbook))
        );
        var from =
            $"{seconds[0] * 1000:N2} ms and {seconds[1]:N2} s, or {seconds[2] * 1000:N0} ms for a warm analysis alone";
        Bench.AtLeast("`analyze` on the 8500-node feeder, over one flow of it", 20, seconds[1] / seconds[0], from);
    }

    private static Task<double> Timed(Func<Action> prepare)
    {
        var clock = new Stopwatch();
        for (var i = 0; i < Repeats; i++)
        {
            var work = prepare();
            clock.Start();
            work();
            clock.Stop();
        }

        return Task.FromResult(clock.Elapsed.TotalSeconds / Repeats);
    }
}
