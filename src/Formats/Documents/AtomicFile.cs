namespace DistRel.Formats.Documents;

internal static class AtomicFile
{
    /// <summary>
    /// Writes beside the file and then renames, so that a reader, a crash or a full disk finds the old file or the
    /// whole new one.
    /// </summary>
    public static void Write(string path, Action<Stream> write)
    {
        var temporary = Path.Combine(
            Path.GetDirectoryName(path) ?? "",
            $".{Path.GetFileName(path)}.{Path.GetRandomFileName()}"
        );
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            using (
                var stream = new FileStream(
                    temporary,
                    FileMode.CreateNew,
                    FileAccess.ReadWrite,
                    FileShare.None,
                    1 << 16
                )
            )
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var cause = error.Message.Replace(Path.GetFullPath(temporary), path, StringComparison.Ordinal);
            throw new IOException($"cannot write '{path}': {cause}", error);
        }
        finally
        {
            if (File.Exists(temporary))
                File.Delete(temporary);
        }
    }
}
