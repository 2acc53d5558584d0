using System.Runtime.InteropServices;
using DistRel.Engine.Network;
using DistRel.Engine.Simulation.Failures;

namespace DistRel.Engine.Simulation.Overlaps;

/// <summary>
/// The sustained and planned interruptions that have begun and not yet ended. A load is in one at most.
/// </summary>
internal sealed class OpenInterruptions<TSet>(IInterruptionSink sink)
    where TSet : struct, ILoadSet<TSet>
{
    // The oldest first.
    private readonly List<Interruption> _open = [];
    private int _firstLoad;

    /// <param name="Cause">Null for a planned interruption.</param>
    private record struct Interruption(TSet Loads, double Start, IndexSet? Cause);

    /// <summary>The loads that are in any of them.</summary>
    public TSet Loads { get; private set; }

    public double EarliestStart => _open.Count == 0 ? double.PositiveInfinity : _open[0].Start;

    /// <summary>A load of the oldest, by its number in tree order.</summary>
    public int LongestWaiting => _open[0].Loads.ToRanges(_firstLoad)[0].From;

    /// <param name="cause">Null for a planned interruption.</param>
    public void Begin(TSet loads, double now, IndexSet? cause)
    {
        if (loads.IsEmpty)
            return;
        _open.Add(new Interruption(loads, now, cause));
        Loads |= loads;
    }

    /// <summary>
    /// Ends the interruptions of loads that are back, and the planned ones whose maintenance is over.
    /// </summary>
    public void EndAllBut(TSet unsupplied, TSet underMaintenance, double now, double level)
    {
        var kept = 0;
        var all = CollectionsMarshal.AsSpan(_open);
        foreach (ref var open in all)
        {
            var ended = open.Loads - (open.Cause is null ? unsupplied & underMaintenance : unsupplied);
            if (!ended.IsEmpty)
            {
                if (open.Cause is { } cause)
                    sink.Interruption(open.Start, ended.ToRanges(_firstLoad), now - open.Start, 0, level, cause);
                else
                    sink.Planned(open.Start, ended.ToRanges(_firstLoad), now - open.Start, level);
                open.Loads -= ended;
                Loads -= ended;
            }

            if (!open.Loads.IsEmpty)
                all[kept++] = open;
        }

        CollectionsMarshal.SetCount(_open, kept);
    }

    /// <summary>Drops them all, unrecorded, and turns to the area that begins with a load.</summary>
    public void Restart(int firstLoad)
    {
        _firstLoad = firstLoad;
        _open.Clear();
        Loads = default;
    }
}
