using System.Runtime.CompilerServices;
using DistRel.Engine.Model;
using DistRel.Engine.Network;

namespace DistRel.Engine.Simulation.Overlaps;

/// <summary>What loads draw and generators give at a moment. A profile is read once, however many follow it.</summary>
internal sealed class HourlyPower
{
    private readonly (double Kw, int Profile)[] _loads;
    private readonly (double Kw, int Profile)[] _generators;
    private readonly Reading[] _readings;
    private double _hour;
    private double _level;

    public HourlyPower(Grid grid)
    {
        Profile[] profiles = [new Profile("flat", [1]), .. grid.Study.Profiles];
        var numbers = profiles.Index().Skip(1).ToDictionary(each => each.Item.Name, each => each.Index);
        int NumberOf(string? profile) => profile is null ? 0 : numbers[profile];
        _loads = Array.ConvertAll(grid.Loads, load => (load.AverageKw, NumberOf(load.Profile)));
        _generators = [.. grid.Study.Generators.Select(unit => (unit.CapacityKw, NumberOf(unit.Profile)))];
        _readings = Array.ConvertAll(profiles, profile => new Reading(profile, double.NaN, 0, 0));
    }

    private readonly record struct Reading(Profile Profile, double Hour, double Value, double OverMean);

    public void MoveTo(double now, double level)
    {
        _hour = Math.Floor(now);
        _level = level;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DemandKw(int load) => _level * _loads[load].Kw * Read(_loads[load].Profile).OverMean;

    /// <summary>For a generator that is no battery.</summary>
    public double OutputKw(int generator) => _generators[generator].Kw * Read(_generators[generator].Profile).Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Reading Read(int profile)
    {
        ref var reading = ref _readings[profile];
        if (reading.Hour != _hour)
            Update(ref reading);
        return ref reading;
    }

    private void Update(ref Reading reading)
    {
        var value = reading.Profile.At(_hour);
        reading = new Reading(reading.Profile, _hour, value, value / reading.Profile.Mean);
    }
}
