using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json.Nodes;
using DistRel.Coordinator.Api;
using DistRel.Coordinator.Cluster;
using DistRel.Coordinator.Scheduling;
using DistRel.Shared;
using DistRel.Shared.Cluster;
using DistRel.Tests.Support;
using DistRel.Worker;
using Microsoft.Extensions.Logging.Abstractions;

namespace DistRel.Tests.Cluster;

/// <summary>One coordinator and two workers, started by the one command that does so.</summary>
public sealed class RunningCluster : IAsyncLifetime, IDisposable
{
    internal TestCluster Cluster { get; } = new();

    public async Task InitializeAsync()
    {
        await Cluster.Adopt(
            Cluster.Start([
                "local-cluster",
                "--workers",
                "2",
                "--port",
                "0",
                "--http-port",
                "0",
                "--data",
                Cluster.Scratch["data"],
            ])
        );
        await TestCluster.Logs(Cluster.Coordinator, " joined from ", times: 2);
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => Cluster.Dispose();
}

[Collection(nameof(Alone))]
public sealed class OperatorTests(RunningCluster running) : IClassFixture<RunningCluster>, IDisposable
{
    private static readonly string Starter = Repository.Case("starter");

    private readonly TestCluster _cluster = running.Cluster;
    private readonly HttpClient _http = new() { BaseAddress = running.Cluster.Url };

    public void Dispose() => _http.Dispose();

    [Theory]
    [InlineData("microgrid", "--precision", "3%")]
    [InlineData(
        "momentary",
        "--years",
        "5000",
        "--vary",
        "types.overhead.repair=1h..3h:1h",
        "--set",
        "sweep.keep_loads=true"
    )]
    [InlineData(
        "starter",
        "--years",
        "5000",
        "--vary",
        "settings.switching=30min",
        "--set",
        "uncertainty.types.overhead.repair={low: 2h, high: 9h}"
    )]
    public async Task Submit_writes_the_same_files_as_run(string example, params string[] options)
    {
        string[] study = [Repository.Case(example), "--seed", "3", "--json", .. options];
        var there = _cluster.Scratch[$"{example}-cluster"];
        var here = _cluster.Scratch[$"{example}-local"];
        Assert.Equal(
            (await Distrel.Run(["run", .. study, "--out", here])).Digits,
            (await _cluster.Client(["submit", .. study, "--out", there])).Digits
        );
        Assert.Equal(
            Directory.GetFiles(here).Select(Path.GetFileName).Order(),
            Directory.GetFiles(there).Select(Path.GetFileName).Order()
        );
        Assert.All(Directory.GetFiles(here, "*.csv"), file =>
            Assert.Equal(File.ReadAllText(file), File.ReadAllText(Path.Combine(there, Path.GetFileName(file))))
        );
    }

    [Fact]
    public async Task A_network_of_20000_components_travels_in_parts()
    {
        string[] study =
        [
            _cluster.Scratch.Write("large.yaml", SyntheticNetwork.Yaml(feeders: 67, sections: 100)),
            "--years",
            "300",
            "--seed",
            "3",
            "--json",
        ];
        Assert.True(PackedStudy.Pack(Studies.SweepAt(study[0])).Length > 3 * ClusterSystem.PartBytes);
        Assert.Equal(
            (await Distrel.Run(["run", .. study])).Digits,
            (await _cluster.Client(["submit", .. study])).Digits
        );
    }

