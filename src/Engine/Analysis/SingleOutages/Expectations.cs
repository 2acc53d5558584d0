using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Results;
using DistRel.Engine.Rules;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Analysis.SingleOutages;

/// <summary>Interruptions of one kind: how many a year, how long, at what level of load, and to whose blame.</summary>
internal readonly record struct Term(double Rate, DurationLaw Law, double Level, IndexSet Cause);

/// <summary>
/// Sums of expected annual values, for each slot: its <see cref="LoadSum"/>s, and then its <see cref="DurationBins"/>.
/// </summary>
internal sealed class Expectations(CompiledStudy study, List<Blame> blames)
{
    public const int Width = TallyShape.MostLoadSums + DurationBins.Count;

    private readonly List<SlotRange> _ranges = [];
    private readonly double[] _row = new double[Width];
    private RangeSums? _sums;

    public bool IsEmpty => _sums is null;

    public Span<double> this[int slot] => Table[slot];

    private RangeSums Table => _sums ??= new RangeSums(study.Shape.Slots, Width);

    /// <summary>The findings that expected values for each slot amount to.</summary>
    public static Findings ToFindings(CompiledStudy study, Func<int, double[]> valuesOf, IReadOnlyList<Blame> blames)
    {
        var shape = study.Shape;
        var loads = new double[shape.Slots * shape.LoadSums];
        var groups = new double[shape.Groups * shape.GroupSums];
        var durations = new RangeSums(shape.Slots, DurationBins.Count);
        for (var slot = 0; slot < shape.Slots; slot++)
        {
            var values = valuesOf(slot).AsSpan();
            values[..shape.LoadSums].CopyTo(loads.AsSpan(slot * shape.LoadSums));
            durations.Add(new SlotRange(slot, slot + 1), values[TallyShape.MostLoadSums..]);
            foreach (var group in study.Layout.GroupsOf(slot))
                GroupWeighting.Add(
                    groups.AsSpan(group * shape.GroupSums),
                    values[..shape.LoadSums],
                    Size.Of(study.Layout.Loads[slot])
                );
        }

        Moments loadMoments = new(shape.Slots, shape.LoadSums, TallyShape.LoadPairs);
        Moments groupMoments = new(shape.Groups, shape.GroupSums, TallyShape.GroupPairs);
        loadMoments.Record(1, loads);
        groupMoments.Record(1, groups);
        return new Findings(new Sums(loadMoments, groupMoments), durations, blames, null);
    }

    /// <param name="isNew">False where the term only lengthens interruptions that another term has counted.</param>
    public void Sustained(RangeSet loads, Term term, bool isNew = true)
    {
        if (loads.IsEmpty)
            return;
        Array.Clear(_row);
        _row[(int)LoadSum.Hours] = term.Law.Mean;
        _row[(int)LoadSum.Energy] = term.Law.Mean * term.Level;
        if (isNew)
        {
            _row[(int)LoadSum.Interruptions] = 1;
            term.Law.Bins.CopyTo(_row, TallyShape.MostLoadSums);
        }

        Add(loads, term, LoadSum.CostSustained, new Harm(1, term.Law.Mean, term.Law.Mean * term.Level, 0));
    }

    public void Restored(Stage stage, RangeSet loads, Term term)
    {
        if (!stage.IsMomentary)
        {
            Sustained(loads, term);
            return;
        }

        Array.Clear(_row);
        _row[(int)LoadSum.Operations] = stage.Operations;
        _row[(int)LoadSum.Events] = 1;
        Add(loads, term, LoadSum.CostMomentary, default);
    }

    public void Planned(RangeSet loads, double rate, TimeDistribution duration, double level)
    {
        Array.Clear(_row);
        _row[(int)LoadSum.PlannedInterruptions] = 1;
        _row[(int)LoadSum.PlannedHours] = duration.Mean;
        _row[(int)LoadSum.PlannedEnergy] = duration.Mean * level;
        foreach (var slots in study.Layout.Slots(loads, _ranges))
            Table.Add(slots, _row, rate);
    }

    private void Add(RangeSet loads, Term term, LoadSum costLane, Harm eachKw)
    {
        foreach (var slots in study.Layout.Slots(loads, _ranges))
        {
            var sector = study.Layout.SectorOf[slots.From];
            var cost = _row[(int)costLane] = sector < 0 ? 0 : term.Law.Costs[sector] * term.Level;
            var kw = study.Layout.SizeOf(slots).Kw;
            Table.Add(slots, _row, term.Rate);
            var harm = eachKw with
            {
                Kwh = eachKw.Kwh * kw,
                Cost = cost * kw,
                MomentaryCost = costLane == LoadSum.CostMomentary ? cost * kw : 0,
            };
            blames.Add(new Blame(term.Cause, slots, harm * term.Rate));
        }
    }
}
