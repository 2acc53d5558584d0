using System.Net;
using System.Net.Sockets;

namespace DistRel.Tests.Cluster;

[Flags]
internal enum Direction
{
    None = 0,
    ToCoordinator = 1,
    ToWorkers = 2,
    Both = ToCoordinator | ToWorkers,
}

/// <summary>
/// Proxies on loopback between the nodes. A node listens on 127.0.0.1 and advertises the same port of 127.0.0.2, where
/// its proxy is. Bytes that meet a cut wait there, and arrive late when it heals, as TCP's would.
/// </summary>
internal sealed class Network : IDisposable
{
    public const string Advertised = "127.0.0.2";

    private readonly CancellationTokenSource _source = new();
    private readonly CancellationToken _stop;
    private volatile Direction _cut;

    public Network() => _stop = _source.Token;

    public Direction Cut
    {
        get => _cut;
        set => _cut = value;
    }

    /// <summary>Starts the cluster's coordinator behind a proxy.</summary>
    public Task StartCoordinator(TestCluster cluster)
    {
        cluster.Join = $"{Advertised}:{AddProxy(Direction.ToCoordinator)}";
        return cluster.StartCoordinator("--advertise", Advertised);
    }

    /// <summary>The options of a worker behind a new proxy.</summary>
    public string[] WorkerOptions() => ["--advertise", Advertised, "--port", $"{AddProxy(Direction.ToWorkers)}"];

    public void Dispose()
    {
        _source.Cancel();
        _source.Dispose();
    }

    private int AddProxy(Direction inward)
    {
        var port = OtherNode.FreePort();
        var listener = new TcpListener(IPAddress.Parse(Advertised), port);
        listener.Start();
        _ = Accept();
        return port;

        async Task Accept()
        {
            using (listener)
            {
                while (true)
                    _ = Relay(await listener.AcceptTcpClientAsync(_stop), port, inward);
            }
        }
    }

    // A connection ends as soon as either side closes or fails, and there is nobody to tell.
    private async Task Relay(TcpClient outer, int port, Direction inward)
    {
        using (outer)
        {
            using var inner = new TcpClient { NoDelay = true };
            outer.NoDelay = true;
            await inner.ConnectAsync(IPAddress.Loopback, port, _stop);
            var forth = Pump(outer.GetStream(), inner.GetStream(), inward);
            var back = Pump(inner.GetStream(), outer.GetStream(), Direction.Both ^ inward);
            await Task.WhenAny(forth, back);
        }
    }

    private async Task Pump(NetworkStream from, NetworkStream to, Direction direction)
    {
        var buffer = new byte[1 << 16];
        while (true)
        {
            var count = await from.ReadAsync(buffer, _stop);
            while (_cut.HasFlag(direction))
                await Task.Delay(20, _stop);
            if (count == 0)
                return;
            await to.WriteAsync(buffer.AsMemory(0, count), _stop);
        }
    }
}

/// <summary>For tests that need a second loopback address.</summary>
internal sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "Needs 127.0.0.2 and Unix signals.";
}
