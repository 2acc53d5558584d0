using System.Globalization;
using DistRel.Tests.Support;

namespace DistRel.Tests.Formats;

/// <summary>
/// Random scripts, each with what OpenDSS (DSS C-API 0.14) gave for it in its first line: RelCalc's SAIFI, and the kW
/// that each load with supply drew. DISTREL_DSS_SCRIPTS names another folder of such scripts.
/// </summary>
public sealed class OpenDssAgreementTests
{
    [Fact]
    public void The_same_loads_are_supplied_with_the_same_kW_and_the_same_SAIFI()
    {
        var scripts = Directory.GetFiles(
            Environment.GetEnvironmentVariable("DISTREL_DSS_SCRIPTS") ?? Samples.PathOf("random")
        );

        Assert.NotEmpty(scripts);
        Assert.All(scripts, Compare);
    }

    private static void Compare(string script)
    {
        var pairs = File.ReadLines(script).First().Split(' ').Skip(2).Select(pair => pair.Split('='));
        var figures = pairs.ToDictionary(pair => pair[0], pair => double.Parse(pair[1], CultureInfo.InvariantCulture));
        figures.Remove("saifi", out var saifi);

        var study = Samples.Import(script).Study;

        Assert.Equal(figures.Keys.Order(), study.Loads.Select(load => load.Id).Order());
        // OpenDSS's figures are those of a power flow, which it solves to one part in 10,000 of the voltage.
        Assert.All(study.Loads, load => Expect.Close(figures[load.Id], load.AverageKw, 1e-3));
        Expect.Close(saifi, study.Analyze().At("system/saifi").Mean, 1e-6);
    }
}
