using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DistRel.Engine.Tallies;

/// <summary>
/// A table as bytes: each used row's form, its number and its counts, and then an end. A row may come twice, to be
/// added up.
/// </summary>
internal static class CountTableBytes
{
    private enum Form
    {
        End,
        Sparse,
        Bytes,
        Shorts,
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(this CountTable table, TallyWriter writer)
    {
        for (var row = 0; row < table.Cells.Length; row++)
        {
            // A count in a sparse row takes two bytes, but many times longer to write and to add than a whole row's
            // cell.
            if (table.Row(row) is { IsEmpty: false } cells && cells.Length - cells.Count((short)0) is > 0 and var used)
            {
                if (used <= cells.Length / 8)
                    WriteSparse(writer, row, cells);
                else
                    WriteWhole(writer, row, cells);
            }

            if (table.Aside(row) is { Count: > 0 } aside)
                WriteSparse(writer, row, aside);
        }

        writer.Write((long)Form.End);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(this CountTable table, ref TallyReader reader)
    {
        short[]? widened = null;
        Form form;
        while ((form = (Form)reader.Read()) != Form.End)
        {
            var row = (int)reader.Read();
            if (form == Form.Shorts)
                AddWhole(table, row, reader.Read<short>(table.Columns));
            else if (form == Form.Bytes)
                AddWhole(table, row, Widen(reader.Read<sbyte>(table.Columns), widened ??= new short[table.Columns]));
            else
                AddSparse(table, row, ref reader);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddSparse(CountTable table, int row, ref TallyReader reader)
    {
        var column = -1;
        for (var step = reader.Read(); step > 0; step = reader.Read())
        {
            column += (int)step;
            table.Add(row, column, reader.Read());
        }
    }

    // Each count after the step from the last; a step of 0 ends them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteSparse(TallyWriter writer, int row, ReadOnlySpan<short> cells)
    {
        writer.Write((long)Form.Sparse);
        writer.Write(row);
        for (int skip; (skip = cells.IndexOfAnyExcept((short)0)) >= 0; cells = cells[(skip + 1)..])
        {
            writer.Write(skip + 1);
            writer.Write(cells[skip]);
        }

        writer.Write(0);
    }

    private static void WriteSparse(TallyWriter writer, int row, Dictionary<int, long> counts)
    {
        var columns = counts.Count <= 256 ? stackalloc int[counts.Count] : new int[counts.Count];
        var used = 0;
        foreach (var (column, count) in counts)
        {
            if (count != 0)
                columns[used++] = column;
        }

        columns[..used].Sort();
        writer.Write((long)Form.Sparse);
        writer.Write(row);
        for (var i = 0; i < used; i++)
        {
            writer.Write(columns[i] - (i == 0 ? -1 : columns[i - 1]));
            writer.Write(counts[columns[i]]);
        }

        writer.Write(0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteWhole(TallyWriter writer, int row, ReadOnlySpan<short> cells)
    {
        var form = CountTable.FirstBeyond(cells, sbyte.MaxValue) < 0 ? Form.Bytes : Form.Shorts;
        writer.Write((long)form);
        writer.Write(row);
        if (form == Form.Shorts)
        {
            MemoryMarshal.AsBytes(cells).CopyTo(writer.Next(cells.Length * sizeof(short)));
            return;
        }

        var bytes = MemoryMarshal.Cast<byte, sbyte>(writer.Next(cells.Length));
        var i = 0;
        for (; i + Vector<sbyte>.Count <= cells.Length; i += Vector<sbyte>.Count)
            Vector
                .Narrow(new Vector<short>(cells[i..]), new Vector<short>(cells[(i + Vector<short>.Count)..]))
                .CopyTo(bytes[i..]);
        for (; i < cells.Length; i++)
            bytes[i] = (sbyte)cells[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static short[] Widen(ReadOnlySpan<sbyte> bytes, short[] cells)
    {
        var i = 0;
        for (; i + Vector<sbyte>.Count <= bytes.Length; i += Vector<sbyte>.Count)
        {
            Vector.WidenLower(new Vector<sbyte>(bytes[i..])).CopyTo(cells, i);
            Vector.WidenUpper(new Vector<sbyte>(bytes[i..])).CopyTo(cells, i + Vector<short>.Count);
        }

        for (; i < bytes.Length; i++)
            cells[i] = bytes[i];
        return cells;
    }

    // Whole vectors are added only where nothing would be carried, so the outcome does not depend on their width.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddWhole(CountTable table, int row, ReadOnlySpan<short> counts)
    {
        var cells = table.Use(row).AsSpan(0, table.Columns);
        var column = 0;
        while (column < cells.Length)
        {
            var end = column + Vector<short>.Count;
            if (
                end <= cells.Length
                && Vector.AddSaturate(new Vector<short>(cells[column..]), new Vector<short>(counts[column..]))
                    is var sums
                && Vector.ClampNative(
                    sums,
                    new Vector<short>(-CountTable.Headroom),
                    new Vector<short>(CountTable.Headroom)
                ) == sums
            )
            {
                sums.CopyTo(cells[column..]);
                column = end;
            }

            for (; column < Math.Min(end, cells.Length); column++)
                table.Add(row, column, counts[column]);
        }
    }
}
