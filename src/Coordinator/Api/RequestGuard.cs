using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace DistRel.Coordinator.Api;

/// <summary>
/// Lets in only requests that carry the token, if there is one, and none that a web page of another site made.
/// </summary>
internal sealed class RequestGuard(string? token)
{
    private readonly byte[]? _expected = token is null ? null : Digest($"Bearer {token}");

    /// <exception cref="RefusalException">The request may not pass.</exception>
    public void Check(HttpRequest request)
    {
        var isOpen = request.Path.Value is "/healthz" or "/readyz" or "/" && HttpMethods.IsGet(request.Method);
        if (isOpen)
            return;
        var origin = request.Headers.Origin.ToString();
        if (
            (origin.Length > 0 && origin != $"{request.Scheme}://{request.Host}")
            || request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site"
        )
            throw new RefusalException(403, "requests from other sites are not allowed");
        // With no token, a site could point a name of its own at this address and so count as the same origin.
        if (_expected is null && !IsPrivateName(request.Host.Host))
            throw new RefusalException(
                403,
                "a coordinator with no token must be reached by its address or a local name"
            );
        if (
            _expected is not null
            && !CryptographicOperations.FixedTimeEquals(_expected, Digest(request.Headers.Authorization.ToString()))
        )
            throw new RefusalException(
                401,
                "this coordinator needs its API token: set DISTREL_TOKEN, or give --token-file"
            );
    }

    private static byte[] Digest(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    // Names that nobody can register.
    private static bool IsPrivateName(string host) =>
        IPAddress.TryParse(host, out _)
        || !host.Contains('.', StringComparison.Ordinal)
        || Array.Exists([".localhost", ".local", ".svc", ".internal"], ending =>
            host.EndsWith(ending, StringComparison.OrdinalIgnoreCase)
        );
}
