using DistRel.Engine.Simulation;
using DistRel.Formats.Documents;
using DistRel.Formats.Studies;

namespace DistRel.Benchmarks;

/// <summary>The simulation against the baseline, and its studies against each other.</summary>
internal static class Speed
{
    public static async Task Run(Bench bench)
    {
        foreach (var (name, years, target) in new[] { ("rbts2-a", 40_000_000, 1), ("eight-feeders", 1_500_000, 2) })
        {
            var rates = await Bench.InTurns(
                () => bench.BaselineRate(name, years / 2), () => bench.Rate(Bench.Study(name), years), () => bench.Rate(Bench.Study(name), 2L * years, threads: 2));
            Bench.AtLeast($"{name}, one thread, over the baseline", target, rates[1] / rates[0], $"{rates[1]:N0} and {rates[0]:N0} years/s");
            Bench.AtLeast($"{name}, two threads over one", 1.8, rates[2] / rates[1], $"{rates[2]:N0} years/s");
        }

        await EachFault(bench, "momentary", Bench.Study("momentary"), "rbts2-a", 2);
        await EachFault(bench, "meshed", Bench.Study("meshed"), "rbts2-a", 3);
    }

    public static async Task Memory(Bench bench)
    {
        var (shorter, longer) = (await bench.Simulate(Bench.Study("rbts2-a"), 10_000_000, 2), await bench.Simulate(Bench.Study("rbts2-a"), 100_000_000, 2));
        Bench.AtMost("Peak memory, 100 million years of rbts2-a", 200, longer.PeakMegabytes, $"{shorter.PeakMegabytes:N0} MB for 10 million", " MB");
    }

    private static async Task EachFault(Bench bench, string name, string study, string reference, double target)
    {
        async Task<double> Nanoseconds(string path)
        {
            var problems = new Problems();
            var faults = new SimulationModel(new(StudyReader.Read(StudyDocument.Load(path, new(problems), []), problems))).FailuresPerYear;
            return 1e9 / faults / await bench.Rate(path, (long)(30e6 / faults));
        }

        var times = await Bench.InTurns(() => Nanoseconds(study), () => Nanoseconds(Bench.Study(reference)));
        Bench.AtMost($"{name}, time for each fault, over {reference}", target, times[0] / times[1], $"{times[0]:N0} and {times[1]:N0} ns");
    }
}
