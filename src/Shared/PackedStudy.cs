using System.IO.Compression;
using DistRel.Engine.Optimization.Plans;
using DistRel.Engine.Scenarios;
using DistRel.Formats.Documents;
using DistRel.Formats.Options;
using DistRel.Formats.Studies;

namespace DistRel.Shared;

/// <summary>
/// A study as it is stored and sent to workers: its document, as compressed JSON. Each node compiles it for itself.
/// </summary>
internal static class PackedStudy
{
    public static byte[] Pack(Sweep study) => Compress(stream => stream.Write(study.Base.Input!.Json));

    public static Sweep Unpack(byte[] packed, StudyId id) => UnpackWithOptions(packed, id).Study;

    /// <summary>The problem is null for a study that is simulated.</summary>
    public static (Sweep Study, PlanningProblem? Problem) UnpackWithOptions(byte[] packed, StudyId id)
    {
        using var text = new StreamReader(Expand(packed));
        var document = StudyDocument.Parse(text.ReadToEnd(), $"study {id}");
        var study = SweepReader.Read(document, new Problems());
        return (
            study,
            OptionReader.HasSection(document) ? OptionReader.Read(document, study.Base, new Problems()) : null
        );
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
