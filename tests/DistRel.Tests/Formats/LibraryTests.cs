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
    public void The_sample_in_the_docs_is_the_one_that_is_compiled()
    {
        var code = File.ReadAllText(Repository.PathOf("tests", "DistRel.Tests", "Formats", "LibrarySample.cs"));
        var body = Regex.Match(code, @"(?s)starts here\.\n(.+\n) +// It ends here").Groups[1].Value;
        var shown = Regex
            .Match(File.ReadAllText(Repository.PathOf("docs", "library.md")), "(?s)```csharp\n(.+?)```")
            .Groups[1]
            .Value;

        Assert.Equal(code.Split("namespace")[0] + Regex.Replace(body, "(?m)^ {8}", ""), shown);
    }

    [Fact]
    public async Task The_sample_runs_and_gives_the_digits_of_the_command_line()
    {
        using var scratch = new Scratch();
        using var output = new StringWriter();

        LibrarySample.Run(Repository.Case("starter"), scratch.Folder, output);

        var run = await Distrel.Run(
            "run",
            Repository.Case("starter"),
            "--set",
            "types.overhead.repair=5h",
            "--years",
            "100000",
            "--seed",
            "1",
            "--json"
        );
        Assert.Matches(@"^SAIDI 1\.600 h\s+Farms lose supply 0\.(49|50)\d* ± ", output.ToString());
        Assert.Equal(run.Digits, Distrel.Digits(JsonNode.Parse(File.ReadAllText(scratch["result.json"])).AsObject()));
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
}
