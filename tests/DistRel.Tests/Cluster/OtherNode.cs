using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using DistRel.Shared.Cluster;

namespace DistRel.Tests.Cluster;

/// <summary>
/// Answers on a loopback port as a node of another cluster would: in turn with its TLS, and with none.
/// </summary>
internal sealed class OtherNode : IAsyncDisposable
{
    private readonly TcpListener _listener;
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _serving;

    public OtherNode(int port, Credentials credentials)
    {
        _listener = new TcpListener(IPAddress.Loopback, port);
        _listener.Start();
        _serving = Serve(credentials);
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _serving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _listener.Dispose();
        _stop.Dispose();
    }

    private async Task Serve(Credentials credentials)
    {
        var options = new SslServerAuthenticationOptions { ServerCertificate = credentials.Certificate };
        for (var usesTls = true; ; usesTls = !usesTls)
        {
            using var client = await _listener.AcceptTcpClientAsync(_stop.Token);
            await using var secure = new SslStream(client.GetStream());
            try
            {
                if (usesTls)
                    await secure.AuthenticateAsServerAsync(options, _stop.Token);
                else
                    await client.GetStream().WriteAsync(new byte[64], _stop.Token);
            }
            catch (Exception error) when (error is AuthenticationException or IOException)
            {
                // The node that dialled has refused it.
            }
        }
    }
}
