using DistRel.Engine.Limits;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Simulation.Overlaps;

/// <summary>
/// Asks the failure rules what the limits allow in an hour, and remembers the answers. Hours in which every profile has
/// the same values share theirs.
/// </summary>
internal sealed class HourlyLimits(Grid grid, FailureRules rules)
{
    private const int MostRemembered = 200_000;

    private readonly Dictionary<(HourlyTransfer, int Hour, RangeSet Needy), RangeSet> _carried = [];
    private int[]? _firstAlike;

    public HourlyPower Power { get; } = new(grid);

    /// <summary>The loads of an island that stands for a transfer, as far as they fit at a time.</summary>
    /// <param name="needy">The loads that nothing else supplies. Any other keeps its supply.</param>
    public RangeSet Carried(Island island, double now, RangeSet needy)
    {
        var key = (island.Transfer!, Hour: HourOf(now), Needy: needy & island.Loads);
        if (_carried.TryGetValue(key, out var loads))
            return loads;
        if (_carried.Count >= MostRemembered)
            _carried.Clear();
        return _carried[key] = island.Loads - rules.OutInHour(island.Transfer!, key.Hour, key.Needy);
    }

    /// <summary>The check of an island's power flow; null where the study has none.</summary>
    public IslandCheck? CheckOf(IslandNetwork network, double now, double level) =>
        rules.IslandLimits?.For(
            network,
            new Demand(level, grid.Study.Settings.ChecksLimitsHourly ? HourOf(now) : null)
        );

    private int HourOf(double now)
    {
        _firstAlike ??= FirstAlike([.. grid.Profiles.Values]);
        var hour = (long)Math.Floor(now) % _firstAlike.Length;
        return _firstAlike[hour < 0 ? hour + _firstAlike.Length : hour];
    }

    private static int[] FirstAlike(Profile[] profiles)
    {
        var firstAlike = new int[profiles.Select(profile => profile.Values.Count).DefaultIfEmpty(1).Max()];
        foreach (var profile in profiles)
        {
            var first = new Dictionary<(int AlikeSoFar, double Value), int>();
            for (var hour = 0; hour < firstAlike.Length; hour++)
            {
                var key = (firstAlike[hour], profile.Values[hour % profile.Values.Count]);
                first.TryAdd(key, hour);
                firstAlike[hour] = first[key];
            }
        }

        return firstAlike;
    }
}
