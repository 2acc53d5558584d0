using DistRel.Engine.Compilation;
using DistRel.Engine.Limits;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Results;
using DistRel.Engine.Rules;
using DistRel.Engine.Simulation.Batches;
using DistRel.Engine.Simulation.Failures;
using DistRel.Engine.Simulation.Overlaps;

namespace DistRel.Engine.Explaining;

internal enum Happening
{
    ShortCircuit,
    Opens,
    TemporaryFault,
    Repaired,
    Trips,
    Recloses,
    Opened,
    Closed,
    Starts,
    LosesSupply,
    Blinks,
    Back,
}

/// <summary>Something that happens to some elements or loads, in hours from the start.</summary>
internal sealed record LogEntry(double Hours, Happening What, string[] Ids);

/// <summary>Loads that are without supply for the same stretch of time.</summary>
internal sealed record Stretch(double From, double Hours, bool IsMomentary, Load[] Loads);

/// <summary>Loads that could be reached from some time on, and the limit that keeps them out.</summary>
internal sealed record KeptOut(double From, NamedLimit Limit, Load[] Loads);

/// <summary>
/// Tells the course of some failures, with mean times and each chance falling the likelier way. The operations come
/// from the failure rules, and the interruptions from the episodes that the simulation itself uses.
/// </summary>
internal sealed class SwitchingLog : IResponseObserver, IInterruptionSink
{
    private readonly FailureTable _table;
    private readonly Grid _grid;
    private readonly FailureRules _rules;
    private readonly List<LogEntry> _entries = [];
    private readonly List<(double Until, int Element, Outage Outage)> _down = [];
    private HashSet<int> _open = [];
    private HashSet<int> _ties = [];
    private HashSet<int> _running = [];
    private double _now;

    /// <param name="faults">Failure modes, by their place in the effect table, and when each strikes.</param>
    /// <exception cref="StudyException">An element fails while it is being repaired.</exception>
    public SwitchingLog(CompiledStudy study, IEnumerable<(int Mode, double Hours)> faults)
    {
        var table = new SimulationModel(study).Table;
        _table = table;
        _grid = study.Grid;
        _rules = new FailureRules(_grid);
        int AreaOf((int Mode, double Hours) fault) => table.Rows[table.FirstRow[fault.Mode]].Area;
        foreach (var area in faults.OrderBy(fault => fault.Hours).GroupBy(AreaOf))
        {
            var episode = new Episodes(table, this, isTypical: true).Begin(area.Key);
            foreach (var (mode, hours) in area)
                episode.Add(Strike(mode, hours));
            RepairUntil(double.MaxValue);
            episode.Advance(double.MaxValue);
        }
    }

    public List<Stretch> Stretches { get; } = [];

    public List<KeptOut> KeptOut { get; } = [];

    /// <summary>Whether the search for some pick-up was cut short.</summary>
    public bool IsUnproven { get; private set; }

    public bool HasHourlyLimits => _grid.HourlyLimitAreas.Count > 0;

    /// <summary>In the order of time; at one time, the operations come before what they do to the loads.</summary>
    public IEnumerable<LogEntry> Entries =>
        _entries.OrderBy(entry => Math.Round(entry.Hours, 9)).ThenBy(entry => entry.What >= Happening.LosesSupply);

    void IResponseObserver.Tripped(int[] edges)
    {
        Log(_now, Happening.Trips, edges);
        _open.UnionWith(edges);
    }

    void IResponseObserver.Reclosed(int[] edges, TimeDistribution time)
    {
        Log(_now, Happening.Trips, edges);
        Log(_now + time.Mean, Happening.Recloses, edges);
    }

    void IResponseObserver.Settled(TimeDistribution time, SwitchingState switchingState)
    {
        SwitchTo(_now + time.Mean, switchingState);
        if (!HasHourlyLimits)
            NoteLimits(time, switchingState.Holdbacks, switchingState.Out);
    }

    void IInterruptionSink.Interruption(
        double start,
        RangeSet loads,
        double hours,
        int operations,
        double level,
        IndexSet cause
    )
    {
        if (loads.IsEmpty)
            return;
        Load[] struck = [.. loads.Indices().Select(load => _grid.Loads[load])];
        var ids = Array.ConvertAll(struck, load => load.Id);
        Stretches.Add(new Stretch(start, hours, operations > 0, struck));
        Log(start, operations > 0 ? Happening.Blinks : Happening.LosesSupply, ids);
        Log(start + hours, Happening.Back, ids);
    }

    void IInterruptionSink.Planned(double start, RangeSet loads, double hours, double level) =>
        throw new InvalidOperationException("Maintenance is not a failure.");

    private static Chances Likeliest(Decision[] known)
    {
        bool Decide(Operation operation, double probability)
        {
            var index = Array.FindIndex(known, decision => decision.Operation == operation);
            return index >= 0 ? known[index].Works : probability >= 0.5;
        }

        return new Chances(Decide);
    }

