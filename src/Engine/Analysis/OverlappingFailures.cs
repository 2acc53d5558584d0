using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Analysis;

/// <summary>
/// The terms of minimal cut sets of order two and higher. Each member in turn fails last, and the failure rules say what it does
/// to the network that the others left. A load counts if no smaller set would have done the same to it.
/// </summary>
internal sealed class OverlappingFailures
{
    private readonly CompiledStudy _study;
    private readonly DurationLaws _laws;
    private readonly FailureRules _rules;
    private readonly Member[] _members;
    private readonly Expectations _restored;
    private readonly Dictionary<IndexSet, RangeSet> _outUnder = [];
    private readonly Dictionary<(IndexSet, int Member, int Effect), (RangeSet Any, RangeSet Sustained)> _hitUnder = [];

    /// <param name="restored">Takes the interruptions that switching ends, which simply add up.</param>
    public OverlappingFailures(CompiledStudy study, DurationLaws laws, Member[] members, Expectations restored, List<Blame> blames)
    {
        (_study, _laws, _members, _restored) = (study, laws, members, restored);
        _rules = new(study.Grid);
        Waiting = new(study, blames);
    }

    /// <summary>The interruptions that last until one of the members is back.</summary>
    public Expectations Waiting { get; }

    public List<TotalCut> Cuts { get; } = [];

    /// <returns>The points on which the loads that the set still spares depend.</returns>
    public int[] Examine(IndexSet set)
    {
        var members = Array.ConvertAll(set.Items, i => _members[i]);
        var odds = new JointProbability(members, _study.Study.Weather);
        var elements = IndexSet.Of(members.Select(member => member.Mode.Element));
        var spared = members.Aggregate(RangeSet.Empty, (all, member) => all | member.Spared);
        var targets = set.Items.Aggregate(spared, (left, member) => left - OutUnder(set.Without(member)));
        var isLasting = Array.TrueForAll(members, member => member.Outage is not null);
        var stretch = isLasting ? WeatherStretch(members, odds) : 1;
        var footprint = Footprint.None;
        var (cutOff, rates) = (RangeSet.Empty, new double[members.Length]);
        foreach (var (position, last) in members.Index().Where(m => !m.Item.IsPlanned && (isLasting || m.Item.Outage is null)))
        {
            var others = set.Without(set.Items[position]);
            rates[position] = odds.RateAsLast(position);
            foreach (var (number, effect) in last.Effects.Index())
            {
                var before = others.Items.Select(member => HitUnder(others.Without(member), set.Items[position], number))
                    .Aggregate((a, b) => (a.Any | b.Any, a.Sustained | b.Sustained));
                foreach (var (chance, response, after) in Outcomes(others, last, effect))
                {
                    var rate = rates[position] * effect.Probability / last.Share * chance;
                    var waiting = (after.Out | response.Waiting) & targets;
                    foreach (var stage in response.Stages)
                    {
                        var loads = (stage.Loads & targets) - waiting - (stage.IsMomentary ? before.Any : before.Sustained);
                        _restored.Restored(stage, loads, new(rate, _laws.Of(stage.Time), effect.Level, elements));
                    }

                    footprint = footprint.Join(response.Footprint).Join(after.Settlement.Footprint);
                    if (waiting.IsEmpty)
                        continue;
                    var term = new Term(rate, LawOf(members, position, stretch), effect.Level, elements);
                    Waiting.Sustained(waiting - before.Sustained, term);
                    Waiting.Sustained(waiting & before.Sustained, term, isNew: false);
                    cutOff |= waiting;
                }
            }
        }

        if (!cutOff.IsEmpty)
            Cuts.Add(new(set, [.. Enumerable.Range(0, members.Length).Select(odds.Down)], rates, cutOff));
        if (members.All(member => member.IsPlanned))
            footprint = States(set).Aggregate(footprint, (all, state) => all.Join(state.Settlement.Footprint));
        return !isLasting || (targets - OutUnder(set)).IsEmpty ? [] : footprint.Points;
    }

    private DurationLaw LawOf(Member[] members, int last, double stretch) =>
        _laws.Of(members[last].Mode.Downtime, [.. members.Where((_, i) => i != last).Select(member => member.Mode.Downtime)], stretch);

    // Weather that stops repairs lengthens overlaps by as much as makes their hours agree with the probability of "all down".
    private double WeatherStretch(Member[] members, JointProbability odds) => _study.Study.Weather is { RepairInAdverse: false }
        ? odds.AllDown * Study.HoursPerYear / Enumerable.Range(0, members.Length).Sum(i => odds.RateAsLast(i) * LawOf(members, i, 1).Mean)
        : 1;

    private Outage[] Outages(IndexSet set, Outage? more = null) =>
        [.. set.Items.Select(i => _members[i].Outage).Append(more).OfType<Outage>().OrderBy(outage => outage.Id)];

    private IEnumerable<NetworkState> States(IndexSet set)
    {
        var outages = Outages(set);
        return Draws.Enumerate(outages.SelectMany(o => o.Decisions), draws => _rules.Settle(outages, draws), out _).Select(o => o.Result);
    }

    // The loads that are out under the set for certain, however its ties and generators behave.
    private RangeSet OutUnder(IndexSet set) =>
        _outUnder.TryGetValue(set, out var known) ? known : _outUnder[set] = States(set).Select(state => state.Out).Aggregate((a, b) => a & b);

    private (RangeSet Any, RangeSet Sustained) HitUnder(IndexSet others, int member, int number)
    {
        var effect = _members[member].Effects[number];
        if (others.Count == 0)
            return (effect.Response.Interrupted, effect.Response.Sustained);
        if (!_hitUnder.TryGetValue((others, member, number), out var hit))
        {
            _hitUnder[(others, member, number)] = hit = Outcomes(others, _members[member], effect)
                .Select(outcome => (outcome.Response.Interrupted, outcome.Response.Sustained))
                .Aggregate((a, b) => (a.Interrupted & b.Interrupted, a.Sustained & b.Sustained));
        }

        return hit;
    }

    private IEnumerable<(double Chance, Response Response, NetworkState After)> Outcomes(IndexSet others, Member last, Effect effect)
    {
        Outage[] before = Outages(others), after = Outages(others, last.Outage);
        var level = Math.Max(effect.Level, before.Max(outage => outage.Level));
        return Draws.Enumerate(
            effect.Decisions.Concat(before.SelectMany(outage => outage.Decisions)),
            draws =>
            {
                var state = _rules.Settle(before, draws);
                var response = _rules.Respond(state, last.Mode, level, draws, last.Outage is not null);
                var settled = _rules.Settle(after, draws);
                return (response, settled with { Settlement = settled.Settlement with { Out = settled.Out - state.Out } });
            },
            out _).Select(outcome => (outcome.Probability, outcome.Result.response, outcome.Result.Item2));
    }
}
