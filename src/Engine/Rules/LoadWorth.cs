using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>
/// What it is worth to supply some loads: their average kW, summed by class, where any gain in an earlier class
/// outweighs all the later ones. First come the loads that have supply, and then the others, each by priority. The last
/// class counts the loads of no kW.
/// </summary>
internal sealed class LoadWorth(Grid grid)
{
    private const double Tolerance = 1e-9;

    private readonly int[] _classOf = new int[grid.Loads.Length];
    private readonly List<(bool IsOut, int Priority)> _classes = [];

    public int Classes => _classes.Count + 1;

    public static bool Beats(ReadOnlySpan<double> worth, ReadOnlySpan<double> other)
    {
        for (var i = 0; i < worth.Length; i++)
        {
            if (Math.Abs(worth[i] - other[i]) > Tolerance * (1 + other[i]))
                return worth[i] > other[i];
        }

        return false;
    }

    /// <summary>Sorts into classes the loads that are to be weighed from now on.</summary>
    /// <param name="stillOut">The loads that have no supply yet.</param>
    public void Classify(List<int> loads, RangeSet stillOut)
    {
        (bool, int) KeyOf(int load) => (stillOut.Contains(load), grid.Loads[load].Priority);
        _classes.Clear();
        foreach (var load in loads)
        {
            if (_classes.BinarySearch(KeyOf(load)) is < 0 and var place)
                _classes.Insert(~place, KeyOf(load));
        }

        foreach (var load in loads)
            _classOf[load] = _classes.Count == 1 ? 0 : _classes.BinarySearch(KeyOf(load));
    }

    public int ClassOf(int load) => _classOf[load];

    public double[] Of(RangeSet loads)
    {
        var worth = new double[Classes];
        foreach (var load in loads.Indices())
            Add(worth, load);
        return worth;
    }

    public void Add(Span<double> worth, int load, double weight = 1)
    {
        var kw = grid.Loads[load].AverageKw;
        worth[kw > 0 ? _classOf[load] : _classes.Count] += weight * (kw > 0 ? kw : 1);
    }
}
