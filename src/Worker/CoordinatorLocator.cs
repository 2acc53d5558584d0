using System.Net;
using Akka.Actor;
using Akka.Configuration;
using Akka.Discovery;
using Akka.Discovery.KubernetesApi;
using DistRel.Engine.Model;
using DistRel.Shared.Cluster;

namespace DistRel.Worker;

/// <summary>
/// Turns --join into addresses. It looks again at each try, since a coordinator that restarts may have moved.
/// </summary>
internal sealed class CoordinatorLocator
{
    private const string Kubernetes = "kubernetes:";
    private const string PortName = "cluster";

    private readonly string _target;
    private readonly int _port;
    private readonly bool _isPodLabel;

    /// <param name="join">HOST:PORT, or kubernetes:NAME for the pod with that app.kubernetes.io/name label.</param>
    public CoordinatorLocator(string join)
    {
        Text = join;
        _isPodLabel =
            join.StartsWith(Kubernetes, StringComparison.Ordinal) && !join[Kubernetes.Length..].All(char.IsAsciiDigit);
        if (_isPodLabel)
            _target = join[Kubernetes.Length..];
        else if (
            Uri.TryCreate($"tcp://{join}", UriKind.Absolute, out var uri)
            && uri is { AbsolutePath: "/", Host.Length: > 0 }
        )
        {
            _target = uri.DnsSafeHost;
            _port = uri.Port > 0 ? uri.Port : ClusterSystem.DefaultPort;
        }
        else
            throw new StudyException(
                new Place($"--join {join}", 0),
                $"expected HOST:PORT, such as 127.0.0.1:{ClusterSystem.DefaultPort}"
            );
    }

    public string Text { get; }

    /// <summary>Whether the coordinator is surely not on loopback.</summary>
    public bool IsElsewhere => IPAddress.TryParse(_target, out var address) && !IPAddress.IsLoopback(address);

    public Func<CancellationToken, Task<IEnumerable<IPEndPoint>>> For(ExtendedActorSystem system)
    {
        if (!_isPodLabel)
            return Resolve;
        var account = Environment.GetEnvironmentVariable("DISTREL_SERVICE_ACCOUNT")
            ?? "/var/run/secrets/kubernetes.io/serviceaccount";
        var settings = ConfigurationFactory
            .ParseString(
                $$"""
                api-ca-path = "{{account}}/ca.crt"
                api-token-path = "{{account}}/token"
                pod-namespace-path = "{{account}}/namespace"
                pod-label-selector = "app.kubernetes.io/name={0}"
                """
            )
            .WithFallback(KubernetesDiscovery.DefaultConfiguration().GetConfig("akka.discovery.kubernetes-api"));
        var discovery = new Lazy<ServiceDiscovery>(
            () => new KubernetesApiServiceDiscovery(system, settings),
            LazyThreadSafetyMode.PublicationOnly
        );
        return async _ =>
        {
            var found = await discovery.Value.Lookup(new Lookup(_target, PortName), TimeSpan.FromSeconds(5));
            return found.Addresses.Select(pod => new IPEndPoint(pod.Address, pod.Port ?? ClusterSystem.DefaultPort));
        };
    }

    private async Task<IEnumerable<IPEndPoint>> Resolve(CancellationToken cancellation)
    {
        var addresses = await Dns.GetHostAddressesAsync(_target, cancellation);
        return addresses.Select(address => new IPEndPoint(address, _port));
    }
}