    private Failure Strike(int index, double hours)
    {
        RepairUntil(hours);
        var mode = _table.Compiled.EffectTable.Modes[index];
        var level = _grid.Study.LoadLevels.MaxBy(each => each.Probability)!.Factor;
        var atLevel = _table.Compiled.EffectTable.Effects[index].Index().Where(each => each.Item.Level == level);
        var (place, effect) = atLevel.MaxBy(each => each.Item.Probability);
        if (_grid.Element(mode.Element) is var element && _down.Exists(down => down.Element == mode.Element))
            throw new StudyException(element.Place, $"'{element.Id}' cannot fail again before its repair is done");
        _now = hours;
        Log(
            hours,
            mode.Kind switch
            {
                FaultKind.Active => Happening.ShortCircuit,
                FaultKind.Passive => Happening.Opens,
                _ => Happening.TemporaryFault,
            },
            [mode.Element]
        );
        var state = State();
        var response = _rules.Narrate(state, mode, effect, Likeliest(effect.Decisions), this);
        IsUnproven |= Array.Exists(effect.Response.LimitedSteps, step => step.UnprovenKw > 0);
        foreach (var step in HasHourlyLimits ? effect.Response.LimitedSteps : [])
            NoteLimits(step.Time, step.Holdbacks, RangeSet.Of(0, _grid.Loads.Length));
        if (effect.Outage is { } outage)
            _down.Add((hours + mode.Downtime.Mean, mode.Element, outage));
        else
            SwitchTo(hours + response.Stages.Select(stage => stage.Time.Mean).DefaultIfEmpty().Max(), state.Switching);
        return new Failure
        {
            Time = hours,
            Repair = effect.Outage is null ? 0 : mode.Downtime.Mean,
            Row = _table.FirstRow[index] + place,
        };
    }

    // A limit is told once, for as long as it keeps the same loads out.
    private void NoteLimits(TimeDistribution time, Holdback[] holdbacks, RangeSet unsupplied)
    {
        foreach (var (limit, loads) in holdbacks.Where(holdback => holdback.Loads.Overlaps(unsupplied)))
        {
            Load[] held = [.. (loads & unsupplied).Indices().Select(load => _grid.Loads[load])];
            var named = NamedLimit.Of(_grid, limit);
            if (!KeptOut.Exists(known => known.From >= _now && known.Limit == named && known.Loads.SequenceEqual(held)))
                KeptOut.Add(new KeptOut(_now + time.Mean, named, held));
        }
    }

    private void RepairUntil(double hours)
    {
        foreach (var repair in _down.Where(down => down.Until <= hours).OrderBy(down => down.Until).ToList())
        {
            _down.Remove(repair);
            Log(repair.Until, Happening.Repaired, [repair.Element]);
            SwitchTo(repair.Until, State().Switching);
        }
    }

    private NetworkState State() =>
        _rules
            .Settle([.. _down.Select(down => down.Outage).OrderBy(outage => outage.Id)], Likeliest([]))
            .WithHourlyIslands;

    // The open devices are those between a de-energized node and a live one, and those that were opened to make a
    // transfer fit.
    private void SwitchTo(double hours, SwitchingState switchingState)
    {
        bool IsDeenergized(int node) => switchingState.Deenergized.Over(_grid, node).Deenergized;
        bool IsDead(int edge) => IsDeenergized(_grid.Edges[edge].From) && IsDeenergized(_grid.Edges[edge].To);
        // A tie that has lost its supply stays closed, but one that was still to be closed is not.
        HashSet<int> ties =
        [
            .. switchingState.ClosedTies,
            .. _ties.Where(tie => IsDead(tie) && Pending(hours, Happening.Closed, tie) < 0),
        ];
        HashSet<int> running =
        [
            .. switchingState.Islands.SelectMany(island => island.Generators),
            .. switchingState.Relieving,
        ];
        HashSet<int> open =
        [
            .. switchingState.Opened,
            .. _grid
                .Edges.Index()
                .Where(edge =>
                    edge.Item is { Device: not null, IsTie: false }
                    && IsDeenergized(edge.Item.From) != IsDeenergized(edge.Item.To)
                )
                .Select(edge => edge.Index),
            .. _open.Where(IsDead),
        ];
        Log(hours, Happening.Opened, Unplanned(hours, Happening.Closed, open.Except(_open).Concat(_ties.Except(ties))));
        Log(hours, Happening.Closed, Unplanned(hours, Happening.Opened, _open.Except(open).Concat(ties.Except(_ties))));
        Unplanned(
            hours,
            Happening.Starts,
            _running.Except(running).Select(generator => _grid.Edges.Length + generator)
        );
        Log(hours, Happening.Starts, running.Except(_running).Select(generator => _grid.Edges.Length + generator));
        _open = open;
        _ties = ties;
        _running = running;
    }

    // The entry in which an earlier failure has planned the operation for after this time; -1 for none.
    private int Pending(double hours, Happening what, int element) =>
        _entries.FindLastIndex(entry =>
            entry.What == what && entry.Hours > hours && entry.Ids.Contains(_grid.Element(element).Id)
        );

    // Calls off the operation for the elements for which it is still to come, and returns the others.
    private List<int> Unplanned(double hours, Happening what, IEnumerable<int> elements)
    {
        var others = new List<int>();
        foreach (var element in elements)
        {
            var pending = Pending(hours, what, element);
            if (pending < 0)
                others.Add(element);
            else
                _entries[pending] = _entries[pending] with
                {
                    Ids = [.. _entries[pending].Ids.Except([_grid.Element(element).Id])],
                };
        }

        _entries.RemoveAll(entry => entry.Ids.Length == 0);
        return others;
    }

    private void Log(double hours, Happening what, IEnumerable<int> elements) =>
        Log(hours, what, [.. elements.Select(element => _grid.Element(element).Id)]);

    private void Log(double hours, Happening what, string[] ids)
    {
        var same =
            what < Happening.LosesSupply
                ? -1
                : _entries.FindIndex(entry => entry.What == what && Math.Abs(entry.Hours - hours) < 1e-9);
        if (same >= 0)
            _entries[same] = _entries[same] with { Ids = [.. _entries[same].Ids.Union(ids)] };
        else if (ids.Length > 0)
            _entries.Add(new LogEntry(hours, what, ids));
    }
}
