using DistRel.Engine.Compilation;
using DistRel.Engine.Network;
using DistRel.Engine.Simulation.Failures;
using DistRel.Engine.Simulation.Overlaps;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation.VarianceReduction;

/// <summary>
/// The simulation with variance reduction. What failures do alone is known exactly, so only what overlaps change is
/// sampled: for each weighted busy period, the harm that its failures do together less the harm that each would have
/// done alone.
/// </summary>
internal sealed class OverlapSampler(FailureTable table, ReducedModel reduced, Tally tally) : IInterruptionSink
{
    private readonly CompiledStudy _study = table.Compiled;
    private readonly int _lanes = tally.Shape.LoadSums;
    private readonly List<Failure> _failures = [];
    private readonly List<SlotRange> _ranges = [];

    // For each slot and lane, the step in the running sum that gives its correction.
    private readonly double[] _steps = new double[(tally.Shape.Slots + 1) * tally.Shape.LoadSums];
    private readonly double[] _loads = new double[tally.Shape.Slots * tally.Shape.LoadSums];
    private readonly double[] _groups = new double[tally.Shape.Groups * tally.Shape.GroupSums];
    private readonly BusyPeriods _periods = new(reduced.Rates);
    private Episodes? _episodes;
    private double _weight;

    /// <summary>One busy period stands for each year.</summary>
    public void Replicate(ulong seed, long years, Action<double> atYear)
    {
        _periods.Restart(seed, years);
        for (var year = 0L; year < years && table.Rows.Length > 0; year++)
        {
            atYear(year);
            Correct(_periods.Draw(_failures));
            if (_periods.HasPauses)
                CorrectPause();
        }

        Record(years);
    }

    public void Interruption(double start, RangeSet loads, double hours, int operations, double level, IndexSet cause)
    {
        if (hours <= 0 || loads.IsEmpty)
            return;
        foreach (var slots in _study.Layout.Slots(loads, _ranges))
        {
            var (basic, extra) = InterruptionValues.Of(
                _study,
                slots,
                hours,
                operations,
                InterruptionValues.LoadFactor(_study, slots, start, hours, level)
            );
            Add(slots, LoadSum.Interruptions, [basic[0], basic[1], basic[2]]);
            if (_study.Shape.HasMomentaryOrCost)
                Add(slots, LoadSum.Operations, [extra[0], extra[1], extra[2], extra[3]]);
        }
    }

    public void Planned(double start, RangeSet loads, double hours, double level)
    {
        foreach (var slots in _study.Layout.Slots(hours > 0 ? loads : default, _ranges))
            Add(
                slots,
                LoadSum.PlannedInterruptions,
                [1, hours, hours * InterruptionValues.LoadFactor(_study, slots, start, hours, level)]
            );
    }

    private int AreaOf(in Failure failure) => table.Rows[failure.Row].Area;

    // Areas cannot affect each other, so a failure that has its area to itself needs no correction.
    private void Correct(double weight)
    {
        _episodes ??= new Episodes(table, this);
        while (_failures.Count > 1)
        {
            var area = AreaOf(_failures[0]);
            var episode = _episodes.Begin(area);
            var kept = 0;
            var count = 0;
            foreach (var failure in _failures)
                count += AreaOf(failure) == area ? 1 : 0;
            for (var i = 0; i < _failures.Count; i++)
            {
                if (AreaOf(_failures[i]) != area)
                {
                    _failures[kept++] = _failures[i];
                }
                else if (count > 1)
                {
                    _weight = -weight;
                    table.TellAlone(_failures[i], this);
                    _weight = weight;
                    episode.Add(_failures[i]);
                }
            }

            _failures.RemoveRange(kept, count);
            episode.Advance(double.MaxValue);
            _episodes.TakeBack(episode);
        }
    }

    // The known mean is that of repairs which never pause.
    private void CorrectPause()
    {
        _weight = _periods.DrawPause(out var unpaused, out var paused);
        if (_weight == 0)
            return;
        table.TellAlone(paused, this);
        _weight = -_weight;
        table.TellAlone(unpaused, this);
    }

    private void Add(SlotRange slots, LoadSum first, ReadOnlySpan<double> values)
    {
        for (var i = 0; i < values.Length; i++)
        {
            _steps[slots.From * _lanes + (int)first + i] += _weight * values[i];
            _steps[slots.To * _lanes + (int)first + i] -= _weight * values[i];
        }
    }

    private void Record(long years)
    {
        var shape = _study.Shape;
        var layout = _study.Layout;
        for (var i = 0; i < _loads.Length; i++)
        {
            // Rounding leaves a residue of the neighbours' steps, which must not give an outage to a load that has
            // none.
            _loads[i] = years * reduced.Alone[i] + (Math.Abs(_steps[i]) < 1e-13 * years ? 0 : _steps[i]);
            _steps[i + _lanes] += _steps[i];
        }

        for (var slot = 0; slot < shape.Slots; slot++)
        {
            foreach (var group in layout.GroupsOf(slot))
                GroupWeighting.Add(
                    _groups.AsSpan(group * shape.GroupSums),
                    _loads.AsSpan(slot * _lanes, _lanes),
                    Size.Of(layout.Loads[slot])
                );
        }

        tally.Loads.Record(years, _loads);
        tally.Groups.Record(years, _groups);
        tally.Replications.Record(years, _groups.AsSpan(shape.System * shape.GroupSums, shape.GroupSums));
        Array.Clear(_groups);
        Array.Clear(_steps);
    }
}
