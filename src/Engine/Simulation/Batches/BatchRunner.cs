using System.Runtime.CompilerServices;
using DistRel.Engine.Model;
using DistRel.Engine.Numerics;
using DistRel.Engine.Simulation.AnnualTallies;
using DistRel.Engine.Simulation.Drawing;
using DistRel.Engine.Simulation.Failures;
using DistRel.Engine.Simulation.Overlaps;
using DistRel.Engine.Simulation.VarianceReduction;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation.Batches;

/// <summary>
/// Simulates batches of one study. It holds the scratch state of one thread, and may run any batches in any order.
/// </summary>
internal sealed class BatchRunner
{
    /// <summary>
    /// Failures go on after the last year for up to so many warm-ups, since they can lengthen an interruption of that
    /// year.
    /// </summary>
    public const double RunOut = 25;

    // On a network with limits one overlap can take milliseconds, so a block of failures is too long to wait for.
    private const int OverlapsPerCheckIn = 8;

    private readonly FailureTable _table;
    private readonly Tally _tally;
    private readonly FailureSource[] _sources;
    private readonly OpenYears _openYears;
    private readonly InterruptionRecorder _recorder;
    private readonly FailuresInProgress _overlaps;
    private readonly LoneFailures _lone;
    private readonly OverlapSampler? _sampler;
    private readonly AlignedArray<Failure> _block = new(Failure.BlockSize + 1);
    private uint _overlapsSeen;

    /// <param name="sourceOf">Each part's failures, if they are not to be drawn as usual.</param>
    public BatchRunner(SimulationModel model, Func<Part, FailureSource>? sourceOf = null)
    {
        _table = model.Table;
        _sources = sourceOf is null
            ? FailureSource.OfParts(_table, model.BaseCase)
            : [.. _table.Parts.Select(sourceOf)];
        _tally = new Tally(model.Compiled.Shape, _table.Parts.Max(part => part.SlotCount));
        _openYears = new OpenYears(_table, _tally);
        _recorder = new InterruptionRecorder(_table, _tally, _openYears);
        _overlaps = new FailuresInProgress(_table, _recorder);
        _lone = new LoneFailures(_table, _tally, _openYears, _overlaps.IsBusy);
        _sampler = model.Reduced is { } reduced ? new OverlapSampler(_table, reduced, _tally) : null;
    }

    /// <summary>The batch's tally as bytes. After an exception the runner must not be used again.</summary>
    public byte[] Run(Batch batch, CancellationToken cancellation = default) =>
        Run(batch, _ => cancellation.ThrowIfCancellationRequested());

    /// <param name="checkIn">
    /// Called often with the years done so far. It may block to set the batch aside, or throw to end it.
    /// </param>
    public byte[] Run(Batch batch, Action<double> checkIn)
    {
        long[] replications =
        [
            .. Enumerable.Range(0, Batch.Replications).Select(batch.YearsOf).Where(years => years > 0),
        ];
        if (_sampler is null)
            Simulate(batch, replications, new Progress(checkIn, _table.Parts.Length));
        else
            Sample(_sampler, batch, replications, new Progress(checkIn, parts: 1));
        return _tally.ToBytes();
    }

    private void Simulate(Batch batch, long[] replications, Progress progress)
    {
        _openYears.BeginBatch(batch.Years);
        foreach (var part in _table.Parts)
        {
            _openYears.BeginPart(part);
            _recorder.BeginPart(part);
            foreach (var (replication, years) in replications.Index())
            {
                var atYear = progress.BeginReplication(years);
                Replicate(_sources[part.Number], RandomStream.Derive(batch.Seed, replication), years, atYear);
                _openYears.EndReplication(replication, years);
            }

            _recorder.EndPart();
        }

        _openYears.EndBatch(replications);
    }

    // With variance reduction the whole study is sampled at once, and no year is tallied.
    private void Sample(OverlapSampler sampler, Batch batch, long[] replications, Progress progress)
    {
        _tally.Clear();
        foreach (var (replication, years) in replications.Index())
        {
            var atYear = progress.BeginReplication(years);
            sampler.Replicate(RandomStream.Derive(batch.Seed, replication), years, atYear);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Replicate(FailureSource source, ulong seed, long years, Action<double> atYear)
    {
        var block = _block.Span;
        var end = _recorder.EndTime = years * Study.HoursPerYear;
        var horizon = end + RunOut * _table.WarmUpHours;
        source.Restart(seed, -_table.WarmUpHours, horizon);
        // The last failure of a block waits for the next block, since the loop looks one ahead.
        var index = 0;
        var last = source.Fill(block) - 1;
        while (true)
        {
            if (index == last)
            {
                atYear(block[last].Time / Study.HoursPerYear);
                block[0] = block[last];
                index = 0;
                last = source.Fill(block[1..]);
            }

            var time = block[index].Time > horizon ? double.PositiveInfinity : block[index].Time;
            if (!_overlaps.IsIdle)
                _overlaps.Advance(time);
            var settled = _overlaps.IsIdle ? time : Math.Min(time, _overlaps.EarliestStart);
            if (settled >= end)
                break;
            if (settled >= 0)
                _openYears.CloseBefore(OpenYears.YearOf(settled));
            var next =
                time >= 0 ? _lone.Record(block[..(last + 1)], index, Math.Min(years, _openYears.EndYear)) : index;
            if (next == index)
            {
                _overlaps.Add(block[next++]);
                if (++_overlapsSeen % OverlapsPerCheckIn == 0)
                    atYear(time / Study.HoursPerYear);
            }

            index = next;
        }

        _overlaps.Reset();
    }

    /// <summary>Turns the year of a replication into the years of the batch that are done.</summary>
    private sealed class Progress(Action<double> checkIn, int parts)
    {
        private Action<double>? _atYear;
        private long _yearsBefore;
        private long _years;

        public Action<double> BeginReplication(long years)
        {
            _yearsBefore += _years;
            _years = years;
            return _atYear ??= year => checkIn((_yearsBefore + Math.Clamp(year, 0, _years)) / parts);
        }
    }
}
