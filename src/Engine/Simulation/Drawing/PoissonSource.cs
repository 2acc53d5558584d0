using System.Runtime.CompilerServices;
using DistRel.Engine.Model;
using DistRel.Engine.Numerics;
using DistRel.Engine.Simulation.Failures;
using static DistRel.Engine.Numerics.Unchecked;

namespace DistRel.Engine.Simulation.Drawing;

/// <summary>
/// Constant rates as one Poisson stream. A failure drawn for an element that is already down is dropped later.
/// </summary>
internal sealed class PoissonSource(FailureTable table, PoissonStream stream) : FailureSource(table)
{
    private readonly AliasTable _firstRows = new(
        [.. stream.Channels.Select(channel => channel.Rate)],
        [.. stream.Channels.Select(channel => channel.Mode < 0 ? 0 : table.FirstRow[channel.Mode])]
    );

    // Each mode has one effect and, if any, an exponential repair.
    private readonly bool _isPlain = Array.TrueForAll(stream.Channels, channel =>
        channel.Mode < 0 || table.Rows[table.FirstRow[channel.Mode]] is { Threshold: ulong.MaxValue, MeanRepair: >= 0 }
    );

    // Only where some of the failures are not kept.
    private readonly AliasTable? _channels = Array.Exists(stream.Channels, channel => channel.Kept < 1)
        ? new AliasTable([.. stream.Channels.Select(channel => channel.Rate)])
        : null;

    private readonly RandomBlocks _random = new();
    private readonly AlignedArray<double> _exponentials = new(2 * Block);
    private readonly AlignedArray<ulong> _bits = new(2 * Block);
    private ulong _seed;
    private double _time;
    private double _horizon;

    public override void Restart(ulong seed, double start, double horizon)
    {
        _seed = SeedOf(stream.Number, seed);
        _horizon = horizon;
        StartAt(start);
    }

    public override int Fill(Span<Failure> block)
    {
        while (stream.Channels.Length > 0 && _time <= _horizon)
        {
            var isWarmUp = _time < 0;
            Draw(block);
            var count = _channels is null ? Block : Thin(block, _channels);
            // The counted years have a stream of their own, so that they do not shift with the length of the warm-up.
            if (isWarmUp && _time >= 0)
            {
                while (count > 0 && block[count - 1].Time >= 0)
                    count--;
                StartAt(0);
            }

            if (count > 0)
                return count;
        }

        block[0].Time = double.PositiveInfinity;
        return 1;
    }

    private void StartAt(double time)
    {
        _random.Restart(time < 0 ? RandomStream.Derive(_seed, -3) : _seed);
        _time = time;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(Span<Failure> block)
    {
        _random.FillExponential(_exponentials.Span);
        _random.FillBits(_bits.Span);
        DrawFirstEffects(block[..Block]);
        for (var i = 0; !_isPlain && i < Block; i++)
            Complete(ref block[i], ref First(Table.Rows), block[i].Row, _bits[2 * i + 1], _exponentials[2 * i + 1]);
    }

    // With no call in the loop, all of its variables stay in registers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawFirstEffects(Span<Failure> block)
    {
        ref var rows = ref First(Table.Rows);
        ref var exponential = ref _exponentials[0];
        ref var bits = ref _bits[0];
        var columns = _firstRows.Columns;
        var time = _time;
        var meanGap = Study.HoursPerYear / _firstRows.Total;
        foreach (ref var failure in block)
        {
            var row = AliasTable.Pick(columns, bits);
            failure.Time = time += meanGap * exponential;
            failure.Repair = At(ref rows, row).MeanRepair * At(ref exponential, 1);
            failure.Seed = At(ref bits, 1);
            failure.Row = row;
            exponential = ref At(ref exponential, 2);
            bits = ref At(ref bits, 2);
        }

        _time = time;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Thin(Span<Failure> block, AliasTable picker)
    {
        var count = 0;
        for (var i = 0; i < Block; i++)
        {
            block[count] = block[i];
            count += new RandomStream(_bits[2 * i]).Uniform() < stream.Channels[picker.Pick(_bits[2 * i])].Kept ? 1 : 0;
        }

        return count;
    }
}
