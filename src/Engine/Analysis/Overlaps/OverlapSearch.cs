using DistRel.Engine.Analysis.CutSets;
using DistRel.Engine.Analysis.SingleOutages;
using DistRel.Engine.Compilation;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Analysis.Overlaps;

/// <summary>Finds the terms of overlapping failures: all of them, or in a short time a fair sample.</summary>
internal sealed class OverlapSearch
{
    // A brief search takes so many of the failures that move loads, and so many partners for each.
    private const int SampledFailures = 40;
    private const int SampledPartners = 16;

    private OverlapSearch() { }

    public List<OverlapTerm> Terms { get; private init; } = [];

    /// <summary>The order at which the search stopped short; null if it found all there are.</summary>
    public int? OrderBound { get; private init; }

    /// <summary>Whether the terms are those of some pairs, each weighted to stand for others.</summary>
    public bool IsSample { get; private init; }

    /// <summary>An hourly island that some overlap forms. The terms take it to carry nothing.</summary>
    public Island? HourlyIsland { get; private init; }

    public static OverlapSearch None { get; } = new();

    public static OverlapSearch Thorough(CompiledStudy study, DurationLaws laws)
    {
        if (CutSetSearch.Of(study, followsTransfers: true) is not { } search)
            return None;
        var found = new OverlapTerms(study, laws, search.Members);
        var order = study.Study.Settings.CutSetOrder;
        var budgetOf = search.Budget(order);
        // Transfers make for far more sets than parallel paths do, and the totals allow roughly for those that are left
        // out.
        var bound = search.Run(size => size == 2 ? budgetOf(size) : budgetOf(size) / 8, set => found.Examine(set));
        var terms = found.Terms;
        // Parallel paths alone are far fewer, so their cut sets can often be followed further.
        if (bound is { } reached && CutSetSearch.Of(study) is { } parallel)
        {
            var more = new OverlapTerms(study, laws, parallel.Members);
            parallel.Run(parallel.Budget(order), set => more.Examine(set));
            terms.AddRange(more.Terms.Where(term => term.Members.Length > reached));
        }

        return new OverlapSearch
        {
            Terms = terms,
            OrderBound = bound,
            HourlyIsland = found.Outcomes.HourlyIsland,
        };
    }

    public static OverlapSearch Brief(CompiledStudy study, DurationLaws laws)
    {
        if (CutSetSearch.Of(study, followsTransfers: true) is not { } search)
            return None;
        var found = new OverlapTerms(study, laws, search.Members);
        var bound = search.Run(size => BriefBudget(size) / search.Effort, set => found.Examine(set));
        if (bound == 1)
        {
            foreach (var (pair, weight) in SamplePairs(study, search))
                found.Examine(pair, weight);
        }

        return new OverlapSearch
        {
            Terms = found.Terms,
            OrderBound = bound == 1 ? 2 : bound,
            IsSample = bound == 1,
            HourlyIsland = found.Outcomes.HourlyIsland,
        };
    }

    private static int BriefBudget(int size) =>
        size switch
        {
            2 => 1500,
            3 => 300,
            4 => 100,
            _ => 0,
        };

    // Failures are taken in proportion to the harm that they may do, so that each pair's weighted harm is much the
    // same.
    private static IEnumerable<(IndexSet Pair, double Weight)> SamplePairs(CompiledStudy study, CutSetSearch search)
    {
        var members = search.Members;
        var sizes = new LoadSizes(study.Grid);
        double Hours(int i) =>
            members[i].Share * members[i].Mode.MeanRate(study.Study.Weather) * (1 + members[i].Mode.Downtime.Mean);
        var starts = Enumerable.Range(0, members.Length).Where(search.IsStart).ToList();
        var count = Math.Max(4, SampledFailures / (int)search.Effort);
        foreach (
            var (first, firstWeight) in Pick(
                starts,
                i => Hours(i) * sizes.ShareOf(members[i].Spared | members[i].Moved),
                count
            )
        )
        {
            foreach (var (second, weight) in Pick(search.Partners(first), Hours, SampledPartners))
            {
                var isFoundTwice = search.IsStart(second) && search.Strikes(first, members[second].Involved.Points);
                yield return (IndexSet.Of([first, second]), firstWeight * weight / (isFoundTwice ? 2 : 1));
            }
        }
    }

    // Systematic sampling: the items lie end to end by their importance, and those under evenly spaced points are
    // taken.
    private static IEnumerable<(int Item, double Weight)> Pick(
        List<int> items,
        Func<int, double> importanceOf,
        int count
    )
    {
        var importances = items.ConvertAll(item => importanceOf(item));
        var spacing = importances.Sum() / count;
        var toNextPoint = spacing / 2;
        foreach (var (item, importance) in items.Zip(importances))
        {
            if (importance >= spacing)
            {
                yield return (item, 1);
                continue;
            }

            toNextPoint -= importance;
            if (toNextPoint >= 0)
                continue;
            toNextPoint += spacing;
            yield return (item, spacing / importance);
        }
    }
}
