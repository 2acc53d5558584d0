using DistRel.Engine.Network;

namespace DistRel.Engine.Rules;

/// <summary>Lets generators carry the healthy parts that no source reaches.</summary>
internal sealed class Islanding(Grid grid, Fragments fragments, SupplySearch supply)
{
    // With profiles or batteries the islands are only formed here; what they carry is settled hour by hour in the simulation.
    private readonly bool _chronological = grid.Study.HasChronologicalIslands;

    /// <returns>The islands that were lit; <paramref name="shed"/> gains the loads in them that do not fit.</returns>
    public Island[] Form(in Moment moment, Draws draws, ref RangeSet shed)
    {
        var (hours, started) = (moment.Hours, moment.Running.SelectMany(island => island.Generators));
        var ready = supply.Tops.SelectMany(top => grid.GeneratorsAt.Between(top, grid.End[top]).ToArray())
            .Where(g => (grid.Study.Generators[g].Start.Mean <= hours || started.Contains(g)) && !fragments.IsRemoved(grid.Edges.Length + g))
            .Where(g => fragments.Locate(grid.GeneratorNodes[g]) != Fragments.Dead && !supply.IsLit(grid.GeneratorNodes[g]))
            .Order().ToList();
        var islands = new List<Island>();
        while (ready.Count > 0)
        {
            var entries = supply.Entries.Count;
            var darkBefore = supply.Dark().Loads(grid);
            supply.Energise(grid.GeneratorNodes[ready[0]]);
            var loads = darkBefore - supply.Dark().Loads(grid);
            var inside = ready.ToLookup(g => supply.IsLit(grid.GeneratorNodes[g]));
            ready = [.. inside[false]];
            int[] running = loads.IsEmpty ? [] : [.. inside[true].Where(g => Starts(g, draws))];
            var left = running.Length == 0 ? loads : _chronological ? RangeSet.Empty : Unserved(loads, running, moment);
            if (left.Equals(loads))
            {
                supply.Undo(entries);
                continue;
            }

            shed |= left;
            islands.Add(new(loads, running));
        }

        return [.. islands];
    }

    /// <summary>The loads of an island that a supply of <paramref name="kw"/> leaves out: all or none, or the last in priority.</summary>
    public static RangeSet Unserved(Grid grid, RangeSet loads, double kw, Func<int, double> demandKw, RangeSet stillOut)
    {
        kw *= 1 + FlowNetwork.Tolerance;
        if (loads.Indices().Sum(demandKw) <= kw)
            return RangeSet.Empty;
        if (!grid.Study.Settings.ShedIslandLoads)
            return loads;
        var left = new List<int>();
        foreach (var load in ServingOrder.Of(grid, loads.Indices(), stillOut))
        {
            if (demandKw(load) <= kw)
                kw -= demandKw(load);
            else
                left.Add(load);
        }

        return RangeSet.Of(left);
    }

    private RangeSet Unserved(RangeSet loads, int[] generators, Moment moment) => Unserved(
        grid, loads, generators.Sum(g => grid.Study.Generators[g].CapacityKw), load => grid.PeakKw[load] * moment.Level, moment.StillOut);

    private bool Starts(int generator, Draws draws) =>
        draws.Works(new(grid.Edges.Length + generator, Duty.Start), grid.Study.Generators[generator].StartProbability);
}

internal static class ServingOrder
{
    /// <summary>Loads that have supply keep it; the others follow by priority, and then in the study's order.</summary>
    public static IEnumerable<int> Of(Grid grid, IEnumerable<int> loads, RangeSet stillOut) =>
        loads.OrderBy(load => (stillOut.Contains(load), grid.Loads[load].Priority, grid.LoadsAt.All[load].Index));
}
