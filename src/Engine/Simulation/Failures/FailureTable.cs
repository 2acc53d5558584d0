using System.Runtime.InteropServices;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;
using DistRel.Engine.Tallies;
using Lanes = (System.Runtime.Intrinsics.Vector256<double> Basic, System.Runtime.Intrinsics.Vector256<double> Extra);

namespace DistRel.Engine.Simulation.Failures;

/// <summary>
/// A compiled study laid out in flat tables for the simulation. Immutable, and shared by all threads.
/// </summary>
internal sealed class FailureTable
{
    // Well within what an entry of the hot loop's queue can number. Further effects go the slow way.
    private const int MostInterruptions = 1 << 23;

    private const double LongestWarmUpHours = 1000 * Study.HoursPerYear;

    public FailureTable(CompiledStudy study, int mostSlotsInPart = Failures.Parts.UsualSlots)
    {
        Parts = Failures.Parts.Of(study, mostSlotsInPart);
        Compiled = study;
        HasLoadProfiles = study.Study.Loads.Any(load => load.Profile is not null);
        var effects = study.EffectTable;
        Rows = new EffectRow[study.Shape.Rows];
        Origins = new (FailureMode, Effect, IndexSet)[Rows.Length];
        FirstRow = new int[effects.Modes.Length];
        var interruptions = new List<SlotInterruption>();
        var values = new OrderedDictionary<(Lanes Lanes, double Hours), int>();
        var areas = new OrderedDictionary<int, int>();
        var shared = new Dictionary<Effect, (int FirstRow, (int, int, double) Laid)>(
            ReferenceEqualityComparer.Instance
        );
        var row = 0;
        foreach (var (index, mode) in effects.Modes.Index())
        {
            FirstRow[index] = row;
            var element = new IndexSet([mode.Element]);
            var share = 0.0;
            areas.TryAdd(study.Grid.AreaOf(mode.Element), areas.Count);
            foreach (var effect in effects.Effects[index])
            {
                if (!shared.TryGetValue(effect, out var known))
                    shared[effect] = known = (row, Lay(effect, interruptions, values));
                Origins[row] = (mode, effect, element);
                ref var entry = ref Rows[row++];
                (entry.FirstInterruption, entry.EndInterruption, entry.Span) = known.Laid;
                entry.FirstAlike = known.FirstRow;
                entry.Level = effect.Level;
                entry.Area = areas[study.Grid.AreaOf(mode.Element)];
                entry.Threshold = (ulong)((share += effect.Probability) * 18446744073709551616.0);
                entry.MeanRepair =
                    effect.Outage is null ? 0
                    : mode.Downtime.Kind == DistributionKind.Exponential ? mode.Downtime.Mean
                    : -1;
            }

            Rows[row - 1].Threshold = ulong.MaxValue;
        }

        Interruptions = [.. interruptions];
        Areas = AreaFacts.Of(study.Grid, areas.Keys);
        Values = [.. new Lanes[Failure.BlockSize], .. values.Keys.Select(value => value.Lanes)];
        HoursOfValues = [.. new double[Failure.BlockSize], .. values.Keys.Select(value => value.Hours)];
        Extents = EffectExtent.OfRows(this);
        var weather = study.Study.Weather;
        FailuresPerYear = effects.Modes.Sum(mode => mode.MeanRate(weather));
        var longest = effects
            .Modes.Select(mode => mode.Downtime)
            .Concat(study.ActionTimes)
            .Distinct()
            .Select(time => Math.Max(time.Reach(1e-4), 16 * time.Mean))
            .DefaultIfEmpty()
            .Max();
        MemoryHours = weather is { RepairInAdverse: false }
            ? longest / (1 - weather.AdverseShare) + 16 * weather.AdverseHours
            : longest;
    }

    public CompiledStudy Compiled { get; }
    public Part[] Parts { get; }
    public EffectRow[] Rows { get; }
    public SlotInterruption[] Interruptions { get; }

    /// <summary>By row.</summary>
    public EffectExtent[] Extents { get; }

    public AreaFacts[] Areas { get; }

    /// <summary>
    /// The <see cref="LoadSum"/>s of interruptions of a fixed length, after room for those of a block's repairs.
    /// </summary>
    public Lanes[] Values { get; }

    /// <summary>How long the interruption lasts that each of <see cref="Values"/> stands for.</summary>
    public double[] HoursOfValues { get; }

    /// <summary>Where it has, <see cref="Values"/> are at the average load, and must be scaled for their time.</summary>
    public bool HasLoadProfiles { get; }

    /// <summary>By row. The set holds the mode's element alone.</summary>
    public (FailureMode Mode, Effect Effect, IndexSet Element)[] Origins { get; }

    /// <summary>By mode.</summary>
    public int[] FirstRow { get; }

    public double FailuresPerYear { get; }

    /// <summary>A time after which the network has all but forgotten which repairs were in progress.</summary>
    public double MemoryHours { get; }

    /// <summary>
    /// How long a replication runs before its first counted year, so that it starts in the steady state.
    /// </summary>
    public double WarmUpHours => Math.Min(MemoryHours, LongestWarmUpHours);

    /// <summary>In the order of their slots, which do not overlap.</summary>
    public ReadOnlySpan<SlotInterruption> InterruptionsOf(int row) =>
        Interruptions.AsSpan(Rows[row].FirstInterruption..Rows[row].EndInterruption);

    /// <summary>Gives a sink what a failure does to the intact network.</summary>
    public void TellAlone(in Failure failure, IInterruptionSink sink)
    {
        var (_, effect, element) = Origins[failure.Row];
        foreach (var stage in effect.Response.Stages)
            sink.Interruption(
                failure.Time,
                stage.Loads,
                failure.HoursOf(stage.Time),
                stage.Operations,
                effect.Level,
                element
            );
        if (effect.Outage is { IsPlanned: true })
            sink.Planned(failure.Time, effect.Response.Waiting, failure.Repair, effect.Level);
        else
            sink.Interruption(failure.Time, effect.Response.Waiting, failure.Repair, 0, effect.Level, element);
    }

    private (int First, int End, double Span) Lay(
        Effect effect,
        List<SlotInterruption> interruptions,
        OrderedDictionary<(Lanes Lanes, double Hours), int> values
    )
    {
        var layout = Compiled.Layout;
        var stages = effect.Response.Stages;
        if (
            effect.Outage is { IsPlanned: true }
            || effect.Response.WithHourlyIslands is not null
            || stages.Any(stage => !stage.Time.IsFixed)
            || interruptions.Count > MostInterruptions
        )
            return (0, 0, double.PositiveInfinity);
        var first = interruptions.Count;
        var ranges = new List<SlotRange>();
        foreach (var stage in stages)
        {
            foreach (var slots in layout.Slots(stage.Loads, ranges))
            {
                values.TryAdd(
                    (
                        InterruptionValues.Of(Compiled, slots, stage.Time.Mean, stage.Operations, effect.Level),
                        stage.Time.Mean
                    ),
                    0,
                    out var value
                );
                interruptions.Add(new SlotInterruption(slots, Failure.BlockSize + value, 0));
            }
        }

        interruptions.AddRange(
            layout
                .Slots(effect.Response.Waiting, ranges)
                .Select(slots => new SlotInterruption(slots, 0, RepairMask: -1))
        );
        CollectionsMarshal.AsSpan(interruptions)[first..].Sort(static (a, b) => a.Slots.From - b.Slots.From);
        return (
            first,
            interruptions.Count,
            stages.Where(stage => !stage.IsMomentary).Select(stage => stage.Time.Mean).DefaultIfEmpty().Max()
        );
    }
}
