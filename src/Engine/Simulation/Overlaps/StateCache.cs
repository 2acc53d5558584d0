using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;
using DistRel.Engine.Simulation.Failures;

namespace DistRel.Engine.Simulation.Overlaps;

/// <summary>A state of the network, and the ways out of it that have been worked out.</summary>
/// <param name="isKept">
/// False where a chance beyond its outages' own decided it, so that it may differ the next time, or where it has come
/// only once.
/// </param>
internal sealed class StateNode(NetworkState state, bool isKept)
{
    public NetworkState State => state;
    public bool IsKept => isKept;

    /// <summary>False where an element is open within a section, so that it matters where in one a fault is.</summary>
    public bool HasWholeSections { get; } = Array.TrueForAll(state.Outages, outage => outage.Removed < 0);

    public Dictionary<int, Transition>? ByFailure { get; set; }
    public Dictionary<int, StateNode>? ByRepair { get; set; }
}

/// <summary>What a failure does in a state.</summary>
/// <param name="Holds">The loads that stay out until an action is done, whatever else is repaired meanwhile.</param>
/// <param name="UntilRepair">Loads that switching could reach, but no sooner than the mean repair.</param>
/// <param name="Accomplices">
/// Loads that it would not have interrupted alone, and the outages without which it would not have.
/// </param>
internal sealed record Transition(
    StateNode Next,
    Stage[] Holds,
    RangeSet UntilRepair,
    (RangeSet Loads, Outage[] Outages)[] Accomplices
)
{
    /// <summary>The same if hourly islands carried all that they reach. Null where there are none.</summary>
    public Transition? WithHourlyIslands { get; init; }

    /// <summary>In a transition that counts on them, each hourly island and the time from which it can run.</summary>
    public (TimeDistribution Time, Island Island)[] HourlyIslands { get; init; } = [];
}

/// <summary>
/// Remembers what the failure rules said of overlapping outages. It changes no result, only the time taken.
/// </summary>
internal sealed class StateCache(FailureTable table)
{
    private const int SeenBits = 16;

    // An entry takes about half a kilobyte. In a larger study few come again, and memory is short.
    private const int MostRowsForMany = 20_000;

    private readonly int _mostEntries = table.Rows.Length <= MostRowsForMany ? 100_000 : 20_000;
    private readonly FailureRules _rules = new(table.Compiled.Grid);
    private readonly Dictionary<IndexSet, StateNode> _states = [];
    private readonly int[] _seen = new int[1 << SeenBits];
    private readonly List<Stage> _holds = [];
    private int _entries;
    private HourlyLimits? _hourlyLimits;

    // While a strike is worked out: who answers its open chances, and whether none has been asked.
    private Func<Operation, double, bool>? _decide;
    private Func<Operation, double, bool>? _unsettle;
    private bool _isSettled;

    public HourlyLimits HourlyLimits => _hourlyLimits ??= new(table.Compiled.Grid, _rules);

    public StateNode Intact { get; } = new(NetworkState.Intact, isKept: true);

    /// <param name="decide">
    /// Answers the chances that neither the state's outages nor the failure's effect has settled.
    /// </param>
    /// <param name="setsAside">
    /// For a failure that leaves only a dead end behind, of which the caller keeps track. The state stays as it is.
    /// </param>
    public Transition Strike(StateNode node, int row, Func<Operation, double, bool> decide, bool setsAside = false)
    {
        var key = 2 * (node.HasWholeSections ? table.Rows[row].FirstAlike : row) + (setsAside ? 1 : 0);
        if (node.ByFailure is { } ways && ways.TryGetValue(key, out var known))
            return known;
        _isSettled = true;
        _decide = decide;
        var transition = WorkOutStrike(node, row, decide, setsAside);
        if (_isSettled && transition.Next.IsKept)
        {
            MakeRoom();
            (node.ByFailure ??= [])[key] = transition;
        }

        return transition;
    }

    /// <summary>The state with an outage that was set aside.</summary>
    public StateNode Join(StateNode node, Outage outage, Func<Operation, double, bool> decide) =>
        Find(With(node.State.Outages, outage), decide);

    public StateNode Repair(StateNode node, Outage outage, Func<Operation, double, bool> decide)
    {
        if (node.ByRepair is { } ways && ways.TryGetValue(outage.Id, out var next))
            return next;
        next = Find(Without(node.State.Outages, outage), decide);
        if (next.IsKept)
            (node.ByRepair ??= [])[outage.Id] = next;
        return next;
    }

    private static Outage[] Without(Outage[] outages, Outage outage)
    {
        var index = Place(outages, outage);
        return [.. outages.AsSpan(0, index), .. outages.AsSpan(index + 1)];
    }

    private static Outage[] With(Outage[] outages, Outage? outage) =>
        outage is not null && Place(outages, outage) is var index
            ? [.. outages.AsSpan(0, index), outage, .. outages.AsSpan(index)]
            : outages;

