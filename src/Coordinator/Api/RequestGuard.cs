using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace DistRel.Coordinator.Api;

/// <param name="Full">Allows everything. With none, the API is open.</param>
/// <param name="ReadOnly">Allows only looking.</param>
internal sealed record ApiTokens(string? Full = null, string? ReadOnly = null);

/// <summary>
/// Lets in only requests that carry the token, if there is one, and none that a web page of another site made.
/// </summary>
internal sealed class RequestGuard(ApiTokens tokens)
{
    private readonly byte[]? _full = tokens.Full is null ? null : Digest($"Bearer {tokens.Full}");
    private readonly byte[]? _readOnly = tokens.ReadOnly is null ? null : Digest($"Bearer {tokens.ReadOnly}");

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
        if (_full is null && !IsPrivateName(request.Host.Host))
            throw new RefusalException(
                403,
                "a coordinator with no token must be reached by its address or a local name"
            );
        if (_full is not null)
            CheckToken(request);
    }

    private void CheckToken(HttpRequest request)
    {
        var header = request.Headers.Authorization.ToString();
        if (header.Length == 0)
            throw new RefusalException(
                401,
                "this coordinator needs its API token: set DISTREL_TOKEN, or give --token-file"
            );
        var given = Digest(header);
        if (CryptographicOperations.FixedTimeEquals(_full, given))
            return;
        if (!CryptographicOperations.FixedTimeEquals(_readOnly, given))
            throw new RefusalException(401, "the API token is wrong: it is not one of this coordinator's");
        if (!HttpMethods.IsGet(request.Method))
            throw new RefusalException(403, "this API token is read-only");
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
