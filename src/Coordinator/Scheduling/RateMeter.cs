namespace DistRel.Coordinator.Scheduling;

/// <summary>Years a second over the last few seconds, which follows workers as they come and go.</summary>
internal sealed class RateMeter
{
    private const double WindowSeconds = 8;

    private readonly Queue<(double Seconds, double Years)> _recent = [];
    private double _from = double.NaN;

    public void Begin(double seconds) => _from = double.IsNaN(_from) ? seconds : _from;

    public void Add(double seconds, double years)
    {
        _recent.Enqueue((seconds, years));
        Forget(seconds);
    }

    public double At(double seconds)
    {
        Forget(seconds);
        return seconds > _from ? Math.Max(0, _recent.Sum(batch => batch.Years)) / (seconds - _from) : 0;
    }

    private void Forget(double seconds)
    {
        while (_recent.TryPeek(out var oldest) && oldest.Seconds < seconds - WindowSeconds)
            _from = _recent.Dequeue().Seconds;
    }
}