    private static Chances ChancesOf(Decision[] own, Outage[] outages, Func<Operation, double, bool> decide)
    {
        var chances = new Chances(decide);
        chances.Made.AddRange(own);
        foreach (var outage in outages)
            chances.Made.AddRange(outage.Decisions);
        return chances;
    }

    private static int Place(Outage[] outages, Outage outage)
    {
        var index = 0;
        while (index < outages.Length && outages[index].Id < outage.Id)
            index++;
        return index;
    }

    private bool Unsettle(Operation demand, double probability)
    {
        _isSettled = false;
        return _decide!(demand, probability);
    }

    private Transition WorkOutStrike(StateNode node, int row, Func<Operation, double, bool> decide, bool setsAside)
    {
        var state = node.State;
        var effect = table.Origins[row].Effect;
        var next = effect.Outage is null || setsAside ? node : Join(node, effect.Outage, decide);
        if (effect.Outage is { IsPlanned: true })
            return new Transition(next, [], RangeSet.Empty, []);

        _unsettle ??= Unsettle;
        var outAfter = setsAside ? state.Out | effect.Response.Waiting : next.State.Out;
        var response = Respond(state, row, _unsettle);
        var joint = (response.Sustained | outAfter) - state.Out - effect.Response.Sustained;
        var accomplices = joint.IsEmpty ? [] : Accomplices(state, row, joint, _unsettle);
        var transition = TransitionOf(next, outAfter, response, effect.Response, accomplices);
        if (response.WithHourlyIslands is null && next.State.Switching.WithHourlyIslands is null)
            return transition;
        var alone = effect.Response.WithHourlyIslands ?? effect.Response;
        return transition with
        {
            WithHourlyIslands = TransitionOf(
                next,
                next.State.Switching.Hopeful.Out,
                response.WithHourlyIslands ?? response,
                alone,
                []
            ),
        };
    }

    private Transition TransitionOf(
        StateNode next,
        RangeSet outAfter,
        Response response,
        Response alone,
        (RangeSet, Outage[])[] accomplices
    )
    {
        // A load that is out for another reason as well is still not back before this failure's switching is done.
        _holds.Clear();
        _holds.AddRange(response.Stages);
        foreach (var stage in alone.Stages)
        {
            if (!stage.IsMomentary && (stage.Loads & outAfter) is { IsEmpty: false } held)
                _holds.Add(stage with { Loads = held });
        }

        return new Transition(next, [.. _holds], response.Waiting - outAfter, accomplices)
        {
            HourlyIslands = response.HourlyIslands,
        };
    }

    private Response Respond(NetworkState state, int row, Func<Operation, double, bool> decide)
    {
        var (mode, effect, _) = table.Origins[row];
        if (state.Outages.Length == 0)
            return effect.Response;
        var chances = ChancesOf(effect.Decisions, state.Outages, decide);
        return _rules.Respond(state, mode, effect.Level, chances, effect.Response);
    }

    private (RangeSet, Outage[])[] Accomplices(
        NetworkState state,
        int row,
        RangeSet loads,
        Func<Operation, double, bool> decide
    )
    {
        if (state.Outages.Length == 1)
            return [(loads, state.Outages)];
        List<(RangeSet Loads, Outage[] Outages)> parts = [(loads, [])];
        foreach (var outage in state.Outages)
        {
            var others = Without(state.Outages, outage);
            var hitAnyway =
                Respond(Find(others, decide).State, row, decide).Sustained
                | Find(With(others, table.Origins[row].Effect.Outage), decide).State.Out;
            List<(RangeSet Loads, Outage[] Outages)> split = [];
            foreach (var (own, needed) in parts)
                split.AddRange((own & hitAnyway, needed), (own - hitAnyway, [.. needed, outage]));
            parts = split.FindAll(part => !part.Loads.IsEmpty);
        }

        return [.. parts.Select(part => part.Outages.Length > 0 ? part : (part.Loads, state.Outages))];
    }

    private StateNode Find(Outage[] outages, Func<Operation, double, bool> decide)
    {
        if (outages.Length == 0)
            return Intact;
        var key = new IndexSet(Array.ConvertAll(outages, outage => outage.Id));
        if (_states.TryGetValue(key, out var node))
            return node;
        var chances = ChancesOf([], outages, decide);
        var given = chances.Made.Count;
        node = new StateNode(
            _rules.Settle(outages, chances),
            isKept: chances.Made.Count == given && (outages.Length == 1 || Recurs(key.GetHashCode()))
        );
        if (!node.IsKept)
            return node;
        MakeRoom();
        return _states[key] = node;
    }

    // In a large network most states never come again, and keeping them costs the garbage collector more than the rules
    // cost.
    private bool Recurs(int hash)
    {
        ref var seen = ref _seen[(uint)(hash * 0x9E3779B9) >> (32 - SeenBits)];
        var recurs = seen == hash;
        seen = hash;
        return recurs;
    }

    private void MakeRoom()
    {
        if (++_entries <= _mostEntries)
            return;
        foreach (var node in _states.Values.Append(Intact))
        {
            node.ByFailure = null;
            node.ByRepair = null;
        }
        _states.Clear();
        _entries = 0;
    }
}
