using System.Collections.Immutable;
using Hyperion;

namespace DistRel.Shared.Cluster;

/// <summary>
/// The only types that a node deserializes. Hyperion would otherwise build any type that a message names. It takes a
/// filter only through its settings: the list in HOCON refuses to send instead, and the one in its setup class is
/// ignored.
/// </summary>
internal sealed class MessageFilter : ITypeFilter
{
    public static readonly Type[] Messages =
    [
        typeof(Poll),
        typeof(RunBatch),
        typeof(WorkerReady),
        typeof(TallyPart),
        typeof(PartTaken),
        typeof(BatchFailed),
        typeof(GetModelPart),
        typeof(ModelPart),
    ];

    private static readonly Type[] Parts =
    [
        typeof(StudyId),
        typeof(StudyId[]),
        typeof(WorkerId),
        typeof(JobId),
        typeof(BatchId),
        typeof(HeldBatch),
        typeof(HeldBatch[]),
    ];

    public ImmutableHashSet<string> FilteredTypes { get; } =
    [.. Messages.Concat(Parts).SelectMany(type => new[] { type.AssemblyQualifiedName!, ClusterSystem.NameOf(type) })];

    public bool IsAllowed(string typeName) => FilteredTypes.Contains(typeName);
}
