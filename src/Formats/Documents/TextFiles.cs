using System.Buffers;
using System.Text;
using System.Text.Unicode;
using DistRel.Engine.Model;

namespace DistRel.Formats.Documents;

/// <summary>The one place where users' files are opened and their bytes become text.</summary>
/// <param name="legacy">
/// The encoding of files that are not Unicode; null to tell Korean from Western, with a warning.
/// </param>
internal sealed class TextFiles(Problems problems, Encoding? legacy = null)
{
    static TextFiles() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public Problems Problems => problems;

    /// <summary>The encoding that the user gave for files that are not Unicode.</summary>
    public Encoding? Given => legacy;

    /// <summary>An encoding by its name or code page; null for an unknown one.</summary>
    public static Encoding? Named(string name)
    {
        try
        {
            var digits = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
            return int.TryParse(digits, out var page) ? Encoding.GetEncoding(page) : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>The file that another names, perhaps as on Windows: with backslashes, and in any letter case.</summary>
    public static string Find(string folder, string name)
    {
        var path = Path.Combine(folder, name.Replace('\\', '/'));
        if (Path.Exists(path) || path.Length > 4096 || Path.GetDirectoryName(path) is not { } parent)
            return path;
        parent = parent.Length == 0 ? "" : Find("", parent);
        return Path.Combine(parent, NameInAnyCase(Path.Combine(".", parent), Path.GetFileName(path)));
    }

    private static string NameInAnyCase(string folder, string name)
    {
        if (!Directory.Exists(folder))
            return name;
        var matches = Directory
            .EnumerateFileSystemEntries(folder, "*", new EnumerationOptions { AttributesToSkip = 0 })
            .Select(Path.GetFileName)
            .Where(other => string.Equals(other, name, StringComparison.OrdinalIgnoreCase))
            .ToList();
        return matches is [{ } only] ? only : name;
    }

    /// <param name="namedAt">Where the file was asked for, if in another file.</param>
    public static byte[] ReadBytes(string path, Place? namedAt = null)
    {
        StudyException Refusal(string cause) =>
            namedAt is { } place
                ? new StudyException(place, $"cannot read '{path}': {cause}")
                : new StudyException(new Place(path, 0), cause);
        try
        {
            if (Directory.Exists(path))
                throw Refusal("this is a folder, not a file");
            using var file = File.OpenRead(path);
            var tooLarge = Refusal($"the file is larger than the limit of {Limits.FileBytes >> 20} MB");
            if (file.CanSeek && file.Length > Limits.FileBytes)
                throw tooLarge;
            // A pipe or a device does not tell its length.
            using var bytes = new MemoryStream(file.CanSeek ? (int)file.Length : 0);
            var buffer = new byte[1 << 16];
            for (var count = file.Read(buffer); count > 0; count = file.Read(buffer))
            {
                if (bytes.Length + count > Limits.FileBytes)
                    throw tooLarge;
                bytes.Write(buffer, 0, count);
            }

            return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Refusal(
                error is FileNotFoundException or DirectoryNotFoundException ? "there is no such file" : error.Message
            );
        }
    }

    public string Read(string path, Place? namedAt = null) => Decode(ReadBytes(path, namedAt), path);

    /// <summary>The encoding of text that marks none: UTF-8 if it is that, and else as for any other file.</summary>
    public Encoding EncodingOf(ReadOnlySpan<byte> bytes, string file) =>
        Utf8.IsValid(bytes) ? Encoding.UTF8 : Legacy(bytes, file);

    public string Decode(ReadOnlySpan<byte> bytes, string file)
    {
        var text = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32.GetString(bytes[4..]),
            [0xFF, 0xFE, ..] => Encoding.Unicode.GetString(bytes[2..]),
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode.GetString(bytes[2..]),
            [not 0, 0, not 0, 0, ..] => Encoding.Unicode.GetString(bytes),
            [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode.GetString(bytes),
            _ => EncodingOf(bytes, file).GetString(bytes),
        };
        // DOS editors end a file with Ctrl-Z, and some exporters leave a NUL after a value here and there.
        text = text.TrimStart('\uFEFF').TrimEnd('\u001A', '\0');
        if (text.AsSpan().Count('\0') <= text.Length / 16)
            text = text.Replace('\0', ' ');
        var control = text.AsSpan().IndexOfAnyInRange('\0', '\b');
        if (control >= 0)
            throw new StudyException(
                new Place(file, text.AsSpan(0, control).Count('\n') + 1),
                "this is a binary file, not text"
            );
        return text;
    }

    private Encoding Legacy(ReadOnlySpan<byte> bytes, string file)
    {
        if (legacy is not null)
            return legacy;
        RefuseDamagedUtf8(bytes, file);
        // Korean text has both bytes of every character in the upper range. In Western text accented letters mostly
        // stand alone.
        var korean = Encoding.GetEncoding(949).GetString(bytes);
        var pairs = 0;
        var lone = 0;
        for (var i = 0; i < bytes.Length; i++)
        {
            if (bytes[i] < 0x80)
                continue;
            var isPair = bytes[i] >= 0xA1 && i + 1 < bytes.Length && bytes[i + 1] >= 0xA1;
            if (isPair)
            {
                pairs++;
                i++;
            }
            else
            {
                lone++;
            }
        }

        var isKorean = pairs > 10 * lone && korean.AsSpan().ContainsAnyInRange('\uAC00', '\uD7A3');
        var line = bytes[..bytes.IndexOfAnyInRange((byte)0x80, (byte)0xFF)].Count((byte)'\n') + 1;
        var guess = isKorean ? "Korean (CP949)" : "Western (Windows-1252)";
        problems.Warn(
            new Place(file, line),
            $"the file is not UTF-8 and was read as {guess}; if names look wrong, give --encoding"
        );
        return Encoding.GetEncoding(isKorean ? 949 : 1252);
    }

    // Text in a code page is seldom valid UTF-8 by chance. Reading UTF-8 as a code page would garble every name for the
    // sake of one byte.
    private static void RefuseDamagedUtf8(ReadOnlySpan<byte> bytes, string file)
    {
        var sound = 0L;
        var broken = 0L;
        var first = -1;
        for (int at = 0, length; at < bytes.Length; at += length)
        {
            if (Rune.DecodeFromUtf8(bytes[at..], out _, out length) != OperationStatus.Done)
            {
                broken++;
                first = first < 0 ? at : first;
            }
            else if (length > 1)
                sound++;
        }

        if (bytes.StartsWith(Encoding.UTF8.Preamble) || sound > 4 * broken)
            throw new StudyException(
                new Place(file, bytes[..first].Count((byte)'\n') + 1),
                $"the file is UTF-8, but the byte 0x{bytes[first]:X2} in this line is not; "
                    + "type its character again, or give --encoding"
            );
    }
}
