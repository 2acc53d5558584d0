using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using DistRel.Coordinator.Scheduling;
using DistRel.Coordinator.Store;
using DistRel.Shared;
using DistRel.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging.Abstractions;

namespace DistRel.Tests.Cluster;

/// <summary>What keeps a cluster running for years: its limits, backups, logs and processes.</summary>
[Collection(nameof(Alone))]
public sealed partial class HousekeepingTests : IDisposable
{
    private readonly TestCluster _cluster = new();
    private readonly HttpClient _http = new(
        new SocketsHttpHandler { Expect100ContinueTimeout = TimeSpan.FromMinutes(1) }
    );

    public void Dispose()
    {
        _http.Dispose();
        _cluster.Dispose();
    }

    [Fact]
    public async Task Studies_are_limited_found_listed_backed_up_deleted_and_restored()
    {
        await _cluster.StartCoordinator("--max-queue", "3");
        foreach (var query in new[] { "id=job-10", "id=night-7&priority=5", "id=job-22" })
            Assert.Equal(HttpStatusCode.Created, (await Post(query)).StatusCode);
        var beyond = await Post("id=job-23");
        Assert.Equal(
            (HttpStatusCode.TooManyRequests, 30),
            (beyond.StatusCode, beyond.Headers.RetryAfter.Delta?.TotalSeconds)
        );
        Assert.Equal(HttpStatusCode.Created, (await Post("id=job-10")).StatusCode);

        Assert.Contains("no study 'job-1'", (await _cluster.Client("ctl", "study", "cancel", "job-1")).Error);
        Assert.Equal(5, (await _cluster.Ctl<StudyStatus>("study", "pause", "night")).Priority);
        Assert.Equal(["job-10", "job-22"], await Listed("--state", "running,done"));
        Assert.Equal(["night-7"], await Listed("--name", "NIGHT"));
        Assert.Equal(["night-7"], await Listed("--after", "job-10", "--limit", "1"));
        Assert.Equal(2, (await _cluster.Client("ctl", "study", "list", "--state", "asleep")).Code);

        Assert.Contains("cancel it first", (await _cluster.Client("ctl", "study", "delete", "night-7")).Error);
        await _cluster.Ctl<StudyStatus>("study", "cancel", "job-22");
        using var restored = new TestCluster();
        var backup = restored.Scratch[$"data/{StudyStore.FileName}"];
        Assert.Equal(0, (await _cluster.Client("ctl", "backup", backup)).Code);
        await _cluster.Ctl<StudyStatus>("study", "cancel", "night");
        Assert.Contains("takes the full id", (await _cluster.Client("ctl", "study", "delete", "night")).Error);
        await _cluster.Ctl<StudyStatus>("study", "delete", "night-7");
        Assert.Equal(["job-10", "job-22"], await Listed());
        await TestCluster.Logs(_cluster.Coordinator, "DELETE /v1/studies/night-7, answered 200");

        // Of the backup's three studies, the one that had ended is past its time.
        await restored.StartCoordinator("--keep-days", "0.00001");
        await TestCluster.Logs(restored.Coordinator, "Study job-22 is deleted");
        var kept = await restored.Ctl<StudyStatus[]>("study", "list");
        Assert.Equal(["job-10 running", "night-7 paused"], kept.Select(study => $"{study.Id} {study.StateName}"));
    }

    [Fact]
    public async Task A_study_too_large_for_the_memory_is_refused_before_it_is_sent()
    {
        string[] arguments = ["coordinator", "--port", "0", "--http-port", "0", "--data", _cluster.Scratch["data"]];
        await _cluster.Adopt(_cluster.Start(arguments, ("DOTNET_GCHeapHardLimit", "0x10000000")));
        using var request = new HttpRequestMessage(HttpMethod.Post, new Uri(_cluster.Url, "v1/studies"));
        request.Content = new StringContent("{}", Encoding.UTF8, "application/json");
        request.Content.Headers.ContentLength = 50 << 20;
        request.Headers.ExpectContinue = true;
        var response = await _http.SendAsync(request);
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, response.StatusCode);
        Assert.Contains("coordinator's memory: its 256 MB", await response.Content.ReadAsStringAsync());
        Assert.Equal(HttpStatusCode.Created, (await Post("")).StatusCode);
    }

    [UnixFact]
    public async Task A_local_cluster_logs_json_exports_telemetry_replaces_a_dead_worker_and_takes_it_along()
    {
        var received = new ConcurrentQueue<string>();
        var address = new IPEndPoint(IPAddress.Loopback, 0);
        await using var collector = WebServer.Builder(address, null, NullLoggerFactory.Instance).Build();
        collector.MapPost("/v1/{signal}", async (string signal, HttpRequest request) =>
            received.Enqueue($"{signal} {await new StreamReader(request.Body).ReadToEndAsync()}")
        );
        await collector.StartAsync();
        var port = OtherNode.FreePort();
        string[] options = ["--workers", "1", "--log-format", "json", "--otlp", collector.Urls.First()];
        var cluster = _cluster.Start(
            ["local-cluster", "--port", "0", "--http-port", $"{port}", "--data", _cluster.Scratch["data"], .. options],
            ("OTEL_BSP_SCHEDULE_DELAY", "200"),
            ("OTEL_METRIC_EXPORT_INTERVAL", "500")
        );

        await TestCluster.Logs(cluster, "Started a worker");
        using (var first = Process.GetProcessById(WorkerIds(cluster)[0]))
            first.Kill();
        var outcome = await Distrel.Run(
            "submit",
            Repository.Case("starter"),
            "--years",
            "1000",
            "--coordinator",
            $"127.0.0.1:{port}"
        );
        Assert.Equal(0, outcome.Code);
        foreach (
            var (signal, name) in new[]
            {
                ("traces", "simulate batch"),
                ("traces", "merge batch"),
                ("metrics", "distrel.years.merged"),
            }
        )
            await Child.Until(
                () =>
                    Task.FromResult(
                        received.Any(body => body.StartsWith(signal, StringComparison.Ordinal) && body.Contains(name))
                    ),
                name
            );

        var entries = cluster
            .Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => JsonNode.Parse(line));
        Assert.Contains(entries, entry => (string)entry["State"]?["State"] == "done");
        Assert.Equal(2, WorkerIds(cluster).Length);
        cluster.Kill();
        // Its workers share its output, which therefore closes only once they have ended too.
        Assert.NotEqual(0, (await cluster.Finish()).Code);
    }

    private static int[] WorkerIds(Child cluster) =>
        [
            .. WorkerStarted()
                .Matches(cluster.Error)
                .Select(match => int.Parse(match.Groups[1].ValueSpan, provider: null)),
        ];

    [GeneratedRegex(@"Started a worker as process (\d+)")]
    private static partial Regex WorkerStarted();

    private Task<HttpResponseMessage> Post(string query) => _cluster.Post(_http, query, "{years: 100}");

    private async Task<IEnumerable<string>> Listed(params string[] filters) =>
        (await _cluster.Ctl<StudyStatus[]>(["study", "list", .. filters])).Select(study => study.Id);
}
