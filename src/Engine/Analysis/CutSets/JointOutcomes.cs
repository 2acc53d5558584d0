using DistRel.Engine.Network;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Analysis.CutSets;

/// <summary>One way in which the last failure of a set can go.</summary>
/// <param name="Waiting">
/// The loads that it leaves out until one of the set is repaired, and that were not out before.
/// </param>
internal readonly record struct JointOutcome(
    double Chance,
    Response Response,
    RangeSet Waiting,
    InvolvedNodes Involved
);

/// <summary>
/// Asks the failure rules what sets of members do together, and remembers the answers that larger sets need.
/// </summary>
internal sealed class JointOutcomes(Grid grid, CutSetMember[] members)
{
    private readonly FailureRules _rules = new(grid);
    private readonly Dictionary<IndexSet, RangeSet> _outUnder = [];
    private readonly Dictionary<(IndexSet, int Member, int Effect), (RangeSet Any, RangeSet Sustained)> _hitUnder = [];

    /// <summary>The first hourly island that any of the answers has met. They take it to carry nothing.</summary>
    public Island? HourlyIsland { get; private set; }

    public IEnumerable<NetworkState> States(IndexSet set)
    {
        var outages = Outages(set);
        var given = outages.SelectMany(outage => outage.Decisions);
        return Chances
            .Enumerate(given, chances => _rules.Settle(outages, chances), out _)
            .Select(outcome => outcome.Result);
    }

    /// <summary>The loads that are out under the set for certain, however its ties and generators behave.</summary>
    public RangeSet OutUnder(IndexSet set)
    {
        if (!_outUnder.TryGetValue(set, out var loads))
            _outUnder[set] = loads = States(set).Select(state => state.Out).Aggregate((a, b) => a & b);
        return loads;
    }

    /// <summary>
    /// The loads that an effect of the last member interrupts for certain, even with one of the others in service.
    /// </summary>
    public (RangeSet Any, RangeSet Sustained) HitWithFewer(IndexSet others, int last, int effect) =>
        others
            .Items.Select(member => HitUnder(others.Without(member), last, effect))
            .Aggregate((a, b) => (a.Any | b.Any, a.Sustained | b.Sustained));

    public IEnumerable<JointOutcome> Of(IndexSet others, CutSetMember last, Effect effect)
    {
        var before = Outages(others);
        var after = Outages(others, last.Outage);
        JointOutcome Follow(Chances chances)
        {
            var state = _rules.Settle(before, chances);
            var response = _rules.Respond(state, last.Mode, effect.Level, chances, effect.Response);
            var settled = _rules.Settle(after, chances).Switching;
            HourlyIsland ??= response.WithHourlyIslands?.HourlyIslands.FirstOrDefault().Island;
            HourlyIsland ??= settled.WithHourlyIslands?.Islands.FirstOrDefault(island => island.IsHourly);
            return new JointOutcome(0, response, settled.Out - state.Out, response.Involved.Join(settled.Involved));
        }

        var given = effect.Decisions.Concat(before.SelectMany(outage => outage.Decisions));
        return Chances
            .Enumerate(given, Follow, out _)
            .Select(outcome => outcome.Result with { Chance = outcome.Probability });
    }

    private Outage[] Outages(IndexSet set, Outage? more = null) =>
        [.. set.Items.Select(i => members[i].Outage).Append(more).OfType<Outage>().OrderBy(outage => outage.Id)];

    private (RangeSet Any, RangeSet Sustained) HitUnder(IndexSet others, int member, int number)
    {
        var effect = members[member].Effects[number];
        if (others.Count == 0)
            return (effect.Response.Interrupted, effect.Response.Sustained);
        if (!_hitUnder.TryGetValue((others, member, number), out var hit))
        {
            _hitUnder[(others, member, number)] = hit = Of(others, members[member], effect)
                .Select(outcome => (outcome.Response.Interrupted, outcome.Response.Sustained))
                .Aggregate((a, b) => (a.Interrupted & b.Interrupted, a.Sustained & b.Sustained));
        }

        return hit;
    }
}
