using System.Text.Json.Nodes;
using DistRel.Tests.Cluster;
using DistRel.Tests.Support;

namespace DistRel.Tests.Report;

public sealed class BrowserTests : IDisposable
{
    private const string Markup = "</script><script>window.ran=1</script><b>[red]";

    private readonly Scratch _scratch = new();

    [BrowserFact]
    public async Task The_diagram_is_coloured_by_voltage_and_by_loading()
    {
        await using var browser = await Report(
            "analyze",
            Repository.Case("limited-tie"),
            "--set",
            "loads.Farms.average_kw=3500"
        );
        async Task<string[]> BeyondLimit(string colouring)
        {
            await browser.Page.SelectAsync(".tools:has(+ .network) select", colouring);
            return await browser.Eval<string[]>(
                "data.network.elements.filter((each, i) => each.kind === 'line' && diagram.lineColourOf(i) === BEYOND_LIMIT).map(each => each.id)"
            );
        }

        Assert.Equal(["V2", "V3", "V4"], await BeyondLimit("Voltage"));
        Assert.Equal(["V1"], await BeyondLimit("Loading"));
        await browser.Click("diagram.routes[data.network.elements.findIndex(each => each.id === 'TX')].at");
        Assert.Contains("Beyond it is 1.030 pu", await browser.Text("#details"), StringComparison.Ordinal);
    }

    [BrowserFact]
    public async Task The_report_answers_clicks()
    {
        await using var browser = await Report(
            "run",
            Repository.Case("rbts2-a"),
            "--years",
            "20000",
            "--seed",
            "1",
            "--set",
            "thresholds.saidi=5h"
        );
        Assert.Contains("Above 5 in", await browser.Text(".cards"), StringComparison.Ordinal);

        await browser.Click("data.network.loadPlaces[data.loads.findIndex(load => load.id === 'LP7')]");
        Assert.Equal("LP7", await browser.Text("#details h3"));
        await browser.Until("document.querySelectorAll('#details .js-plotly-plot').length === 2");
        await browser.Click(
            "diagram.routes[data.network.elements.findIndex(each => each.kind === 'transformer' && each.fails)].at"
        );
        Assert.Contains("200 h (repair)", await browser.Text("#details"), StringComparison.Ordinal);

        var scale = await browser.Eval<double>("diagram.scale");
        await browser.Page.ClickAsync("[aria-label='Zoom in']");
        Expect.Close(1.5 * scale, await browser.Eval<double>("diagram.scale"));
        await browser.Page.ClickAsync("#loads th:nth-child(5)");
        var hours = await browser.Eval<double[]>(
            "[...document.querySelectorAll('#loads td:nth-child(5)')].map(cell => parseFloat(cell.textContent))"
        );
        Assert.Equal(22, hours.Length);
        Assert.True(hours[0] > 3 && hours[^1] < 1, "the loads are sorted by their time out");
        await browser.ChooseAll();
        Assert.StartsWith(
            "data:image/png",
            await browser.Eval<string>("Plotly.toImage(document.querySelector('#causes .chart'))"),
            StringComparison.Ordinal
        );
        browser.AssertQuiet("file:");
    }

    [BrowserFact]
    public async Task Distributions_have_true_axes_and_the_threshold_in_hours_and_in_minutes()
    {
        await using var browser = await Report(
            "run",
            Repository.Case("starter"),
            "--years",
            "50000",
            "--seed",
            "1",
            "--set",
            "thresholds.saidi=5h"
        );
        var saidi = JsonNode.Parse(File.ReadAllText(_scratch["result.json"]))["system"]["saidi"];
        const string Charts = "[...document.querySelectorAll('#distributions .js-plotly-plot')]";
        foreach (var (choice, factor, unit) in new[] { ("hours", 1, "h/yr"), ("minutes", 60, "min/yr") })
        {
            await browser.Page.SelectAsync("#unit select", choice);
            await browser.Until($"{Charts}[3]?.layout.xaxis.title.text === '{unit}'");
            Assert.Contains(unit, await browser.Text(".cards"), StringComparison.Ordinal);
            Assert.Contains($"Above {5 * factor} in", await browser.Text(".cards"), StringComparison.Ordinal);

            // Each bar is four corners, and its area on the axis is its bin's share.
            var isLog = await browser.Eval<bool>($"{Charts}[2].layout.xaxis.type === 'log'");
            var x = await browser.Eval<double[]>($"{Charts}[2].data[0].x");
            var y = await browser.Eval<double[]>($"{Charts}[2].data[0].y");
            var bins = saidi["distribution"].AsArray().Where(bin => (double)bin[isLog ? 0 : 1] > 0).ToList();
            Assert.Equal(4 * bins.Count, x.Length);
            foreach (var (i, bin) in bins.Index())
            {
                Expect.Close(factor * (double)bin[1], x[4 * i + 2], 1e-6);
                Expect.Close(
                    (double)bin[2],
                    y[4 * i + 1] * (isLog ? Math.Log2(x[4 * i + 2] / x[4 * i]) : x[4 * i + 2] - x[4 * i]),
                    1e-5
                );
            }

            var marker = await browser.Eval<double[]>($"[{Charts}[3].data[2].x[0], {Charts}[3].data[2].y[0]]");
            Expect.Close(5 * factor, marker[0]);
            Expect.Close((double)saidi["exceedance_probability"], marker[1], 1e-6);
        }

        browser.AssertQuiet("file:");
    }

