using System.Security.Cryptography;

namespace DistRel.Engine.Model;

/// <summary>
/// The whole study as JSON, and the version that ran it. A result carries them so that it can be drawn and repeated.
/// </summary>
/// <param name="json">Called at most once, since most scenarios never need theirs.</param>
/// <param name="sha256">The hash as a result file states it; it stays the same when a tool reformats that file.</param>
internal sealed class StudyInput(string version, Func<byte[]> json, string? sha256 = null)
{
    private readonly Lazy<byte[]> _json = new(json);

    public string Version => version;
    public byte[] Json => _json.Value;
    public string Sha256 => sha256 ?? Convert.ToHexStringLower(SHA256.HashData(Json));
}