    [Fact]
    public async Task A_long_study_is_watched_paused_resumed_and_cancelled_while_others_come_and_go()
    {
        var id = (await _cluster.Client("submit", Starter, "--years", "1e12", "--detach")).Out.Trim();
        var running = await _cluster.Newest(study => study.Workers.Count == 2);
        Assert.True(running is { YearsPerSecond: > 0, SecondsLeft: > 0, Saidi.HalfWidth: > 0 });
        Assert.Equal(1, running.Workers.Sum(worker => worker.Share), 1e-9);
        Assert.True((bool)(await _cluster.Ctl<JsonObject>("study", "result", id[..6]))["partial"]);
        Assert.Equal(HttpStatusCode.Conflict, (await _http.GetAsync($"v1/studies/{id}/result")).StatusCode);

        // One whose batches throw fails by itself, and a short one gets its share of the workers.
        var hopeless = await _cluster.Client(
            "submit",
            Starter,
            "--set",
            "types.overhead={failure_rate: 1e6, repair: 100h}"
        );
        Assert.Equal(1, hopeless.Code);
        Assert.Contains("almost never supplied", hopeless.Error);
        Assert.Equal(0, (await _cluster.Client("submit", Starter, "--years", "1000")).Code);

        Assert.Equal(StudyState.Paused, (await _cluster.Ctl<StudyStatus>("study", "pause", id)).State);
        Assert.Matches(@"State +paused", (await _cluster.Client("ctl", "study", "progress", id)).Out);
        Assert.Equal(StudyState.Running, (await _cluster.Ctl<StudyStatus>("study", "resume", id)).State);
        var watch = _cluster.Client("ctl", "study", "watch", id, "--json");
        Assert.Equal(StudyState.Cancelled, (await _cluster.Ctl<StudyStatus>("study", "cancel", id)).State);
        Assert.Equal("cancelled", (string)JsonNode.Parse((await watch).Out.Trim().Split('\n')[^1])["state"]);
        Assert.True((bool)(await _http.GetFromJsonAsync<JsonObject>($"v1/studies/{id}/result"))["partial"]);
        Assert.Contains("already cancelled", (await _cluster.Client("ctl", "study", "resume", id)).Error);
        Assert.Equal(2, (await _cluster.Client("ctl", "study", "progress", "nonesuch")).Code);
    }

    [UnixFact]
    public async Task Workers_leave_on_request_on_SIGTERM_and_when_downed_and_each_has_a_shard_until_then()
    {
        var known = (await _cluster.Workers()).Select(worker => worker.Address).ToList();
        foreach (var way in new[] { "leave", "down", "TERM" })
        {
            var worker = await _cluster.AddWorker();
            var address = (await _cluster.Workers()).Select(member => member.Address).Except(known).Single();
            await Child.Until(
                async () =>
                    (await _cluster.Ctl<RegionInfo[]>("cluster-sharding", "region-stats")).Any(region =>
                        region.Address == address && region.EntitiesByShard.Count > 0
                    ),
                "the new worker has a shard"
            );
            await (way == "TERM" ? worker.Signal(way) : _cluster.Ctl<MemberInfo>("cluster", way, "-a", address));
            Assert.Equal(0, (await worker.Finish()).Code);
            Assert.True(way == "down" || worker.Error.Contains("Left the cluster"), worker.Error);
            await Child.Until(async () => (await _cluster.Workers()).Length == known.Count, "it is gone");
        }
    }

    [Fact]
    public async Task A_worker_of_another_version_is_refused_with_the_reason()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        var reason = await new WorkerHost(
            new WorkerSettings(NodeSettings.Loopback, new CoordinatorLocator(_cluster.Join), 1)
            {
                Version = "0.0.1 (engine 0)",
            },
            NullLoggerFactory.Instance
        ).Run(patience.Token);
        Assert.Contains("the worker is DistRel 0.0.1 (engine 0) and the coordinator is", reason);
    }

    [Fact]
    public async Task The_api_describes_itself_and_reports_its_health_and_metrics()
    {
        var paths = (await _http.GetFromJsonAsync<JsonObject>("openapi.json"))["paths"]
            .AsObject()
            .Select(path => path.Key);
        Assert.Superset(
            new HashSet<string>
            {
                "/v1/studies",
                "/v1/studies/{id}/estimate",
                "/v1/studies/{id}/cancel",
                "/v1/cluster/down",
            },
            paths.ToHashSet()
        );
        Assert.Equal("ok\nok\n", await _http.GetStringAsync("healthz") + await _http.GetStringAsync("readyz"));
        Assert.Contains("\ndistrel_workers 2\n", await _http.GetStringAsync("metrics"));
    }

