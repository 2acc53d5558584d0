using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Simulation;

/// <summary>
/// Balances islands hour by hour. Generators give what their profiles allow, and batteries make up the rest or store the surplus.
/// A battery enters an island at its initial charge, since the network recharges it between outages.
/// </summary>
internal sealed class IslandDispatch(Grid grid)
{
    private Dictionary<int, Battery> _batteries = [];
    private double _lastTime;

    private sealed class Battery(Generator unit)
    {
        public Generator Unit => unit;
        public double Kwh { get; set; } = unit.EnergyKwh!.Value * unit.InitialCharge;

        /// <summary>Into the store; negative while discharging.</summary>
        public double Kw { get; set; }

        public double EmptyAt { get; set; } = double.PositiveInfinity;

        /// <summary>One that has run empty waits for the next hour, or it would switch the island on and off without end.</summary>
        public double RestsUntil { get; set; } = double.NegativeInfinity;
    }

    public void Reset() => _batteries.Clear();

    /// <summary>The loads that the state's islands cannot carry from now on. Lowers <paramref name="next"/> to when that may change.</summary>
    public RangeSet Unserved(double now, NetworkState state, RangeSet alreadyOut, ref double next)
    {
        var nextHour = Math.Floor(now) + 1;
        foreach (var battery in _batteries.Values)
        {
            battery.Kwh = Math.Clamp(battery.Kwh + battery.Kw * (now - _lastTime), 0, battery.Unit.EnergyKwh!.Value);
            if (now >= battery.EmptyAt)
                (battery.Kwh, battery.RestsUntil) = (0, Math.Ceiling(now));
        }

        _lastTime = now;
        var islands = state.Settlement.Islands;
        if (islands.Length == 0)
        {
            Reset();
            return RangeSet.Empty;
        }

        _batteries = islands.SelectMany(island => island.Generators).Distinct().Where(g => grid.Study.Generators[g].EnergyKwh is not null)
            .ToDictionary(g => g, g => _batteries.GetValueOrDefault(g) ?? new(grid.Study.Generators[g]));
        var level = state.Outages.Max(outage => outage.Level);
        var unserved = islands.Aggregate(RangeSet.Empty, (all, island) => all | Balance(island, island.Loads - alreadyOut, now, level));
        next = Math.Min(next, _batteries.Values.Select(battery => battery.EmptyAt).Append(nextHour).Min());
        return unserved;
    }

    private RangeSet Balance(Island island, RangeSet loads, double now, double level)
    {
        var batteries = island.Generators.Where(_batteries.ContainsKey).Select(g => _batteries[g]).ToList();
        var ready = batteries.FindAll(battery => battery.Kwh > 0 && now >= battery.RestsUntil);
        var generated = island.Generators.Select(g => grid.Study.Generators[g]).Where(unit => unit.EnergyKwh is null)
            .Sum(unit => unit.CapacityKw * (unit.Profile is null ? 1 : grid.Profiles[unit.Profile].At(now)));
        double Demand(int index) => grid.Loads[index] is var load && load.Profile is { } name
            ? level * load.AverageKw * grid.Profiles[name].At(now) / grid.Profiles[name].Mean
            : level * load.AverageKw;

        var unserved = Islanding.Unserved(grid, loads, generated + ready.Sum(battery => battery.Unit.CapacityKw), Demand, loads);
        var surplus = generated - (loads - unserved).Indices().Sum(Demand);
        var working = surplus < 0 ? ready : batteries.FindAll(battery => battery.Kwh < battery.Unit.EnergyKwh);
        var share = working.Count == 0 ? 0 : Math.Clamp(surplus / working.Sum(battery => battery.Unit.CapacityKw), -1, 1);
        foreach (var battery in batteries)
        {
            battery.Kw = working.Contains(battery) ? share * battery.Unit.CapacityKw * (share > 0 ? battery.Unit.Efficiency : 1) : 0;
            battery.EmptyAt = battery.Kw < 0 ? now - battery.Kwh / battery.Kw : double.PositiveInfinity;
        }

        return unserved;
    }
}
