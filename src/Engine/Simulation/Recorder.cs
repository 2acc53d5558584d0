using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Numerics;
using DistRel.Engine.Rules;
using DistRel.Engine.Simulation.Annual;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation;

/// <summary>Tallies finished interruptions of any kind, and leaves out those that start outside the counted years.</summary>
internal sealed class Recorder(SimulationModel model, Tally tally, Ledger ledger) : IInterruptionSink
{
    private readonly CompiledStudy _study = model.Compiled;
    private readonly List<SlotRange> _ranges = [];

    /// <summary>The end of the counted years, which begin at time 0.</summary>
    public double EndTime { get; set; }

    /// <summary>The <see cref="LoadLane"/>s of one interruption: momentary where it has operations, and otherwise sustained.</summary>
    public static (Vector256<double> Basic, Vector256<double> Extra) Values(
        CompiledStudy study, SlotRange slots, double hours, int operations, double loadFactor)
    {
        var cost = study.Layout.CostPerKw(slots.From, hours) * loadFactor;
        return operations > 0
            ? (default, Ledger.Exact(Vector256.Create(operations, 1, 0, cost)))
            : (Ledger.Sustained(hours, loadFactor, study.Study.Settings.CelidSingleHours), Ledger.Exact(Vector256.Create(0, 0, cost, 0)));
    }

    /// <summary>How long an action takes after this failure: one draw, however often and for whichever loads it is asked.</summary>
    public static double HoursOf(TimeDistribution time, in Failure failure) => time.IsFixed
        ? time.Mean
        : new RandomStream(RandomStream.Derive(failure.Seed, BitConverter.DoubleToInt64Bits(time.Mean))).Draw(time);

    /// <summary>Gives the sink what a failure does to the intact network.</summary>
    public static void Alone(SimulationModel model, in Failure failure, IInterruptionSink sink)
    {
        var (_, effect, element) = model.Origins[failure.Row];
        foreach (var stage in effect.Response.Stages)
            sink.Interruption(failure.Time, stage.Loads, HoursOf(stage.Time, failure), stage.Operations, effect.Level, element);
        if (effect.Outage is { IsPlanned: true })
            sink.Planned(failure.Time, effect.Response.Waiting, failure.Repair, effect.Level);
        else
            sink.Interruption(failure.Time, effect.Response.Waiting, failure.Repair, 0, effect.Level, element);
    }

    /// <summary>The mean load during an interruption, as a multiple of the average.</summary>
    public static double LoadFactor(CompiledStudy study, SlotRange slots, double start, double hours, double level) =>
        study.Layout.ProfileOf[slots.From] is { } profile ? level * profile.Integral(start, hours) / (hours * profile.Mean) : level;

    /// <summary>When the last of a lone failure's consequences is over.</summary>
    public double EndOf(in Failure failure)
    {
        var hours = model.Rows[failure.Row].Span;
        if (double.IsInfinity(hours))
        {
            hours = 0;
            foreach (var stage in model.Origins[failure.Row].Effect.Response.Stages)
                hours = stage.IsMomentary ? hours : Math.Max(hours, HoursOf(stage.Time, failure));
        }

        return failure.Time + Math.Max(hours, failure.Repair);
    }

    /// <summary>A failure that met no other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Lone(in Failure failure)
    {
        if (!Counts(failure.Time))
            return;
        if (double.IsInfinity(model.Rows[failure.Row].Span))
        {
            Alone(model, failure, this);
            return;
        }

        tally.LoneFailures.Add(0, failure.Row * DurationBins.Count + DurationBins.Of(failure.Repair), 1);
        tally.LoneSums[2 * failure.Row] += failure.Repair;
        foreach (var piece in model.PiecesOf(failure.Row))
        {
            var (basic, extra) = ValuesOf(piece, failure.Row, failure.Repair);
            ledger.Add(Ledger.YearOf(failure.Time), piece.Slots, basic, extra);
            if (piece.RepairMask != 0)
                tally.LoneSums[2 * failure.Row + 1] += extra.GetElement(2) * _study.Layout.SizeOf(piece.Slots).Kw;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Interruption(double start, RangeSet loads, double hours, int operations, double level, IndexSet cause)
    {
        if (!Counts(start) || hours <= 0)
            return;
        foreach (var slots in _study.Layout.Slots(loads, _ranges))
        {
            var (basic, extra) = Values(_study, slots, hours, operations, LoadFactor(_study, slots, start, hours, level));
            Add(start, slots, basic, extra, cause);
        }
    }

    /// <summary>Some of the loads of a failure that met another; none, if the range is empty.</summary>
    /// <param name="hours">For loads that wait.</param>
    public void Part(in Failure failure, Piece piece, double hours)
    {
        if (!Counts(failure.Time) || piece.Slots.From >= piece.Slots.To)
            return;
        var (basic, extra) = ValuesOf(piece, failure.Row, hours);
        Add(failure.Time, piece.Slots, basic, extra, model.Origins[failure.Row].Element);
    }

    public void Planned(double start, RangeSet loads, double hours, double level)
    {
        if (!Counts(start) || hours <= 0)
            return;
        foreach (var slots in _study.Layout.Slots(loads, _ranges))
            ledger.Totals.AddPlanned(slots, Ledger.Sustained(hours, LoadFactor(_study, slots, start, hours, level), double.MaxValue));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(double start, SlotRange slots, Vector256<double> basic, Vector256<double> extra, IndexSet cause)
    {
        ledger.Add(Ledger.YearOf(start), slots, basic, extra);
        tally.Blame.Add(cause, slots, Harm.Of(basic, extra, _study.Layout.SizeOf(slots).Kw));
        if (basic[0] > 0)
            tally.Durations.AddRange(DurationBins.Of(basic[1]), slots.From, slots.To);
    }

    private (Vector256<double> Basic, Vector256<double> Extra) ValuesOf(Piece piece, int row, double waitedHours) =>
        piece.RepairMask == 0 ? model.Values[piece.Value] : Values(_study, piece.Slots, waitedHours, 0, model.Rows[row].Level);

    private bool Counts(double start) => start >= 0 && start < EndTime;
}
