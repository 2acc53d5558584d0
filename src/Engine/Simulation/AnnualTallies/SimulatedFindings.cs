using DistRel.Engine.Results;
using DistRel.Engine.Simulation.Failures;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation.AnnualTallies;

/// <summary>Reads a study's merged tally.</summary>
internal sealed class SimulatedFindings : IAnnualHistograms
{
    private readonly FailureTable _table;
    private readonly Tally _tally;
    private readonly RangeSums _durations;
    private readonly List<Blame> _blames;
    private readonly LoadHistogramCursor[] _cursors;

    private SimulatedFindings(FailureTable table, Tally tally)
    {
        _table = table;
        _tally = tally;
        _blames = new List<Blame>(
            table.Rows.Sum(row => row.EndInterruption - row.FirstInterruption) + tally.Blame.Count
        );
        _durations = new RangeSums(tally.Shape.Slots, DurationBins.Count);
        _cursors = Array.ConvertAll(Enum.GetValues<LoadHistogram>(), kind => new LoadHistogramCursor(tally, kind));
    }

    public static Findings Of(FailureTable table, Tally tally, Sums sums)
    {
        var findings = new SimulatedFindings(table, tally);
        for (var row = 0; row < table.Rows.Length; row++)
            findings.AddLoneFailures(row);
        findings.AddOtherInterruptions();
        return new Findings(sums, findings._durations, findings._blames, findings);
    }

    public static Histogram? HistogramOfGroup(Tally tally, int group, int histogramKind) =>
        Histogram.Of(
            histogramKind < tally.Shape.GroupHistograms
                ? tally.GroupHistograms.Read(group, histogramKind * TallyShape.HistogramCells, Bins.Count)
                : [],
            tally.Years,
            isRatio: histogramKind < (int)Tallies.GroupHistogram.Cost
        );

    public Histogram? OfGroup(int group, int histogramKind) => HistogramOfGroup(_tally, group, histogramKind);

    public Histogram? OfLoad(int slot, LoadHistogram kind)
    {
        // With no momentary interruptions, the whole cost is that of the sustained ones, and is counted once.
        var isWholeCost = kind == LoadHistogram.CostSustained && !_table.Compiled.CanBeMomentary;
        return _cursors[(int)(isWholeCost ? LoadHistogram.Cost : kind)].MoveTo(slot);
    }

    private void AddLoneFailures(int number)
    {
        var repairs = Array.ConvertAll(
            _tally.LoneFailures.Read(0, number * DurationBins.Count, DurationBins.Count),
            n => (double)n
        );
        var row = _table.Rows[number];
        var layout = _table.Compiled.Layout;
        var count = repairs.Sum();
        if (count == 0)
            return;
        var sums = _tally.LoneSumsOf(number);
        var repairHours = sums[(int)LoneSum.RepairHours];
        // Sums that are known only for all the effect's loads together go with the first of them.
        var waitingCost = sums[(int)LoneSum.Cost];
        var byProfiles = _table.HasLoadProfiles
            ? (Kwh: sums[(int)LoneSum.Kwh], Cost: waitingCost, Momentary: sums[(int)LoneSum.MomentaryCost])
            : default;
        foreach (var interruption in _table.InterruptionsOf(number))
        {
            var kw = layout.SizeOf(interruption.Slots).Kw;
            Harm harm;
            if (interruption.RepairMask != 0)
            {
                harm = new Harm(count, repairHours, repairHours * row.Level * kw, waitingCost);
                waitingCost = 0;
                _durations.Add(interruption.Slots, repairs);
            }
            else
            {
                var (basic, extra) = _table.Values[interruption.Value];
                harm = Harm.Of(basic, extra, kw) * count;
                var only = new double[DurationBins.Of(basic[1]) + 1];
                only[^1] = harm.Interruptions;
                _durations.Add(interruption.Slots, only);
            }

            if (_table.HasLoadProfiles)
                harm = new Harm(
                    harm.Interruptions,
                    harm.Hours,
                    byProfiles.Kwh,
                    byProfiles.Cost + byProfiles.Momentary,
                    byProfiles.Momentary
                );
            byProfiles = default;
            _blames.Add(new Blame(_table.Origins[number].Element, interruption.Slots, harm * (1.0 / _tally.Years)));
        }
    }

    private void AddOtherInterruptions()
    {
        _blames.AddRange(_tally.Blame.Entries.Select(blame => blame with { Harm = blame.Harm * (1.0 / _tally.Years) }));
        var counts = new double[DurationBins.Count];
        for (var slot = 0; slot < _tally.Shape.Slots; slot++)
        {
            for (var bin = 0; bin < counts.Length; bin++)
                counts[bin] += _tally.Durations[bin, slot];
            _durations.Add(new SlotRange(slot, slot + 1), counts);
        }
    }
}
