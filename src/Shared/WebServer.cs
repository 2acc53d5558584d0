using System.Net;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace DistRel.Shared;

/// <summary>
/// A web server that takes its settings from nowhere but here, and leaves the process's signals to the command.
/// </summary>
internal static class WebServer
{
    public static WebApplicationBuilder Builder(IPEndPoint address, X509Certificate2? certificate)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder
            .WebHost.UseKestrelCore()
            .UseKestrelHttpsConfiguration()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.AddServerHeader = false;
                kestrel.Listen(address, listen => _ = certificate is null ? listen : listen.UseHttps(certificate));
            });
        builder
            .Services.AddRoutingCore()
            .AddSingleton<IHostLifetime, NoSignals>()
            .Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(2));
        return builder;
    }

    /// <param name="whyNotReady">Null when it is ready.</param>
    public static void MapProbes(this WebApplication app, Func<string?> whyNotReady)
    {
        app.MapGet("/healthz", () => "ok\n").WithSummary("Whether the process is alive.");
        app.MapGet("/readyz", () =>
                whyNotReady() is { } reason ? Results.Text($"{reason}\n", statusCode: 503) : Results.Text("ok\n")
            )
            .WithSummary("Whether it is ready for work.");
    }

    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
