using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DistRel.Engine.Compilation;
using DistRel.Engine.Numerics;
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

    /// <summary>Ends the replication: adds its totals to the batch's moments, and starts again from zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record(long years)
    {
        var shape = study.Shape;
        var layout = study.Layout;
        Accumulate(BasicSteps.Span, 0);
        Accumulate(ExtraSteps.Span, 1);
        Accumulate(_plannedSteps, 2);
        var loads = MemoryMarshal.Cast<Vector256<double>, double>(_loads.AsSpan());
        var groups = MemoryMarshal.Cast<Vector256<double>, double>(Groups.Span);
        for (var slot = 0; (shape.HasPlanned || shape.Sectors > 0) && slot < shape.Slots; slot++)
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

        tally.Loads.Record(years, loads);
        tally.Groups.Record(years, groups);
        tally.Replications.Record(years, groups.Slice(shape.System * shape.GroupSums, shape.GroupSums));
        groups.Clear();
        Risks.Record(years, tally);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Accumulate(Span<Vector256<double>> steps, int vector)
    {
        var vectors = study.Shape.LoadSums / 4;
        Vector256<double> total = default;
        for (var slot = 0; slot < steps.Length - 1; slot++)
        {
            total += steps[slot];
            // Very large sums are rounded, and a load that was never out must not inherit its neighbour's residue.
            var wasOut = total.ToScalar() > 0 || (vector == 1 && _loads[slot * vectors].ToScalar() > 0);
            _loads[slot * vectors + vector] = total = wasOut ? total : default;
        }

        steps.Clear();
    }
}
