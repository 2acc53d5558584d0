using System.Runtime.Serialization;
using Akka.Serialization;
using DistRel.Shared;
using DistRel.Shared.Cluster;
using DistRel.Tests.Support;
using Microsoft.Extensions.Logging.Abstractions;

namespace DistRel.Tests.Cluster;

[Collection(nameof(Alone))]
public sealed class SecurityTests : IDisposable
{
    private readonly TestCluster _cluster = new();

    public sealed record Foreign(string Text);

    public void Dispose() => _cluster.Dispose();

    [Fact]
    public async Task Only_a_node_with_the_right_certificate_joins_and_only_a_request_with_the_token_is_served()
    {
        var ours = _cluster.Scratch["ours"];
        var theirs = _cluster.Scratch["theirs"];
        var mixed = _cluster.Scratch["mixed"];
        foreach (var folder in new[] { ours, theirs, mixed })
            Assert.Equal(0, (await Distrel.Run("credentials", folder)).Code);
        // This one trusts our coordinator, so it is the coordinator that must do the refusing.
        await File.AppendAllTextAsync(
            Path.Combine(mixed, "ca.crt"),
            await File.ReadAllTextAsync(Path.Combine(ours, "ca.crt"))
        );
        await _cluster.StartCoordinator(
            "--tls",
            ours,
            "--token-file",
            Path.Combine(ours, "token"),
            "--read-token-file",
            Path.Combine(ours, "read-token")
        );
        Child[] strangers =
        [
            _cluster.StartWorker(),
            _cluster.StartWorker("--tls", theirs),
            _cluster.StartWorker("--tls", mixed),
        ];
        foreach (var stranger in strangers)
            await TestCluster.Logs(stranger, "No answer from the coordinator");
        await _cluster.AddWorker("--tls", ours);

        string[] trust = ["--ca", Path.Combine(ours, "ca.crt")];
        Assert.Contains("no secure connection", (await _cluster.Client("ctl", "study", "list")).Error);
        string[] list = ["ctl", "study", "list", .. trust];
        Assert.Contains("needs its API token", (await _cluster.Client(list)).Error);
        var wrong = await _cluster.Client([.. list, "--token-file", Path.Combine(theirs, "token")]);
        Assert.Equal((1, true), (wrong.Code, wrong.Error.Contains("token is wrong")));

        _cluster.ClientOptions = [.. trust, "--token-file", Path.Combine(ours, "read-token")];
        Assert.Empty(await _cluster.Ctl<object[]>("study", "list"));
        Assert.Contains("read-only", (await _cluster.Client("submit", Repository.Case("starter"))).Error);
        Assert.Contains("read-only", (await _cluster.Client("ctl", "backup", _cluster.Scratch["copy.db"])).Error);

        _cluster.ClientOptions = [.. trust, "--token-file", Path.Combine(ours, "token")];
        Assert.Equal(0, (await _cluster.Client("submit", Repository.Case("starter"))).Code);
        Assert.Single(await _cluster.Workers());
        Assert.All(strangers, stranger => Assert.DoesNotContain(" joined ", stranger.Error));
    }

    [Fact]
    public async Task Other_credentials_on_a_port_that_a_node_dials_stop_neither_the_coordinator_nor_a_worker()
    {
        var ours = _cluster.Scratch["ours"];
        Credentials.Create(ours, []);
        Credentials.Create(_cluster.Scratch["theirs"], []);
        var theirs = Credentials.Load(_cluster.Scratch["theirs"]);
        var workerPort = OtherNode.FreePort();
        Child worker;
        await using (var other = new OtherNode(0, theirs))
        {
            _cluster.Join = $"127.0.0.1:{other.Port}";
            worker = _cluster.StartWorker("--tls", ours, "--port", $"{workerPort}");
            await TestCluster.Logs(worker, "the TLS handshake failed");
        }

        await _cluster.StartCoordinator("--tls", ours);
        await TestCluster.Logs(worker, " joined ");
        worker.Kill();
        await using (var other = new OtherNode(workerPort, theirs))
        {
            await TestCluster.Logs(_cluster.Coordinator, "error: Akka: TLS handshake failed");
            await TestCluster.Logs(_cluster.Coordinator, "is gone");
        }

        await _cluster.AddWorker("--tls", ours);
        _cluster.ClientOptions = ["--ca", Path.Combine(ours, "ca.crt")];
        Assert.Equal(0, (await _cluster.Client("submit", Repository.Case("starter"), "--years", "1000")).Code);
    }

    [Theory]
    [InlineData("coordinator")]
    [InlineData("worker")]
    public async Task A_node_does_not_listen_beyond_loopback_unprotected(string node)
    {
        var outcome = await Distrel.Run(node, "--host", "0.0.0.0", "--advertise", "127.0.0.1");
        Assert.Equal(2, outcome.Code);
        Assert.Contains("--insecure", outcome.Error);
    }

    [Fact]
    public async Task Tls_alone_is_not_enough_for_a_coordinator()
    {
        Credentials.Create(_cluster.Scratch["ours"], []);
        Assert.Contains(
            "API token",
            (await Distrel.Run("coordinator", "--host", "0.0.0.0", "--tls", _cluster.Scratch["ours"])).Error
        );
    }

    [Fact]
    public async Task Only_our_own_messages_deserialize_by_any_serializer_of_objects()
    {
        var system = ClusterSystem.Create(NodeSettings.Loopback, ClusterSystem.WorkerRole, NullLoggerFactory.Instance);
        try
        {
            Assert.Equal("127.0.0.1", system.Settings.Config.GetString("petabridge.cmd.host"));
            var study = new StudyId(new string('x', 64), long.MaxValue);
            var held = Enumerable
                .Range(0, WorkerReady.MostHeld)
                .Select(index => new HeldBatch(new BatchId(new JobId(study, index), index), 1));
            var largest = new WorkerReady(new string('n', 300), new WorkerId(1), 4096, [.. held]);
            Assert.InRange(system.Serialization.Serialize(largest).Length, 1, ClusterSystem.PartBytes);

            var order = new RunBatch(new WorkerId(1), new BatchId(new JobId(new StudyId("s"), 2), 3), 4, 5);
            var serializer = system.Serialization.FindSerializerFor(order);
            Assert.Equal(
                order,
                system.Serialization.Deserialize(serializer.ToBinary(order), serializer.Identifier, "")
            );

            var unfiltered = new HyperionSerializer(system);
            var foreign = Assert.ThrowsAny<SerializationException>(() =>
                system.Serialization.Deserialize(unfiltered.ToBinary(new Foreign("x")), unfiltered.Identifier, "")
            );
            Assert.Contains(nameof(Foreign), foreign.ToString());
            var json = new NewtonSoftJsonSerializer(system);
            Assert.ThrowsAny<SerializationException>(() =>
                system.Serialization.Deserialize(json.ToBinary(new Foreign("x")), json.Identifier, "")
            );
        }
        finally
        {
            await system.Terminate();
        }
    }
}
