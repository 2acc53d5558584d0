using System.Net;
using System.Text.Json;
using DistRel.Coordinator.Scheduling;
using DistRel.Coordinator.Store;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Report;
using DistRel.Formats.Results;
using DistRel.Shared;
using DistRel.Shared.Cluster;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace DistRel.Coordinator.Api;

/// <summary>The body of every refusal.</summary>
internal sealed record ApiError(IReadOnlyList<string> Errors);

/// <summary>The routes of the coordinator, over <see cref="Operations"/>.</summary>
internal static class HttpApi
{
    public const int DefaultPort = 8053;
    public const long MostBodyBytes = 200L << 20;

    private const string Html = "text/html; charset=utf-8";

    // A web page cannot send any of these to another site without asking first, and is never given leave.
    private static readonly string[] StudyTypes =
    [
        "application/json",
        "application/yaml",
        "application/x-yaml",
        "text/yaml",
    ];

    public static WebApplication Build(
        Operations operations,
        IPEndPoint address,
        Credentials? tls,
        string? token,
        Func<string?> whyNotReady
    )
    {
        var builder = WebServer.Builder(address, tls?.Certificate);
        builder
            .Services.ConfigureHttpJsonOptions(json => StudyStatus.Configure(json.SerializerOptions))
            .AddOpenApi(api =>
                api.AddDocumentTransformer(
                    (document, _, _) =>
                    {
                        document.Info.Title = "DistRel coordinator";
                        document.Info.Version = "1";
                        document.Info.Description =
                            "Where the coordinator has a token, every route but the probes "
                            + "needs 'Authorization: Bearer TOKEN'.";
                        return Task.CompletedTask;
                    }
                )
            );
        var app = builder.Build();
        var guard = new RequestGuard(token);
        app.Use((context, next) => Guarded(context, next, guard));
        app.MapOpenApi("/openapi.json");
        app.MapProbes(whyNotReady);
        app.MapGet("/", () => Results.Stream(typeof(HttpApi).Assembly.GetManifestResourceStream("live.html")!, Html))
            .ExcludeFromDescription();
        app.MapGet("/metrics", () =>
                Results.Stream(stream => Metrics.Write(stream, operations), "text/plain; version=0.0.4")
            )
            .WithSummary("Prometheus metrics.");
        MapStudies(app.MapGroup("/v1/studies").WithTags("Studies"), operations);
        var cluster = app.MapGroup("/v1/cluster").WithTags("Cluster");
        cluster.MapGet("/members", operations.Members).WithSummary("The nodes.");
        cluster
            .MapPost("/leave", (string node) => operations.Dismiss(node, atOnce: false))
            .WithSummary("Has a worker finish its batches, leave and stop.");
        cluster
            .MapPost("/down", (string node) => operations.Dismiss(node, atOnce: true))
            .WithSummary("Removes a worker at once.");
        cluster.MapGet("/regions", operations.Regions).WithSummary("The shards and entities on each node.");
        return app;
    }

    private static void MapStudies(RouteGroupBuilder studies, Operations operations)
    {
        studies
            .MapPost("", (HttpRequest request, string? id) => Submit(request, id, operations))
            .WithSummary("Submits a study, as the body in JSON or YAML. A repeat with the same id starts nothing.")
            .Accepts<JsonElement>(StudyTypes[0], StudyTypes[1..])
            .Produces<StudyStatus>(201)
            .Produces<ApiError>(400)
            .Produces<ApiError>(413)
            .Produces<ApiError>(507);
        studies.MapGet("", operations.List).WithSummary("Every study, oldest first.");
        studies.MapGet("/{id}", operations.Progress).WithSummary("A study's progress.").Produces<ApiError>(404);
        foreach (
            var (route, soFar, summary) in new[]
            {
                ("result", false, "The result file of a study that is over."),
                ("estimate", true, "The result file so far."),
            }
        )
        {
            studies
                .MapGet($"/{{id}}/{route}", async (string id) =>
                    Results.Stream(PackedStudy.Expand(await operations.Result(id, soFar)), "application/json")
                )
                .WithSummary(summary)
                .Produces<JsonElement>()
                .Produces<ApiError>(409);
        }

        studies
            .MapGet("/{id}/report", (string id) => Report(id, operations))
            .WithSummary("The report of the result so far.")
            .Produces<ApiError>(409);
        foreach (
            var (route, state) in new[]
            {
                ("pause", StudyState.Paused),
                ("resume", StudyState.Running),
                ("cancel", StudyState.Cancelled),
            }
        )
            studies
                .MapPost($"/{{id}}/{route}", (string id) => operations.Change(id, state))
                .WithSummary($"Makes a study {state.ToString().ToLowerInvariant()}.")
                .Produces<ApiError>(409);
    }

    private static async Task<IResult> Submit(HttpRequest request, string? id, Operations operations)
    {
        if (!StudyTypes.Contains(request.ContentType?.Split(';')[0].Trim(), StringComparer.OrdinalIgnoreCase))
            throw new RefusalException(415, "send the study as application/json or application/yaml");
        request.HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize =
            MostBodyBytes;
        using var body = new MemoryStream();
        await request.Body.CopyToAsync(body);
        var status = await OwnThread.Run(() =>
            operations.Submit(
                new TextFiles(new Problems()).Decode(body.GetBuffer().AsSpan(0, (int)body.Length), "study"),
                id
            )
        );
        return Results.Created($"/v1/studies/{status.Id}", status);
    }

    private static async Task<IResult> Report(string id, Operations operations)
    {
        var packed = await operations.Result(id, soFar: true);
        byte[] Page()
        {
            using var text = new StreamReader(PackedStudy.Expand(packed));
            using var page = new MemoryStream();
            var result = ResultReader.Read(text.ReadToEnd(), "result");
            ReportPage.Write(page, ResultStudy.ContentOf(result, "result"));
            return page.ToArray();
        }

        return Results.Bytes(await OwnThread.Run(Page), Html);
    }

    private static async Task Guarded(HttpContext context, RequestDelegate next, RequestGuard guard)
    {
        try
        {
            context.Response.Headers.XContentTypeOptions = "nosniff";
            context.Response.Headers.XFrameOptions = "DENY";
            guard.Check(context.Request);
            await next(context);
        }
        catch (Exception error) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            (context.Response.StatusCode, string[] errors) = error switch
            {
                RefusalException refusal => (refusal.Status, [refusal.Message]),
                StudyException bad => (400, bad.Problems.Select(problem => problem.ToString()).ToArray()),
                BadHttpRequestException { StatusCode: 413 } => (
                    413,
                    [$"the study is larger than the limit of {MostBodyBytes >> 20} MB"]
                ),
                BadHttpRequestException bad => (bad.StatusCode, [bad.Message]),
                StoreException => (507, [error.Message]),
                _ => (500, [error.Message]),
            };
            await context.Response.WriteAsJsonAsync(new ApiError(errors));
        }
    }
}
