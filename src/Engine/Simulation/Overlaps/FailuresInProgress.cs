using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DistRel.Engine.Simulation.AnnualTallies;
using DistRel.Engine.Simulation.Failures;

namespace DistRel.Engine.Simulation.Overlaps;

/// <summary>
/// The failures in progress. Most that overlap in time are far apart on the network, and end as lone failures. Two that
/// meet are <see cref="AdditivePairs"/> if their effects add up. Otherwise their area becomes an <see cref="Episode{TSet}"/>,
/// with all that is in progress in it.
/// </summary>
internal sealed class FailuresInProgress(FailureTable table, InterruptionRecorder recorder)
{
    private readonly AdditivePairs _pairs = new(table, recorder);
    private readonly List<Single> _singles = [];
    private readonly List<IEpisode> _episodes = [];
    private readonly Episodes _spare = new(table, recorder);

    /// <param name="IsPaired">
    /// Its effect adds up with that of one other on some of the same loads. The two then end together.
    /// </param>
    /// <param name="Second">For the first of a pair, the other.</param>
    private record struct Single(Failure Failure, double End, int Area, bool IsPaired = false, Failure? Second = null);

    /// <summary>For each area, whether anything in it is in progress.</summary>
    public bool[] IsBusy { get; } = new bool[table.Areas.Length];

    public bool IsIdle => _singles.Count == 0 && _episodes.Count == 0;

    /// <summary>No interruption that starts before this time is still to be recorded.</summary>
    public double EarliestStart
    {
        get
        {
            var start = _singles.Count == 0 ? double.PositiveInfinity : _singles[0].Failure.Time;
            foreach (var episode in _episodes)
                start = Math.Min(start, episode.EarliestStart);
            return start;
        }
    }

    /// <summary>Records all that is over by the given time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(double time)
    {
        var kept = 0;
        var singles = CollectionsMarshal.AsSpan(_singles);
        foreach (ref var single in singles)
        {
            IsBusy[single.Area] = false;
            if (single.End > time)
                singles[kept++] = single;
            else if (single.Second is { } second)
                _pairs.Record(single.Failure, second);
            else if (!single.IsPaired)
                recorder.Lone(single.Failure);
        }

        foreach (ref var single in singles[..kept])
            IsBusy[single.Area] = true;
        CollectionsMarshal.SetCount(_singles, kept);
        for (var i = _episodes.Count - 1; i >= 0; i--)
        {
            _episodes[i].Advance(time);
            if (double.IsInfinity(_episodes[i].NextEvent))
                Retire(i);
        }
    }

    /// <summary>Takes the next failure, after <see cref="Advance"/> to its time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(in Failure failure)
    {
        var area = table.Rows[failure.Row].Area;
        IsBusy[area] = true;
        foreach (var episode in _episodes)
        {
            if (episode.Area == area)
            {
                episode.Add(failure);
                return;
            }
        }

        var singles = CollectionsMarshal.AsSpan(_singles);
        var met = 0;
        var last = 0;
        for (var i = 0; i < singles.Length; i++)
            (met, last) =
                singles[i].Area == area && Meet(singles[i].Failure.Row, failure.Row) ? (met + 1, i) : (met, last);
        if (met == 0 && table.Origins[failure.Row].Effect.Response.WithHourlyIslands is null)
        {
            _singles.Add(new Single(failure, recorder.EndOf(failure), area));
        }
        else if (
            met == 1
            && !singles[last].IsPaired
            && table.Extents[singles[last].Failure.Row].AddsUpWith(table.Extents[failure.Row])
        )
        {
            var end = Math.Max(singles[last].End, recorder.EndOf(failure));
            singles[last] = singles[last] with { End = end, IsPaired = true, Second = failure };
            _singles.Add(new Single(failure, end, area, IsPaired: true));
        }
        else
        {
            StartEpisode(area).Add(failure);
        }
    }

    public void Reset()
    {
        _singles.Clear();
        Array.Clear(IsBusy);
        while (_episodes.Count > 0)
            Retire(_episodes.Count - 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Meet(int row, int later)
    {
        ref EffectExtent first = ref table.Extents[row];
        ref EffectExtent second = ref table.Extents[later];
        return !first.IsApartFrom(second)
            && (
                first.MeetsAll
                || first.AddsUpWith(second)
                || table.Origins[row].Mode.Element == table.Origins[later].Mode.Element
                || table.Origins[row].Effect.Response.Involved.Meets(table.Origins[later].Effect.Response.Involved)
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private IEpisode StartEpisode(int area)
    {
        var episode = _spare.Begin(area);
        _episodes.Add(episode);
        var kept = 0;
        var singles = CollectionsMarshal.AsSpan(_singles);
        foreach (ref var single in singles)
        {
            if (single.Area == area)
                episode.Add(single.Failure);
            else
                singles[kept++] = single;
        }

        CollectionsMarshal.SetCount(_singles, kept);
        return episode;
    }

    private void Retire(int index)
    {
        IsBusy[_episodes[index].Area] = false;
        _spare.TakeBack(_episodes[index]);
        _episodes.RemoveAt(index);
    }
}
