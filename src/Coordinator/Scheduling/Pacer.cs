using System.Diagnostics;

namespace DistRel.Coordinator.Scheduling;

/// <summary>
/// Runs a chore at an interval, or so rarely that it takes a twentieth of the time, but once a minute.
/// </summary>
internal sealed class Pacer(double shortestSeconds)
{
    private const double LongestSeconds = 60;

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private double _pause;
    private double _lastTook;

    public void RunIfDue(Action chore)
    {
        if (_clock.Elapsed.TotalSeconds < Math.Max(_pause, shortestSeconds))
            return;
        _clock.Restart();
        chore();
        // One slow run, such as the first, says little about the next.
        var took = _clock.Elapsed.TotalSeconds;
        _pause = Math.Min(20 * Math.Min(took, _lastTook), LongestSeconds);
        _lastTook = took;
        _clock.Restart();
    }
}
