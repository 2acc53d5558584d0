using DistRel.Engine.Model;

namespace DistRel.Formats.Importers.Drafts;

/// <summary>The failure data that an import assumes where its source has none.</summary>
internal static class Catalogue
{
    private const string Source = "Norwegian statistics for 1 to 22 kV, from Sperstad et al., 2023";

    public static string OverheadLine(Draft draft, Place place) =>
        Assume(draft, place, "overhead", "line", "failure_rate_per_km", 0.0397, 3);

    public static string Cable(Draft draft, Place place) =>
        Assume(draft, place, "cable", "line", "failure_rate_per_km", 0.0179, 5);

    public static string Transformer(Draft draft, Place place) =>
        Assume(draft, place, "transformer", "transformer", "failure_rate", 0.0054, 4);

    private static string Assume(
        Draft draft,
        Place place,
        string name,
        string kind,
        string field,
        double rate,
        double repairHours
    )
    {
        var type = draft.Type(name, place, ("kind", kind), (field, rate), ("repair", Draft.Hours(repairHours)));
        var per = kind == "line" ? " for each km" : "";
        draft.Assume($"type '{type}' fails {rate} times a year{per} and is repaired in {repairHours} h: {Source}");
        return type;
    }
}
