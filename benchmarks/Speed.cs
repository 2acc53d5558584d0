using DistRel.Engine.Compilation;
using DistRel.Engine.Simulation.Batches;
using DistRel.Formats.Documents;
using DistRel.Formats.Studies;

namespace DistRel.Benchmarks;

/// <summary>The simulation against the baseline, and its studies against each other.</summary>
internal static class Speed
{
    /// <summary>The argument with which this program only starts and stops an actor system.</summary>
    public const string BareSystem = "--bare-system";

    public static async Task Run(Bench bench)
    {
        foreach (var (name, years, target) in new[] { ("rbts2-a", 40_000_000, 1.5), ("eight-feeders", 1_500_000, 2) })
        {
            var rates = await Bench.InTurns(
                () => bench.BaselineRate(name, years / 2),
                () => bench.Rate(Bench.Study(name), years),
                () => bench.Rate(Bench.Study(name), 2L * years, threads: 2),
                async () =>
                    (
                        await Task.WhenAll(bench.Rate(Bench.Study(name), years), bench.Rate(Bench.Study(name), years))
                    ).Sum()
            );
            Bench.AtLeast(
                $"{name}, one thread, over the baseline",
                target,
                rates[1] / rates[0],
                $"{rates[1]:N0} and {rates[0]:N0} years/s"
            );
            Bench.AtLeast(
                $"{name}, two threads over one",
                1.8,
                rates[2] / rates[1],
                $"{rates[2]:N0} years/s; two separate processes give {rates[3] / rates[1]:N2}×"
            );
        }

        await EachFault(bench, "momentary", Bench.Study("momentary"), "rbts2-a", 2);
        await EachFault(bench, "meshed", Bench.Study("meshed"), "rbts2-a", 3);
    }

    /// <summary>The IEEE 8500-node feeder is not ours to ship, so DISTREL_8500 names its script.</summary>
    public static async Task LargeFeeder(Bench bench)
    {
        if (Environment.GetEnvironmentVariable("DISTREL_8500") is not { } script)
        {
            Console.WriteLine("Skipped: set DISTREL_8500 to the feeder's Run_RecloserSiting.DSS.");
            return;
        }

        var study = Path.Combine(bench.Folder, "8500.yaml");
        await Measured.Run(bench.Distrel, "import", script, "--out", study);
        await EachFault(bench, "IEEE 8500-node", study, "eight-feeders", 5);
    }

    /// <summary>The time for a given interval goes as the variance of the mean times the time that it took.</summary>
    public static async Task VarianceReduction(Bench bench)
    {
        foreach (var name in (string[])["rbts2-a", "two-supplies"])
        {
            async Task<double> Effort(long years, params object[] more) =>
                await bench.Simulate(Bench.Study(name), years, 1, more) is var run
                    ? run.SimulationSeconds * Math.Pow((double)run.Json["system"]!["eens"]!["std_error"]!, 2)
                    : 0;
            var efforts = await Bench.InTurns(
                () => Effort(15_000_000),
                () => Effort(2_000_000, "--variance-reduction")
            );
            Bench.AtLeast(
                $"{name}, time for one interval on EENS, plain over reduced",
                10,
                efforts[0] / efforts[1],
                ""
            );
        }
    }

    public static async Task StartUp(Bench bench)
    {
        async Task<double> Overhead() =>
            await bench.Simulate(Bench.Study("rbts2-a"), 1_000_000, 2) is var run
                ? run.Seconds - run.SimulationSeconds
                : 0;
        var times = await Bench.InTurns(Overhead, async () =>
            (await Measured.Run(Environment.ProcessPath!, BareSystem)).Seconds
        );
        Bench.AtMost(
            "A million years of rbts2-a less the simulation, over a bare ActorSystem",
            1,
            times[0] / times[1],
            $"{times[0]:N2} and {times[1]:N2} s"
        );
    }

    public static SimulationModel ModelOf(string path)
    {
        var problems = new Problems();
        return new SimulationModel(
            new CompiledStudy(StudyReader.Read(StudyDocument.Load(path, new TextFiles(problems), []), problems))
        );
    }

    public static async Task Memory(Bench bench)
    {
        var shorter = await bench.Simulate(Bench.Study("rbts2-a"), 10_000_000, 2);
        var longer = await bench.Simulate(Bench.Study("rbts2-a"), 100_000_000, 2);
        Bench.AtMost(
            "Peak memory, 100 million years of rbts2-a",
            200,
            longer.PeakMegabytes,
            $"{shorter.PeakMegabytes:N0} MB for 10 million",
            " MB"
        );
    }

    private static async Task EachFault(Bench bench, string name, string study, string reference, double target)
    {
        async Task<double> Nanoseconds(string path)
        {
            var faults = ModelOf(path).Table.FailuresPerYear;
            return 1e9 / faults / await bench.Rate(path, (long)(15e6 / faults));
        }

        var times = await Bench.InTurns(() => Nanoseconds(study), () => Nanoseconds(Bench.Study(reference)));
        Bench.AtMost(
            $"{name}, time for each fault, over {reference}",
            target,
            times[0] / times[1],
            $"{times[0]:N0} and {times[1]:N0} ns"
        );
    }
}
