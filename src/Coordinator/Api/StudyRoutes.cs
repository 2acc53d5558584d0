using System.Text.Json;
using DistRel.Coordinator.Scheduling;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Report;
using DistRel.Formats.Results;
using DistRel.Shared;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;

namespace DistRel.Coordinator.Api;

/// <summary>The routes under /v1/studies.</summary>
internal sealed class StudyRoutes(Operations operations, Submissions submissions)
{
    public const long MostBodyBytes = 200L << 20;
    public const string Html = "text/html; charset=utf-8";

    // A web page cannot send any of these to another site without asking first, and is never given leave.
    private static readonly string[] StudyTypes =
    [
        "application/json",
        "application/yaml",
        "application/x-yaml",
        "text/yaml",
    ];

    private readonly MemoryBudget _memory = new();

    public void Map(RouteGroupBuilder studies)
    {
        studies
            .MapPost("", Submit)
            .WithSummary("Submits a study, as the body in JSON or YAML. A repeat with the same id starts nothing.")
            .Accepts<JsonElement>(StudyTypes[0], StudyTypes[1..])
            .Produces<StudyStatus>(201)
            .Produces<ApiError>(400)
            .Produces<ApiError>(409)
            .Produces<ApiError>(413)
            .Produces<ApiError>(429)
            .Produces<ApiError>(503)
            .Produces<ApiError>(507);
        studies.MapGet("", List).WithSummary("The studies, oldest first: all, or those that pass the filters.");
        studies.MapGet("/{id}", operations.Progress).WithSummary("A study's progress.").Produces<ApiError>(404);
        studies
            .MapDelete("/{id}", operations.Delete)
            .WithSummary("Deletes a study that is over, by its full id.")
            .Produces<ApiError>(404)
            .Produces<ApiError>(409);
        MapResult(studies, "result", soFar: false, "The result file of a study that is over.");
        MapResult(studies, "estimate", soFar: true, "The result file so far.");
        studies.MapGet("/{id}/report", Report).WithSummary("The report of the result so far.").Produces<ApiError>(409);
        MapChange(studies, "pause", StudyState.Paused);
        MapChange(studies, "resume", StudyState.Running);
        MapChange(studies, "cancel", StudyState.Cancelled);
    }

    private static RefusalException BodyTooLarge() =>
        new(413, $"the study is larger than the limit of {MostBodyBytes >> 20} MB");

    private static async Task<string> ReadBody(HttpRequest request)
    {
        var limit = Math.Min(MostBodyBytes, MemoryBudget.MostBodyBytes);
        request.HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = limit;
        using var body = new MemoryStream();
        try
        {
            await request.Body.CopyToAsync(body);
        }
        catch (BadHttpRequestException error) when (error.StatusCode == 413)
        {
            throw limit == MostBodyBytes ? BodyTooLarge() : MemoryBudget.TooLarge();
        }

        return new TextFiles(new Problems()).Decode(body.GetBuffer().AsSpan(0, (int)body.Length), "study");
    }

    private static byte[] PageOf(byte[] packedResult)
    {
        using var text = PackedStudy.Expand(packedResult);
        using var page = new MemoryStream();
        var result = ResultReader.Read(text, "result");
        ReportPage.Write(page, ResultStudy.ContentOf(result, "result"));
        return page.ToArray();
    }

    private void MapResult(RouteGroupBuilder studies, string route, bool soFar, string summary)
    {
        async Task<IResult> Answer(string id) =>
            Results.Stream(PackedStudy.Expand(await operations.Result(id, soFar)), "application/json");
        studies.MapGet($"/{{id}}/{route}", Answer).WithSummary(summary).Produces<JsonElement>().Produces<ApiError>(409);
    }

    private void MapChange(RouteGroupBuilder studies, string route, StudyState state) =>
        studies
            .MapPost($"/{{id}}/{route}", (string id) => operations.Change(id, state))
            .WithSummary($"Makes a study {state.ToString().ToLowerInvariant()}.")
            .Produces<ApiError>(409);

    private List<StudyStatus> List(string? state, string? name, string? after, int? limit) =>
        operations.List(new StudyFilter(state, name, after, limit));

    private async Task<IResult> Submit(
        HttpRequest request,
        string? id,
        int? priority,
        [FromQuery(Name = "id_is_random")] bool? idIsRandom
    )
    {
        if (!StudyTypes.Contains(request.ContentType?.Split(';')[0].Trim(), StringComparer.OrdinalIgnoreCase))
            throw new RefusalException(415, "send the study as application/json or application/yaml");
        if (request.ContentLength > MostBodyBytes)
            throw BodyTooLarge();
        var options = new SubmitOptions(id, idIsRandom, priority);
        submissions.CheckEarly(options);
        var status = await _memory.Spend(request.ContentLength ?? 0, ReadAndSubmit);
        return Results.Created($"/v1/studies/{status.Id}", status);

        async Task<StudyStatus> ReadAndSubmit()
        {
            var text = await ReadBody(request);
            // A body sent in chunks tells its size only now.
            var unannounced = request.ContentLength is null ? text.Length : 0;
            return await _memory.Spend(unannounced, () => OwnThread.Run(() => submissions.Submit(text, options)));
        }
    }

    private async Task<IResult> Report(string id)
    {
        var packed = await operations.Result(id, soFar: true);
        return Results.Bytes(await OwnThread.Run(() => PageOf(packed)), Html);
    }
}
