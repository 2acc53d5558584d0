using DistRel.Engine.Network;
using DistRel.Engine.Optimization;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Optimization.Search;
using DistRel.Formats.Documents;
using DistRel.Formats.Options;
using DistRel.Formats.Studies;

namespace DistRel.Benchmarks;

/// <summary>
/// The whole process of <c>optimize</c>, beside <c>analyze</c> on the same network. Neither network is ours to ship.
/// </summary>
internal static class Placement
{
    private const string Devices = """
        optimize={options: [
          {name: recloser, at: {kind: line}, device: recloser, max_count: 10},
          {name: switch, at: {kind: line}, device: switch, max_count: 20}]}
        """;

    public static async Task Run(Bench bench)
    {
        if (Environment.GetEnvironmentVariable("DISTREL_R7") is { } radial)
        {
            var times = await Bench.InTurns(
                async () =>
                    (await Measured.Run(bench.Distrel, "optimize", radial, "--add", "breaker", "--count", 100)).Seconds,
                async () => (await Measured.Run(bench.Distrel, "analyze", radial)).Seconds
            );
            Bench.AtMost(
                "Every budget up to 100 breakers on R7, over `analyze`",
                5,
                times[0] / times[1],
                $"{times[0]:N2} and {times[1]:N2} s"
            );
        }
        else
            Console.WriteLine("Skipped: set DISTREL_R7 to the network R7 as a study.");

        if (Environment.GetEnvironmentVariable("DISTREL_8500") is { } script)
            await LargeFeeder(bench, script);
        else
            Console.WriteLine("Skipped: set DISTREL_8500 to the feeder's Run_RecloserSiting.DSS.");
    }

    /// <summary>
    /// The value, by the full rules, of adding the best device one at a time. Analysing every choice at every step with
    /// the phases would take a day. So they are judged on the <see cref="StandIn"/>, and a choice is analysed again
    /// only while its last gain is the highest.
    /// </summary>
    public static double OneAtATime(string path)
    {
        var document = StudyDocument.Load(path, new TextFiles(new Problems()), [Devices]);
        var problem = OptionReader.Read(document, StudyReader.Read(document, new Problems()), new Problems());
        var solver = new TaskSolver(problem);
        var allowance = new Allowance(problem, budget: null);
        double ValueOf(IndexSet choices, double? tieShare = 1) =>
            BitConverter.ToDouble(
                solver.Solve(new PlanTask(TaskKind.Harm, 0, choices) { TieShare = tieShare }, () => { })
            );

        var plan = new IndexSet([]);
        var value = ValueOf(plan);
        var first = Enumerable
            .Range(0, problem.Choices.Count)
            .AsParallel()
            .AsOrdered()
            .Select(choice => ((choice, 0), ValueOf(plan.With(choice)) - value));
        var queue = new PriorityQueue<(int Choice, int Step), double>(first.ToList());
        while (queue.TryDequeue(out var best, out var change))
        {
            var larger = plan.With(best.Choice);
            if (allowance.Excludes(plan, best.Choice) || !allowance.Allows(allowance.Of(larger)))
                continue;
            if (best.Step < plan.Count)
                queue.Enqueue((best.Choice, plan.Count), ValueOf(larger) - value);
            else if (change < 0)
            {
                plan = larger;
                value += change;
            }
        }

        return ValueOf(plan, tieShare: null);
    }

    private static async Task LargeFeeder(Bench bench, string script)
    {
        var study = Path.Combine(bench.Folder, "8500.yaml");
        await Measured.Run(bench.Distrel, "import", script, "--out", study);
        var analyze = (await Bench.InTurns(async () => (await Measured.Run(bench.Distrel, "analyze", study)).Seconds))[
            0
        ];
        var run = await Measured.Run(bench.Distrel, "optimize", study, "--set", Devices, "--json");
        var value = (double)run.Json["system"]!["eens"]!["mean"]!;
        var greedy = OneAtATime(study);
        const string Measure = "Ten reclosers and twenty switches on the IEEE 8500-node feeder";
        Bench.AtMost($"{Measure}, over `analyze`", 100, run.Seconds / analyze, $"{run.Seconds:N1} and {analyze:N2} s");
        Bench.AtMost(
            "Its EENS, over that of adding one at a time",
            1,
            value / greedy,
            $"{value:N0} and {greedy:N0} kWh"
        );
        Bench.AtMost("Its memory", 1000, run.PeakMegabytes, "the peak of the process", " MB");
    }
}
