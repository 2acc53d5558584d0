using DistRel.Formats;
using DistRel.Tests.Support;

namespace DistRel.Tests.Cli;

public sealed class FlowCommandTests : IDisposable
{
    private static readonly string Example = Repository.Case("limited-tie");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task The_files_and_the_library_give_one_flow_that_balances()
    {
        var outcome = await Distrel.Run("flow", Example, "--json", "--out", _scratch["out"]);
        var library = StudyFile.Load(Example).SolvePowerFlow();

        var flow = outcome.Json;
        Expect.Close(4740 + (double)flow["losses_kw"], (double)flow["sources"]["GRID"]["kw"]);
        Expect.Close(1.03, (double)flow["nodes"]["BUS"]["voltage_pu"]);
        Expect.Close((double)flow["components"]["V1"]["amps"] / 280, (double)flow["components"]["V1"]["loading"]);
        Assert.Equal(
            (
                (double)flow["losses_kw"],
                (double)flow["nodes"]["VD"]["voltage_pu"],
                (double)flow["components"]["T1"]["loading"]
            ),
            (library.LossesKw, library.VoltagesPu["VD"], library.Loadings["T1"])
        );
        Assert.Equal(outcome.Out, File.ReadAllText(_scratch["out/flow.json"]));
        Assert.Contains($"VD,{library.VoltagesPu["VD"]},11", File.ReadAllLines(_scratch["out/flow_nodes.csv"]));
        Assert.Contains($"\nV4,line,{library.Amps["V4"]},", File.ReadAllText(_scratch["out/flow_components.csv"]));
    }

    [Fact]
    public async Task What_breaks_a_limit_is_marked()
    {
        var sound = await Distrel.Run("flow", Example);
        var strained = await Distrel.Run("flow", Example, "--set", "loads.Farms.average_kw=3500");

        Assert.Equal((0, ""), (sound.Code, sound.Error));
        Assert.Contains("0 nodes below 0.94 pu, and 0 overloaded", sound.Out);
        Assert.Matches(@"\nVC .* too low\r?\n", strained.Out);
        Assert.Matches(@"\nV1 .* overloaded\r?\n", strained.Out);
    }

    [Fact]
    public async Task A_report_says_why_it_has_no_flow()
    {
        string[] changes = ["--set", "settings.power_flow=false", "--set", "loads.Farms.average_kw=300000"];

        var outcome = await Distrel.Run(["analyze", Example, "--out", _scratch["out"], .. changes]);

        Assert.Equal(0, outcome.Code);
        Assert.Contains(
            "no voltages or loading: the power flow does not converge",
            File.ReadAllText(_scratch["out/report.html"])
        );
    }
}