    [Fact]
    public async Task A_repeated_submission_starts_nothing_and_another_study_under_its_id_is_refused()
    {
        var text = await File.ReadAllTextAsync(Starter) + "simulation: {years: 10}";
        for (var i = 0; i < 2; i++)
            Assert.Equal(
                HttpStatusCode.Created,
                (
                    await _http.PostAsync(
                        "v1/studies?id=again",
                        new StringContent(text, Encoding.UTF8, "application/yaml")
                    )
                ).StatusCode
            );
        Assert.Single(await _cluster.Ctl<StudyStatus[]>("study", "list"), study => study.Id == "again");
        Assert.Equal(HttpStatusCode.Conflict, (await _cluster.Post(_http, "id=again", "{years: 11}")).StatusCode);
    }

    [Fact]
    public async Task A_study_under_the_id_of_a_deleted_one_has_its_own_digits()
    {
        foreach (var example in new[] { "starter", "rbts2-a" })
        {
            await _cluster.Post(_http, "id=reused", "{years: 500, seed: 1}", example);
            await _cluster.Study("reused", study => study.IsOver);
            var local = await Distrel.Run("run", Repository.Case(example), "--years", "500", "--seed", "1", "--json");
            var there = await _cluster.Ctl<JsonObject>("study", "result", "reused");
            Assert.Equal(local.Json["system"].ToJsonString(), there["system"].ToJsonString());
            await _cluster.Ctl<StudyStatus>("study", "delete", "reused");
        }
    }

    [Theory]
    [InlineData("profiles: {p: {file: SECRET}}", "must hold the values")]
    [InlineData("generators: SECRET", "must be a list")]
    [InlineData("simulation: {years: 1e13}", "1,000,000,000,000")]
    [InlineData(
        "simulation: {years: 1e11}\nsweep: {vary: {settings.switching: {from: 1, to: 20, step: 1}}}",
        "years add up to more than the limit"
    )]
    [InlineData(
        "sweep: {vary: {settings.switching: {from: 1, to: 200, step: 1}, "
            + "types.overhead.repair: {from: 1, to: 200, step: 1}}}",
        "above the limit of 10,000"
    )]
    public async Task A_study_that_names_a_file_or_is_beyond_the_limits_is_refused(string addition, string cause)
    {
        var secret = _cluster.Scratch.Write("secret.csv", "id,node\nswordfish,1\n");
        var text = await File.ReadAllTextAsync(Starter) + addition.Replace("SECRET", secret);
        var response = await _http.PostAsync("v1/studies", new StringContent(text, Encoding.UTF8, "application/yaml"));
        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        Assert.Contains(cause, await response.Content.ReadAsStringAsync());
        Assert.DoesNotContain("swordfish", await response.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task A_body_beyond_the_limit_is_refused_before_it_is_sent()
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, "v1/studies")
        {
            Content = new StringContent("{}", Encoding.UTF8, "application/json"),
        };
        request.Headers.ExpectContinue = true;
        request.Content.Headers.ContentLength = 1L << 30;
        using var patient = new HttpClient(
            new SocketsHttpHandler { Expect100ContinueTimeout = TimeSpan.FromSeconds(30) }
        )
        {
            BaseAddress = _cluster.Url,
        };
        var response = await patient.SendAsync(request);
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, response.StatusCode);
        Assert.Contains("limit of 200 MB", await response.Content.ReadAsStringAsync());
    }

    [Theory]
    [InlineData("Origin", "https://other.example", "application/yaml", 403)]
    [InlineData("Origin", "null", "application/yaml", 403)]
    [InlineData("Sec-Fetch-Site", "cross-site", "application/yaml", 403)]
    [InlineData("Host", "rebound.example", "application/yaml", 403)]
    [InlineData("Accept", "*/*", "text/plain", 415)]
    public async Task What_a_page_of_another_site_could_send_is_refused(
        string header,
        string value,
        string type,
        int status
    )
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, "v1/studies")
        {
            Content = new StringContent(await File.ReadAllTextAsync(Starter), Encoding.UTF8, type),
        };
        request.Headers.Add(header, value);
        Assert.Equal(status, (int)(await _http.SendAsync(request)).StatusCode);
    }
}
