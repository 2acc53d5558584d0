using DistRel.Tests.Support;

namespace DistRel.Tests.Cli;

public class LargeStudyTests
{
    [Fact]
    public async Task A_run_that_lets_go_of_its_document_still_writes_the_study_and_the_report()
    {
        using var scratch = new Scratch();
        var lines = Enumerable
            .Range(0, 20_001)
            .Select(i => $"  - {{id: L{i}, from: N{i}, to: N{i + 1}, failure_rate: 0.0001, repair: 1h}}");
        scratch.Write(
            "large.yaml",
            $"""
            format: 1
            sources: [{"{id: G, node: N0}"}]
            loads: [{"{id: P, node: N20001}"}]
            components:
            {string.Join('\n', lines)}
            """
        );
        var result = (
            await Distrel.Run("run", scratch["large.yaml"], "--years", "1000", "--json", "--out", scratch["out"])
        ).Json;
        Assert.Equal(20_001, result["run"]["input"]["components"].AsArray().Count);
        Assert.Contains(
            "\"overview\":",
            File.ReadAllText(Path.Combine(scratch["out"], "report.html")),
            StringComparison.Ordinal
        );
    }
}
