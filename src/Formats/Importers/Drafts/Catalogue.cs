using DistRel.Engine.Model;

namespace DistRel.Formats.Importers.Drafts;

/// <summary>The failure data that an import assumes where its source has none.</summary>
internal static class Catalogue
{
    private const string Source = "Norwegian statistics for 1 to 22 kV, from Sperstad et al., 2023";

    private static readonly Entry Overhead = new("overhead", "line", 0.0397, RepairHours: 3);
    private static readonly Entry Underground = new("cable", "line", 0.0179, RepairHours: 5);
    private static readonly Entry Unit = new("transformer", "transformer", 0.0054, RepairHours: 4);

    /// <summary>The catalogue as entries of a study's types.</summary>
    public static IEnumerable<string> AsYaml =>
        new[] { Overhead, Underground, Unit }.Select(entry =>
            $"{entry.Name}: {{kind: {entry.Kind}, {entry.RateField}: {entry.Rate}, repair: {entry.RepairHours}h}}"
        );

    public static string OverheadLine(Draft draft, Place place) => Assume(draft, place, Overhead);

    public static string Cable(Draft draft, Place place) => Assume(draft, place, Underground);

    public static string Transformer(Draft draft, Place place) => Assume(draft, place, Unit);

    private static string Assume(Draft draft, Place place, Entry entry)
    {
        var (name, kind, rate, repairHours) = entry;
        var type = draft.Type(
            name,
            place,
            ("kind", kind),
            (entry.RateField, rate),
            ("repair", Draft.Hours(repairHours))
        );
        var per = kind == "line" ? " for each km" : "";
        draft.Assume($"type '{type}' fails {rate} times a year{per} and is repaired in {repairHours} h: {Source}");
        return type;
    }

    private sealed record Entry(string Name, string Kind, double Rate, double RepairHours)
    {
        public string RateField => Kind == "line" ? "failure_rate_per_km" : "failure_rate";
    }
}
