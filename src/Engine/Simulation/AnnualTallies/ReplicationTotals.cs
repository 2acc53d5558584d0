using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Compilation;
using DistRel.Engine.Numerics;
using DistRel.Engine.Simulation.Failures;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Simulation.AnnualTallies;

/// <summary>
/// The totals of the replication in progress. Those of the loads are steps, whose running sum gives each slot's.
/// </summary>
internal sealed class ReplicationTotals(CompiledStudy study, Tally tally)
{
    private readonly Vector256<double>[] _plannedSteps = new Vector256<double>[
        study.Shape.HasPlanned ? study.Shape.Slots + 1 : 0
    ];
    private readonly Vector256<double>[] _loads = new Vector256<double>[study.Shape.Slots * study.Shape.LoadSums / 4];

    // For each replication, what the parts so far have added to the system and the sectors.
    private readonly List<double[]> _ofSystem = [];

    public AlignedArray<Vector256<double>> BasicSteps { get; } = new(study.Shape.Slots + 1);
    public AlignedArray<Vector256<double>> ExtraSteps { get; } =
        new(study.Shape.HasMomentaryOrCost ? study.Shape.Slots + 1 : 0);
    public AlignedArray<Vector256<double>> Groups { get; } = new(study.Shape.Groups * study.Shape.GroupSums / 4);
    public RiskCounter Risks { get; } = new(study);

    public void AddPlanned(SlotRange slots, Vector256<double> values)
    {
        _plannedSteps[slots.From] += values;
        _plannedSteps[slots.To] -= values;
    }

    /// <summary>Ends a part's replication: adds its loads' and feeders' totals to the batch's moments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RecordPart(Part part, int replication, long years)
    {
        var shape = study.Shape;
        var layout = study.Layout;
        var (from, to) = part.Slots;
        Accumulate(BasicSteps.Span, part.Slots, 0);
        Accumulate(ExtraSteps.Span, part.Slots, 1);
        Accumulate(_plannedSteps, part.Slots, 2);
        var loads = MemoryMarshal.Cast<Vector256<double>, double>(_loads.AsSpan());
        var groups = MemoryMarshal.Cast<Vector256<double>, double>(Groups.Span);
        for (var slot = from; (shape.HasPlanned || shape.Sectors > 0) && slot < to; slot++)
        {
            var load = loads.Slice(slot * shape.LoadSums, shape.LoadSums);
            var size = Size.Of(layout.Loads[slot]);
            GroupWeighting.AddPlanned(groups[(layout.FeederOf[slot] * shape.GroupSums)..], load, size);
            GroupWeighting.AddPlanned(groups[(shape.System * shape.GroupSums)..], load, size);
            if (layout.SectorOf[slot] >= 0)
                GroupWeighting.Add(
                    groups[((shape.System + 1 + layout.SectorOf[slot]) * shape.GroupSums)..],
                    load,
                    size
                );
        }

        tally.Loads.Add(years, from, loads[(from * shape.LoadSums)..(to * shape.LoadSums)]);
        var feeders = groups[(part.FirstFeeder * shape.GroupSums)..(part.EndFeeder * shape.GroupSums)];
        tally.Groups.Add(years, part.FirstFeeder, feeders);
        feeders.Clear();
        Risks.Record(years, part.FirstFeeder, part.EndFeeder, tally);
        GatherSystem(replication);
    }

    /// <summary>Ends a replication that all the parts have run.</summary>
    public void RecordSystem(int replication, long years)
    {
        var shape = study.Shape;
        var totals = GatherSystem(replication);
        tally.Loads.Count(years);
        tally.Groups.Count(years);
        tally.Risks.Count(years);
        tally.Groups.Add(years, shape.System, totals);
        tally.Replications.Record(years, totals.AsSpan(0, shape.GroupSums));
        Array.Clear(totals);
        Risks.Record(years, shape.System, shape.System + 1, tally);
    }

    private double[] GatherSystem(int replication)
    {
        var groups = MemoryMarshal.Cast<Vector256<double>, double>(Groups.Span);
        var added = groups[(study.Shape.System * study.Shape.GroupSums)..];
        while (_ofSystem.Count <= replication)
            _ofSystem.Add(new double[added.Length]);
        for (var i = 0; i < added.Length; i++)
            _ofSystem[replication][i] += added[i];
        added.Clear();
        return _ofSystem[replication];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Accumulate(Span<Vector256<double>> steps, SlotRange slots, int vector)
    {
        if (steps.IsEmpty)
            return;
        var vectors = study.Shape.LoadSums / 4;
        Vector256<double> total = default;
        for (var slot = slots.From; slot < slots.To; slot++)
        {
            total += steps[slot];
            // Very large sums are rounded, and a load that was never out must not inherit its neighbour's residue.
            var wasOut = total.ToScalar() > 0 || (vector == 1 && _loads[slot * vectors].ToScalar() > 0);
            _loads[slot * vectors + vector] = total = wasOut ? total : default;
        }

        steps[slots.From..(slots.To + 1)].Clear();
    }
}
