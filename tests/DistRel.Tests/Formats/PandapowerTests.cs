using DistRel.Engine.Model;
using DistRel.Tests.Support;

namespace DistRel.Tests.Formats;

public sealed class PandapowerTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_network_keeps_its_switches_loads_and_coordinates()
    {
        var (draft, _, study) = Samples.Import(Samples.PathOf("pandapower.json"));

        Assert.Equal(["L1", "L2", "Tie", "T"], study.Components.Select(component => component.Id));
        Assert.Equal(
            (ComponentKind.Breaker, true),
            (study.Component("L1").FromDevice.Kind, study.Component("Tie").FromDevice.Device.NormallyOpen)
        );
        Assert.Equal([("Town", 300.0), ("Farm", 50)], study.Loads.Select(load => (load.Id, load.AverageKw)));
        Assert.Equal([new Position("HV", 0, 1), new Position("MV", 2, 3.5)], study.Positions);
        Assert.Equal(0, study.Generators.Single().StartProbability);
        Assert.Equal(3, draft.Assumed.Count(note => note.Contains("Sperstad")));
    }

    [Fact]
    public void The_catalogue_gives_the_failure_data_and_the_tie_restores()
    {
        var result = Samples.Import(Samples.PathOf("pandapower.json")).Study.Analyze();

        Expect.Close(0.0054 + 2 * 0.0397 + 1.5 * 0.0179, result.At("loads/Farm/frequency").Mean);
        Expect.Close(0.0054 * 4 + 2 * 0.0397 * 1 + 1.5 * 0.0179 * 5, result.At("loads/Farm/unavailability").Mean);
    }

    [Theory]
    [InlineData("\\\",1,5,2.0", "\\\",1,6,2.0", "line 0: its 'to_bus' is 6, and there is no such bus")]
    [InlineData("\\\",1,5,2.0", "\\\",1,5,NaN", "line 0: 'length_km' is missing")]
    [InlineData("[0,1,5,7,9]", "[0,1]", "the table 'bus' is not one that pandas saved")]
    [InlineData("\"bus\": {", "\"buses\": {", "not a pandapower network")]
    public void A_damaged_network_is_refused_with_the_cause(string old, string changed, string cause)
    {
        var path = _scratch.Write("net.json", Samples.Text("pandapower.json").Replace(old, changed));

        Assert.Contains(cause, Assert.Throws<StudyException>(() => Samples.Import(path)).Message);
    }
}
