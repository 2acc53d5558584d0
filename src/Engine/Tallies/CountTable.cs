using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DistRel.Engine.Tallies;

/// <summary>
/// A table of counts whose rows take memory only once they are used. Cells have 16 bits, which keeps a table in the cache and a
/// large network's in memory. What outgrows a cell is carried to a row of 64-bit cells, which few rows ever need.
/// </summary>
internal sealed class CountTable(int rows, int columns)
{
    /// <summary>After <see cref="Carry"/>, so many counts can go into any cell of <see cref="Cells"/>, or out of it.</summary>
    public const int Headroom = short.MaxValue / 2;

    private const int Dense = 1, Sparse = 2;

    private readonly long[]?[] _carried = new long[rows][];

    /// <summary>For the hot loops, which must keep within the <see cref="Headroom"/>. Null for a row that was never used.</summary>
    public short[]?[] Cells { get; } = new short[rows][];

    public long this[int row, int column] => (Cells[row]?[column] ?? 0) + (_carried[row]?[column] ?? 0);

    /// <summary>Part of a row.</summary>
    public long[] Read(int row, int first, int length)
    {
        var counts = _carried[row]?[first..(first + length)] ?? new long[length];
        for (var i = 0; Cells[row] is { } cells && i < length; i++)
            counts[i] += cells[first + i];
        return counts;
    }

    /// <summary>The row's <see cref="Cells"/>, which exist from now on.</summary>
    public short[] Use(int row) => Cells[row] ??= new short[columns];

    public void Add(int row, int column, long count)
    {
        ref var cell = ref Use(row)[column];
        count += cell;
        cell = Math.Abs(count) <= Headroom ? (short)count : default;
        if (cell != count)
            (_carried[row] ??= new long[columns])[column] += count;
    }

    /// <summary>Counts one for each of the columns [from, to), in a table whose rows are read as running sums.</summary>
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
            if (Cells[row] is not { } cells)
                continue;
            // As unsigned numbers, those beyond the headroom on either side are one range.
            var unsigned = MemoryMarshal.Cast<short, ushort>(cells.AsSpan());
            for (int column = 0, skip; (skip = unsigned[column..].IndexOfAnyInRange<ushort>(Headroom + 1, ushort.MaxValue - Headroom)) >= 0;)
                Add(row, column += skip, 0);
        }
    }

    public void Clear()
    {
        foreach (var row in Cells)
            row.AsSpan().Clear();
        foreach (var row in _carried)
            row.AsSpan().Clear();
    }

    /// <summary>Rows as their kind, their number and their counts, and then a kind of 0. A row may come twice, to be added up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(TallyWriter writer)
    {
        for (var row = 0; row < rows; row++)
        {
            if (Cells[row] is not { } cells)
                continue;
            if (cells.AsSpan().Count((short)0) > columns - columns / 8 - 1)
            {
                WriteSparse<short>(writer, row, cells);
            }
            else
            {
                writer.Write(Dense);
                writer.Write(row);
                writer.Write(cells);
            }

            WriteSparse<long>(writer, row, _carried[row]);
        }

        writer.Write(0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ref TallyReader reader)
    {
        for (long kind; (kind = reader.Read()) != 0;)
        {
            var row = (int)reader.Read();
            if (kind == Dense)
                AddDense(row, reader.Read<short>(columns));
            for (long column = -1, step; kind == Sparse && (step = reader.Read()) > 0;)
                Add(row, (int)(column += step), reader.Read());
        }
    }

    // Each count after the step from the last; a step of 0 ends them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteSparse<T>(TallyWriter writer, int row, ReadOnlySpan<T> cells)
        where T : IBinaryInteger<T>
    {
        var skip = cells.IndexOfAnyExcept(T.Zero);
        if (skip < 0)
            return;
        writer.Write(Sparse);
        writer.Write(row);
        for (; skip >= 0; skip = !cells.IsEmpty && !T.IsZero(cells[0]) ? 0 : cells.IndexOfAnyExcept(T.Zero))
        {
            writer.Write(skip + 1);
            writer.Write(long.CreateTruncating(cells[skip]));
            cells = cells[(skip + 1)..];
        }

        writer.Write(0);
    }

    // Whole vectors are added where Add would carry nothing, so the outcome does not depend on their width.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddDense(int row, ReadOnlySpan<short> counts)
    {
        var cells = Use(row).AsSpan();
        for (var column = 0; column < columns;)
        {
            var end = column + Vector<short>.Count;
            if (end <= columns && Vector.AddSaturate(new(cells[column..]), new Vector<short>(counts[column..])) is var sums
                && Vector.ClampNative(sums, new Vector<short>(-Headroom), new Vector<short>(Headroom)) == sums)
            {
                sums.CopyTo(cells[column..]);
                column = end;
            }

            for (; column < Math.Min(end, columns); column++)
                Add(row, column, counts[column]);
        }
    }
}
