namespace DistRel.Benchmarks;

/// <summary>The tool as users install it and the C baseline, both built afresh in a temporary folder.</summary>
internal sealed class Bench : IDisposable
{
    /// <summary>DISTREL_ROUNDS=1 gives a quick look.</summary>
    private static readonly int Rounds = int.TryParse(Environment.GetEnvironmentVariable("DISTREL_ROUNDS"), out var n)
        ? n
        : 5;

    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);
    public static string BaselineFolder { get; } = Path.Combine(Root, "benchmarks", "baseline");
    public string Folder { get; } = Directory.CreateTempSubdirectory("distrel-bench-").FullName;
    public string Distrel => GivenTool ?? Path.Combine(Folder, "tool", "distrel");

    /// <summary>A tool that is installed already, which spares packing one.</summary>
    private static string? GivenTool => Environment.GetEnvironmentVariable("DISTREL_TOOL");

    public static async Task<Bench> Prepare()
    {
        var bench = new Bench();
        await Measured.Run(
            "cc",
            "-O3",
            "-march=native",
            "-ffast-math",
            Path.Combine(BaselineFolder, "baseline.c"),
            "-lm",
            "-o",
            Path.Combine(bench.Folder, "baseline")
        );
        if (GivenTool is not null)
            return bench;
        var packages = Path.Combine(bench.Folder, "packages");
        var config = Path.Combine(bench.Folder, "nuget.config");
        // A version of its own and no other source, so that no package from a cache can stand in for the one just
        // built.
        var version = $"0.0.0-b{DateTime.UtcNow.Ticks}";
        await Measured.Run(
            "dotnet",
            "pack",
            Path.Combine(Root, "src", "Cli"),
            "--disable-build-servers",
            $"-p:PackageVersion={version}",
            "-o",
            packages
        );
        const string Sources = """<packageSources><clear /><add key="built" value="packages" /></packageSources>""";
        await File.WriteAllTextAsync(config, $"<configuration>{Sources}</configuration>");
        await Measured.Run(
            "dotnet",
            "tool",
            "install",
            "distrel",
            "--version",
            version,
            "--tool-path",
            Path.Combine(bench.Folder, "tool"),
            "--configfile",
            config
        );
        return bench;
    }

    public static string Study(string name) =>
        Path.Combine(Root, name is "eight-feeders" ? "benchmarks" : "examples", $"{name}.yaml");

    /// <summary>
    /// Takes the measures in turn, round after round, so that a busy moment hits them alike; returns each one's median.
    /// </summary>
    public static async Task<double[]> InTurns(params Func<Task<double>>[] measures)
    {
        var values = measures.Select(_ => new List<double>()).ToArray();
        for (var round = 0; round < Rounds; round++)
        {
            foreach (var (i, measure) in measures.Index())
                values[i].Add(await measure());
        }

        return [.. values.Select(all => all.Order().ElementAt(Rounds / 2))];
    }

    public static void AtLeast(string measure, double target, double value, string from, string unit = "×") =>
        Row(measure, $"at least {target}{unit}", $"{value:#,0.00}{unit}", value >= target, from);

    public static void AtMost(string measure, double target, double value, string from, string unit = "×") =>
        Row(measure, $"at most {target}{unit}", $"{value:#,0.00}{unit}", value <= target, from);

    public async Task<double> BaselineRate(string study, long years) =>
        (double)
            (
                await Measured.Run(
                    Path.Combine(Folder, "baseline"),
                    Path.Combine(BaselineFolder, $"{study}.effects"),
                    years
                )
            ).Json["years_per_second"]!;

    public Task<Measured> Simulate(string study, long years, int threads, params object[] more) =>
        Measured.Run(Distrel, ["run", study, "--years", years, "--threads", threads, "--seed", 1, "--json", .. more]);

    /// <summary>Years a second.</summary>
    public async Task<double> Rate(string study, long years, int threads = 1) =>
        years / (await Simulate(study, years, threads)).SimulationSeconds;

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private static void Row(string measure, string target, string value, bool isMet, string from) =>
        Console.WriteLine($"| {measure} | {target} | {value} | {(isMet ? "met" : "MISSED")} | {from} |");

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "DistRel.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
