using System.IO.Compression;
using DistRel.Formats.Documents;
using DistRel.Formats.Studies;

namespace DistRel.Shared;

/// <summary>
/// A study as it is stored and sent to workers: its document, as compressed JSON. Each node compiles it for itself.
/// </summary>
internal static class PackedStudy
{
    public static byte[] Pack(Mapping document) => Compress(stream => stream.Write(StudyWriter.ToJson(document)));

    public static StudySet Unpack(byte[] packed, StudyId id)
    {
        using var text = new StreamReader(Expand(packed));
        return new StudySet(StudyDocument.Parse(text.ReadToEnd(), $"study {id}"), new Problems());
    }

    public static byte[] Compress(Action<Stream> write)
    {
        using var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionLevel.Fastest))
            write(zip);
        return packed.ToArray();
    }

    public static Stream Expand(byte[] packed) => new GZipStream(new MemoryStream(packed), CompressionMode.Decompress);
}
