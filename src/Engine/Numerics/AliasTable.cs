using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DistRel.Engine.Numerics;

/// <summary>Picks an index in proportion to its weight in constant time (Walker, 1977; Vose, 1991).</summary>
internal sealed class AliasTable
{
    private readonly (ulong Keep, int Alias)[] _columns;

    public AliasTable(IReadOnlyList<double> weights)
    {
        Total = weights.Sum();
        _columns = new (ulong, int)[Math.Max(1, weights.Count)];
        var heights = weights.Select(w => Total > 0 ? w * weights.Count / Total : 1).ToArray();
        Stack<int> low = new(), high = new();
        for (var i = 0; i < heights.Length; i++)
        {
            _columns[i] = (ulong.MaxValue, i);
            (heights[i] < 1 ? low : high).Push(i);
        }

        while (low.Count > 0 && high.Count > 0)
        {
            int small = low.Pop(), large = high.Pop();
            _columns[small] = ((ulong)(heights[small] * 18446744073709551616.0), large);
            heights[large] -= 1 - heights[small];
            (heights[large] < 1 ? low : high).Push(large);
        }
    }

    public double Total { get; }

    /// <summary>The high half of bits × columns picks the column, and the low half decides within it, without a branch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Pick(ulong bits)
    {
        var columns = _columns;
        var count = (ulong)columns.Length;
        var index = (int)(((bits >> 32) * count + (((bits & uint.MaxValue) * count) >> 32)) >> 32);
        ref var column = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(columns), index);
        return index ^ ((index ^ column.Alias) & -(bits * count >= column.Keep ? 1 : 0));
    }
}
