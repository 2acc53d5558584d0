using System.Net;
using System.Net.Sockets;
using DistRel.Engine.Model;
using DistRel.Shared;
using DistRel.Shared.Cluster;
using DistRel.Tests.Support;
using k8s;
using k8s.Models;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging.Abstractions;
using YamlDotNet.Serialization;

namespace DistRel.Tests.Cluster;

[Collection(nameof(Alone))]
public sealed class KubernetesTests : IDisposable
{
    private static readonly string Folder = Repository.PathOf("deploy", "k8s");
    private static readonly Dictionary<string, object> Kustomization = new Deserializer().Deserialize<
        Dictionary<string, object>
    >(File.ReadAllText(Path.Combine(Folder, "kustomization.yaml")));

    // Strict loading refuses a misspelt field or a wrong type.
    private static readonly List<object> All =
    [
        .. ((List<object>)Kustomization["resources"]).SelectMany(file =>
            KubernetesYaml.LoadAllFromString(File.ReadAllText(Path.Combine(Folder, $"{file}")), null, true)
        ),
    ];
    private static readonly V1PodTemplateSpec Coordinator = All.OfType<V1StatefulSet>().Single().Spec.Template;
    private static readonly V1PodTemplateSpec Worker = All.OfType<V1Deployment>().Single().Spec.Template;

    private readonly TestCluster _cluster = new();

    public void Dispose() => _cluster.Dispose();

    [Fact]
    public void The_manifests_are_complete_and_refer_to_one_another()
    {
        Assert.Equal(Directory.GetFiles(Folder, "*.yaml").Length - 1, ((List<object>)Kustomization["resources"]).Count);
        Assert.Equal(Coordinator.Metadata.Labels, All.OfType<V1StatefulSet>().Single().Spec.Selector.MatchLabels);
        Assert.Equal(Coordinator.Metadata.Labels, All.OfType<V1Service>().Single().Spec.Selector);
        Assert.Equal(Worker.Metadata.Labels, All.OfType<V1Deployment>().Single().Spec.Selector.MatchLabels);
        Assert.Equal(Worker.Spec.ServiceAccountName, All.OfType<V1ServiceAccount>().Single().Metadata.Name);
        Assert.Equal(Worker.Spec.ServiceAccountName, All.OfType<V1RoleBinding>().Single().Subjects.Single().Name);
        Assert.Equal(All.OfType<V1Role>().Single().Metadata.Name, All.OfType<V1RoleBinding>().Single().RoleRef.Name);
        Assert.Contains(EngineVersion.Product, new Serializer().Serialize(Kustomization["images"]));
        var secrets = ((List<object>)Kustomization["secretGenerator"])
            .Select(secret => $"{((Dictionary<object, object>)secret)["name"]}")
            .ToList();
        var claims = All.OfType<V1StatefulSet>()
            .Single()
            .Spec.VolumeClaimTemplates.Select(claim => claim.Metadata.Name);
        Assert.Subset(
            Coordinator.Spec.Containers[0].Ports.Select(port => port.Name).ToHashSet(),
            All.OfType<V1NetworkPolicy>()
                .Single()
                .Spec.Ingress.SelectMany(rule => rule.Ports)
                .Select(port => port.Port.Value)
                .ToHashSet()
        );
        Assert.All([Coordinator.Spec, Worker.Spec], pod =>
        {
            var container = pod.Containers.Single();
            Assert.True(
                pod.SecurityContext.RunAsNonRoot == true
                    && container.SecurityContext is { AllowPrivilegeEscalation: false, ReadOnlyRootFilesystem: true }
            );
            Assert.Contains(
                $"USER {pod.SecurityContext.RunAsUser}\n",
                File.ReadAllText(Repository.PathOf("Dockerfile"))
            );
            Assert.True(
                container.Resources.Requests.ContainsKey("cpu") && container.Resources.Limits.ContainsKey("memory")
            );
            Assert.All(container.Ports, port => Assert.Contains($"{port.ContainerPort}", container.Args));
            Assert.All(container.VolumeMounts, mount =>
                Assert.Contains(mount.Name, pod.Volumes.Select(volume => volume.Name).Concat(claims))
            );
            Assert.All(
                pod.Volumes.Select(volume => volume.Secret?.SecretName)
                    .Concat(container.Env.Select(variable => variable.ValueFrom.SecretKeyRef?.Name))
                    .OfType<string>(),
                secret => Assert.Contains(secret, secrets)
            );
        });
    }

