using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Network;
using DistRel.Engine.Numerics;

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

    private const int Bytes = MostLoads / 8;

    // For each place in a byte, a set's worth of ones, a byte with the bits below that place, and as many zeros. Any
    // run of bits from the first is one read of these.
    private static readonly byte[] Runs =
    [
        .. Enumerable
            .Range(0, 8)
            .SelectMany(place =>
                Enumerable
                    .Range(0, 2 * Bytes)
                    .Select(i =>
                        (byte)(
                            i < Bytes ? 255
                            : i == Bytes ? (1 << place) - 1
                            : 0
                        )
                    )
            ),
    ];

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
        ref var runs = ref Unchecked.First(Runs);
        var bits = Vector512<ulong>.Zero;
        foreach (var bound in loads.Bounds)
            bits ^= Below(ref runs, bound - firstLoad);
        return new LoadBits(bits);
    }

    public static LoadBits Of(ReadOnlySpan<int> loads, int firstLoad)
    {
        ref var runs = ref Unchecked.First(Runs);
        var bits = Vector512<ulong>.Zero;
        foreach (var load in loads)
            bits |= Below(ref runs, load - firstLoad) ^ Below(ref runs, load - firstLoad + 1);
        return new LoadBits(bits);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Contains(int load, int firstLoad)
    {
        var bit = (uint)(load - firstLoad);
        ref var words = ref Unsafe.As<Vector512<ulong>, ulong>(ref Unsafe.AsRef(in _bits));
        return bit < MostLoads && ((Unchecked.At(ref words, (nint)(bit / WordBits)) >> (int)bit) & 1) != 0;
    }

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<ulong> Below(ref byte runs, int bit)
    {
        var within = (uint)Math.Clamp(bit, 0, MostLoads);
        return Vector512.LoadUnsafe(ref runs, within % 8 * (2 * Bytes) + Bytes - within / 8).AsUInt64();
    }
}
