using DistRel.Tests.Report;
using DistRel.Tests.Support;

namespace DistRel.Tests.Optimization;

public sealed class FrontierPageTests
{
    [BrowserFact]
    public async Task Choosing_a_point_marks_its_devices_and_lists_them()
    {
        using var scratch = new Scratch();
        await Distrel.Run(
            "optimize",
            Repository.Case("placement"),
            "--budget",
            "3",
            "--years",
            "100",
            "--out",
            scratch.Folder
        );
        await using var browser = await Browser.Open(new Uri(scratch["report.html"]).AbsoluteUri);
        const string Chart = "document.querySelector('#frontier .js-plotly-plot')";
        await browser.Until($"{Chart} !== null");
        Assert.Equal(3, await browser.Eval<int>("diagram.marks.filter(mark => mark.label).length"));

        var point = await browser.Eval<decimal[]>(
            $"(box => [box.x + box.width / 2, box.y + box.height / 2])({Chart}.querySelectorAll('.point')[1].getBoundingClientRect())"
        );
        await browser.Page.Mouse.MoveAsync(point[0], point[1]);
        await browser.Until($"{Chart}.querySelector('.hovertext') !== null");
        await browser.Page.Mouse.ClickAsync(point[0], point[1]);

        await browser.Until("shownPlan === 1");
        Assert.Equal("1switchM31640.99", await browser.Text("#plan tbody"));
        const string Marked =
            "diagram.routes.findIndex(route => route.at === diagram.marks.find(mark => mark.label).point)";
        Assert.Equal("M3.from", await browser.Eval<string>($"data.network.elements[{Marked}].id"));
        Assert.Equal(2, await browser.Eval<int>("diagram.marks.filter(mark => mark.isLeftOut).length"));
        await browser.ChooseAll();
        browser.AssertQuiet("file:");
    }
}
