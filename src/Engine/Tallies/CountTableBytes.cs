using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DistRel.Engine.Tallies;

/// <summary>
/// A table as bytes. The blocks are numbered through all the rows. Each that is not empty has a header, with the number
/// of empty ones before it and the bits that its largest count needs, and then its counts in so many bits each.
/// </summary>
internal static class CountTableBytes
{
    private const int Length = CountTable.BlockLength;

    // A count is read and written as part of a word that starts in the count's first byte.
    private const int MostBits = 56;
    private const int WidthsInHeader = 64;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(this CountTable table, TallyWriter writer)
    {
        var packer = new Packer(writer, stackalloc long[Length], stackalloc byte[Length * sizeof(long)]);
        writer.Write(table.Blocks);
        for (var row = 0; row < table.Cells.Length; row++)
        {
            var first = (long)row * table.Blocks;
            if (table.Cells[row] is { } cells)
                WriteCells(ref packer, first, cells.AsSpan(0, table.Blocks * Length), table.Carried(row));
            else if (table.Scattered(row) is { Count: > 0 } scattered)
                WriteScattered(ref packer, first, scattered);
        }

        // A header of zero ends the table, and leaves room for the last count's word.
        writer.Write(0);
        writer.Write([0.0]);
    }

    /// <param name="firstBlock">Where in this table's rows those of a narrower one begin.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(this CountTable table, ref TallyReader reader, int firstBlock = 0)
    {
        Span<long> counts = stackalloc long[Length];
        var blocks = reader.Read();
        var row = 0;
        long block = 0;
        for (long header; (header = reader.Read()) != 0; block++)
        {
            block += header / WidthsInHeader;
            if (block >= blocks)
            {
                row += (int)(block / blocks);
                block %= blocks;
            }

            var width = (int)(header % WidthsInHeader);
            var mask = (1UL << width) - 1;
            var bytes = reader.Rest;
            reader.Read<byte>(width * Length / 8);
            if (
                width <= SmallCounts.MostBits
                && table.TryAddToCells(row, firstBlock + (int)block, SmallCounts.Unpack(bytes, width))
            )
                continue;
            for (int i = 0, bit = 0; i < counts.Length; i++, bit += width)
            {
                var word = BinaryPrimitives.ReadUInt64LittleEndian(bytes[(bit >> 3)..]);
                counts[i] = Zigzag.Decode((word >> (bit & 7)) & mask);
            }

            table.AddBlock(row, firstBlock + (int)block, counts);
        }

        reader.Read<double>(1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteCells(ref Packer packer, long first, ReadOnlySpan<short> cells, long[]?[]? carried)
    {
        for (var block = 0; !cells.IsEmpty; block++, cells = cells[Length..])
        {
            var small = Vector256.Create(cells);
            var wide = carried?[block];
            if (wide is null && (small == Vector256<short>.Zero || packer.TryWriteSmall(first + block, small)))
                continue;
            for (var i = 0; i < Length; i++)
                packer.Counts[i] = cells[i] + (wide is null ? 0 : wide[i]);
            packer.Write(first + block);
        }
    }

    private static void WriteScattered(ref Packer packer, long first, Dictionary<int, long> counts)
    {
        var columns = counts.Count <= 16_384 ? stackalloc int[counts.Count] : new int[counts.Count];
        var used = 0;
        foreach (var column in counts.Keys)
            columns[used++] = column;
        columns.Sort();
        var i = 0;
        while (i < columns.Length)
        {
            var block = columns[i] / Length;
            packer.Counts.Clear();
            for (; i < columns.Length && columns[i] / Length == block; i++)
                packer.Counts[columns[i] % Length] = counts[columns[i]];
            packer.Write(first + block);
        }
    }

    /// <summary>Writes blocks in rising order.</summary>
    private ref struct Packer(TallyWriter writer, Span<long> counts, Span<byte> bytes)
    {
        private readonly Span<byte> _bytes = bytes;
        private long _next;

        /// <summary>The counts to write next.</summary>
        public Span<long> Counts { get; } = counts;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Write(long block)
        {
            var any = 0UL;
            foreach (var count in Counts)
                any |= Zigzag.Encode(count);
            if (any == 0)
                return;
            var width = BitOperations.Log2(any) + 1;
            ArgumentOutOfRangeException.ThrowIfGreaterThan(width, MostBits);
            if (!writer.IsMeasuring)
                Pack(width);
            WritePacked(block, width);
        }

        /// <summary>Writes a block that is not empty, unless its counts are too large for <see cref="SmallCounts"/>.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool TryWriteSmall(long block, Vector256<short> small)
        {
            var codes = SmallCounts.Encode(small);
            var width = SmallCounts.WidthOf(codes);
            if (width > SmallCounts.MostBits)
                return false;
            if (!writer.IsMeasuring)
                SmallCounts.Pack(codes, width, _bytes);
            WritePacked(block, width);
            return true;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void WritePacked(long block, int width)
        {
            writer.Write((block - _next) * WidthsInHeader + width);
            _next = block + 1;
            writer.WriteBytes(_bytes[..(width * Length / 8)]);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly void Pack(int width)
        {
            var word = 0UL;
            var bit = 0;
            foreach (var count in Counts)
            {
                word |= Zigzag.Encode(count) << (bit & 7);
                BinaryPrimitives.WriteUInt64LittleEndian(_bytes[(bit >> 3)..], word);
                word >>= ((bit & 7) + width) & ~7;
                bit += width;
            }
        }
    }
}
