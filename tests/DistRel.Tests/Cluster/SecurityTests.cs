using System.Runtime.Serialization;
using Akka.Serialization;
using DistRel.Shared;
using DistRel.Shared.Cluster;
using DistRel.Tests.Support;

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
        await _cluster.StartCoordinator("--tls", ours, "--token-file", Path.Combine(ours, "token"));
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
        foreach (var token in new string[][] { [], ["--token-file", Path.Combine(theirs, "token")] })
            Assert.Contains(
                "needs its API token",
                (await _cluster.Client(["submit", Repository.Case("starter"), .. trust, .. token])).Error
            );
        _cluster.ClientOptions = [.. trust, "--token-file", Path.Combine(ours, "token")];
        Assert.Equal(0, (await _cluster.Client("submit", Repository.Case("starter"))).Code);
        Assert.Single(await _cluster.Workers());
        Assert.All(strangers, stranger => Assert.DoesNotContain(" joined ", stranger.Error));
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
        var system = ClusterSystem.Create(NodeSettings.Loopback, ClusterSystem.WorkerRole);
        try
        {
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
