using DistRel.Engine.Results;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

public class LoadPackerTests
{
    [Theory]
    [InlineData("rbts2-a", 64)]
    [InlineData("momentary", 3000)]
    [InlineData("meshed", 3000)]
    [InlineData("microgrid", 1000)]
    public void Packed_loads_give_the_same_result_file(string name, int years)
    {
        var study = Studies.Case(name);
        Assert.All([study.Simulate(years), Studies.Case("momentary").Analyze()], result =>
        {
            var packer = new LoadPacker();
            Assert.Equal(result.ToJson(), (result with { Loads = [.. result.Loads.Select(packer.Pack)] }).ToJson());
        });
    }
}
