using DistRel.Engine.Results;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation.AnnualTallies;

/// <summary>Reads one kind of the loads' histograms, which the tally holds as steps from each slot to the next.</summary>
internal sealed class LoadHistogramCursor
{
    private readonly Tally _tally;
    private readonly LoadHistogram _kind;
    private readonly long[] _counts = new long[Bins.Count];

    // The bins whose rows have cells, and the steps of all others by their slots.
    private readonly List<int> _usualBins = [];
    private readonly PriorityQueue<(int Bin, long Step), int> _rareSteps = new();
    private int _slot = -1;
    private Histogram? _histogram;

    public LoadHistogramCursor(Tally tally, LoadHistogram kind)
    {
        _tally = tally;
        _kind = kind;
        for (var bin = 1; bin < Bins.Count; bin++)
        {
            if (tally.LoadHistograms.Cells[RowOf(bin)] is not null)
                _usualBins.Add(bin);
            foreach (var (slot, step) in tally.LoadHistograms.Scattered(RowOf(bin)) ?? [])
                _rareSteps.Enqueue((bin, step), slot);
        }
    }

    /// <summary>For slots in rising order.</summary>
    public Histogram? MoveTo(int slot)
    {
        var hasChanged = _slot < 0;
        for (; _slot < slot; _slot++)
        {
            foreach (var bin in _usualBins)
                hasChanged |= Add(bin, _tally.LoadHistograms[RowOf(bin), _slot + 1]);
        }

        while (_rareSteps.TryPeek(out var rare, out var itsSlot) && itsSlot <= slot)
        {
            hasChanged |= Add(rare.Bin, rare.Step);
            _rareSteps.Dequeue();
        }

        if (hasChanged)
            _histogram = Histogram.Of(_counts, _tally.Years, isRatio: _kind == LoadHistogram.Duration);
        return _histogram;
    }

    private int RowOf(int bin) => (int)_kind * Bins.Count + bin;

    private bool Add(int bin, long step)
    {
        _counts[bin] += step;
        return step != 0;
    }
}
