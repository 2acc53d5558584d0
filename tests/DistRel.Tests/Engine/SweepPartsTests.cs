using System.Text.Json.Nodes;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

public class SweepPartsTests
{
    private static readonly string Study = Repository.Case("rbts2-a");

    [Theory]
    [InlineData("analyze")]
    [InlineData("run", "--years", "20000", "--seed", "1")]
    public async Task Each_scenario_keeps_its_feeders_and_on_request_its_loads(params string[] command)
    {
        using var scratch = new Scratch();
        string[] sweep = [.. command, Study, "--json", "--vary", "settings.switching=3h"];
        var plain = (await Distrel.Run(sweep)).Json;
        Assert.Null(plain["scenarios"][1]["loads"]);
        var result = (await Distrel.Run([.. sweep, "--set", "sweep.keep_loads=true", "--out", scratch.Folder])).Json;
        Assert.Equal(plain["scenarios"][1]["feeders"].ToJsonString(), result["scenarios"][1]["feeders"].ToJsonString());

        var alone = (await Distrel.Run("analyze", Study, "--json", "--set", "settings.switching=3h")).Json;
        foreach (var (part, index) in new[] { ("feeders", "saidi"), ("loads", "unavailability") })
        {
            Assert.NotEmpty(result[part].AsObject());
            foreach (var (name, ofBase) in result[part].AsObject())
            {
                Assert.Equal(Mean(ofBase[index]), Mean(result["scenarios"][0][part][name][index]));
                var own = result["scenarios"][1][part][name][index];
                Assert.Equal(Mean(alone[part][name][index]), Mean(own), 1e-9 + 4 * ((double?)own["std_error"] ?? 0));
            }

            Assert.Equal(1 + 2 * result[part].AsObject().Count, File.ReadAllLines(scratch[$"sweep_{part}.csv"]).Length);
        }
    }

    private static double Mean(JsonNode estimate) => (double)estimate["mean"];
}
