using DistRel.Engine;
using DistRel.Formats;

namespace DistRel.Tests.Formats;

internal static class LibrarySample
{
    public static void Run(string path, string folder, TextWriter output)
    {
        // The sample of docs/library.md starts here.
        var study = StudyFile.Load(path, "types.overhead.repair=5h");
        var expected = study.Analyze();
        output.WriteLine($"SAIDI {expected.System["saidi"].Mean:F3} h");

        var simulated = study.Simulate(new SimulationOptions { Years = 100_000, Seed = 1 });
        output.WriteLine($"Farms lose supply {simulated.Loads["Farms"]["frequency"]} times a year");
        ResultFile.WriteFolder(simulated, folder);
        // It ends here.
    }
}
