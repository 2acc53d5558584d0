using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DistRel.Engine.Tallies;

/// <summary>
/// A table of counts. A row has cells only once it is well used, and they have 16 bits, which keeps a table in the
/// cache and a large network's in memory. The few counts of the other rows, and what outgrows a cell, are kept aside.
/// </summary>
internal sealed class CountTable(int rows, int columns)
{
    /// <summary>
    /// After <see cref="Carry"/>, so many counts can go into any of the <see cref="Cells"/>, or out of it.
    /// </summary>
    public const int Headroom = short.MaxValue / 2;

    // A row gets its cells when more than one in so many of its columns has a count, or a count is larger than this.
    private const int Few = 64;

    // Cells that stay zero after each row. The collector packs the short rows of all threads together, and they must
    // share no cache line.
    private const int Padding = 64;

    private readonly Dictionary<int, long>?[] _aside = new Dictionary<int, long>[rows];

    /// <summary>
    /// For the hot loops, which must keep within the <see cref="Headroom"/>. Null for a row that has none yet.
    /// </summary>
    public short[]?[] Cells { get; } = new short[rows][];

    public int Columns => columns;

    public long this[int row, int column] =>
        (Cells[row]?[column] ?? 0) + (_aside[row] is { } aside && aside.TryGetValue(column, out var count) ? count : 0);

    /// <summary>
    /// The first cell that is further from zero than a limit, or -1. As unsigned numbers, such cells are one range.
    /// </summary>
    public static int FirstBeyond(ReadOnlySpan<short> cells, int limit) =>
        MemoryMarshal
            .Cast<short, ushort>(cells)
            .IndexOfAnyInRange((ushort)(limit + 1), (ushort)(ushort.MaxValue - limit));

    /// <summary>Empty for a row that has no cells.</summary>
    public Span<short> Row(int row) => Cells[row] is { } cells ? cells.AsSpan(0, columns) : [];

    public bool IsUsed(int row) => Cells[row] is not null || _aside[row] is not null;

    /// <summary>The counts of a row that are not in its cells; null or empty if there are none.</summary>
    public Dictionary<int, long>? Aside(int row) => _aside[row];

    /// <summary>Part of a row.</summary>
    public long[] Read(int row, int first, int length)
    {
        var counts = new long[length];
        for (var i = 0; Cells[row] is { } cells && i < length; i++)
            counts[i] = cells[first + i];
        for (var i = 0; _aside[row] is { Count: > 0 } aside && i < length; i++)
            counts[i] += aside.TryGetValue(first + i, out var count) ? count : 0;
        return counts;
    }

    /// <summary>The row's <see cref="Cells"/>, which exist from now on.</summary>
    public short[] Use(int row)
    {
        if (Cells[row] is { } known)
            return known;
        var cells = Cells[row] = new short[columns + Padding];
        var aside = _aside[row];
        _aside[row] = null;
        foreach (var (column, count) in aside ?? [])
            Add(row, column, count);
        return cells;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int row, int column, long count)
    {
        if (Cells[row] is not { } cells)
        {
            if (Math.Abs(AddAside(row, column, count)) > Few || _aside[row]!.Count > columns / Few)
                Use(row);
            return;
        }

        count += cells[column];
        cells[column] = Math.Abs(count) <= Headroom ? (short)count : default;
        if (cells[column] != count)
            AddAside(row, column, count);
    }

    /// <summary>
    /// Counts one for each of the columns [from, to), in a table whose rows are read as running sums.
    /// </summary>
    public void AddRange(int row, int from, int to)
    {
        Add(row, from, 1);
        Add(row, to, -1);
    }

    /// <summary>Restores the <see cref="Headroom"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Carry()
    {
        for (var row = 0; row < rows; row++)
        {
            for (
                int column = 0, skip;
                Cells[row] is not null && (skip = FirstBeyond(Row(row)[column..], Headroom)) >= 0;

            )
                Add(row, column += skip, 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Clear()
    {
        for (var row = 0; row < rows; row++)
        {
            Row(row).Clear();
            _aside[row]?.Clear();
        }
    }

    private long AddAside(int row, int column, long count) =>
        CollectionsMarshal.GetValueRefOrAddDefault(_aside[row] ??= [], column, out _) += count;
}
