using System.Security.Cryptography;
using System.Text.Json.Nodes;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Simulation.Batches;
using DistRel.Tests.Cluster;
using DistRel.Tests.Support;

namespace DistRel.Tests.Formats;

/// <summary>The files under Stored were written by the release of their format, and are never written again.</summary>
public class StoredFormatTests
{
    [Theory]
    [InlineData("study.yaml")]
    [InlineData("study.xlsx")]
    public async Task A_study_of_format_1_opens_whole(string name)
    {
        var result = (await Distrel.Run("analyze", Stored(name), "--json")).Json;
        Expect.Close(1.325, (double)result["system"]["saidi"]["mean"]);
        Expect.Close(-405, (double)result["scenarios"][1]["difference"]["ecost"]["mean"]);
    }

    [Fact]
    public async Task A_result_of_format_1_gives_its_report()
    {
        using var scratch = new Scratch();
        Assert.Equal(0, (await Distrel.Run("report", Stored("result.json"), "--out", scratch.Folder)).Code);
        Assert.Contains("\"id\":\"Village\"", File.ReadAllText(scratch["report.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_store_of_version_1_gives_its_results()
    {
        using var cluster = new TestCluster();
        cluster.Scratch.Write($"data/{Coordinator.Store.StudyStore.FileName}", File.ReadAllBytes(Stored("store.db")));
        await cluster.StartCoordinator();
        var study = await cluster.Newest(_ => true);
        var stored = JsonNode.Parse(File.ReadAllText(Stored("result.json"))).AsObject();
        Assert.Equal(
            Distrel.Digits(stored),
            (await cluster.Client("ctl", "study", "result", study.Id, "--json")).Digits
        );
    }

    // If this fails, raise the revision, so that nodes and stored tallies of the old engine are not mixed with the new.
    [Fact]
    public void The_engine_revision_goes_with_its_digits()
    {
        var tallies = ((string[])["rbts2-a", "momentary", "meshed", "two-supplies", "microgrid"]).SelectMany(name =>
            new BatchRunner(new SimulationModel(new CompiledStudy(Studies.Case(name)))).Run(new Batch(0, 2000, 1))
        );
        Assert.Equal(
            (5, "a3a16d15c9c4416a"),
            (EngineVersion.Revision, Convert.ToHexStringLower(SHA256.HashData([.. tallies]))[..16])
        );
    }

    private static string Stored(string name) =>
        Repository.PathOf("tests", "DistRel.Tests", "Stored", "format-1", name);
}