    /// <summary>
    /// Only what cannot be had on loopback is replaced: the listening address, the ports, the mounts, and the
    /// Kubernetes API by a mock.
    /// </summary>
    [UnixFact]
    public async Task Nodes_started_as_the_manifests_say_find_each_other_pass_their_probes_and_run_a_study()
    {
        var tls = _cluster.Scratch["tls"];
        Credentials.Create(tls, []);
        var (coordinator, coordinatorPorts) = Start(Coordinator, tls, []);
        await _cluster.Adopt(coordinator);

        await using var api = WebServer
            .Builder(
                new IPEndPoint(IPAddress.Loopback, 0),
                Credentials.Load(tls).Certificate,
                NullLoggerFactory.Instance
            )
            .Build();
        var label = Coordinator.Metadata.Labels.Single();
        var pod = new V1Pod
        {
            Metadata = Coordinator.Metadata,
            Status = new V1PodStatus() { Phase = "Running", PodIP = "127.0.0.1" },
            Spec = new V1PodSpec() { Containers = [new V1Container() { Name = "coordinator" }] },
        };
        pod.Spec.Containers[0].Ports =
        [
            .. coordinatorPorts.Select(port => new V1ContainerPort { Name = port.Key, ContainerPort = port.Value }),
        ];
        api.MapGet("/api/v1/namespaces/distrel/pods", (string labelSelector) =>
            Results.Text(
                KubernetesJson.Serialize(
                    new V1PodList { Items = labelSelector == $"{label.Key}={label.Value}" ? [pod] : [] }
                ),
                "application/json"
            )
        );
        await api.StartAsync();
        var server = new Uri(api.Urls.Single());
        var (worker, workerPorts) = Start(Worker, tls, ServiceAccount(tls, server));

        await TestCluster.Logs(worker, " joined ");
        using var http = new HttpClient(
            new SocketsHttpHandler
            {
                SslOptions = { CertificateChainPolicy = Credentials.PolicyOf(Credentials.Load(tls).Authority) },
            }
        );
        foreach (
            var (container, ports) in new[]
            {
                (Coordinator.Spec.Containers[0], coordinatorPorts),
                (Worker.Spec.Containers[0], workerPorts),
            }
        )
        {
            foreach (var probe in new[] { container.LivenessProbe.HttpGet, container.ReadinessProbe.HttpGet })
                Assert.Equal(
                    "ok\n",
                    await http.GetStringAsync(
                        $"{probe.Scheme ?? "http"}://127.0.0.1:{ports[probe.Port.Value]}{probe.Path}"
                    )
                );
        }

        _cluster.ClientOptions = ["--ca", Path.Combine(tls, "ca.crt"), "--token-file", Path.Combine(tls, "token")];
        Assert.Equal(0, (await _cluster.Client("submit", Repository.Case("starter"))).Code);
        await worker.Signal("TERM");
        Assert.Equal((0, true), ((await worker.Finish()).Code, worker.Error.Contains("Left the cluster")));
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private (string, string)[] ServiceAccount(string tls, Uri server)
    {
        _cluster.Scratch.Write("account/namespace", $"{Kustomization["namespace"]}");
        _cluster.Scratch.Write("account/token", "a-token");
        File.Copy(Path.Combine(tls, "ca.crt"), _cluster.Scratch["account/ca.crt"]);
        var config = _cluster.Scratch.Write(
            "kubeconfig",
            $$$"""
            current-context: test
            contexts: [{name: test, context: {cluster: test, user: test}}]
            clusters: [{name: test, cluster: {server: "{{{server}}}", certificate-authority: {{{tls}}}/ca.crt}}]
            users: [{name: test, user: {token: a-token}}]
            """
        );
        return
        [
            ("KUBECONFIG", config),
            ("DISTREL_SERVICE_ACCOUNT", _cluster.Scratch["account"]),
            ("KUBERNETES_SERVICE_HOST", "127.0.0.1"),
            ("KUBERNETES_SERVICE_PORT", $"{server.Port}"),
        ];
    }

    private (Child Node, Dictionary<string, int> Ports) Start(
        V1PodTemplateSpec pod,
        string tls,
        (string, string)[] more
    )
    {
        var container = pod.Spec.Containers[0];
        var ports = container.Ports.ToDictionary(port => port.Name, _ => FreePort());
        var variables = container.Env.ToDictionary(
            variable => variable.Name,
            variable =>
                variable.ValueFrom switch
                {
                    { FieldRef.FieldPath: "status.podIP" } => "127.0.0.1",
                    { ResourceFieldRef.Resource: "requests.cpu" } => $"{container.Resources.Requests["cpu"]}",
                    var secret => File.ReadAllText(Path.Combine(tls, secret.SecretKeyRef.Key)),
                }
        );
        var replacements = container
            .Ports.Select(port => ($"{port.ContainerPort}", $"{ports[port.Name]}"))
            .Concat(container.VolumeMounts.Select(mount => (mount.MountPath, _cluster.Scratch[mount.Name])))
            .Concat(variables.Select(variable => ($"$({variable.Key})", variable.Value)))
            .Append(("0.0.0.0", "127.0.0.1"))
            .ToDictionary();
        string[] arguments = [.. container.Args.Select(argument => replacements.GetValueOrDefault(argument, argument))];
        return (
            _cluster.Start(arguments, [.. variables.Select(variable => (variable.Key, variable.Value)), .. more]),
            ports
        );
    }
}
