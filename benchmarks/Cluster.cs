using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace DistRel.Benchmarks;

/// <summary>A coordinator and two one-thread workers, as processes on loopback.</summary>
internal sealed partial class Cluster(Bench bench) : IDisposable
{
    private readonly List<Process> _nodes = [];
    private readonly HttpClient _http = new();

    public static async Task Run(Bench bench)
    {
        var study = Bench.Study("rbts2-a");
        var years = (long)(60 * await bench.Rate(study, 40_000_000, threads: 2));
        var local = await bench.Simulate(study, years, 2);
        using var cluster = new Cluster(bench);
        await cluster.Start();
        var remote = await cluster.Submit(study, "--years", years);
        Bench.AtLeast(
            "Two one-thread workers, over `run --threads 2`",
            0.85,
            local.Seconds / remote.Seconds,
            $"{remote.Seconds:N1} and {local.Seconds:N1} s"
        );
        var sweep = await cluster.Submit(study, "--years", 100_000, "--vary", "settings.switching=10min..1009min:1min");
        Bench.AtMost(
            "Coordinator's peak memory, 1,000 scenarios of 100,000 years",
            500,
            Measured.PeakOf(cluster._nodes[0]),
            $"{sweep.Seconds:N0} s",
            " MB"
        );
        Bench.AtMost("Work flows again after a worker is killed", 15, await cluster.Recovery(study), "", " s");
    }

    /// <summary>How studies fare beside others, and in a long queue.</summary>
    public static async Task RunSharing(Bench bench)
    {
        using var cluster = new Cluster(bench);
        await cluster.Start();
        await cluster.BesideOthers();
        await cluster.ManyScenarios();
        await cluster.LongQueue(10_000);
    }

    public void Dispose()
    {
        foreach (var node in _nodes)
        {
            node.Kill();
            node.WaitForExit();
            node.Dispose();
        }

        _http.Dispose();
    }

    private async Task Start()
    {
        var address = await StartCoordinator();
        for (var worker = 0; worker < 2; worker++)
            await Node(Joined(), "worker", "--join", address, "--threads", "1");
    }

    /// <returns>The address that workers join.</returns>
    private async Task<string> StartCoordinator()
    {
        var ready = await Node(
            Ready(),
            "coordinator",
            "--port",
            "0",
            "--http-port",
            "0",
            "--data",
            Path.Combine(bench.Folder, "data")
        );
        _http.BaseAddress = new Uri(ready.Groups[2].Value);
        return ready.Groups[1].Value;
    }

    private async Task<Match> Node(Regex ready, params string[] arguments)
    {
        var node = Process.Start(new ProcessStartInfo(bench.Distrel, arguments) { RedirectStandardError = true })!;
        _nodes.Add(node);
        var seen = new TaskCompletionSource<Match>(TaskCreationOptions.RunContinuationsAsynchronously);
        node.ErrorDataReceived += (_, line) =>
            _ = ready.Match(line.Data ?? "") is { Success: true } match && seen.TrySetResult(match);
        node.BeginErrorReadLine();
        return await seen.Task.WaitAsync(TimeSpan.FromMinutes(1));
    }

    private Task<Measured> Submit(string study, params object[] more) =>
        Measured.Run(
            bench.Distrel,
            ["submit", study, "--seed", 1, "--json", "--coordinator", _http.BaseAddress!, .. more]
        );

    private async Task<double> Beside(Func<Task<Measured>> measure, string study, params object[] more)
    {
        var id = (string)(await Submit(study, ["--years", 1_000_000_000_000, "--detach", .. more])).Json["id"]!;
        await Task.Delay(5000);
        var seconds = (await measure()).Seconds;
        using var cancelled = await _http.PostAsync(new Uri($"v1/studies/{id}/cancel", UriKind.Relative), null);
        return seconds;
    }

