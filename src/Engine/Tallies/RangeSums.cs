namespace DistRel.Engine.Tallies;

/// <summary>
/// Adds a row of numbers to every slot of a range in logarithmic time, by keeping it at the nodes of a binary tree that
/// cover the range. Nothing is ever subtracted, so a load that nothing interrupts reads exactly zero.
/// </summary>
internal sealed class RangeSums(int slots, int width)
{
    private readonly double[] _nodes = new double[2 * slots * width];
    private bool _isPushedDown;

    /// <summary>A slot's totals. Once this is read, nothing more may be added.</summary>
    public Span<double> this[int slot]
    {
        get
        {
            for (var node = 2; !_isPushedDown && node < 2 * slots; node++)
                AddTo(node, _nodes.AsSpan(node / 2 * width, width), 1);
            _isPushedDown = true;
            return _nodes.AsSpan((slots + slot) * width, width);
        }
    }

    public void Add(SlotRange range, ReadOnlySpan<double> values, double weight = 1)
    {
        for (int low = range.From + slots, high = range.To + slots; low < high; low /= 2, high /= 2)
        {
            if (low % 2 == 1)
                AddTo(low++, values, weight);
            if (high % 2 == 1)
                AddTo(--high, values, weight);
        }
    }

    private void AddTo(int node, ReadOnlySpan<double> values, double weight)
    {
        var sums = _nodes.AsSpan(node * width, values.Length);
        for (var i = 0; i < sums.Length; i++)
            sums[i] += values[i] * weight;
    }
}
