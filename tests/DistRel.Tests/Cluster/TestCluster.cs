using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using DistRel.Coordinator.Cluster;
using DistRel.Coordinator.Scheduling;
using DistRel.Tests.Support;

namespace DistRel.Tests.Cluster;

/// <summary>
/// Nodes that are starved of time down one another, so tests with processes of their own run one at a time.
/// </summary>
[CollectionDefinition(nameof(Alone), DisableParallelization = true)]
public class Alone;

/// <summary>A coordinator and workers as real processes on loopback, which all end with the test.</summary>
internal sealed partial class TestCluster : IDisposable
{
    private readonly List<Child> _children = [];
    private string[] _coordinatorOptions = [];

    public Scratch Scratch { get; } = new();
    public Child Coordinator { get; private set; }
    public string Join { get; set; } = "127.0.0.1:0";
    public Uri Url { get; private set; } = new("http://127.0.0.1:0");

    /// <summary>What every client command gets beside the coordinator's URL.</summary>
    public string[] ClientOptions { get; set; } = [];

    public Child Start(string[] arguments, params (string, string)[] environment)
    {
        _children.Add(Distrel.Start(arguments, environment));
        return _children[^1];
    }

    /// <summary>After the first time, on the same ports and with the same options.</summary>
    public Task StartCoordinator(params string[] options) =>
        Adopt(
            Start([
                "coordinator",
                "--port",
                Join.Split(':')[1],
                "--http-port",
                $"{Url.Port}",
                "--data",
                Scratch["data"],
                .. _coordinatorOptions = [.. _coordinatorOptions, .. options],
            ])
        );

    public async Task Adopt(Child coordinator)
    {
        Coordinator = coordinator;
        await Child.Until(
            () => Task.FromResult(Ready().IsMatch(coordinator.Error) || coordinator.HasExited),
            "the coordinator is ready"
        );
        var ready = Ready().Match(coordinator.Error);
        Assert.True(ready.Success, coordinator.Error);
        Join = ready.Groups[1].Value;
        Url = new UriBuilder(ready.Groups[2].Value) { Host = "127.0.0.1" }.Uri;
    }

    public Child StartWorker(params string[] options) =>
        Start(["worker", "--join", Join, "--threads", "1", .. options]);

    public async Task<Child> AddWorker(params string[] options)
    {
        var worker = StartWorker(options);
        await Logs(worker, " joined ");
        return worker;
    }

    public static Task Logs(Child node, string text, int times = 1) =>
        Child.Until(
            () => Task.FromResult(node.Error.Split(text).Length > times),
            $"a node logs '{text}' {times} time(s)"
        );

    public Task<Outcome> Client(params string[] arguments) =>
        Distrel.Run([.. arguments, "--coordinator", $"{Url}", .. ClientOptions]);

    public async Task<T> Ctl<T>(params string[] arguments)
    {
        var outcome = await Client(["ctl", .. arguments, "--json"]);
        Assert.True(outcome.Code == 0, outcome.Error);
        return JsonSerializer.Deserialize<T>(outcome.Out, StudyStatus.Json);
    }

    /// <summary>Submits an example through the API, with its simulation section on one line.</summary>
    public async Task<HttpResponseMessage> Post(
        HttpClient http,
        string query,
        string simulation,
        string example = "starter"
    )
    {
        var text = await File.ReadAllTextAsync(Repository.Case(example));
        using var body = new StringContent($"{text}\nsimulation: {simulation}\n", Encoding.UTF8, "application/yaml");
        return await http.PostAsync(new Uri(Url, $"v1/studies?{query}"), body);
    }

    /// <summary>Waits until the study passes the test, and returns it.</summary>
    public async Task<StudyStatus> Study(string id, Func<StudyStatus, bool> test)
    {
        StudyStatus status = null;
        await Child.Until(
            async () => test(status = await Ctl<StudyStatus>("study", "progress", id)),
            $"study {id} gets there"
        );
        return status;
    }

    public async Task<MemberInfo[]> Workers() =>
        Array.FindAll(await Ctl<MemberInfo[]>("cluster", "show"), member => member.Role == "worker");

    /// <summary>Waits until the newest study passes the test, and returns it.</summary>
    public async Task<StudyStatus> Newest(Func<StudyStatus, bool> test)
    {
        StudyStatus status = null;
        await Child.Until(
            async () =>
                (status = (await Ctl<StudyStatus[]>("study", "list")).LastOrDefault()) is not null && test(status),
            "the study gets there"
        );
        return status;
    }

    public void Dispose()
    {
        _children.ForEach(child => child.Dispose());
        Scratch.Dispose();
    }

    [GeneratedRegex(@"Workers join (\S+); .* at (\S+)")]
    private static partial Regex Ready();
}
