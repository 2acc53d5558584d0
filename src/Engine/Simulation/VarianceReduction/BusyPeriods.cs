using DistRel.Engine.Model;
using DistRel.Engine.Numerics;
using DistRel.Engine.Simulation.Drawing;
using DistRel.Engine.Simulation.Failures;

namespace DistRel.Engine.Simulation.VarianceReduction;

/// <summary>
/// Draws only those busy periods that hold two failures or more, each with the weight that makes it count for one year.
/// A busy period lasts while any failure's repair or switching might still be going on, so no two periods affect each
/// other. Periods begin at the rate of failures, times the probability that one finds the network idle.
/// </summary>
internal sealed class BusyPeriods(PeriodRates rates)
{
    // With weather, the probability of an idle network is sampled too, once for so many periods.
    private const int PeriodsPerLookBack = 32;

    private readonly WeatherTimeline? _timeline = rates.Weather is { } weather ? new(weather) : null;

    // By kind of weather.
    private readonly double[] _idle = new double[2];
    private RandomStream _random;

    // How far the drawing has come, and the spell of weather there.
    private double _time;
    private int _spell;

    /// <summary>Whether repairs that loads wait for can be paused by the weather.</summary>
    public bool HasPauses => rates.Paused.Total > 0;

    private int WeatherNow => _timeline?.IsAdverse(_spell) == true ? 1 : 0;
    private double SpellEnd => _timeline?.End(_spell) ?? double.PositiveInfinity;

    /// <summary>Begins a replication, in which so many periods will be drawn.</summary>
    public void Restart(ulong seed, long periods)
    {
        _random = new RandomStream(seed);
        _idle[0] = PortableMath.Exp(-rates.InProgress);
        var looks = 1 + periods / PeriodsPerLookBack;
        for (var weather = 0; weather < _idle.Length && _timeline is not null; weather++)
        {
            var idle = 0L;
            for (var look = 0L; look < looks; look++)
                idle += LooksBackOnNoOutage(weather) ? 1 : 0;
            _idle[weather] = idle / (double)looks;
        }
    }

    /// <summary>
    /// Fills the list with the failures of one period, in the order of their times, and returns its weight.
    /// </summary>
    public double Draw(List<Failure> failures)
    {
        failures.Clear();
        // Long outages are the ones that others meet, so the first is drawn in proportion to its length.
        var (row, weather) = Math.DivRem(rates.First.Pick(_random.Next()), 2);
        Begin(_random.Uniform() * Study.HoursPerYear, weather);
        var first = Strike(row);
        var mean = rates.MeanRepair(row);
        var favour = mean + rates.FavourBeyondRepair(weather);
        if (rates.Table.Rows[row].MeanRepair > 0)
        {
            first.Repair += _random.Uniform() * favour < mean ? mean * _random.Exponential() : 0;
            favour = first.Repair + rates.FavourBeyondRepair(weather);
        }

        var end = Add(failures, first);
        var hazard = HazardUntil(end);
        // An exponential wait taken modulo a span is that wait, given that it ends within the span.
        if (hazard == 0 || !Advance(_random.Exponential() % hazard, end))
            return 0;
        var second = rates.Second[WeatherNow];
        row = second.Pick(_random.Next());
        var weight = second.Total / (rates.Any[WeatherNow].Total * rates.SecondFactor(row));
        end = Math.Max(end, Add(failures, Strike(row)));
        while (Advance(_random.Exponential(), end))
            end = Math.Max(end, Add(failures, Strike(rates.Any[WeatherNow].Pick(_random.Next()))));
        var firstsEachYear = Study.HoursPerYear * _idle[weather] * rates.First.Total / favour;
        return firstsEachYear * (1 - PortableMath.Exp(-hazard)) * weight;
    }

    /// <summary>
    /// Draws one failure, as it would go if crews never stopped and as it does go. Returns the weight that makes the
    /// difference count for one year.
    /// </summary>
    public double DrawPause(out Failure unpaused, out Failure paused)
    {
        var start = rates.Paused.Pick(_random.Next());
        Begin(_random.Uniform() * Study.HoursPerYear, start % 2);
        unpaused = Strike(start / 2);
        paused = unpaused with { Repair = Elapsed(unpaused, unpaused.Time) };
        return paused.Repair == unpaused.Repair
            ? 0
            : Study.HoursPerYear * rates.Paused.Total / rates.PauseFavour(start);
    }

    private void Begin(double time, int weather)
    {
        _timeline?.Restart(_random.Next(), time, isAdverse: weather == 1);
        _time = time;
        _spell = 0;
    }

    // Its repair is the hours of work.
    private Failure Strike(int row) =>
        new()
        {
            Time = _time,
            Row = row,
            Seed = _random.Next(),
            Repair = rates.MeanRepair(row) == 0 ? 0 : _random.Draw(rates.Table.Origins[row].Mode.Downtime),
        };

    private double Elapsed(in Failure failure, double start) =>
        _timeline is null || rates.IsPlanned(failure.Row) ? failure.Repair : _timeline.Elapsed(start, failure.Repair);

    // Returns the time until which it keeps the period busy.
    private double Add(List<Failure> failures, Failure failure)
    {
        failure.Repair = Elapsed(failure, failure.Time);
        failures.Add(failure);
        return failure.Time + failure.Repair + rates.ActionsOf(failure);
    }

    // The number of failures to expect from now until then.
    private double HazardUntil(double end)
    {
        var now = (_time, _spell);
        var hazard = 0.0;
        for (; _time < end; _spell++)
        {
            var until = Math.Min(end, SpellEnd);
            hazard += (until - _time) * rates.Any[WeatherNow].Total;
            _time = until;
        }

        (_time, _spell) = now;
        return hazard;
    }

    // Moves on until so many failures would be expected. False if that is after the end.
    private bool Advance(double hazard, double end)
    {
        for (; _time < end; _spell++)
        {
            var until = Math.Min(end, SpellEnd);
            var rate = rates.Any[WeatherNow].Total;
            if (hazard < (until - _time) * rate)
            {
                _time += hazard / rate;
                return true;
            }

            hazard -= (until - _time) * rate;
            _time = until;
        }

        return false;
    }

    // The weather is the same run backwards, so time here counts into the past. A failure of that past is still in
    // progress if its actions and its hours of work reach back as far as it lies.
    private bool LooksBackOnNoOutage(int weather)
    {
        Begin(0, weather);
        while (Advance(_random.Exponential(), rates.Table.WarmUpHours))
        {
            var failure = Strike(rates.Any[WeatherNow].Pick(_random.Next()));
            var actions = rates.ActionsOf(failure);
            if (failure.Time < actions + Elapsed(failure, actions))
                return false;
        }

        return true;
    }
}
