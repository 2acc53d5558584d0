using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Studies;

internal static class LoadReader
{
    /// <summary>Null for a load that cannot be placed.</summary>
    public static Load? Read(Node node, Problems problems)
    {
        var fields = new Fields(node, Schema.Load, problems);
        var hasId = fields.Require("id");
        var hasNode = fields.Require("node");
        var averageKw = fields.Number("average_kw") ?? fields.Number("annual_kwh") / Study.HoursPerYear ?? 0;
        var load = new Load
        {
            Id = fields.Text("id") ?? "",
            Node = fields.Text("node") ?? "",
            Place = fields.Place,
            Customers = fields.Number("customers") ?? 1,
            AverageKw = averageKw,
            AverageKvar = ElectricalReader.ReactiveLoad(fields, averageKw),
            Phases = ElectricalReader.Phases(fields),
            ConnectedKva = fields.Number("connected_kva"),
            Sector = fields.Text("sector"),
            Feeder = fields.Text("feeder"),
            Profile = fields.Text("profile"),
            Priority = (int?)fields.Whole("priority", 0, 1_000_000) ?? int.MaxValue,
        };
        if (fields.Has("average_kw") && fields.Has("annual_kwh"))
            fields.Error("has both 'average_kw' and 'annual_kwh'; give one of them");
        if (!fields.Has("average_kw") && !fields.Has("annual_kwh"))
            problems.Warn(
                fields.Place.WholeFile,
                "some loads have no 'average_kw', so they add nothing to energy and cost"
            );
        return hasId && hasNode && load is { Id.Length: > 0, Node.Length: > 0 } ? load : null;
    }
}