    [BrowserFact]
    public async Task A_large_network_is_drawn_one_feeder_at_a_time()
    {
        var study = _scratch.Write("large.yaml", SyntheticNetwork.Yaml(feeders: 51, sections: 100));
        await using var browser = await Report("analyze", study);
        const string Heading = "document.querySelector('#feeder h3')?.textContent";
        Assert.Equal(51, await browser.Eval<int>("document.querySelectorAll('#overview path').length"));
        await browser.Until($"{Heading} && diagram.loads.length === 100");

        await browser.Eval<bool>("document.querySelectorAll('#overview path')[7].dispatchEvent(new Event('click'))");
        await browser.Until($"{Heading} === 'Feeder M7_0.from' && diagram.scale > 0");
        await browser.Click("diagram.network.loadPlaces[diagram.loads.findIndex(load => load.id === 'P7_0')]");
        Assert.Equal("P7_0", await browser.Text("#details h3"));

        await browser.Page.TypeAsync(".find input", "TIE41\n");
        await browser.Until($"{Heading} === 'Feeder M40_0.from'");
        Assert.Contains("It leads to feeder M41_0.from", await browser.Text("#details"), StringComparison.Ordinal);
        browser.AssertQuiet("file:");
    }

    [BrowserFact]
    public async Task A_sweep_is_plotted_and_ranked_with_names_as_text()
    {
        var study = _scratch.Write(
            "study.yaml",
            $$$"""
            format: 1
            name: "{{{Markup}}}"
            sectors: {"{{{Markup}}}": {cost_per_kw: {1h: 10, 4h: 40} } }
            sources: [{id: S, node: A}]
            components: [{id: "L{{{Markup}}}", from: A, to: B, failure_rate: 1, repair: 4h, from_device: breaker}]
            loads: [{id: "{{{Markup}}}", node: B, average_kw: 10, sector: "{{{Markup}}}"}]
            sweep:
              scenarios: [{name: "{{{Markup}}}", annual_cost: 5, set: {settings.switching: 2h}}]
            """
        );
        await using var browser = await Report(
            "run",
            study,
            "--years",
            "2000",
            "--vary",
            "settings.celid_single=1h,2h,4h"
        );
        Assert.Equal(Markup, await browser.Text("h1"));
        Assert.Equal(7, await browser.Eval<int>("document.querySelectorAll('#sweep tbody tr').length"));
        await browser.Until("document.querySelectorAll('#sweep .errorbar').length > 0");
        Assert.Contains("Benefit against cost", await browser.Text("#sweep"), StringComparison.Ordinal);
        await browser.Click("data.network.loadPlaces[0]");
        Assert.Equal(Markup, await browser.Text("#details h3"));
        Assert.Contains("<b>[red]", await browser.Text("#causes .ytick"), StringComparison.Ordinal);
        await browser.ChooseAll();
        Assert.False(await browser.Eval<bool>("'ran' in window"));

        Assert.Equal(
            0,
            (
                await Distrel.Run("compare", _scratch.Folder, _scratch["result.json"], "--out", _scratch["both.html"])
            ).Code
        );
        await browser.Page.GoToAsync(new Uri(_scratch["both.html"]).AbsoluteUri);
        Assert.Equal(2, await browser.Eval<int>("document.querySelectorAll('#sweep tbody tr').length"));
        browser.AssertQuiet("file:");
    }

    [BrowserFact]
    public async Task The_live_page_follows_a_study_and_links_to_its_report()
    {
        using var cluster = new TestCluster();
        await cluster.StartCoordinator();
        await cluster.AddWorker();
        await using var browser = await Browser.Open($"{cluster.Url}");
        await browser.Until("document.querySelector('#workers').textContent.includes('127.0.0.1')");
        var submitted = await cluster.Client(
            "submit",
            Repository.Case("starter"),
            "--years",
            "1000000000000",
            "--set",
            $"name=\"{Markup}\"",
            "--detach"
        );
        await browser.Until("document.querySelector('#studies canvas') && document.querySelector('#studies a')");
        Assert.Contains(Markup, await browser.Text("#studies"), StringComparison.Ordinal);
        await cluster.Client("ctl", "study", "cancel", submitted.Out.Trim());
        await browser.Until("document.querySelector('#studies').textContent.includes('cancelled')");

        await browser.Page.GoToAsync(await browser.Eval<string>("document.querySelector('#studies a').href"));
        Assert.Contains("PARTIAL", await browser.Text("main"), StringComparison.Ordinal);
        Assert.Equal(2, await browser.Eval<int>("data.loads.length"));
        browser.AssertQuiet($"{cluster.Url}");
    }

    [BrowserFact]
    public async Task The_live_page_asks_for_the_token()
    {
        const string Token = "a-token-for-this-test-alone";
        using var cluster = new TestCluster { ClientOptions = ["--token-file", _scratch.Write("token", Token)] };
        await cluster.StartCoordinator(cluster.ClientOptions);
        await cluster.AddWorker();
        Assert.Equal(0, (await cluster.Client("submit", Repository.Case("starter"), "--years", "1000")).Code);
        await using var browser = await Browser.Open($"{cluster.Url}");
        await browser.Until("!document.querySelector('#login').hidden");
        Assert.Equal("", await browser.Text("#studies"));
        await browser.Page.TypeAsync("#login input", $"{Token}\n");
        await browser.Until("document.querySelector('#studies a')");
        await browser.Eval<bool>("{ const open = window.open; window.open = () => window.tab = open(); true }");
        await browser.Page.ClickAsync("#studies a");
        await browser.Until("window.tab?.document.querySelector('#network canvas')");
    }

    public void Dispose() => _scratch.Dispose();

    private async Task<Browser> Report(params string[] arguments)
    {
        var outcome = await Distrel.Run([.. arguments, "--out", _scratch.Folder]);
        Assert.True(outcome.Code == 0, outcome.Error);
        return await Browser.Open(new Uri(_scratch["report.html"]).AbsoluteUri);
    }
}
