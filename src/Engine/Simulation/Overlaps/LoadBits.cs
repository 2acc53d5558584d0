using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Network;

namespace DistRel.Engine.Simulation.Overlaps;

/// <summary>
/// The loads of a small area, a bit for each. Each operation is one instruction, however scattered the loads are, as
/// those are that an island picks by their size.
/// </summary>
internal readonly struct LoadBits(Vector512<ulong> bits) : ILoadSet<LoadBits>
{
    public const int MostLoads = Words * WordBits;

    private const int Words = 8;
    private const int WordBits = 64;

    private readonly Vector512<ulong> _bits = bits;

    public bool IsEmpty
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _bits == Vector512<ulong>.Zero;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LoadBits operator |(LoadBits a, LoadBits b) => new(a._bits | b._bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LoadBits operator &(LoadBits a, LoadBits b) => new(a._bits & b._bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LoadBits operator -(LoadBits a, LoadBits b) => new(Vector512.AndNot(a._bits, b._bits));

    public static LoadBits Of(RangeSet loads, int firstLoad)
    {
        var bits = Vector512<ulong>.Zero;
        foreach (var bound in loads.Bounds)
            bits ^= Below(bound - firstLoad);
        return new LoadBits(bits);
    }

    public static LoadBits Of(ReadOnlySpan<int> loads, int firstLoad)
    {
        var bits = Vector512<ulong>.Zero;
        foreach (var load in loads)
            bits |= InWordOf(load - firstLoad) & Vector512.Create(1UL << (load - firstLoad));
        return new LoadBits(bits);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Contains(int load, int firstLoad) =>
        (_bits & InWordOf(load - firstLoad) & Vector512.Create(1UL << (load - firstLoad))) != Vector512<ulong>.Zero;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Overlaps(LoadBits other) => (_bits & other._bits) != Vector512<ulong>.Zero;

    public RangeSet ToRanges(int firstLoad)
    {
        // A range begins or ends at each bit that differs from the one before it.
        Span<ulong> changes = [0, 0, 0, 0, 0, 0, 0, 0, 0];
        _bits.CopyTo(changes);
        var count = 0;
        var lastBit = 0UL;
        foreach (ref var word in changes)
        {
            (word, lastBit) = (word ^ ((word << 1) | lastBit), word >> (WordBits - 1));
            count += BitOperations.PopCount(word);
        }

        var bounds = new int[count];
        var next = 0;
        for (var word = 0; next < count; word++)
        {
            for (var left = changes[word]; left != 0; left &= left - 1)
                bounds[next++] = firstLoad + word * WordBits + BitOperations.TrailingZeroCount(left);
        }

        return RangeSet.FromBounds(bounds);
    }

    // A shift of a word counts modulo 64, and the word of a bit outside the area matches no lane.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<ulong> Below(int bit) =>
        Vector512.LessThan(Vector512<long>.Indices, Vector512.Create((long)(bit >> 6))).AsUInt64()
        | (InWordOf(bit) & Vector512.Create((1UL << bit) - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<ulong> InWordOf(int bit) =>
        Vector512.Equals(Vector512<long>.Indices, Vector512.Create((long)(bit >> 6))).AsUInt64();
}
