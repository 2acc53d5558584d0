using DistRel.Formats.Importers.Drafts;

namespace DistRel.Formats.Importers.Pandapower;

/// <summary>Adds what draws or gives power at a bus.</summary>
internal sealed class PandapowerLoads(Draft draft)
{
    public void AddLoad(string id, FrameRow load, string node)
    {
        if (Kw(load) < 0)
        {
            draft.AddFeedIn($"{id} feed-in", load.Place, node, -Kw(load), -Kvar(load));
            return;
        }

        var reactive = draft.Flow.Checked(id, load.Place, ("average_kvar", Kvar(load)));
        draft.AddAt(
            "loads",
            node,
            load.Place,
            [("id", id), ("node", node), ("customers", 1), ("average_kw", Kw(load)), .. reactive]
        );
        draft.Assume("each load is one customer, and its scaled power is its average");
        if (load.Values.Keys.Any(key => key.StartsWith("const_", StringComparison.Ordinal) && load.Number(key) > 0))
            draft.Assume("loads of constant impedance or current draw constant power");
    }

    public void AddGenerator(string id, FrameRow unit, string node)
    {
        if (unit.Flag("slack", false))
        {
            AddSource(id, unit, node);
            return;
        }

        var capacity = Math.Abs(unit.Number("max_p_mw") * 1000 ?? Kw(unit));
        var output = draft.Output(id, unit.Place, Power(unit, "p", "w") ?? 0, kvar: 0, capacity);
        draft.AddAt("generators", node, unit.Place, [("id", id), ("node", node), ("capacity_kw", capacity), .. output]);
        draft.Assume("generators never fail, feed in their scaled power at all times, and can carry an island");
        draft.Flow.WarnOfHeldVoltage(id, unit.Place);
    }

    public void AddSource(string id, FrameRow grid, string node) =>
        draft.AddSource(id, grid.Place, node, draft.Flow.OfSource(id, grid.Place, node, grid.Number("vm_pu") ?? 1));

    public void AddStaticGenerator(string id, FrameRow unit, string node)
    {
        var kw = Power(unit, "p", "w") ?? 0;
        if (kw < 0 || (kw == 0 && Kvar(unit) == 0))
            draft.Ignore("static generators that feed in nothing");
        else
            draft.AddFeedIn(id, unit.Place, node, kw, Kvar(unit));
    }

    /// <summary>A shunt's q_mvar is what one step draws at the shunt's own voltage.</summary>
    public void AddShunt(string id, FrameRow shunt, string node)
    {
        var toNominal = draft.Flow.NominalKv.TryGetValue(node, out var kv) ? kv / (shunt.Number("vn_kv") ?? kv) : 1;
        draft.AddCapacitor(id, shunt.Place, node, -Kvar(shunt) * (shunt.Number("step") ?? 1) * toNominal * toNominal);
        if (Power(shunt, "p", "w") is not (null or 0))
            draft.Ignore("the active power of shunts");
    }

    private static double Kw(FrameRow row) => Power(row, "p", "w") ?? throw row.Error("'p_mw' is missing");

    private static double Kvar(FrameRow row) => Power(row, "q", "var") ?? 0;

    // In thousands, from a column such as p_mw, from p_kw in older files, or from one for each phase.
    private static double? Power(FrameRow row, string letter, string unit)
    {
        double? Mega(string phase) => row.Number($"{letter}{phase}_m{unit}");
        var total = Mega("") * 1000 ?? row.Number($"{letter}_k{unit}") ?? 1000 * (Mega("_a") + Mega("_b") + Mega("_c"));
        return total * (row.Number("scaling") ?? 1);
    }
}
