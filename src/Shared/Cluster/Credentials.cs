using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Shared.Cluster;

/// <summary>
/// A node's certificate and the authority whose certificates it trusts, in the three files of a Kubernetes TLS secret.
/// </summary>
internal sealed record Credentials(X509Certificate2 Certificate, X509Certificate2Collection Authority)
{
    public const string CertificateFile = "tls.crt";
    public const string KeyFile = "tls.key";
    public const string AuthorityFile = "ca.crt";
    public const string TokenFile = "token";
    public const string ReadTokenFile = "read-token";

    public static Credentials Load(string folder) => Reading(folder, () =>
        {
            using var read = X509Certificate2.CreateFromPemFile(
                Path.Combine(folder, CertificateFile),
                Path.Combine(folder, KeyFile)
            );
            // Windows' TLS cannot use a key that exists only in memory.
            var credentials = new Credentials(
                X509CertificateLoader.LoadPkcs12(read.Export(X509ContentType.Pkcs12), null),
                LoadAuthority(Path.Combine(folder, AuthorityFile))
            );
            return IsIssued(credentials.Certificate, credentials.Authority)
                ? credentials
                : throw new CryptographicException(
                    $"{CertificateFile} has expired, or was not issued by {AuthorityFile}"
                );
        });

    public static X509Certificate2Collection LoadAuthority(string path) => Reading(path, () =>
        {
            var authority = new X509Certificate2Collection();
            authority.ImportFromPemFile(path);
            return authority.Count > 0
                ? authority
                : throw new CryptographicException($"{Path.GetFileName(path)} holds no certificate");
        });

    /// <summary>Trusts the given authority, and none of the machine's own.</summary>
    public static X509ChainPolicy PolicyOf(X509Certificate2Collection authority)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(authority);
        return policy;
    }

    public static bool IsIssued(X509Certificate2? certificate, X509Certificate2Collection authority)
    {
        using var chain = new X509Chain { ChainPolicy = PolicyOf(authority) };
        return certificate is not null && chain.Build(certificate);
    }

    /// <summary>
    /// Makes a private authority, one certificate for all nodes, and two API tokens. The authority's key is not kept.
    /// </summary>
    /// <param name="names">The names and addresses by which clients reach the coordinator, beside loopback.</param>
    public static void Create(string folder, IEnumerable<string> names)
    {
        var from = DateTimeOffset.UtcNow.AddDays(-1);
        var until = DateTimeOffset.UtcNow.AddYears(2);
        var authorityKey = RSA.Create(2048);
        var key = RSA.Create(2048);
        var authorityRequest = new CertificateRequest(
            $"CN=DistRel authority {RandomNumberGenerator.GetHexString(8)}",
            authorityKey,
            HashAlgorithmName.SHA256,
            RSASignaturePadding.Pkcs1
        );
        authorityRequest.CertificateExtensions.Add(new X509BasicConstraintsExtension(true, false, 0, true));
        authorityRequest.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, true));
        authorityRequest.CertificateExtensions.Add(
            new X509SubjectKeyIdentifierExtension(authorityRequest.PublicKey, false)
        );
        using var authority = authorityRequest.CreateSelfSigned(from, until);

        var alternatives = new SubjectAlternativeNameBuilder();
        foreach (var name in names.Concat(["localhost", "127.0.0.1", "::1"]).Distinct())
        {
            if (IPAddress.TryParse(name, out var address))
                alternatives.AddIpAddress(address);
            else
                alternatives.AddDnsName(name);
        }

        var request = new CertificateRequest(
            "CN=DistRel node",
            key,
            HashAlgorithmName.SHA256,
            RSASignaturePadding.Pkcs1
        );
        request.CertificateExtensions.Add(alternatives.Build());
        request.CertificateExtensions.Add(
            X509AuthorityKeyIdentifierExtension.CreateFromCertificate(authority, true, false)
        );
        request.CertificateExtensions.Add(
            new X509EnhancedKeyUsageExtension([new Oid("1.3.6.1.5.5.7.3.1"), new Oid("1.3.6.1.5.5.7.3.2")], false)
        );
        using var certificate = request.Create(authority, from, until, RandomNumberGenerator.GetBytes(12));

        Directory.CreateDirectory(folder);
        Save(AuthorityFile, authority.ExportCertificatePem());
        Save(CertificateFile, certificate.ExportCertificatePem());
        Save(KeyFile, key.ExportPkcs8PrivateKeyPem());
        Save(TokenFile, RandomNumberGenerator.GetHexString(64, lowercase: true));
        Save(ReadTokenFile, RandomNumberGenerator.GetHexString(64, lowercase: true));

        void Save(string name, string text) => AtomicFile.Write(Path.Combine(folder, name), stream =>
            {
                if (!OperatingSystem.IsWindows() && name is KeyFile or TokenFile or ReadTokenFile)
                    File.SetUnixFileMode(
                        ((FileStream)stream).SafeFileHandle,
                        UnixFileMode.UserRead | UnixFileMode.UserWrite
                    );
                stream.Write(System.Text.Encoding.ASCII.GetBytes(text + "\n"));
            });
    }

    private static T Reading<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error)
            when (error is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new StudyException(new Place(path, 0), $"cannot use these credentials: {error.Message}");
        }
    }
}
