using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>
/// A load that has been picked up keeps its supply, so a quick tie that takes a small load can bar a slow one from
/// taking a large one. This finds what to withhold at each step so that the least energy is lost in all, by branch and
/// bound. Each step is planned alone, and where one picks up a load that a later one drops, that load is either withheld
/// until then or kept throughout.
/// </summary>
/// <param name="hours">How long each step lasts.</param>
/// <param name="settle">The network at a step, given the loads that may stay out and those that must.</param>
internal sealed class PickUpSchedule(Grid grid, double[] hours, Func<int, RangeSet, RangeSet, SwitchingState> settle)
{
    private const int MostBranches = 200;

    private readonly LoadWorth _worth = new(grid);
    private RangeSet _interrupted;
    private SwitchingState[] _best = [];
    private int _branches;

    /// <summary>Whether a better schedule may have been missed.</summary>
    public bool IsCutShort { get; private set; }

    /// <summary>By step; null where it is best to pick up all that fits at each.</summary>
    /// <param name="alreadyOut">The loads that had no supply before the failure.</param>
    public RangeSet[]? Withheld(RangeSet alreadyOut)
    {
        var eager = new SwitchingState[hours.Length];
        for (var step = 0; step < eager.Length; step++)
            eager[step] = settle(step, step == 0 ? alreadyOut : eager[step - 1].Out, RangeSet.Empty);
        var first = Array.FindIndex(eager, state => !state.Transferred.IsEmpty);
        if (first < 0 || eager.Skip(first + 1).All(state => state.LeftDark.IsEmpty))
            return null;

        _interrupted = eager.Aggregate(RangeSet.Empty, (all, state) => all | state.Out | state.Transferred);
        _worth.Classify([.. _interrupted.Indices()], _interrupted);
        _best = eager;
        Explore(new RangeSet[hours.Length], new RangeSet[hours.Length]);
        return _best == eager ? null : Array.ConvertAll(_best, state => state.LeftDark);
    }

    private double[] Lost(SwitchingState[] states)
    {
        var lost = new double[_worth.Classes];
        foreach (var (step, state) in states.Index())
        {
            foreach (var load in (state.Out & _interrupted).Indices())
                _worth.Add(lost, load, hours[step]);
        }

        return lost;
    }

    private void Explore(RangeSet[] kept, RangeSet[] withheld)
    {
        IsCutShort |= _branches >= MostBranches;
        if (IsCutShort)
            return;
        var states = new SwitchingState[hours.Length];
        for (var step = 0; step < states.Length; step++)
        {
            states[step] = settle(step, _interrupted - kept[step], withheld[step]);
            // Searches that cannot be finished are slow, and too many to repeat.
            _branches += states[step].UnprovenKw > 0 ? MostBranches / 4 : 0;
            if (states[step].Out.Overlaps(kept[step]))
                return;
        }

        _branches++;
        if (!LoadWorth.Beats(Lost(_best), Lost(states)))
            return;
        for (var step = states.Length - 2; step >= 0; step--)
        {
            if ((states[step].Transferred & states[step + 1].Out) is not { IsEmpty: false } dropped)
                continue;
            var load = RangeSet.Of(dropped[0].From, dropped[0].From + 1);
            Explore(kept, [.. withheld.Select((loads, each) => each <= step ? loads | load : loads)]);
            Explore([.. kept.Select((loads, each) => each > step ? loads | load : loads)], withheld);
            return;
        }

        _best = states;
    }
}
