using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>One way in which a failure of the intact network can go, by the level of load and by what works.</summary>
/// <param name="Outage">Null for a temporary fault that needs no repair.</param>
internal sealed record Effect(
    double Probability,
    double Level,
    Decision[] Decisions,
    Response Response,
    Outage? Outage
);

/// <summary>
/// The effects of every failure mode on the intact network, worked out once. Short circuits in one section share
/// theirs.
/// </summary>
internal sealed class EffectTable
{
    private readonly Grid _grid;
    private readonly FailureRules _rules;
    private readonly LoadLevel[] _levels;
    private int _outages;

    public EffectTable(Grid grid)
    {
        _grid = grid;
        _rules = new FailureRules(grid);
        _levels = grid.Study.DistinctLevels();
        Modes = [.. Enumerable.Range(0, grid.ElementCount).SelectMany(element => FailureMode.Of(grid, element))];
        Effects = new Effect[Modes.Length][];
        var sections = grid.Zones(Boundary.AllDevices).Top;
        var shared = new Dictionary<(FaultKind, int, int, TimeDistribution, int, double), Effect[]>();
        foreach (var (index, mode) in Modes.Index())
        {
            if (!FailureRules.IsShortCircuit(mode))
            {
                Effects[index] = EffectsOf(mode);
                continue;
            }

            var edge = grid.Edges[mode.Element];
            var steps = _rules.Timetable.Steps(grid.Area[edge.To], mode, mode.Downtime.Mean);
            // What an early tie should pick up can depend on how long the repair takes.
            var repair = _rules.Timetable.PicksUpEarly(grid.Area[edge.To], steps) ? mode.Downtime.Mean : 0;
            var key = (mode.Kind, sections[edge.From], sections[edge.To], mode.Switching, steps.Length, repair);
            if (!shared.TryGetValue(key, out var effects))
                shared[key] = effects = EffectsOf(mode);
            Effects[index] = effects;
        }
    }

    public FailureMode[] Modes { get; }

    /// <summary>For each mode, its effects, whose probabilities add up to 1.</summary>
    public Effect[][] Effects { get; }

    /// <summary>The most that any one failure's outcomes lost by folding unlikely ones into their neighbours.</summary>
    public double Folded { get; private set; }

    /// <summary>The first hourly island that a single failure forms; null where none does.</summary>
    public Island? HourlyIsland { get; private set; }

    /// <summary>The generators that run in an island after some single failure, if only for a while.</summary>
    public HashSet<int> GeneratorsInUse => _rules.GeneratorsInUse;

    /// <summary>The generators that some single failure cuts off together with a load.</summary>
    public HashSet<int> GeneratorsNearLoad => _rules.GeneratorsNearLoad;

    private Effect[] EffectsOf(FailureMode mode)
    {
        var effects = new List<Effect>(1);
        foreach (var (level, share) in _levels)
        {
            var outcomes = Chances.Enumerate(
                [],
                chances => _rules.Respond(NetworkState.Intact, mode, level, chances),
                out var folded
            );
            Folded = Math.Max(Folded, folded);
            Outage? last = null;
            foreach (var (probability, decisions, response) in outcomes)
            {
                HourlyIsland ??= response.WithHourlyIslands?.HourlyIslands.FirstOrDefault().Island;
                last = response.Final is null ? null : OutageOf(mode, level, response.Final, decisions, last);
                effects.Add(
                    new Effect(share * probability, level, decisions, response with { Final = last?.Alone }, last)
                );
            }
        }

        return [.. effects];
    }

    // A stuck device changes what trips, but seldom what is left afterwards; such outcomes share one outage.
    private Outage OutageOf(FailureMode mode, double level, SwitchingState final, Decision[] decisions, Outage? last)
    {
        var lasting =
            decisions.Length == 0
                ? decisions
                : Array.FindAll(decisions, d => d.Operation.Duty is Duty.Close or Duty.Start);
        if (
            last is not null
            && last.Decisions.SequenceEqual(lasting)
            && last.Alone.Out.Equals(final.Out)
            && last.Alone.Deenergized.Marks.SequenceEqual(final.Deenergized.Marks)
            && (last.Alone.WithHourlyIslands ?? final.WithHourlyIslands) is null
        )
            return last;
        var removed = FailureRules.IsShortCircuit(mode) ? -1 : mode.Element;
        return new Outage(
            _outages++,
            _grid.AreaOf(mode.Element),
            removed,
            level,
            mode.Kind == FaultKind.Maintenance,
            final,
            lasting
        );
    }
}
