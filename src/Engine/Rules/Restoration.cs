using DistRel.Engine.Limits;
using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>
/// Supplies all that can be supplied around the faults: over closed paths, then through ties, then from generators.
/// </summary>
internal sealed class Restoration(Grid grid, SplitTree fragments, SupplySearch supply, Islanding islanding)
{
    private readonly List<int> _found = [];
    private readonly LimitedRestoration? _limits =
        grid.LimitedAreas.Count > 0 || grid.Phases.AreUneven ? new(grid, fragments, supply, islanding) : null;

    public SwitchingState Settle(in RestorationStep moment, Chances chances)
    {
        if (_limits is null || !moment.Withheld.IsEmpty || !grid.GeneratorAreas.Contains(moment.Area))
            return SettleOnce(moment, chances, out _);
        var before = fragments.Save();
        var best = SettleOnce(moment, chances, out var isHeldBack);
        if (!isHeldBack || best.Out.IsEmpty || supply.ChordsNearby.Count == 0)
            return best;

        // A pick-up that cannot take everything may spoil an island that would have carried more.
        fragments.Restore(before);
        var islandsAlone = SettleOnce(moment with { Withheld = RangeSet.Of(0, grid.Loads.Length) }, chances, out _);
        var islanded = islandsAlone.Islands.Aggregate(RangeSet.Empty, (all, island) => all | island.Loads);
        if (!islanded.Overlaps(best.Out))
            return best;
        fragments.Restore(before);
        var islandsFirst = SettleOnce(moment with { Withheld = islanded }, chances, out _);
        return Better(Better(best, islandsFirst, moment.StillOut), islandsAlone, moment.StillOut);
    }

    private SwitchingState Better(SwitchingState first, SwitchingState second, RangeSet stillOut)
    {
        var worth = new LoadWorth(grid);
        worth.Classify([.. (first.Out | second.Out).Indices()], stillOut);
        return LoadWorth.Beats(worth.Of(first.Out), worth.Of(second.Out)) ? second : first;
    }

    private SwitchingState SettleOnce(in RestorationStep moment, Chances chances, out bool isHeldBack)
    {
        isHeldBack = false;
        supply.Begin();
        var involved = new InvolvedNodes(supply.Disturbed(), []);
        var deenergized = supply.Deenergized();
        var cutOff = deenergized.Loads(grid);
        if (supply.ChordsNearby.Count == 0 && grid.GeneratorNodes.Length == 0 && !fragments.HasLostChord)
            return new SwitchingState
            {
                Deenergized = deenergized,
                Out = cutOff,
                Involved = involved,
            };

        supply.FollowClosedChords();
        var beforeTies = supply.Entries.Count == 0 ? cutOff : supply.Deenergized().Loads(grid);
        supply.CloseTies(moment.Workable, chances);
        var limited = _limits?.Keep(moment, beforeTies, chances) ?? LimitedSupply.Unlimited;
        var plan = limited.Plan;
        isHeldBack = !ReferenceEquals(plan, LimitPlan.None);
        involved = involved.Join(limited.Involved);

        var isChanged = isHeldBack || supply.Entries.Count > 0;
        deenergized = isChanged ? supply.Deenergized() : deenergized;
        var afterTies = isChanged ? deenergized.Loads(grid) : cutOff;
        var transferred = beforeTies - afterTies - plan.Shed;
        var ties =
            limited.NeedsEveryTie && !transferred.IsEmpty
                ? supply.TiesEntered()
                : ClosedTies(isAnyLoadTransferred: !transferred.IsEmpty);
        var islands = grid.GeneratorNodes.Length == 0 ? [] : islanding.Form(moment, chances);
        var carried = RangeSet.Empty;
        foreach (var island in islands)
        {
            carried |= island.Loads;
            ties = [.. ties, .. island.Ties];
            involved = involved.Join(InvolvedBy(island));
        }

        var unsupplied = (afterTies - carried) | plan.Shed;
        return new SwitchingState
        {
            Deenergized = islands.Length > 0 ? supply.Deenergized() : deenergized,
            Out = unsupplied,
            ClosedTies = ties,
            Opened = plan.Open,
            Islands = limited.Hourly is { } hourly
                ? [hourly with { Loads = hourly.Loads - afterTies - plan.Shed }, .. islands]
                : islands,
            Rerouted = (((cutOff | limited.AtRisk) - beforeTies) | carried) - plan.Shed,
            Transferred = transferred,
            Involved = involved.Join(InvolvedNodes.None with { Points = EntryPoints() }),
            Relieving = limited.Relieving,
            LeftDark = plan.LeftDark,
            Holdbacks = moment.NamesLimits ? Among(unsupplied, [.. plan.Holdbacks, .. islanding.TakeHoldbacks()]) : [],
            UnprovenKw = plan.UnprovenKw,
        };
    }

    // Each load that is out, with the first limit that names it.
    private static Holdback[] Among(RangeSet unsupplied, Holdback[] holdbacks)
    {
        for (var i = 0; i < holdbacks.Length; i++)
        {
            holdbacks[i] = holdbacks[i] with { Loads = holdbacks[i].Loads & unsupplied };
            unsupplied -= holdbacks[i].Loads;
        }

        return Array.FindAll(holdbacks, holdback => !holdback.Loads.IsEmpty);
    }

    private int[] ClosedTies(bool isAnyLoadTransferred)
    {
        if (supply.Entries is [var (_, only)] && isAnyLoadTransferred && grid.Edges[only].IsTie)
            return [only];
        return supply.Entries.Count == 0 ? [] : supply.TiesThatCarryLoad();
    }

    private int[] EntryPoints()
    {
        _found.Clear();
        foreach (var (_, chord) in supply.Entries)
            grid.AddEnds(chord, _found);
        return [.. _found];
    }

    // A standby generator's own part counts as disturbed, since two outages may both call on it.
    private InvolvedNodes InvolvedBy(Island island)
    {
        List<int> points = [.. island.Generators.Select(generator => grid.GeneratorNodes[generator])];
        foreach (var tie in island.Ties)
            grid.AddEnds(tie, points);
        var nodes = RangeSet.Empty;
        foreach (var spare in points.Select(point => grid.DeadTop[point]).Where(top => top > 0))
            nodes |= RangeSet.Of(spare, grid.End[spare]);
        return new InvolvedNodes(nodes, [.. points]);
    }
}
