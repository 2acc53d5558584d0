using DistRel.Engine.Limits;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Simulation.Overlaps;

/// <summary>
/// The charge of the batteries in an episode's islands. A battery enters an island at its initial charge, since the
/// network recharges it between outages.
/// </summary>
internal sealed class Batteries(Grid grid)
{
    private readonly Generator[] _units = [.. grid.Study.Generators];
    private readonly List<Battery> _inIslands = [];

    // Of the island that is being dispatched: those that have room, and those that can give.
    private readonly List<(Battery Battery, int Block)> _charging = [];
    private readonly List<(Battery Battery, int Block)> _discharging = [];
    private IslandFlow? _oneBlockFlow;
    private double _now;

    private sealed class Battery(int generator, Generator unit)
    {
        public int Generator => generator;
        public Generator Unit => unit;
        public double Kwh { get; set; } = unit.EnergyKwh!.Value * unit.InitialCharge;

        /// <summary>Into the store; negative while it discharges.</summary>
        public double Kw { get; set; }

        /// <summary>
        /// One that has run empty waits for the next hour, or it would switch the island on and off without end.
        /// </summary>
        public double RestsUntil { get; set; } = double.NegativeInfinity;

        /// <summary>Whether it has been empty since it last gave power.</summary>
        public bool IsDrained { get; set; } = unit.InitialCharge == 0;
    }

    /// <summary>The number of those whose charge is being followed.</summary>
    public int Count => _inIslands.Count;

    public int GeneratorAt(int index) => _inIslands[index].Generator;

    /// <summary>For one that is in no island any more.</summary>
    public void ForgetAt(int index) => _inIslands.RemoveAt(index);

    public void Clear() => _inIslands.Clear();

    public bool IsBattery(int generator) => _units[generator].EnergyKwh is not null;

    /// <summary>When the first one runs empty.</summary>
    public double NextEmpty()
    {
        var next = double.PositiveInfinity;
        foreach (var battery in _inIslands)
            next = Math.Min(next, EmptyAt(battery));
        return next;
    }

    /// <summary>Charges and discharges them up to the time, and leaves them idle.</summary>
    public void MoveTo(double now)
    {
        foreach (var battery in _inIslands)
        {
            var isEmpty = now >= EmptyAt(battery);
            battery.Kwh = isEmpty
                ? 0
                : Math.Clamp(battery.Kwh + battery.Kw * (now - _now), 0, battery.Unit.EnergyKwh!.Value);
            battery.RestsUntil = isEmpty ? Math.Ceiling(now) : battery.RestsUntil;
            battery.IsDrained = isEmpty || (battery.IsDrained && battery.Kw >= 0);
            battery.Kw = 0;
        }

        _now = now;
    }

    /// <summary>What a battery can give now, and keep up for the hours.</summary>
    public double AvailableKw(int generator, double forHours)
    {
        var battery = BatteryOf(generator);
        // Nobody brings a load back for a moment, on the trickle that a drained battery has gathered.
        forHours = Math.Max(forHours, battery.IsDrained ? grid.Study.Settings.MomentaryLimitHours : 0);
        return battery.Kwh > 0 && _now >= battery.RestsUntil
            ? Math.Min(battery.Unit.CapacityKw, battery.Kwh / forHours)
            : 0;
    }

