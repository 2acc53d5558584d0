using DistRel.Engine.Compilation;
using DistRel.Engine.Reporting;
using DistRel.Formats.Report;
using DistRel.Tests.Support;

namespace DistRel.Tests.Report;

public sealed class DiagramPartsTests
{
    [Fact]
    public void The_feeders_together_show_every_element_and_each_load_once_with_the_same_failures()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var study = RandomNetworks.Make(seed, Features.Loops | Features.Generators | Features.Temporary, rate: 0.1);
            // Feeders that the study names need not be parts of the tree.
            if (seed % 2 == 1)
                study = study with { Loads = [.. study.Loads.Select((load, i) => load with { Feeder = $"F{i % 3}" })] };
            var whole = NetworkOutline.Of(new CompiledStudy(study));
            var parts = new DiagramParts(whole);

            var outlines = parts.All.Select((_, part) => parts.OutlineOf(part)).ToList();

            var loads = outlines.SelectMany(outline => outline.Loads).Select(load => load.Id);
            var elements = outlines.SelectMany(outline => outline.Elements).Select(element => element.Id).Distinct();
            Assert.Equal(study.Loads.Select(load => load.Id).Order(), loads.Order());
            Assert.Equal(whole.Elements.Select(element => element.Id).Order(), elements.Order());
            Assert.All(outlines, outline => AssertAgrees(whole, outline));
        }
    }

    [Fact]
    public void A_feeder_of_too_many_loads_comes_in_parts()
    {
        var study = Studies.Parse(SyntheticNetwork.Yaml(feeders: 1, sections: 2501).Replace("format: 1", ""));

        var parts = new DiagramParts(NetworkOutline.Of(new CompiledStudy(study)));

        Assert.Equal(["M0_0.from, part 1 of 2", "M0_0.from, part 2 of 2"], parts.All.Select(part => part.Name));
        Assert.Equal([1251, 1250], parts.All.Select(part => part.Loads.Length));
    }

    private static void AssertAgrees(NetworkOutline whole, NetworkOutline part)
    {
        var own = part.Loads.Select(load => load.Id).ToList();
        Assert.All(part.Nodes.Index().Skip(1), node => Assert.InRange(node.Item.Parent, 0, node.Index - 1));
        foreach (var element in part.Elements)
        {
            var original = whole.Elements.Single(each => each.Id == element.Id);
            Assert.Equal(Ends(whole, original), Ends(part, element));
            var expected = Struck(whole, original).Select(stage => stage.Intersect(own));
            Assert.Equal(expected, Struck(part, element));
        }
    }

    private static IEnumerable<string> Ends(NetworkOutline network, OutlineElement element) =>
        new[] { network.Nodes[element.From].Name, network.Nodes[element.To].Name }.Order();

    private static IEnumerable<IEnumerable<string>> Struck(NetworkOutline network, OutlineElement element)
    {
        foreach (var stage in element.Failures.SelectMany(course => course.Stages))
            yield return stage.Loads.SelectMany(range => network.Loads[range.From..range.To]).Select(load => load.Id);
    }
}
