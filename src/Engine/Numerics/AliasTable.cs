using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace DistRel.Engine.Numerics;

/// <summary>Picks an index in proportion to its weight in constant time (Walker, 1977; Vose, 1991).</summary>
internal sealed class AliasTable
{
    private readonly Column[] _columns;

    /// <param name="labels">What to return for each index, if not the index itself.</param>
    public AliasTable(IReadOnlyList<double> weights, int[]? labels = null)
    {
        Total = weights.Sum();
        _columns = new Column[Math.Max(1, weights.Count)];
        var heights = weights.Select(w => Total > 0 ? w * weights.Count / Total : 1).ToArray();
        Stack<int> low = new();
        Stack<int> high = new();
        for (var i = 0; i < heights.Length; i++)
        {
            _columns[i] = new Column
            {
                Keep = ulong.MaxValue,
                Own = labels?[i] ?? i,
                Alias = labels?[i] ?? i,
            };
            (heights[i] < 1 ? low : high).Push(i);
        }

        while (low.Count > 0 && high.Count > 0)
        {
            var small = low.Pop();
            var large = high.Pop();
            (_columns[small].Keep, _columns[small].Alias) = (
                (ulong)(heights[small] * 18446744073709551616.0),
                _columns[large].Own
            );
            heights[large] -= 1 - heights[small];
            (heights[large] < 1 ? low : high).Push(large);
        }
    }

    public double Total { get; }
    public ReadOnlySpan<Column> Columns => _columns;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Pick(ulong bits) => Pick(_columns, bits);

    /// <summary>
    /// The high half of bits × columns picks the column, and the low half decides within it, without a branch.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Pick(ReadOnlySpan<Column> columns, ulong bits)
    {
        var count = (ulong)columns.Length;
        var index = Bmi2.X64.IsSupported ? Bmi2.X64.MultiplyNoFlags(bits, count) : Math.BigMul(bits, count, out _);
        ref var column = ref Unsafe.Add(ref MemoryMarshal.GetReference(columns), (nint)index);
        return Unsafe.Add(ref column.Own, bits * count >= column.Keep ? 1 : 0);
    }

    [StructLayout(LayoutKind.Sequential)]
    public struct Column
    {
        public ulong Keep;
        public int Own;
        public int Alias;
    }
}