    /// <summary>
    /// Lets an island's batteries make up what its other generators lack, or store what those have to spare.
    /// </summary>
    /// <param name="supplyKw">For each of its generators; null for one that is out of service.</param>
    /// <param name="demandKw">By block.</param>
    /// <param name="isClosed">For each link that is a tie, whether power may take it.</param>
    public void Dispatch(
        IslandNetwork network,
        ReadOnlySpan<double?> supplyKw,
        ReadOnlySpan<double> demandKw,
        ReadOnlySpan<bool> isClosed
    )
    {
        var flow = network.Blocks > 1 ? new IslandFlow(network) : _oneBlockFlow ??= new IslandFlow(network);
        flow.Clear();
        _charging.Clear();
        _discharging.Clear();
        for (var i = 0; i < supplyKw.Length; i++)
        {
            if (supplyKw[i] is { } kw)
                Enlist(network.Generators[i], kw, flow);
        }

        if (_charging.Count + _discharging.Count == 0)
            return;
        for (var i = 0; i < network.Links.Length; i++)
            flow.IsAllowed[i] = !network.Links[i].IsTie || isClosed[i];
        var lackingKw = demandKw.Length <= 8 ? (stackalloc double[8])[..demandKw.Length] : new double[demandKw.Length];
        demandKw.CopyTo(lackingKw);
        var totalKw = DrawAll(flow, lackingKw);
        if (_charging.Count > 0)
            Charge(flow);
        if (totalKw > 0)
            Discharge(flow, lackingKw, totalKw);
    }

    // Returns what is still lacking in all.
    private static double DrawAll(IslandFlow flow, Span<double> lackingKw)
    {
        var totalKw = 0.0;
        for (var block = 0; block < lackingKw.Length; block++)
            totalKw += lackingKw[block] = flow.Draw(block, lackingKw[block]);
        return totalKw;
    }

    private static double RatingOf(List<(Battery Battery, int Block)> batteries, int? onlyBlock = null)
    {
        var kw = 0.0;
        foreach (var (battery, block) in batteries)
            kw += block == (onlyBlock ?? block) ? battery.Unit.CapacityKw : 0;
        return kw;
    }

    private Battery BatteryOf(int generator)
    {
        foreach (var battery in _inIslands)
        {
            if (battery.Generator == generator)
                return battery;
        }

        _inIslands.Add(new Battery(generator, _units[generator]));
        return _inIslands[^1];
    }

    private void Enlist((int Generator, int Block) unit, double kw, IslandFlow flow)
    {
        if (!IsBattery(unit.Generator))
        {
            flow.Offer(unit.Block, kw);
            return;
        }

        var battery = BatteryOf(unit.Generator);
        if (battery.Kwh < battery.Unit.EnergyKwh)
            _charging.Add((battery, unit.Block));
        if (kw > 0)
            _discharging.Add((battery, unit.Block));
    }

    private double EmptyAt(Battery battery) =>
        battery.Kw < 0 ? _now - battery.Kwh / battery.Kw : double.PositiveInfinity;

    // They share the surplus in proportion to their power. What a link keeps from one goes to the others in a second
    // round.
    private void Charge(IslandFlow flow)
    {
        var share = Math.Min(1, flow.TotalSpareKw / RatingOf(_charging));
        foreach (var part in (ReadOnlySpan<double>)[share, 1 - share])
        {
            foreach (var (battery, block) in _charging)
            {
                var wanted = part * battery.Unit.CapacityKw;
                battery.Kw += (wanted - flow.Draw(block, wanted)) * battery.Unit.Efficiency;
            }
        }
    }

    // They share the shortfall in proportion to their power, and those that links let through make up for the others.
    private void Discharge(IslandFlow flow, Span<double> lackingKw, double totalKw)
    {
        var spareBefore = _discharging.Count <= 8 ? stackalloc double[8] : new double[_discharging.Count];
        for (var i = 0; i < _discharging.Count; i++)
            spareBefore[i] = flow.SpareKw(_discharging[i].Block);
        var share = Math.Min(1, totalKw / RatingOf(_discharging));
        foreach (var part in (ReadOnlySpan<double>)[share, 1 - share])
        {
            foreach (var (battery, block) in _discharging)
                flow.Offer(block, part * battery.Unit.CapacityKw);
            DrawAll(flow, lackingKw);
        }

        for (var i = 0; i < _discharging.Count; i++)
        {
            var (battery, block) = _discharging[i];
            var rating = RatingOf(_discharging, block);
            var given = spareBefore[i] + rating - flow.SpareKw(block);
            if (given > rating * CapacityCheck.Tolerance)
                battery.Kw -= given * battery.Unit.CapacityKw / rating;
        }
    }
}
