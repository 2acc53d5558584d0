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
    private readonly Dictionary<int, Battery> _inIslands = [];
    private double _now;

    private sealed class Battery(Generator unit)
    {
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

    /// <summary>When the first one runs empty.</summary>
    public double NextEmpty => _inIslands.Values.Select(EmptyAt).DefaultIfEmpty(double.PositiveInfinity).Min();

    /// <summary>Charges and discharges them up to the time, and leaves them idle.</summary>
    public void MoveTo(double now)
    {
        foreach (var battery in _inIslands.Values)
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
        var battery = this[generator];
        // Nobody brings a load back for a moment, on the trickle that a drained battery has gathered.
        forHours = Math.Max(forHours, battery.IsDrained ? grid.Study.Settings.MomentaryLimitHours : 0);
        return battery.Kwh > 0 && _now >= battery.RestsUntil
            ? Math.Min(battery.Unit.CapacityKw, battery.Kwh / forHours)
            : 0;
    }

    /// <summary>
    /// Lets an island's batteries make up what its other generators lack, or store what those have to spare.
    /// </summary>
    /// <param name="supplyKw">By generator; null for one that is out of service.</param>
    public void Dispatch(IslandNetwork network, IslandLoading loading, Func<int, double?> supplyKw)
    {
        var inService = network
            .Generators.Where(each => supplyKw(each.Generator) is not null)
            .ToLookup(each => IsBattery(each.Generator));
        if (!inService.Contains(true))
            return;
        var flow = new IslandFlow(network);
        foreach (var (i, link) in network.Links.Index())
            flow.IsAllowed[i] = !link.IsTie || loading.Flow.IsAllowed[i];
        foreach (var (generator, block) in inService[false])
            flow.Offer(block, supplyKw(generator)!.Value);
        var lacking = loading.DemandByBlock();
        DrawAll(flow, lacking);
        Charge(
            flow,
            [.. inService[true].Where(each => this[each.Generator].Kwh < this[each.Generator].Unit.EnergyKwh)]
        );
        if (lacking.Sum() > 0)
            Discharge(flow, lacking, [.. inService[true].Where(each => supplyKw(each.Generator) > 0)]);
    }

    /// <summary>Forgets the charge of those that are in no island any more.</summary>
    public void KeepOnly(Func<int, bool> isInIsland)
    {
        foreach (var generator in _inIslands.Keys)
        {
            if (!isInIsland(generator))
                _inIslands.Remove(generator);
        }
    }

    public void Clear() => _inIslands.Clear();

    public bool IsBattery(int generator) => grid.Study.Generators[generator].EnergyKwh is not null;

    private Battery this[int generator] =>
        _inIslands.TryGetValue(generator, out var known)
            ? known
            : _inIslands[generator] = new Battery(grid.Study.Generators[generator]);

    private static void DrawAll(IslandFlow flow, double[] lackingKw)
    {
        for (var block = 0; block < lackingKw.Length; block++)
            lackingKw[block] = flow.Draw(block, lackingKw[block]);
    }

    private double EmptyAt(Battery battery) =>
        battery.Kw < 0 ? _now - battery.Kwh / battery.Kw : double.PositiveInfinity;

    // They share the surplus in proportion to their power. What a link keeps from one goes to the others in a second
    // round.
    private void Charge(IslandFlow flow, (int Generator, int Block)[] batteries)
    {
        var ratings = Array.ConvertAll(batteries, each => this[each.Generator].Unit.CapacityKw);
        var share = Math.Min(1, flow.TotalSpareKw / ratings.Sum());
        foreach (var part in (double[])[share, 1 - share])
        {
            foreach (var (i, (generator, block)) in batteries.Index())
            {
                var wanted = part * ratings[i];
                this[generator].Kw += (wanted - flow.Draw(block, wanted)) * this[generator].Unit.Efficiency;
            }
        }
    }

    // They share the shortfall in proportion to their power, and those that links let through make up for the others.
    private void Discharge(IslandFlow flow, double[] lackingKw, (int Generator, int Block)[] batteries)
    {
        var blocks = batteries.GroupBy(each => each.Block, each => this[each.Generator]).ToArray();
        var ratings = Array.ConvertAll(blocks, block => block.Sum(battery => battery.Unit.CapacityKw));
        var spareBefore = Array.ConvertAll(blocks, block => flow.SpareKw(block.Key));
        var share = Math.Min(1, lackingKw.Sum() / ratings.Sum());
        foreach (var part in (double[])[share, 1 - share])
        {
            foreach (var (i, block) in blocks.Index())
                flow.Offer(block.Key, part * ratings[i]);
            DrawAll(flow, lackingKw);
        }

        foreach (var (i, block) in blocks.Index())
        {
            var given = spareBefore[i] + ratings[i] - flow.SpareKw(block.Key);
            foreach (var battery in block.Where(_ => given > ratings[i] * CapacityCheck.Tolerance))
                battery.Kw -= given * battery.Unit.CapacityKw / ratings[i];
        }
    }
}
