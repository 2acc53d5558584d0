using DistRel.Engine.Network;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Analysis.SingleOutages;

/// <summary>The customers and kW of any set of loads, from running sums down the tree.</summary>
internal sealed class LoadSizes
{
    private readonly Size[] _before;

    public LoadSizes(Grid grid)
    {
        _before = new Size[grid.Loads.Length + 1];
        foreach (var (i, load) in grid.Loads.Index())
            _before[i + 1] = _before[i] + Size.Of(load);
    }

    public Size All => _before[^1];

    public Size Of(RangeSet loads)
    {
        var size = default(Size);
        for (var range = 0; range < loads.RangeCount; range++)
            size += _before[loads[range].To] - _before[loads[range].From];
        return size;
    }

    /// <summary>Their share of all customers, plus their share of all kW.</summary>
    public double ShareOf(RangeSet loads)
    {
        var size = Of(loads);
        return (All.Customers > 0 ? size.Customers / All.Customers : 0) + (All.Kw > 0 ? size.Kw / All.Kw : 0);
    }
}
