using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Importers.Drafts;

/// <summary>What gives or draws power at a node and matters to a power flow alone.</summary>
internal static class Injections
{
    /// <param name="kvar">At the node's nominal voltage; negative for a reactor.</param>
    public static void AddCapacitor(this Draft draft, string id, Place place, string node, double kvar)
    {
        if (draft.Flow.Checked(id, place, ("kvar", kvar)) is [var size])
            draft.AddAt("capacitors", node, place, ("id", id), ("node", node), size);
    }

    /// <summary>Generation that follows the grid, and so cannot carry an island.</summary>
    public static void AddFeedIn(this Draft draft, string id, Place place, string node, double kw, double kvar)
    {
        var output = draft.Flow.Checked(id, place, ("output_kw", kw), ("output_kvar", kvar));
        if (output.Length == 0)
            return;
        var capacity = Array.Find(output, setting => setting.Field == "output_kw").Value ?? 0.0;
        draft.AddAt(
            "generators",
            node,
            place,
            [("id", id), ("node", node), ("capacity_kw", capacity), ("start_probability", 0), .. output]
        );
        draft.Assume("static generators and loads of negative power feed in at all times, and cannot carry an island");
    }

    /// <summary>The fields of what a generator feeds in, which is never above its capacity.</summary>
    public static Setting[] Output(
        this Draft draft,
        string id,
        Place place,
        double kw,
        double kvar,
        double capacityKw
    ) =>
        [
            ("output_kw", kw > 0 ? Math.Min(kw, capacityKw) : null),
            .. draft.Flow.Checked(id, place, ("output_kvar", kvar)),
        ];
}
