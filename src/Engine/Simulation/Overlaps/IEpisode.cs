using DistRel.Engine.Simulation.Failures;

namespace DistRel.Engine.Simulation.Overlaps;

/// <summary>An <see cref="Episode{TSet}"/>, whichever form its sets of loads have.</summary>
internal interface IEpisode
{
    /// <summary>As <see cref="EffectRow.Area"/> numbers it.</summary>
    int Area { get; }

    /// <summary>Infinite when the episode is over.</summary>
    double NextEvent { get; }

    /// <summary>The start of the oldest unfinished interruption.</summary>
    double EarliestStart { get; }

    /// <summary>Drops whatever is still in progress, and turns to an area.</summary>
    void Restart(int area);

    /// <summary>Lets all repairs and switching happen that are due by the time.</summary>
    void Advance(double time);

    /// <summary>Takes the next failure or maintenance. It is dropped if its element is down already.</summary>
    void Add(in Failure failure);
}

/// <summary>Hands out one thread's episodes, and takes them back for later use.</summary>
/// <param name="isTypical">Nothing is drawn: switching takes its mean time, and each chance falls the likelier way.</param>
internal sealed class Episodes(FailureTable table, IInterruptionSink sink, bool isTypical = false)
{
    private readonly StateCache _states = new(table);
    private readonly Stack<IEpisode> _spareWithBits = new();
    private readonly Stack<IEpisode> _spareWithRanges = new();

    public IEpisode Begin(int area)
    {
        if (!SpareFor(area).TryPop(out var episode))
        {
            episode = FitsInBits(area)
                ? new Episode<LoadBits>(table, _states, sink, isTypical)
                : new Episode<LoadRanges>(table, _states, sink, isTypical);
        }

        episode.Restart(area);
        return episode;
    }

    public void TakeBack(IEpisode episode) => SpareFor(episode.Area).Push(episode);

    private bool FitsInBits(int area) => table.Areas[area].EndLoad - table.Areas[area].FirstLoad <= LoadBits.MostLoads;

    private Stack<IEpisode> SpareFor(int area) => FitsInBits(area) ? _spareWithBits : _spareWithRanges;
}
