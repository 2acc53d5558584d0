using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DistRel.Engine.Tallies;

/// <summary>
/// Packs and unpacks a whole block of <see cref="CountTableBytes"/> at once, where its counts are small, as nearly all
/// are. The bytes are the same as when they are written one count at a time.
/// </summary>
internal static class SmallCounts
{
    /// <summary>Four counts of so many bits fit in a word, even if they begin in the middle of a byte.</summary>
    public const int MostBits = 14;

    private const int InWord = 4;

    /// <summary>The counts in the order of <see cref="Zigzag"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<ushort> Encode(Vector256<short> counts) => ((counts << 1) ^ (counts >> 15)).AsUInt16();

    /// <summary>The bits that the largest code needs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int WidthOf(Vector256<ushort> codes)
    {
        var halves = (codes.GetLower() | codes.GetUpper()).AsUInt64();
        var any = halves[0] | halves[1];
        any |= any >> 32;
        return 32 - BitOperations.LeadingZeroCount((uint)(ushort)(any | (any >> 16)));
    }

    /// <param name="bytes">Must have a word to spare after the block.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Pack(Vector256<ushort> codes, int width, Span<byte> bytes)
    {
        var twos = codes.AsUInt32();
        var fours = ((twos & Vector256.Create((uint)ushort.MaxValue)) | ((twos >>> 16) << width)).AsUInt64();
        fours = (fours & Vector256.Create((ulong)uint.MaxValue)) | ((fours >>> 32) << (2 * width));

        // Two words make a whole number of bytes, but the second may begin in the first one's last byte.
        var shared = InWord * width / 8;
        var offset = InWord * width % 8;
        BinaryPrimitives.WriteUInt64LittleEndian(bytes, fours[0]);
        BinaryPrimitives.WriteUInt64LittleEndian(bytes[shared..], (fours[0] >> (8 * shared)) | (fours[1] << offset));
        bytes = bytes[width..];
        BinaryPrimitives.WriteUInt64LittleEndian(bytes, fours[2]);
        BinaryPrimitives.WriteUInt64LittleEndian(bytes[shared..], (fours[2] >> (8 * shared)) | (fours[3] << offset));
    }

    /// <param name="bytes">Must have a word to spare after the block.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<short> Unpack(ReadOnlySpan<byte> bytes, int width)
    {
        var shared = InWord * width / 8;
        var offset = InWord * width % 8;
        var fours = Vector256.Create(
            BinaryPrimitives.ReadUInt64LittleEndian(bytes),
            BinaryPrimitives.ReadUInt64LittleEndian(bytes[shared..]) >> offset,
            BinaryPrimitives.ReadUInt64LittleEndian(bytes[width..]),
            BinaryPrimitives.ReadUInt64LittleEndian(bytes[(width + shared)..]) >> offset
        );
        var ofTwo = Vector256.Create((1UL << (2 * width)) - 1);
        var twos = ((fours & ofTwo) | (((fours >>> (2 * width)) & ofTwo) << 32)).AsUInt32();
        var codes = ((twos & Vector256.Create((1U << width) - 1)) | ((twos >>> width) << 16)).AsInt16();
        return (codes >>> 1) ^ -(codes & Vector256<short>.One);
    }
}