    private async Task BesideOthers()
    {
        Task<Measured> Sweep() => Submit(Bench.Study("momentary"), "--vary", "settings.switching=1h..6h:1h");
        Task<Measured> Short() => Submit(Bench.Study("rbts2-a"), "--years", 1000);
        await Short();
        var alone = (await Sweep()).Seconds;
        var beside = await Beside(Sweep, Bench.Study("rbts2-a"));
        Bench.AtMost(
            "A sweep of short batches beside a long study",
            Math.Round(3 * alone + 3, 1),
            beside,
            $"{alone:N1} s alone",
            " s"
        );

        // Limits on the feeders make each overlap slow.
        var limits = Enumerable
            .Range(0, 8)
            .SelectMany(feeder => (object[])["--set", $"components.M{feeder}_0.capacity_kw=27500"]);
        var behind = await Beside(Short, Bench.Study("eight-feeders"), [.. limits]);
        Bench.AtMost("1,000 years behind a study of slow batches", 5, behind, "", " s");
    }

    private async Task ManyScenarios()
    {
        double Used() => _nodes.Sum(node => node.TotalProcessorTime.TotalSeconds);
        var before = Used();
        var sweep = Submit(
            Bench.Study("rbts2-a"),
            "--years",
            10_000,
            "--vary",
            "settings.switching=10min..2008min:1min"
        );
        var slowest = 0.0;
        while (!sweep.IsCompleted)
        {
            var clock = Stopwatch.StartNew();
            await _http.GetStringAsync(new Uri("v1/studies", UriKind.Relative));
            slowest = Math.Max(slowest, clock.Elapsed.TotalSeconds);
            await Task.Delay(250);
        }

        var seconds = (await sweep).Seconds;
        var used = Used() - before;
        Bench.AtMost(
            "2,000 scenarios, over their CPU time on two cores",
            1.5,
            seconds / (used / 2),
            $"{seconds:N0} s for {used:N0} s of CPU"
        );
        Bench.AtMost("The slowest status meanwhile", 1, slowest, "", " s");
    }

    // A study of the highest priority keeps the others waiting until all are submitted.
    private async Task LongQueue(int count)
    {
        var text = await File.ReadAllTextAsync(Bench.Study("starter")) + "simulation: {years: 64}";
        async Task Post(string route)
        {
            using var body = new StringContent(text, System.Text.Encoding.UTF8, "application/yaml");
            using var answer = await _http.PostAsync(new Uri(route, UriKind.Relative), body);
            answer.EnsureSuccessStatusCode();
        }

        var first = await Submit(Bench.Study("starter"), "--years", 1_000_000_000_000, "--priority", 100, "--detach");
        for (var number = 0; number < count; number++)
            await Post($"v1/studies?id={number:D64}");
        await Post($"v1/studies/{first.Json["id"]}/cancel");
        var clock = Stopwatch.StartNew();
        while ((await _http.GetFromJsonAsync<JsonArray>("v1/studies?state=running&limit=1"))!.Count > 0)
            await Task.Delay(500);
        var seconds = clock.Elapsed.TotalSeconds;
        var failed = (await _http.GetFromJsonAsync<JsonArray>("v1/studies?state=failed"))!.Count;
        Bench.AtMost($"Failed, of {count:N0} waiting studies", 0, failed, $"all ended in {seconds:N0} s", "");
    }

    // Batches merge in order, so the years done stand still until the dead worker's batches have been done again.
    private async Task<double> Recovery(string study)
    {
        var id = (string)(await Submit(study, "--years", 1_000_000_000_000, "--detach")).Json["id"]!;
        async Task<long> Done() => (long)(await _http.GetFromJsonAsync<JsonObject>($"v1/studies/{id}"))!["years_done"]!;
        await Task.Delay(5000);
        _nodes[^1].Kill();
        var clock = Stopwatch.StartNew();
        var last = await Done();
        var lastMoved = 0.0;
        var resumed = 0.0;
        var longest = 0.0;
        for (; clock.Elapsed.TotalSeconds < 25; await Task.Delay(100))
        {
            var done = await Done();
            var now = clock.Elapsed.TotalSeconds;
            if (now - lastMoved > longest)
            {
                longest = now - lastMoved;
                resumed = now;
            }
            if (done > last)
            {
                last = done;
                lastMoved = now;
            }
        }

        return resumed;
    }

    [GeneratedRegex(@"Workers join (\S+); .* at (\S+)")]
    private static partial Regex Ready();

    [GeneratedRegex(" joined ")]
    private static partial Regex Joined();
}
