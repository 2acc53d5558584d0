using System.Net;
using Akka.Actor;
using DistRel.Coordinator.Logging;
using DistRel.Coordinator.Scheduling;
using DistRel.Coordinator.Store;
using DistRel.Engine.Model;
using DistRel.Shared;
using DistRel.Shared.Cluster;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.OpenApi;

namespace DistRel.Coordinator.Api;

/// <summary>The body of every refusal.</summary>
internal sealed record ApiError(IReadOnlyList<string> Errors);

internal sealed record ApiSettings(IPEndPoint Address, Credentials? Tls, ApiTokens Tokens);

/// <summary>The coordinator's web server, over <see cref="Operations"/> and <see cref="Submissions"/>.</summary>
internal static class HttpApi
{
    public const int DefaultPort = 8053;

    private const string RetryAfterSeconds = "30";

    public static WebApplication Build(
        ApiSettings settings,
        Operations operations,
        Submissions submissions,
        ILoggerFactory logs
    )
    {
        var builder = WebServer.Builder(settings.Address, settings.Tls?.Certificate, logs);
        builder.Services.ConfigureHttpJsonOptions(json => StudyStatus.Configure(json.SerializerOptions));
        builder.Services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        builder.Services.AddOpenApi(api => api.AddDocumentTransformer((document, _, _) => Describe(document.Info)));
        var app = builder.Build();
        var guard = new RequestGuard(settings.Tokens);
        var log = logs.CreateLogger(CoordinatorLog.Category);
        app.Use((context, next) => Guarded(context, next, guard, log));
        app.MapOpenApi("/openapi.json");
        app.MapGet("/", LivePage).ExcludeFromDescription();
        app.MapGet("/metrics", () => MetricsPage(operations)).WithSummary("Prometheus metrics.");
        app.MapPost("/v1/backup", async () => Results.Stream(await operations.Backup(), "application/vnd.sqlite3"))
            .WithSummary("Makes a copy of the store, and sends it.");
        new StudyRoutes(operations, submissions).Map(app.MapGroup("/v1/studies").WithTags("Studies"));
        MapCluster(app.MapGroup("/v1/cluster").WithTags("Cluster"), operations);
        return app;
    }

    private static Task Describe(OpenApiInfo info)
    {
        info.Title = "DistRel coordinator";
        info.Version = "1";
        info.Description =
            "Where the coordinator has a token, every route but the probes " + "needs 'Authorization: Bearer TOKEN'.";
        return Task.CompletedTask;
    }

    private static IResult LivePage() =>
        Results.Stream(typeof(HttpApi).Assembly.GetManifestResourceStream("live.html")!, StudyRoutes.Html);

    private static IResult MetricsPage(Operations operations) =>
        Results.Stream(stream => Metrics.Write(stream, operations), "text/plain; version=0.0.4");

    private static void MapCluster(RouteGroupBuilder cluster, Operations operations)
    {
        cluster.MapGet("/members", operations.Members).WithSummary("The nodes.");
        cluster
            .MapPost("/leave", (string node) => operations.Dismiss(node, atOnce: false))
            .WithSummary("Has a worker finish its batches, leave and stop.");
        cluster
            .MapPost("/down", (string node) => operations.Dismiss(node, atOnce: true))
            .WithSummary("Removes a worker at once.");
        cluster.MapGet("/regions", operations.Regions).WithSummary("The shards and entities on each node.");
    }

    private static async Task Guarded(HttpContext context, RequestDelegate next, RequestGuard guard, ILogger log)
    {
        var request = context.Request;
        var response = context.Response;
        var action = $"{request.Method} {request.Path}{request.QueryString}";
        try
        {
            response.Headers.XContentTypeOptions = "nosniff";
            response.Headers.XFrameOptions = "DENY";
            guard.Check(request);
            await next(context);
        }
        catch (Exception error) when (!response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            var (status, errors) = Explain(error);
            response.StatusCode = status;
            if (status is 429 or 503)
                response.Headers.RetryAfter = RetryAfterSeconds;
            if (status == 500)
                log.RequestFailed(error, action);
            await response.WriteAsJsonAsync(new ApiError(errors));
        }
        finally
        {
            var client = context.Connection.RemoteIpAddress?.ToString() ?? "";
            if (!HttpMethods.IsGet(request.Method))
                log.OperatorActed(client, action, response.StatusCode);
        }
    }

    private static (int Status, string[] Errors) Explain(Exception error) =>
        error switch
        {
            RefusalException refusal => (refusal.Status, [refusal.Message]),
            StudyException bad => (400, [.. bad.Problems.Select(problem => problem.ToString())]),
            BadHttpRequestException bad => (bad.StatusCode, [bad.Message]),
            OutOfMemoryException => Explain(MemoryBudget.Short()),
            AskTimeoutException or TimeoutException => (503, ["the coordinator did not get to this in time"]),
            StoreException => (507, [error.Message]),
            { InnerException: OutOfMemoryException inner } => Explain(inner),
            _ => (500, [error.Message]),
        };
}
