using System.Net;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace DistRel.Shared;

/// <summary>
/// A web server that takes its settings from nowhere but here, and leaves the process's signals to the command.
/// </summary>
internal static class WebServer
{
    public static WebApplicationBuilder Builder(IPEndPoint address, X509Certificate2? certificate, ILoggerFactory logs)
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
            .Services.AddSingleton(logs)
            .AddRoutingCore()
            .AddSingleton<IHostLifetime, NoSignals>()
            .Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(2));
        return builder;
    }

    /// <param name="whyNotAlive">Null unless only a restart of the process can help.</param>
    /// <param name="whyNotReady">Null when it is ready.</param>
    public static void MapProbes(this WebApplication app, Func<string?> whyNotAlive, Func<Task<string?>> whyNotReady)
    {
        app.MapGet("/healthz", () => Answer(whyNotAlive())).WithSummary("Whether the process is alive.");
        app.MapGet("/readyz", async () => Answer(await whyNotReady())).WithSummary("Whether it is ready for work.");
    }

    private static IResult Answer(string? trouble) =>
        trouble is null ? Results.Text("ok\n") : Results.Text($"{trouble}\n", statusCode: 503);

    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
