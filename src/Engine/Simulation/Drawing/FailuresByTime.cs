using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DistRel.Engine.Simulation.Failures;

namespace DistRel.Engine.Simulation.Drawing;

/// <summary>
/// Takes the failures of a stretch of time in any order, and gives them back in the order of their times. They are
/// spread about evenly, so a bucket for each leaves little to sort, which is several times as fast as a heap.
/// </summary>
internal sealed class FailuresByTime
{
    private readonly List<Failure> _added = [];
    private Failure[] _sorted = [];
    private int[] _starts = [];
    private int _next;
    private int _count;

    public bool IsEmpty => _next == _count;

    public void Add(in Failure failure) => _added.Add(failure);

    public void Clear()
    {
        _added.Clear();
        _next = _count;
    }

    /// <summary>Moves as many as fit into the block, and returns how many.</summary>
    public int Take(Span<Failure> block)
    {
        var count = Math.Min(block.Length, _count - _next);
        _sorted.AsSpan(_next, count).CopyTo(block);
        _next += count;
        return count;
    }

    /// <summary>Makes ready those that have been added, whose times lie between these two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sort(double from, double to)
    {
        var added = CollectionsMarshal.AsSpan(_added);
        var buckets = 2 * added.Length;
        if (_sorted.Length < added.Length)
        {
            _sorted = new Failure[2 * added.Length];
            _starts = new int[2 * _sorted.Length + 2];
        }

        var starts = _starts.AsSpan(0, added.IsEmpty ? 0 : buckets + 2);
        var sorted = _sorted.AsSpan(0, added.Length);
        var perHour = to > from ? buckets / (to - from) : 0;
        starts.Clear();
        foreach (ref var failure in added)
            starts[double.ConvertToIntegerNative<int>((failure.Time - from) * perHour) + 1]++;
        for (var i = 1; i < starts.Length; i++)
            starts[i] += starts[i - 1];
        foreach (ref var failure in added)
            sorted[starts[double.ConvertToIntegerNative<int>((failure.Time - from) * perHour)]++] = failure;
        for (var i = 1; i < sorted.Length; i++)
        {
            for (var at = i; at > 0 && sorted[at].Time < sorted[at - 1].Time; at--)
                (sorted[at], sorted[at - 1]) = (sorted[at - 1], sorted[at]);
        }

        _next = 0;
        _count = sorted.Length;
        _added.Clear();
    }
}
