using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Model;
using DistRel.Engine.Numerics;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation;

/// <summary>Simulates batches of one study. It holds the scratch state of one thread, and may run any batches in any order.</summary>
internal sealed class BatchRunner
{
    /// <summary>Failures go on after the last year for up to so many warm-ups, since they can lengthen an interruption of that year.</summary>
    public const double RunOut = 25;

    private readonly SimulationModel _model;
    private readonly Tally<int> _tally;
    private readonly TallyWriter _writer = new();
    private readonly FailureSource _source;
    private readonly Ledger _ledger;
    private readonly Recorder _recorder;
    private readonly Overlaps _overlaps;
    private readonly OverlapSampler? _sampler;
    private readonly Failure[] _block = new Failure[FailureSource.Block + 1];

    public BatchRunner(SimulationModel model, FailureSource? source = null)
    {
        _model = model;
        _source = source ?? FailureSource.Of(model);
        _tally = new(model.Compiled.Shape);
        _ledger = new(model.Compiled, _tally);
        _recorder = new(model, _tally, _ledger);
        _overlaps = new(model, _recorder);
        _sampler = model.Reduced is { } reduced ? new(model, reduced, _tally) : null;
    }

    /// <summary>The batch's tally as bytes. After an exception the runner must not be used again.</summary>
    public byte[] Run(Batch batch, CancellationToken cancellation = default)
    {
        _tally.Clear();
        Action<ulong, long, CancellationToken> replicate = _sampler is null ? Replicate : _sampler.Replicate;
        for (var replication = 0; replication < Batch.Replications; replication++)
        {
            if (batch.YearsOf(replication) is > 0 and var years)
                replicate(RandomStream.Derive(batch.Seed, replication), years, cancellation);
        }

        return _tally.ToBytes(_writer);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Replicate(ulong seed, long years, CancellationToken cancellation)
    {
        var end = _recorder.EndTime = years * Study.HoursPerYear;
        var horizon = end + RunOut * _model.WarmUpHours;
        _source.Restart(seed, -_model.WarmUpHours, horizon);
        // The last failure of a block waits for the next block, since the loop looks one ahead.
        var (index, last) = (0, _source.Fill(_block) - 1);
        while (true)
        {
            if (index == last)
            {
                cancellation.ThrowIfCancellationRequested();
                _block[0] = _block[last];
                (index, last) = (0, _source.Fill(_block.AsSpan(1)));
            }

            var time = _block[index].Time > horizon ? double.PositiveInfinity : _block[index].Time;
            if (!_overlaps.IsIdle)
                _overlaps.Advance(time);
            var settled = _overlaps.IsIdle ? time : Math.Min(time, _overlaps.EarliestStart);
            if (settled >= end)
                break;
            if (settled >= 0)
                _ledger.CloseBefore(Ledger.YearOf(settled));
            var next = _overlaps.IsIdle && time >= 0 ? RecordLoneFailures(index, last, Math.Min(years, _ledger.EndYear)) : index;
            if (next == index)
                _overlaps.Add(_block[next++]);
            index = next;
        }

        _overlaps.Reset();
        _ledger.EndReplication(years);
    }

    /// <summary>The hot loop. It stops at the first failure that is beyond the window, or not over before the next begins.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int RecordLoneFailures(int index, int last, long endYear)
    {
        var (ledger, layout, hasExtra) = (_ledger, _model.Compiled.Layout, _tally.Shape.HasMomentaryOrCost);
        var (limit, longHours) = (endYear * Study.HoursPerYear, _model.Compiled.Study.Settings.CelidSingleHours);
        ref var rows = ref MemoryMarshal.GetArrayDataReference(_model.Rows);
        ref var pieces = ref MemoryMarshal.GetArrayDataReference(_model.Pieces);
        ref var counts = ref _tally.LoneFailures.Row(0);
        ref var sums = ref MemoryMarshal.GetArrayDataReference(_tally.LoneSums);
        for (ref var failure = ref _block[index]; index < last; index++, failure = ref Unsafe.Add(ref failure, 1))
        {
            nint number = failure.Row;
            ref var row = ref Unsafe.Add(ref rows, number);
            var (time, repair) = (failure.Time, failure.Repair);
            if (time >= limit || !(time + double.MaxNative(repair, row.Span) < Unsafe.Add(ref failure, 1).Time))
                break;
            Unsafe.Add(ref counts, number * DurationBins.Count + DurationBins.Of(repair))++;
            Unsafe.Add(ref sums, 2 * number) += repair;
            var origin = ledger.Origin(Ledger.YearOf(time));
            var waited = Ledger.Sustained(repair, row.Level, longHours);
            for (nint p = row.FirstPiece; p < row.EndPiece; p++)
            {
                ref var piece = ref Unsafe.Add(ref pieces, p);
                nint from = origin + piece.Slots.From, to = origin + piece.Slots.To;
                ledger.Note(from, to, piece.Basic | (waited & Vector256.Create(piece.RepairMask).AsDouble()));
                if (!hasExtra)
                    continue;
                var extra = piece.Extra;
                if (piece.RepairMask != 0)
                {
                    extra = Ledger.Exact(Vector256.Create(0, 0, layout.CostPerKw(piece.Slots.From, repair) * row.Level, 0));
                    Unsafe.Add(ref sums, 2 * number + 1) += extra.GetElement(2) * layout.SizeOf(piece.Slots).Kw;
                }

                ledger.NoteExtra(from, to, extra);
            }
        }

        return index;
    }
}
