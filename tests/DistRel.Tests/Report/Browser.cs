using System.Collections.Concurrent;
using PuppeteerSharp;

namespace DistRel.Tests.Report;

internal sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() =>
        Skip = Browser.Program is null ? "Needs Chromium on the PATH, or named by DISTREL_BROWSER." : null;
}

/// <summary>Headless Chromium with one page, which notes every console error and every request.</summary>
internal sealed class Browser : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> _errors = new();
    private readonly ConcurrentQueue<string> _requests = new();
    private IBrowser _browser;

    public static string Program { get; } =
        Environment.GetEnvironmentVariable("DISTREL_BROWSER")
        ?? Environment
            .GetEnvironmentVariable("PATH")
            .Split(Path.PathSeparator)
            .SelectMany(_ => (string[])["chromium", "chromium-browser", "google-chrome"], Path.Combine)
            .FirstOrDefault(File.Exists);

    public IPage Page { get; private set; }

    public static async Task<Browser> Open(string url)
    {
        // Containers often run tests as root, where Chromium has no sandbox. It only opens our own pages.
        var browser = new Browser
        {
            _browser = await Puppeteer.LaunchAsync(
                new LaunchOptions
                {
                    ExecutablePath = Program,
                    Args = ["--no-sandbox"],
                    Timeout = 120_000,
                }
            ),
        };
        var page = browser.Page = await browser._browser.NewPageAsync();
        page.DefaultTimeout = page.DefaultNavigationTimeout = 120_000;
        page.PageError += (_, error) => browser._errors.Enqueue(error.Message);
        page.Request += (_, sent) => browser._requests.Enqueue(sent.Request.Url);
        page.Console += (_, line) =>
        {
            if (line.Message.Type == ConsoleType.Error)
                browser._errors.Enqueue(line.Message.Text);
        };
        await page.SetViewportAsync(new ViewPortOptions { Width = 1300, Height = 1100 });
        await page.GoToAsync(url);
        return browser;
    }

    public Task<T> Eval<T>(string script) => Page.EvaluateExpressionAsync<T>(script);

    public Task<string> Text(string selector) => Eval<string>($"document.querySelector('{selector}').textContent");

    public Task Until(string condition) =>
        Page.WaitForExpressionAsync(condition, new WaitForFunctionOptions { PollingInterval = 100 });

    /// <summary>Clicks the diagram with the mouse, at a point of the network.</summary>
    public async Task Click(string point)
    {
        var at = await Eval<decimal[]>(
            $"diagram.canvas.scrollIntoView(); diagram.screen({point}).map((x, i) => Math.round(x + diagram.canvas.getBoundingClientRect()[i ? 'top' : 'left']))"
        );
        await Page.Mouse.ClickAsync(at[0], at[1]);
    }

    /// <summary>Chooses every option of every list in turn.</summary>
    public Task ChooseAll() =>
        Page.EvaluateExpressionAsync(
            """
            (async () => {
              for (const list of document.querySelectorAll("select"))
                for (let i = 0; i < list.length; i++) {
                  list.selectedIndex = i;
                  list.dispatchEvent(new Event("change"));
                  await new Promise(requestAnimationFrame);
                }
            })()
            """
        );

    /// <summary>No errors, and no request but to the page's own place.</summary>
    public void AssertQuiet(string own)
    {
        Assert.Empty(_errors);
        Assert.NotEmpty(_requests);
        Assert.All(_requests, url =>
            Assert.Contains((string[])[own, "data:", "blob:"], start => url.StartsWith(start, StringComparison.Ordinal))
        );
    }

    public ValueTask DisposeAsync() => _browser.DisposeAsync();
}
