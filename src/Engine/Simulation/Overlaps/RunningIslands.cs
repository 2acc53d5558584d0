using System.Runtime.InteropServices;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Simulation.Overlaps;

/// <summary>A moment at which hourly islands are loaded.</summary>
/// <param name="Needy">The loads that nothing else supplies.</param>
/// <param name="Absent">The loads that no island can reach.</param>
/// <param name="LastingHours">Batteries count only with the power that they can keep up for so long.</param>
internal readonly record struct IslandConditions<TSet>(
    double Now,
    NetworkState State,
    double Level,
    TSet Needy,
    TSet Absent,
    double LastingHours = 0
);

/// <summary>The hourly islands that run at a moment, and whom each carries with that hour's supply and demand.</summary>
internal sealed class RunningIslands<TSet>(Grid grid, HourlyLimits limits, Batteries batteries)
    where TSet : struct, ILoadSet<TSet>
{
    private readonly List<Running> _running = [];
    private readonly HourlyPower _power = limits.Power;
    private readonly OneBlockLoading _oneBlock = new(limits.Power);
    private readonly List<double?> _supplyKw = [];

    /// <param name="Loading">Null for a transfer, and for an island of one block, which draws <paramref name="Kw"/>.</param>
    private readonly record struct Running(Island Island, TSet Served, double Kw = 0, IslandLoading? Loading = null);

    /// <summary>That of the area.</summary>
    public int FirstLoad { get; set; }

    public int Count => _running.Count;

    private Span<Running> All => CollectionsMarshal.AsSpan(_running);

    /// <summary>
    /// Returns the loads that are carried. Each island takes the place of the earlier ones that it shares anything
    /// with, unless some load would lose its supply.
    /// </summary>
    public TSet Choose(ReadOnlySpan<Island> islands, in IslandConditions<TSet> conditions)
    {
        _running.Clear();
        _power.MoveTo(conditions.Now, conditions.Level);
        foreach (var island in islands)
        {
            var reach = TSet.Of(island.Loads, FirstLoad);
            if (!reach.Overlaps(conditions.Needy))
                continue;
            TSet supplied = default;
            foreach (ref var other in All)
                supplied |= AreRivals(other.Island, island) ? other.Served & conditions.Needy : default;
            var next = Load(island, reach, conditions, conditions.Needy - supplied);
            if (!(supplied - next.Served).IsEmpty)
                continue;
            for (var i = _running.Count - 1; i >= 0; i--)
            {
                if (AreRivals(All[i].Island, island))
                    _running.RemoveAt(i);
            }

            _running.Add(next);
        }

        TSet carried = default;
        foreach (ref var running in All)
            carried |= running.Served;
        return carried;
    }

    /// <summary>Sets the power of the batteries in the islands that have just been chosen.</summary>
    public void DispatchBatteries(in IslandConditions<TSet> conditions)
    {
        foreach (ref var running in All)
        {
            if (running.Island.Hourly is not { } network)
                continue;
            var supplyKw = SupplyOf(network, conditions);
            if (running.Loading is { } loading)
                batteries.Dispatch(network, supplyKw, loading.DemandByBlock(), loading.Flow.IsAllowed);
            else
                batteries.Dispatch(network, supplyKw, [running.Kw], []);
        }
    }

    private static bool AreRivals(Island a, Island b) =>
        a.Loads.Overlaps(b.Loads) || a.Generators.ContainsAny(b.Generators);

    private Running Load(Island island, TSet reach, in IslandConditions<TSet> conditions, TSet waiting)
    {
        if (island.Hourly is not { } network)
        {
            var carried = limits.Carried(island, conditions.Now, waiting.ToRanges(FirstLoad));
            return new Running(island, TSet.Of(carried, FirstLoad) - conditions.Absent);
        }

        var supplyKw = SupplyOf(network, conditions);
        var check = limits.CheckOf(network, conditions.Now, conditions.Level);
        if (network.IsOneBlock)
        {
            var present = reach - conditions.Absent;
            var (served, kw) = _oneBlock.Load(network, supplyKw, present - waiting, present & waiting, FirstLoad);
            if (check is null || served.IsEmpty || check(served.ToRanges(FirstLoad), RangeSet.Empty) is null)
                return new Running(island, served, kw);
        }

        var loading = LoadInFull(network, waiting.ToRanges(FirstLoad), conditions.Absent.ToRanges(FirstLoad), check);
        return new Running(island, TSet.Of(loading.Served, FirstLoad), Loading: loading);
    }

    private IslandLoading LoadInFull(IslandNetwork network, RangeSet waiting, RangeSet absent, IslandCheck? check) =>
        new(
            network,
            generator => _supplyKw[Array.FindIndex(network.Generators, each => each.Generator == generator)] ?? 0,
            _power.DemandKw,
            waiting,
            absent,
            check
        );

    // In the order of the network's generators.
    private ReadOnlySpan<double?> SupplyOf(IslandNetwork network, in IslandConditions<TSet> conditions)
    {
        _supplyKw.Clear();
        foreach (var (generator, _) in network.Generators)
            _supplyKw.Add(SupplyKw(generator, conditions));
        return CollectionsMarshal.AsSpan(_supplyKw);
    }

    // Null for a generator that has been lost since its island was planned.
    private double? SupplyKw(int generator, in IslandConditions<TSet> conditions)
    {
        foreach (var outage in conditions.State.Outages)
        {
            if (outage.Removed == grid.Edges.Length + generator)
                return null;
        }

        return batteries.IsBattery(generator)
            ? batteries.AvailableKw(generator, conditions.LastingHours)
            : _power.OutputKw(generator);
    }
}
