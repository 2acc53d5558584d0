namespace DistRel.Formats.Documents;

/// <summary>
/// Gives equal values one copy. A large study repeats its types, nodes and failure data, mostly within a few entries,
/// so only recent values are remembered.
/// </summary>
internal sealed class SharedValues<T>
    where T : class, IEquatable<T>
{
    private readonly T?[] _recent = new T[4096];

    public T Of(T value)
    {
        ref var known = ref _recent[value.GetHashCode() & (_recent.Length - 1)];
        return known = value.Equals(known) ? known! : value;
    }
}
