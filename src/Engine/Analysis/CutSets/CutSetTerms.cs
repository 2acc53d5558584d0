using DistRel.Engine.Analysis.SingleOutages;
using DistRel.Engine.Compilation;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Analysis.CutSets;

/// <summary>
/// The textbook terms of minimal cut sets of order two and higher. Each member in turn fails last, and the failure
/// rules say what it does to the network that the others left. A load counts if no smaller set would have done the same
/// to it.
/// </summary>
/// <param name="restored">Takes the interruptions that switching ends, which simply add up.</param>
internal sealed class CutSetTerms(
    CompiledStudy study,
    DurationLaws laws,
    CutSetMember[] all,
    Expectations restored,
    List<Blame> blames
)
{
    public JointOutcomes Outcomes { get; } = new(study.Grid, all);

    /// <summary>The interruptions that last until one of the members is back.</summary>
    public Expectations Waiting { get; } = new(study, blames);

    public List<TotalCut> Cuts { get; } = [];

    public int Examined { get; private set; }

    /// <returns>The points on which the loads that the set still spares depend.</returns>
    public int[] Examine(IndexSet set)
    {
        Examined++;
        var members = Array.ConvertAll(set.Items, i => all[i]);
        var odds = new JointProbability(members, study.Study.Weather);
        var elements = IndexSet.Of(members.Select(member => member.Mode.Element));
        var spared = members.Aggregate(RangeSet.Empty, (loads, member) => loads | member.Spared);
        var targets = set.Items.Aggregate(spared, (left, member) => left - Outcomes.OutUnder(set.Without(member)));
        var stretch = odds.WeatherStretch(laws);
        var involved = InvolvedNodes.None;
        var cutOff = RangeSet.Empty;
        var rates = new double[members.Length];
        foreach (var position in odds.MayBeLast())
        {
            var last = members[position];
            var others = set.Without(set.Items[position]);
            rates[position] = odds.RateAsLast(position);
            foreach (var (number, effect) in last.Effects.Index())
            {
                var before = Outcomes.HitWithFewer(others, set.Items[position], number);
                foreach (var outcome in Outcomes.Of(others, last, effect))
                {
                    var rate = rates[position] * effect.Probability / last.Share * outcome.Chance;
                    var waiting = (outcome.Waiting | outcome.Response.Waiting) & targets;
                    foreach (var stage in outcome.Response.Stages)
                    {
                        var loads =
                            (stage.Loads & targets) - waiting - (stage.IsMomentary ? before.Any : before.Sustained);
                        restored.Restored(stage, loads, new Term(rate, laws.Of(stage.Time), effect.Level, elements));
                    }

                    involved = involved.Join(outcome.Involved);
                    if (waiting.IsEmpty)
                        continue;
                    var term = new Term(rate, odds.LawAsLast(position, laws, stretch), effect.Level, elements);
                    Waiting.Sustained(waiting - before.Sustained, term);
                    Waiting.Sustained(waiting & before.Sustained, term, isNew: false);
                    cutOff |= waiting;
                }
            }
        }

        if (!cutOff.IsEmpty)
            Cuts.Add(
                new TotalCut(
                    set,
                    members[0].Level,
                    [.. Enumerable.Range(0, members.Length).Select(odds.Down)],
                    rates,
                    cutOff
                )
            );
        if (members.All(member => member.IsPlanned))
            involved = Outcomes.States(set).Aggregate(involved, (joint, state) => joint.Join(state.Switching.Involved));
        return !odds.IsLasting || (targets - Outcomes.OutUnder(set)).IsEmpty ? [] : involved.Points;
    }
}
