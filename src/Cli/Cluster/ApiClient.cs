using System.CommandLine;
using System.Net.Http.Json;
using System.Text.Json;
using DistRel.Cli.Terminal;
using DistRel.Coordinator.Api;
using DistRel.Coordinator.Scheduling;
using DistRel.Formats.Documents;
using DistRel.Shared;
using DistRel.Shared.Cluster;

namespace DistRel.Cli.Cluster;

/// <summary>How to reach a coordinator.</summary>
internal sealed class ClientOptions
{
    private readonly Option<string> _authority = new("--ca")
    {
        HelpName = "FILE",
        Description = "The ca.crt that issued the coordinator's certificate. Default: the variable DISTREL_CA.",
        Recursive = true,
    };
    private readonly TokenOption _token;

    private readonly Option<string> _url = new("--coordinator")
    {
        HelpName = "URL",
        Description =
            "The coordinator's API. Default: the variable DISTREL_COORDINATOR, "
            + $"or http://127.0.0.1:{HttpApi.DefaultPort}.",
        Recursive = true,
    };

    public ClientOptions(Command command)
    {
        command.Add(_url);
        _token = TokenOption.Full(command);
        command.Add(_authority);
    }

    public ApiClient Connect(ParseResult arguments)
    {
        var text = arguments.GetValue(_url)
            ?? Environment.GetEnvironmentVariable("DISTREL_COORDINATOR")
            ?? $"127.0.0.1:{HttpApi.DefaultPort}";
        var withScheme = text.Contains("://", StringComparison.Ordinal) ? text : $"http://{text}";
        var isUrl = Uri.TryCreate(withScheme.TrimEnd('/') + "/", UriKind.Absolute, out var url);
        if (!isUrl || url!.Scheme is not ("http" or "https"))
            throw new CommandException(
                $"'{text}' is not a URL such as http://127.0.0.1:{HttpApi.DefaultPort}",
                ExitCode.BadInput
            );
        return new ApiClient(
            url,
            _token.Read(arguments),
            arguments.GetValue(_authority) ?? Environment.GetEnvironmentVariable("DISTREL_CA")
        );
    }
}

/// <summary>The coordinator did not answer at all, so asking again may help.</summary>
internal sealed class UnreachableException(string message) : IOException(message);

internal sealed class ApiClient : IDisposable
{
    private readonly HttpClient _http;

    public ApiClient(Uri url, string? token, string? authorityFile)
    {
        var handler = new SocketsHttpHandler
        {
            ConnectTimeout = TimeSpan.FromSeconds(5),
            AllowAutoRedirect = false,
            UseProxy = !url.IsLoopback,
        };
        if (authorityFile is not null)
            handler.SslOptions.CertificateChainPolicy = Credentials.PolicyOf(Credentials.LoadAuthority(authorityFile));
        _http = new HttpClient(handler) { BaseAddress = url, Timeout = TimeSpan.FromMinutes(10) };
        _http.DefaultRequestHeaders.Authorization = token is null ? null : new("Bearer", token);
    }

    public static string StudyRoute(string id, string action = "") =>
        $"v1/studies/{Uri.EscapeDataString(id)}/{action}".TrimEnd('/');

    public async Task<T> Send<T>(
        HttpMethod method,
        string route,
        byte[]? json = null,
        CancellationToken cancellation = default
    )
    {
        try
        {
            return JsonSerializer.Deserialize<T>(await Send(method, route, json, cancellation), StudyStatus.Json)!;
        }
        catch (JsonException)
        {
            throw new CommandException($"{_http.BaseAddress} did not answer as a DistRel coordinator does");
        }
    }

    public async Task<string> Send(
        HttpMethod method,
        string route,
        byte[]? json = null,
        CancellationToken cancellation = default
    )
    {
        using var response = await Request(method, route, json, HttpCompletionOption.ResponseContentRead, cancellation);
        return await response.Content.ReadAsStringAsync(cancellation);
    }

    /// <summary>Reads an answer of any size as it comes.</summary>
    public async Task<T> Read<T>(string route, Func<Stream, T> read)
    {
        using var response = await Request(
            HttpMethod.Get,
            route,
            null,
            HttpCompletionOption.ResponseHeadersRead,
            default
        );
        await using var body = await response.Content.ReadAsStreamAsync();
        try
        {
            return await OwnThread.Run(() => read(body)).WaitAsync(_http.Timeout);
        }
        catch (Exception error) when (error is IOException or TimeoutException)
        {
            throw new UnreachableException($"the coordinator at {_http.BaseAddress} broke off: {error.Message}");
        }
    }

    /// <summary>Saves an answer of any size. The file is replaced only once all of it is there.</summary>
    public async Task Download(HttpMethod method, string route, string path, CancellationToken cancellation)
    {
        using var response = await Request(method, route, null, HttpCompletionOption.ResponseHeadersRead, cancellation);
        await using var body = await response.Content.ReadAsStreamAsync(cancellation);
        AtomicFile.Write(path, body.CopyTo);
    }

    public void Dispose() => _http.Dispose();

    private async Task<Exception> RefusalOf(HttpResponseMessage response, CancellationToken cancellation)
    {
        var status = (int)response.StatusCode;
        var message = $"{_http.BaseAddress} answered {status} {response.ReasonPhrase}";
        if (response.Content.Headers.ContentType?.MediaType == "application/json")
        {
            var refusal = await response.Content.ReadFromJsonAsync<ApiError>(StudyStatus.Json, cancellation);
            message = refusal?.Errors is { } errors ? string.Join(Environment.NewLine, errors) : message;
        }

        if (status is 502 or 503 or 504)
            return new UnreachableException(message);
        return new CommandException(message, status is 400 or 404 or 413 ? ExitCode.BadInput : ExitCode.Failed);
    }

    private async Task<HttpResponseMessage> Request(
        HttpMethod method,
        string route,
        byte[]? json,
        HttpCompletionOption completion,
        CancellationToken cancellation
    )
    {
        using var request = new HttpRequestMessage(method, route)
        {
            Content = json is null
                ? null
                : new ByteArrayContent(json) { Headers = { ContentType = new("application/json") } },
        };
        // The coordinator can then refuse a study that is too large before it is sent.
        request.Headers.ExpectContinue = json?.Length > 1 << 20;
        try
        {
            var response = await _http.SendAsync(request, completion, cancellation);
            if (response.IsSuccessStatusCode)
                return response;
            using (response)
                throw await RefusalOf(response, cancellation);
        }
        catch (HttpRequestException error)
            when (error.InnerException is System.Security.Authentication.AuthenticationException)
        {
            throw new CommandException(
                $"no secure connection to {_http.BaseAddress}: {error.InnerException.Message} "
                    + "Give --ca the authority that issued its certificate."
            );
        }
        catch (Exception error)
            when (error is HttpRequestException
                || (error is TaskCanceledException && !cancellation.IsCancellationRequested)
            )
        {
            throw new UnreachableException(
                $"cannot reach the coordinator at {_http.BaseAddress}: {error.GetBaseException().Message}"
            );
        }
    }
}
