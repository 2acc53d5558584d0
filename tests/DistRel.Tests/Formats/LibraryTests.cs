using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using DistRel.Engine;
using DistRel.Engine.Model;
using DistRel.Formats;
using DistRel.Tests.Support;

namespace DistRel.Tests.Formats;

public sealed class LibraryTests
{
    [Fact]
    public void The_samples_in_the_docs_are_those_that_are_compiled()
    {
        static IEnumerable<string> Blocks(string text, string pattern) =>
            Regex.Matches(text, pattern, RegexOptions.Singleline).Select(match => match.Groups[1].Value);
        var code = File.ReadAllText(Repository.PathOf("tests", "DistRel.Tests", "Formats", "LibrarySample.cs"));
        var docs = File.ReadAllText(Repository.PathOf("docs", "library.md"));
        var bodies = Blocks(code, @"starts here\.\n(.+?\n) +// It ends here")
            .Select(body => Regex.Replace(body, "(?m)^ {8}", ""))
            .ToList();
        var usings = code.Split("namespace")[0];

        Assert.Equal([usings + bodies[0], .. bodies[1..]], Blocks(docs, "```csharp\n(.+?)```"));
    }

    [Fact]
    public async Task The_sample_runs_and_gives_the_digits_of_the_command_line()
    {
        using var scratch = new Scratch();
        using var output = new StringWriter();

        LibrarySample.FromFile(Repository.Case("starter"), scratch.Folder, output);

        var options = "--set types.overhead.repair=5h --years 100000 --seed 1 --json".Split(' ');
        var run = await Distrel.Run(["run", Repository.Case("starter"), .. options]);
        Assert.Matches(@"^SAIDI 1\.600 h\s+Farms lose supply 0\.(49|50)\d* ± ", output.ToString());
        Assert.Equal(run.Digits, Distrel.Digits(JsonNode.Parse(File.ReadAllText(scratch["result.json"])).AsObject()));
    }

    [Fact]
    public void The_best_plans_are_those_worked_out_by_hand()
    {
        using var output = new StringWriter();

        LibrarySample.BestPlans(Repository.Case("starter"), output);

        // A fuse on L2 spares the village's 450 kW an hour, 0.3 times a year. A recloser does no more.
        Assert.Matches(@"^0: 995 kWh, 0 device\(s\)\s+150: 860 kWh, 1 device\(s\)\s+$", output.ToString());
    }

    [Fact]
    public void A_network_built_in_code_gives_the_values_worked_out_by_hand()
    {
        using var output = new StringWriter();
        var progress = new ProgressLog();

        LibrarySample.InCode(output, progress);

        // L2 has 0.6 of the 0.8 failures. The fuse spares 300 of the 400 customers its 0.6 × 4 h a year.
        string[] expected =
        [
            "L2 causes 75% of SAIDI",
            "components.L2.repair=4h: SAIDI changes by 0.0 h",
            "components.L2.repair=2h: SAIDI changes by -1.2 h",
            "fuse, components.L2.repair=4h: SAIDI changes by -1.8 h",
            "fuse, components.L2.repair=2h: SAIDI changes by -2.1 h",
        ];
        Assert.Equal(expected, output.ToString().Split(Environment.NewLine)[..^1]);
        var years = progress.Reports.ConvertAll(report => report.Years);
        Assert.Equal(years.Order(), years);
        Assert.Equal(5_000_000, years[^1]);
        Assert.Equal(5_000_000, progress.Reports[0].ExpectedYears);
        Assert.Equal(3.2, progress.Reports[^1].Saidi.Mean, tolerance: 0.05);
    }

    [Fact]
    public async Task A_sweep_built_in_code_gives_the_digits_of_the_same_one_in_a_file()
    {
        var study = StudyBuilder
            .Open(Repository.Case("starter"))
            .Set("simulation.variance_reduction", true)
            .AddScenario("short", feeder => feeder.Remove("L2").Set("loads.Farms.node", "A"), annualCost: 9)
            .AddScenario("backed", feeder => feeder.AddSource("N", "X").AddTie("T", "B", "X").AddGenerator("G", "A", 5))
            .Build();
        const string Sweep = """
            sweep={scenarios: [
              {name: short, annual_cost: 9, remove: [L2], set: {loads.Farms.node: A}},
              {name: backed, add: {
                sources: [{id: N, node: X}],
                components: [{id: T, kind: switch, from: B, to: X, normally_open: true}],
                generators: [{id: G, node: A, capacity_kw: 5}]}}]}
            """;
        using var json = new MemoryStream();

        var result = study.Simulate(new SimulationOptions { Years = 20_000, Seed = 3 });
        ResultFile.WriteJson(result, json);

        var options = "--set simulation.variance_reduction=true --years 20000 --seed 3 --json".Split(' ');
        var run = await Distrel.Run(["run", Repository.Case("starter"), "--set", Sweep, .. options]);
        Assert.Equal(run.Digits, Distrel.Digits(JsonNode.Parse(json.ToArray()).AsObject()));
        Assert.Equal(-result.Scenarios[0].Difference["ecost"].Mean - 9, result.Scenarios[0].NetBenefit.Mean);
        Assert.Null(result.Scenarios[1].NetBenefit);
    }

    [Fact]
    public void A_builder_names_what_is_wrong()
    {
        var feeder = new StudyBuilder("Slips").AddSource("Grid", "S").AddLoad("Lost", "B", customers: 1, averageKw: 1);

        Assert.Contains("Lost", Assert.Throws<StudyException>(feeder.Build).Message);
        Assert.Contains("nothing with the id 'L9'", Assert.Throws<StudyException>(() => feeder.Remove("L9")).Message);
    }

    [Fact]
    public void Bad_input_and_cancellation_are_exceptions_of_their_own()
    {
        var study = StudyFile.Parse(File.ReadAllText(Repository.Case("starter")));

        Assert.Contains(
            "study:2: error: unknown field 'lods'",
            Assert.Throws<StudyException>(() => StudyFile.Parse("format: 1\nlods: []")).Message
        );
        Assert.Throws<ArgumentOutOfRangeException>(() => study.Simulate(new SimulationOptions() { Years = 0 }));
        Assert.Throws<OperationCanceledException>(() => study.Simulate(null, new CancellationToken(canceled: true)));
    }

    private sealed class ProgressLog : IProgress<SimulationProgress>
    {
        public List<SimulationProgress> Reports { get; } = [];

        public void Report(SimulationProgress value) => Reports.Add(value);
    }
}
