using System.IO.Compression;
using DistRel.Engine.Model;
using DistRel.Engine.Results;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Results;

/// <summary>A result on disk: result.json, or its compact form, which is the same text compressed by gzip.</summary>
internal static class SavedResult
{
    public const string Plain = "result.json";
    public const string Compact = "result.json.gz";

    /// <summary>An earlier run's file of the other form is removed, or it would be taken for this run's.</summary>
    public static void Save(StudyResult result, string folder, bool isCompact)
    {
        AtomicFile.Write(Path.Combine(folder, isCompact ? Compact : Plain), file =>
        {
            using var zip = isCompact
                ? new GZipStream(file, new ZLibCompressionOptions { CompressionLevel = 4 }, leaveOpen: true)
                : null;
            ResultWriter.Write(zip ?? file, result);
        });
        File.Delete(Path.Combine(folder, isCompact ? Plain : Compact));
    }

    /// <summary>The file that a path means, which may name its folder.</summary>
    public static string At(string path)
    {
        if (!Directory.Exists(path))
            return path;
        var isCompact = !File.Exists(Path.Combine(path, Plain)) && File.Exists(Path.Combine(path, Compact));
        return Path.Combine(path, isCompact ? Compact : Plain);
    }

    /// <exception cref="StudyException">The file cannot be read, or is not a result.</exception>
    public static StudyResult Load(string path)
    {
        // A pipe has no length, and can be opened only once.
        if (File.Exists(path) && new FileInfo(path).Length > 0 && OpenUtf8(path) is { } stream)
        {
            using (stream)
                return ResultReader.Read(stream, path);
        }

        // A shell may have saved it in another encoding.
        return ResultReader.Read(new TextFiles(new Problems()).Read(path), path);
    }

    // Null for a file that does not start as ours do.
    private static Stream? OpenUtf8(string path)
    {
        try
        {
            var start = new byte[2];
            using (var file = File.OpenRead(path))
                file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
            return start switch
            {
                [0x1F, 0x8B] => new GZipStream(File.OpenRead(path), CompressionMode.Decompress),
                [(byte)'{', not 0] when IsTooLargeToHold(path) => File.OpenRead(path),
                _ => null,
            };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StudyException(new Place(path, 0), error.Message);
        }
    }

    private static bool IsTooLargeToHold(string path) => new FileInfo(path).Length > 10 << 20;
}
