using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DistRel.Engine.Tallies;

/// <summary>A table of counts whose rows take memory only once they are used.</summary>
internal sealed class CountTable<T>(int rows, int columns)
    where T : unmanaged, IBinaryInteger<T>
{
    private readonly T[]?[] _rows = new T[rows][];

    /// <summary>Null for a row that was never used.</summary>
    public T[]? this[int row] => _rows[row];

    /// <summary>The first cell of a row, with no check that the row is in the table.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T Row(nint row) =>
        ref MemoryMarshal.GetArrayDataReference(Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_rows), row) ?? Allocate(row));

    /// <summary>Counts one for each of the columns [from, to), in a table whose rows are read as running sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CountRange(nint row, nint from, nint to)
    {
        ref var first = ref Row(row);
        Unsafe.Add(ref first, from)++;
        Unsafe.Add(ref first, to)--;
    }

    public void Clear()
    {
        foreach (var row in _rows)
            row.AsSpan().Clear();
    }

    /// <summary>Each used row's number, then each of its counts after the step from the last; a step of 0 and a row of -1 end them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(TallyWriter writer)
    {
        for (var row = 0; row < _rows.Length; row++)
        {
            var cells = _rows[row].AsSpan();
            var column = cells.IndexOfAnyExcept(T.Zero);
            if (column < 0)
                continue;
            writer.Write(row);
            for (var last = -1; column >= 0 && column < cells.Length; column++)
            {
                if (T.IsZero(cells[column]))
                {
                    var skip = cells[column..].IndexOfAnyExcept(T.Zero);
                    if (skip < 0)
                        break;
                    column += skip;
                }

                writer.Write(column - last);
                writer.Write(long.CreateTruncating(cells[last = column]));
            }

            writer.Write(0);
        }

        writer.Write(-1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ref TallyReader reader)
    {
        for (long row; (row = reader.Read()) >= 0;)
        {
            var cells = _rows[row] ?? Allocate((nint)row);
            for (long column = -1, step; (step = reader.Read()) > 0;)
                cells[column += step] += T.CreateTruncating(reader.Read());
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private T[] Allocate(nint row) => _rows[row] = new T[columns];
}
