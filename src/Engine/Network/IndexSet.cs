namespace DistRel.Engine.Network;

/// <summary>A few indices in rising order, compared by value: the elements of a cut set, for one.</summary>
internal readonly struct IndexSet(int[] sorted) : IEquatable<IndexSet>, IComparable<IndexSet>
{
    public int[] Items { get; } = sorted;
    public int Count => Items.Length;

    public static IndexSet Of(IEnumerable<int> items) => new([.. items.Distinct().Order()]);

    public IndexSet With(int item) =>
        ~Items.AsSpan().BinarySearch(item) is >= 0 and var at
            ? new IndexSet([.. Items.AsSpan(0, at), item, .. Items.AsSpan(at)])
            : this;

    public IndexSet Without(int item) => new(Array.FindAll(Items, other => other != item));

    public bool Equals(IndexSet other) => Items.AsSpan().SequenceEqual(other.Items);

    public override bool Equals(object? obj) => obj is IndexSet other && Equals(other);

    public override int GetHashCode()
    {
        var hash = 0;
        foreach (var item in Items)
            hash = hash * 1000003 + item + 1;
        return hash;
    }

    public int CompareTo(IndexSet other) =>
        Count != other.Count ? Count - other.Count : Items.AsSpan().SequenceCompareTo(other.Items);
}
