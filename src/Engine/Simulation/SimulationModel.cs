using System.Runtime.InteropServices;
using DistRel.Engine.Analysis;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Results;
using DistRel.Engine.Rules;
using DistRel.Engine.Tallies;
using Lanes = (System.Runtime.Intrinsics.Vector256<double> Basic, System.Runtime.Intrinsics.Vector256<double> Extra);

namespace DistRel.Engine.Simulation;

/// <summary>A compiled study laid out in flat tables for the simulation. Immutable, and shared by all threads.</summary>
internal sealed class SimulationModel
{
    private const double LongestWarmUpHours = 1000 * Study.HoursPerYear;

    private readonly bool _hasLoadProfiles;

    /// <param name="baseCase">For a scenario, the model whose random numbers it shares.</param>
    public SimulationModel(CompiledStudy study, SimulationModel? baseCase = null)
    {
        (Compiled, BaseCase) = (study, baseCase);
        _hasLoadProfiles = study.Study.Loads.Any(load => load.Profile is not null);
        var table = study.Table;
        Rows = new Row[study.Shape.Rows];
        Origins = new (FailureMode, Effect, IndexSet)[Rows.Length];
        FirstRow = new int[table.Modes.Length];
        var pieces = new List<Piece>();
        var values = new OrderedDictionary<Lanes, int>();
        var areas = new Dictionary<int, int>();
        var shared = new Dictionary<Effect, (int, int, double)>(ReferenceEqualityComparer.Instance);
        var row = 0;
        foreach (var (index, mode) in table.Modes.Index())
        {
            FirstRow[index] = row;
            var element = new IndexSet([mode.Element]);
            var share = 0.0;
            areas.TryAdd(study.Grid.AreaOf(mode.Element), areas.Count);
            foreach (var effect in table.Effects[index])
            {
                if (!shared.TryGetValue(effect, out var laid))
                    shared[effect] = laid = Lay(effect, pieces, values);
                Origins[row] = (mode, effect, element);
                ref var entry = ref Rows[row++];
                (entry.FirstPiece, entry.EndPiece, entry.Span) = laid;
                (entry.Level, entry.Area) = (effect.Level, areas[study.Grid.AreaOf(mode.Element)]);
                entry.Threshold = (ulong)((share += effect.Probability) * 18446744073709551616.0);
                entry.MeanRepair = effect.Outage is null ? 0 : mode.Downtime.Kind == DistributionKind.Exponential ? mode.Downtime.Mean : -1;
            }

            Rows[row - 1].Threshold = ulong.MaxValue;
        }

        (Pieces, Areas) = ([.. pieces], areas.Count);
        Values = [.. new Lanes[FailureSource.Block], .. values.Keys];
        Reaches = Reach.OfRows(this);
        var weather = study.Study.Weather;
        FailuresPerYear = table.Modes.Sum(mode => mode.MeanRate(weather));
        var longest = table.Modes.Select(mode => mode.Downtime)
            .Concat(study.ActionTimes)
            .Distinct().Select(time => Math.Max(time.Reach(1e-4), 16 * time.Mean)).DefaultIfEmpty().Max();
        MemoryHours = weather is { RepairInAdverse: false } ? longest / (1 - weather.AdverseShare) + 16 * weather.AdverseHours : longest;
        Reduced = study.Study.Simulation.ReducesVariance ? new(this) : null;
        Rare = new RareOutages(study, isSampledAlone: Reduced is null);
    }

    public CompiledStudy Compiled { get; }
    public SimulationModel? BaseCase { get; }

    /// <summary>Set where the study asks for variance reduction.</summary>
    public ReducedModel? Reduced { get; }

    public RareOutages Rare { get; }
    public Row[] Rows { get; }
    public Piece[] Pieces { get; }

    /// <summary>By row.</summary>
    public Reach[] Reaches { get; }

    public int Areas { get; }

    /// <summary>The <see cref="LoadLane"/>s of interruptions of a fixed length, after room for those of a block's repairs.</summary>
    public Lanes[] Values { get; }

    /// <summary>By row. The set holds the mode's element alone.</summary>
    public (FailureMode Mode, Effect Effect, IndexSet Element)[] Origins { get; }

    /// <summary>By mode.</summary>
    public int[] FirstRow { get; }

    public double FailuresPerYear { get; }

    /// <summary>A time after which the network has all but forgotten which repairs were in progress.</summary>
    public double MemoryHours { get; }

    /// <summary>How long a replication runs before its first counted year, so that it starts in the steady state.</summary>
    public double WarmUpHours => Math.Min(MemoryHours, LongestWarmUpHours);

    /// <summary>In the order of their slots, which do not overlap.</summary>
    public ReadOnlySpan<Piece> PiecesOf(int row) => Pieces.AsSpan(Rows[row].FirstPiece..Rows[row].EndPiece);

    public Sums SumsOf(Tally tally) => new(tally.Loads, tally.Groups, tally.Risks, Rare.Loads, Rare.Groups);

    private (int First, int End, double Span) Lay(Effect effect, List<Piece> pieces, OrderedDictionary<Lanes, int> values)
    {
        var (layout, stages) = (Compiled.Layout, effect.Response.Stages);
        if (_hasLoadProfiles || effect.Outage is { IsPlanned: true } || effect.Response.WithHourlyIslands is not null || stages.Any(stage => !stage.Time.IsFixed)
            || pieces.Count > LoneFailures.MostPieces)
            return (0, 0, double.PositiveInfinity);
        var first = pieces.Count;
        var ranges = new List<SlotRange>();
        foreach (var stage in stages)
        {
            foreach (var slots in layout.Slots(stage.Loads, ranges))
            {
                values.TryAdd(Recorder.Values(Compiled, slots, stage.Time.Mean, stage.Operations, effect.Level), 0, out var value);
                pieces.Add(new(slots, FailureSource.Block + value, 0));
            }
        }

        pieces.AddRange(layout.Slots(effect.Response.Waiting, ranges).Select(slots => new Piece(slots, 0, RepairMask: -1)));
        CollectionsMarshal.AsSpan(pieces)[first..].Sort(static (a, b) => a.Slots.From - b.Slots.From);
        return (first, pieces.Count, stages.Where(stage => !stage.IsMomentary).Select(stage => stage.Time.Mean).DefaultIfEmpty().Max());
    }
}
