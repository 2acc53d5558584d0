using DistRel.Engine.Analysis.CutSets;
using DistRel.Engine.Analysis.SingleOutages;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Analysis.Overlaps;

/// <summary>What ends an interruption that no switching does.</summary>
internal enum Wait
{
    None,
    FirstRepair,
    OwnRepair,
}

/// <summary>Which member of a set has moved a load off its normal path.</summary>
internal enum MovedBy
{
    None,
    Earlier,
    Last,
}

/// <summary>Loads to which the last failure of a set does something else than it would alone.</summary>
/// <param name="Together">The action for which they wait now; null for none, or for a momentary one.</param>
/// <param name="Alone">The same, had the failure been alone.</param>
/// <param name="Earlier">The action that restored them from the first of a pair.</param>
internal readonly record struct Change(
    RangeSet Loads,
    TimeDistribution? Together,
    TimeDistribution? Alone,
    TimeDistribution? Earlier,
    Wait Wait,
    MovedBy MovedBy
)
{
    /// <summary>1, 0 or −1: a load that has been transferred escapes the faults on its own feeder.</summary>
    public int MoreInterruptions => (Together is not null || Wait != Wait.None ? 1 : 0) - (Alone is null ? 0 : 1);
}

/// <summary>One way in which a failure goes while others are in progress.</summary>
/// <param name="Rate">How often a year.</param>
/// <param name="FirstRepair">
/// How long it is until one of the members is back; null where no load waits for that.
/// </param>
/// <param name="Blinks">The momentary stages that it would not have had alone.</param>
internal sealed record OverlapTerm(
    CutSetMember[] Members,
    CutSetMember Last,
    double Rate,
    DurationLaw? FirstRepair,
    Change[] Changes,
    Stage[] Blinks
)
{
    public IndexSet Cause => IndexSet.Of(Members.Select(member => member.Mode.Element));

    /// <summary>The mean length of the interruption of a change's loads.</summary>
    public double HoursOf(Change change, Weather? weather) =>
        change.Wait switch
        {
            Wait.FirstRepair => FirstRepair!.Mean,
            Wait.OwnRepair => Last.Mode.MeanDowntime(weather),
            _ => change.Together?.Mean ?? 0,
        };
}

/// <summary>
/// Works out how failures that overlap differ from the same failures alone: for every load, and not only for those that
/// a minimal cut set reaches. Each member of a set in turn fails last.
/// </summary>
internal sealed class OverlapTerms(CompiledStudy study, DurationLaws laws, CutSetMember[] all)
{
    public JointOutcomes Outcomes { get; } = new(study.Grid, all);

    public List<OverlapTerm> Terms { get; } = [];

    /// <param name="weight">How many sets this one stands for.</param>
    /// <returns>The points on which those loads depend that the set has moved and still leaves supplied.</returns>
    public int[] Examine(IndexSet set, double weight = 1)
    {
        var members = Array.ConvertAll(set.Items, i => all[i]);
        var odds = new JointProbability(members, study.Study.Weather);
        var outAnyway = set.Items.Aggregate(RangeSet.Empty, (loads, member) =>
            loads | Outcomes.OutUnder(set.Without(member))
        );
        var involved = InvolvedNodes.None;
        // Laws are kept by their stretch, so rounding it saves working out one for every set.
        var stretch = Math.Round(odds.WeatherStretch(laws), 3);
        foreach (var position in odds.MayBeLast())
        {
            var last = members[position];
            var others = set.Without(set.Items[position]);
            foreach (var (number, effect) in last.Effects.Index())
            {
                var before = Outcomes.HitWithFewer(others, set.Items[position], number);
                foreach (var outcome in Outcomes.Of(others, last, effect))
                {
                    involved = involved.Join(outcome.Involved);
                    var changes = Changes(
                        others,
                        last,
                        effect,
                        outcome,
                        outAnyway | effect.Response.Waiting,
                        before.Sustained
                    );
                    var blinks = outcome
                        .Response.Stages.Where(stage => stage.IsMomentary)
                        .Select(stage => stage with { Loads = stage.Loads - before.Any - outAnyway - outcome.Waiting })
                        .Where(stage => !stage.Loads.IsEmpty)
                        .ToArray();
                    var rate = weight * odds.RateAsLast(position) * effect.Probability / last.Share * outcome.Chance;
                    if (rate == 0 || changes.Count + blinks.Length == 0)
                        continue;
                    var waits = changes.Exists(change => change.Wait == Wait.FirstRepair);
                    var law = waits ? odds.LawAsLast(position, laws, stretch) : null;
                    Terms.Add(new OverlapTerm(members, last, rate, law, [.. changes], blinks));
                }
            }
        }

        if (members.All(member => member.IsPlanned))
            involved = Outcomes.States(set).Aggregate(involved, (joint, state) => joint.Join(state.Switching.Involved));
        var moved = members.Aggregate(RangeSet.Empty, (loads, member) => loads | member.Spared | member.Moved);
        return !odds.IsLasting || (moved - outAnyway - Outcomes.OutUnder(set)).IsEmpty ? [] : involved.Points;
    }

    // Splits each change into the loads that are in the set, which it rewrites, and the others.
    private static void Split(List<Change> changes, RangeSet loads, Func<Change, Change> rewrite)
    {
        for (var i = changes.Count - 1; i >= 0 && !loads.IsEmpty; i--)
        {
            var inside = changes[i].Loads & loads;
            if (inside.IsEmpty)
                continue;
            var outside = changes[i].Loads - loads;
            if (!outside.IsEmpty)
                changes.Add(changes[i] with { Loads = outside });
            changes[i] = rewrite(changes[i] with { Loads = inside });
        }
    }

    private static IEnumerable<Stage> Sustained(Response response) =>
        response.Stages.Where(stage => !stage.IsMomentary);

    private List<Change> Changes(
        IndexSet others,
        CutSetMember last,
        Effect effect,
        JointOutcome outcome,
        RangeSet outAnyway,
        RangeSet hitBefore
    )
    {
        var isPair = others.Count == 1;
        var together = outcome.Response;
        // A larger set counts only for what no smaller one does, so it leaves the times of switching to the pairs.
        var touched = isPair ? together.Sustained | hitBefore : together.Sustained - hitBefore;
        touched = (touched | together.Waiting | outcome.Waiting) - outAnyway;
        if (touched.IsEmpty)
            return [];
        List<Change> changes = [new Change(touched, null, null, null, Wait.None, MovedBy.None)];
        foreach (var stage in Sustained(together))
            Split(changes, stage.Loads, change => change with { Together = stage.Time });
        if (!isPair)
            Split(changes, hitBefore, change => change with { Alone = last.Mode.Switching });
        foreach (var stage in Sustained(effect.Response).Where(_ => isPair))
            Split(changes, stage.Loads, change => change with { Alone = stage.Time });
        Split(changes, together.Waiting, change => change with { Wait = Wait.OwnRepair });
        Split(changes, outcome.Waiting, change => change with { Wait = Wait.FirstRepair, Together = change.Alone });
        changes.RemoveAll(change => change.Wait == Wait.None && change.Together == change.Alone);

        Split(changes, last.Moved, change => change with { MovedBy = MovedBy.Last });
        foreach (var other in others.Items)
            Split(changes, all[other].Moved, change => change with { MovedBy = MovedBy.Earlier });
        foreach (var stage in Sustained(all[others.Items[0]].Likeliest.Response).Where(_ => isPair))
            Split(changes, stage.Loads, change => change with { Earlier = stage.Time });
        return changes;
    }
}
