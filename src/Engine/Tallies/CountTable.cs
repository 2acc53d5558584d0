using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DistRel.Engine.Tallies;

/// <summary>
/// A table of counts. A row has cells only once it is well used, and they have 16 bits, which keeps a table in the
/// cache and a large network's in memory. What outgrows a cell is carried into a block of wide counts beside it.
/// </summary>
internal sealed class CountTable(int rows, int columns)
{
    /// <summary>
    /// After <see cref="Carry"/>, so many counts can go into any of the <see cref="Cells"/>, or out of it.
    /// </summary>
    public const int Headroom = short.MaxValue / 2;

    /// <summary>So many neighbouring counts are carried together, and packed together.</summary>
    public const int BlockLength = 16;

    // A row gets its cells when more than one in so many of its columns has a count, or a count is larger than this.
    private const int Few = 64;

    // Cells that stay zero after each row. The collector packs the short rows of all threads together, and they must
    // share no cache line. They also make the last block whole.
    private const int Padding = 64;

    private readonly Dictionary<int, long>?[] _scattered = new Dictionary<int, long>[rows];

    private readonly Stack<short[]> _spare = [];

    // By row and block.
    private readonly long[]?[]?[] _carried = new long[rows][][];

    /// <summary>
    /// For the hot loops, which must keep within the <see cref="Headroom"/>. Null for a row that has none yet.
    /// </summary>
    public short[]?[] Cells { get; } = new short[rows][];

    /// <summary>The number of blocks in a row.</summary>
    public int Blocks => (columns + BlockLength - 1) / BlockLength;

    public long this[int row, int column] =>
        Cells[row] is { } cells
            ? cells[column] + (_carried[row]?[column / BlockLength]?[column % BlockLength] ?? 0)
            : _scattered[row]?.GetValueOrDefault(column) ?? 0;

    /// <summary>The counts of a row that has no cells, by their columns; null or empty if there are none.</summary>
    public Dictionary<int, long>? Scattered(int row) => _scattered[row];

    /// <summary>What has been carried out of a row's cells, by block; null for a row or a block with none.</summary>
    public long[]?[]? Carried(int row) => _carried[row];

    /// <summary>Part of a row.</summary>
    public long[] Read(int row, int first, int length)
    {
        var counts = new long[length];
        for (var i = 0; i < length; i++)
            counts[i] = this[row, first + i];
        return counts;
    }

    /// <summary>The row's <see cref="Cells"/>, which exist from now on.</summary>
    public short[] Use(int row)
    {
        if (Cells[row] is { } known)
            return known;
        var cells = Cells[row] = _spare.TryPop(out var spare) ? spare : new short[columns + Padding];
        var scattered = _scattered[row];
        _scattered[row] = null;
        foreach (var (column, count) in scattered ?? [])
            Add(row, column, count);
        return cells;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int row, int column, long count)
    {
        if (Cells[row] is not { } cells)
        {
            Scatter(row, column, count);
            return;
        }

        count += cells[column];
        cells[column] = Math.Abs(count) <= Headroom ? (short)count : default;
        if (cells[column] != count)
            CarriedBlock(row, column / BlockLength)[column % BlockLength] += count;
    }

    /// <summary>
    /// Adds a block of counts, if the row has cells and the sums stay within the <see cref="Headroom"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAddToCells(int row, int block, Vector256<short> counts)
    {
        if (Cells[row] is not { } all)
            return false;
        var cells = all.AsSpan(block * BlockLength);
        var sums = Vector256.AddSaturate(Vector256.Create<short>(cells), counts);
        var most = Vector256.Create((short)Headroom);
        if (Vector256.Clamp(sums, -most, most) != sums)
            return false;
        sums.CopyTo(cells);
        return true;
    }

    /// <summary>Adds <see cref="BlockLength"/> counts, which are zero beyond the last column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddBlock(int row, int block, ReadOnlySpan<long> counts)
    {
        if (_carried[row]?[block] is { } carried)
        {
            for (var i = 0; i < counts.Length; i++)
                carried[i] += counts[i];
            return;
        }

        for (var i = 0; i < counts.Length; i++)
        {
            if (counts[i] != 0)
                Add(row, block * BlockLength + i, counts[i]);
        }
    }

    /// <summary>
    /// Counts one for each of the columns [from, to), in a table whose rows are read as running sums.
    /// </summary>
    public void AddRange(int row, int from, int to)
    {
        Add(row, from, 1);
        Add(row, to, -1);
    }

    /// <summary>The same for several ranges.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRanges(int row, ReadOnlySpan<SlotRange> ranges)
    {
        foreach (var (from, to) in ranges)
        {
            if (Cells[row] is { } cells && cells[from] < Headroom && cells[to] > -Headroom)
            {
                cells[from]++;
                cells[to]--;
            }
            else
            {
                AddRange(row, from, to);
            }
        }
    }

    /// <summary>Restores the <see cref="Headroom"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Carry()
    {
        for (var row = 0; row < rows; row++)
        {
            var column = 0;
            while (Cells[row] is { } cells && FirstBeyond(cells.AsSpan(column)) is >= 0 and var skip)
                Add(row, column += skip, 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Clear()
    {
        for (var row = 0; row < rows; row++)
        {
            Cells[row].AsSpan().Clear();
            _scattered[row]?.Clear();
            foreach (var carried in _carried[row].AsSpan())
                carried.AsSpan().Clear();
        }
    }

    /// <summary>After <see cref="Clear"/>, frees all cells for whichever rows are used next.</summary>
    public void TakeBackCells()
    {
        for (var row = 0; row < rows; row++)
        {
            if (Cells[row] is { } cells)
                _spare.Push(cells);
            Cells[row] = null;
            _carried[row] = null;
        }
    }

    // The first cell beyond the headroom, or -1. As unsigned numbers, such cells are one range.
    private static int FirstBeyond(ReadOnlySpan<short> cells) =>
        MemoryMarshal
            .Cast<short, ushort>(cells)
            .IndexOfAnyInRange((ushort)(Headroom + 1), (ushort)(ushort.MaxValue - Headroom));

    private void Scatter(int row, int column, long count)
    {
        var scattered = _scattered[row] ??= [];
        count = CollectionsMarshal.GetValueRefOrAddDefault(scattered, column, out _) += count;
        if (Math.Abs(count) > Few || scattered.Count > columns / Few)
            Use(row);
    }

    private long[] CarriedBlock(int row, int block) =>
        (_carried[row] ??= new long[Blocks][])[block] ??= new long[BlockLength];
}
