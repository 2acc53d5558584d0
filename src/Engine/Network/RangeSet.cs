namespace DistRel.Engine.Network;

/// <summary>
/// An immutable set of indices, held as half-open ranges. Loads are numbered down the network's tree, so what a failure
/// interrupts is a few ranges however many loads they hold.
/// </summary>
internal readonly struct RangeSet : IEquatable<RangeSet>
{
    private readonly int[]? _bounds;

    private RangeSet(int[]? bounds) => _bounds = bounds;

    public static RangeSet Empty => default;
    public bool IsEmpty => _bounds is null;
    public int RangeCount => Bounds.Length / 2;

    /// <summary>Where each range begins and ends, in rising order.</summary>
    public ReadOnlySpan<int> Bounds => _bounds;

    public (int From, int To) this[int range] => (_bounds![2 * range], _bounds[2 * range + 1]);

    public static RangeSet operator |(RangeSet a, RangeSet b) =>
        a.IsEmpty ? b
        : b.IsEmpty ? a
        : Combine(a, b, 0b1110);

    public static RangeSet operator &(RangeSet a, RangeSet b) => a.IsEmpty || b.IsEmpty ? Empty : Combine(a, b, 0b1000);

    public static RangeSet operator -(RangeSet a, RangeSet b) => a.IsEmpty || b.IsEmpty ? a : Combine(a, b, 0b0010);

    public static RangeSet Of(int from, int to) => from < to ? new RangeSet([from, to]) : Empty;

    public static RangeSet Of(IEnumerable<int> indices)
    {
        var sorted = indices.ToArray();
        Array.Sort(sorted);
        var toggles = new int[2 * sorted.Length];
        var count = 0;
        for (var i = 0; i < sorted.Length; i++)
        {
            if (i > 0 && sorted[i] == sorted[i - 1])
                continue;
            toggles[count++] = sorted[i];
            toggles[count++] = sorted[i] + 1;
        }

        return FromToggles(toggles.AsSpan(0, count));
    }

    /// <summary>Keeps the array, which must rise strictly and never change.</summary>
    public static RangeSet FromBounds(int[] bounds) => bounds.Length == 0 ? Empty : new RangeSet(bounds);

    /// <summary>
    /// The set that begins or ends at each of the rising bounds; equal neighbours cancel. Overwrites its argument.
    /// </summary>
    public static RangeSet FromToggles(Span<int> bounds)
    {
        var count = 0;
        foreach (var bound in bounds)
        {
            if (count > 0 && bounds[count - 1] == bound)
                count--;
            else
                bounds[count++] = bound;
        }

        return count == 0 ? Empty : new RangeSet(bounds[..count].ToArray());
    }

    public bool Contains(int index)
    {
        var found = Bounds.BinarySearch(index);
        return (found >= 0 ? found + 1 : ~found) % 2 == 1;
    }

    public bool Overlaps(RangeSet other)
    {
        var a = Bounds;
        var b = other.Bounds;
        var i = 0;
        var j = 0;
        while (i < a.Length && j < b.Length)
        {
            if (a[i + 1] <= b[j])
                i += 2;
            else if (b[j + 1] <= a[i])
                j += 2;
            else
                return true;
        }

        return false;
    }

    public IEnumerable<int> Indices()
    {
        for (var range = 0; range < RangeCount; range++)
        {
            for (var (index, to) = this[range]; index < to; index++)
                yield return index;
        }
    }

    public bool Equals(RangeSet other) => Bounds.SequenceEqual(other.Bounds);

    public override bool Equals(object? obj) => obj is RangeSet other && Equals(other);

    public override int GetHashCode() => IsEmpty ? 0 : HashCode.Combine(Bounds.Length, Bounds[0], Bounds[^1]);

    // Bit (inA + 2·inB) of the truth table says whether an index belongs to the result.
    private static RangeSet Combine(RangeSet first, RangeSet second, int truth)
    {
        var a = first.Bounds;
        var b = second.Bounds;
        var result = a.Length + b.Length <= 64 ? stackalloc int[a.Length + b.Length] : new int[a.Length + b.Length];
        var i = 0;
        var j = 0;
        var count = 0;
        while (i < a.Length || j < b.Length)
        {
            var nextA = i < a.Length ? a[i] : int.MaxValue;
            var nextB = j < b.Length ? b[j] : int.MaxValue;
            i += nextA <= nextB ? 1 : 0;
            j += nextB <= nextA ? 1 : 0;
            if (((truth >> ((i & 1) + 2 * (j & 1))) & 1) != (count & 1))
                result[count++] = Math.Min(nextA, nextB);
        }

        result = result[..count];
        return count == 0 ? Empty
            : result.SequenceEqual(a) ? first
            : result.SequenceEqual(b) ? second
            : new RangeSet(result.ToArray());
    }
}
