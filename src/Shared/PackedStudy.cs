using System.IO.Compression;
using DistRel.Engine.Scenarios;
using DistRel.Formats.Documents;
using DistRel.Formats.Studies;

namespace DistRel.Shared;

/// <summary>
/// A study as it is stored and sent to workers: its document, as compressed JSON. Each node compiles it for itself.
/// </summary>
internal static class PackedStudy
{
    public static byte[] Pack(Sweep study) => Compress(stream => stream.Write(study.Base.Input!.Json));

    public static Sweep Unpack(byte[] packed, StudyId id)
    {
        using var text = new StreamReader(Expand(packed));
        return SweepReader.Read(StudyDocument.Parse(text.ReadToEnd(), $"study {id}"), new Problems());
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
