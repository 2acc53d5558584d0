using DistRel.Engine.Limits;
using DistRel.Engine.Rules;

namespace DistRel.Engine.Simulation.Overlaps;

/// <summary>
/// <see cref="IslandLoading"/> for the usual island, in which power flows freely. There it comes down to one pass over
/// the loads, which the simulation makes several times for each failure.
/// </summary>
internal sealed class OneBlockLoading(HourlyPower power)
{
    private int[] _served = [];

    /// <param name="supplied">The loads that have supply, and come first.</param>
    /// <param name="waiting">The others that are there to be served.</param>
    /// <returns>Those that are served, and what they draw.</returns>
    public (TSet Loads, double Kw) Load<TSet>(
        IslandNetwork network,
        ReadOnlySpan<double?> supplyKw,
        TSet supplied,
        TSet waiting,
        int firstLoad
    )
        where TSet : struct, ILoadSet<TSet>
    {
        if (_served.Length < network.Loads.Length)
            _served = new int[network.Loads.Length];
        var spareKw = 0.0;
        foreach (var kw in supplyKw)
            spareKw += kw ?? 0;
        var servedKw = 0.0;
        var count = 0;
        foreach (var group in (ReadOnlySpan<TSet>)[supplied, waiting])
        {
            foreach (var (load, _) in group.IsEmpty ? [] : network.Loads)
            {
                var kw = power.DemandKw(load);
                if (kw * (1 - CapacityCheck.Tolerance) > spareKw)
                {
                    if (!network.ShedsLoads && group.Contains(load, firstLoad))
                        return default;
                }
                else if (group.Contains(load, firstLoad))
                {
                    spareKw = double.MaxNative(spareKw - kw, 0);
                    servedKw += kw;
                    _served[count++] = load;
                }
            }
        }

        return (TSet.Of(_served.AsSpan(0, count), firstLoad), servedKw);
    }
}
