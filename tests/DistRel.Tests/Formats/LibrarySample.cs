using DistRel.Engine;
using DistRel.Formats;

namespace DistRel.Tests.Formats;

internal static class LibrarySample
{
    public static void FromFile(string path, string folder, TextWriter output)
    {
        // A sample of docs/library.md starts here.
        var study = StudyFile.Load(path, "types.overhead.repair=5h");
        var expected = study.Analyze();
        output.WriteLine($"SAIDI {expected.System["saidi"].Mean:F3} h");

        var simulated = study.Simulate(new SimulationOptions { Years = 100_000, Seed = 1 });
        output.WriteLine($"Farms lose supply {simulated.Loads["Farms"]["frequency"]} times a year");
        ResultFile.WriteFolder(simulated, folder);
        // It ends here.
    }

    public static void InCode(TextWriter output, IProgress<SimulationProgress> progress)
    {
        // A sample of docs/library.md starts here.
        var feeder = new StudyBuilder("Two villages")
            .AddSource("Grid", node: "S")
            .AddLine("L1", "S", "A", failureRate: 0.2, repairHours: 4, fromDevice: "breaker")
            .AddLine("L2", "A", "B", failureRate: 0.6, repairHours: 4)
            .AddLoad("Near", "A", customers: 300, averageKw: 450)
            .AddLoad("Far", "B", customers: 100, averageKw: 150);

        var worst = feeder.Build().Analyze().Components[0];
        output.WriteLine($"{worst.Id} causes {worst.Shares["saidi"] * 100:F0}% of SAIDI");

        var sweep = feeder
            .AddScenario("fuse", study => study.Set("components.L2.from_device", "fuse"))
            .Vary("components.L2.repair", "4h", "2h")
            .Build();
        var result = sweep.Simulate(new SimulationOptions { Seed = 1, Progress = progress });
        foreach (var scenario in result.Scenarios)
            output.WriteLine($"{scenario.Name}: SAIDI changes by {scenario.Difference["saidi"].Mean:F1} h");
        // It ends here.
    }

    public static void BestPlans(string path, TextWriter output)
    {
        // A sample of docs/library.md starts here.
        var study = StudyBuilder
            .Open(path)
            .AddDeviceOption("recloser", annualCost: 400)
            .AddDeviceOption("fuse", annualCost: 150)
            .Set("optimize.budget", 500)
            .Build();
        foreach (var plan in study.Optimize().Frontier!.Plans)
            output.WriteLine($"{plan.AnnualCost}: {plan.Value:F0} kWh, {plan.Choices.Count} device(s)");
        // It ends here.
    }
}
