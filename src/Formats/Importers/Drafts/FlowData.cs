using System.Globalization;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.Studies;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Importers.Drafts;

/// <summary>
/// Writes what a power flow needs into a draft's entries. A value that a study cannot hold is left out with a warning,
/// since the rest of the import does not depend on it.
/// </summary>
internal sealed class FlowData
{
    private const int MostWarnings = 10;

    private readonly List<Problem> _warnings = [];
    private bool _hasHeldVoltage;

    /// <summary>Between phases, for each node of which it is known.</summary>
    public Dictionary<string, double> NominalKv { get; } = [];

    /// <summary>The first few.</summary>
    public IReadOnlyList<Problem> Warnings => _warnings;

    /// <summary>The voltage and the impedance of a source.</summary>
    public Setting[] OfSource(string id, Place place, string node, double pu, double rOhm = 0, double xOhm = 0) =>
        Checked(
            id,
            place,
            ("voltage_kv", NominalKv.TryGetValue(node, out var kv) ? kv : null),
            ("voltage_pu", pu == 1 ? null : pu),
            ("r_ohm", rOhm),
            ("x_ohm", xOhm)
        );

    /// <summary>
    /// The branch's entry with its impedance, rating and phases. Nominal voltages spread through 'to_kv', so a
    /// transformer that changes the voltage is turned to face away from its supply.
    /// </summary>
    public Mapping Completed(Mapping fields, Branch branch, bool isFedAtItsToEnd)
    {
        var settings = branch.Conductors?.Settings() ?? [];
        if (
            branch.Windings is { } windings
            && NominalKv.TryGetValue(branch.From, out var fromKv)
            && NominalKv.TryGetValue(branch.To, out var toKv)
        )
        {
            var turns = isFedAtItsToEnd && fromKv != toKv;
            settings = turns ? windings.Reversed().Settings(toKv, fromKv) : windings.Settings(fromKv, toKv);
            fields = turns ? Exchanged(Exchanged(fields, "from", "to"), "from_device", "to_device") : fields;
        }

        var id = ((Scalar)fields["id"]!).Text;
        var added = Nodes.Map(fields.Place, [("phases", branch.Phases), .. Checked(id, fields.Place, settings)]);
        return new Mapping([.. fields.Entries, .. added.Entries], fields.Place);
    }

    /// <summary>The settings that say something, with the digits that any data can have.</summary>
    public Setting[] Checked(string id, Place place, params IEnumerable<Setting> settings)
    {
        var kept = new List<Setting>();
        foreach (var (field, given) in settings)
        {
            if (given is not double value || value == 0)
                continue;
            // A percentage means nothing without the rating, which comes before it.
            if (field.EndsWith("_percent", StringComparison.Ordinal) && !kept.Exists(IsRating))
                continue;
            if (Fits(field, value))
                kept.Add((field, Rounded(value)));
            else
                Warn(
                    place,
                    $"'{Words.Shorten(id)}' would have '{field}: {value:G4}', which cannot be, so it is left out"
                );
        }

        if (!kept.Exists(setting => setting.Field == "regulated_pu"))
            kept.RemoveAll(setting => setting.Field == "tap_range");
        return [.. kept];
    }

    /// <summary>Warns of the first generator that would hold its voltage.</summary>
    public void WarnOfHeldVoltage(string id, Place place)
    {
        if (!_hasHeldVoltage)
            Warn(
                place,
                $"generators such as '{Words.Shorten(id)}' hold their voltage, which a study's do not: give them an 'output_kvar' before you trust a power flow"
            );
        _hasHeldVoltage = true;
    }

    public void Warn(Place place, string message)
    {
        if (_warnings.Count == MostWarnings)
            message += "; further warnings of electrical data are not shown";
        if (_warnings.Count <= MostWarnings)
            _warnings.Add(new Problem(place, message, IsWarning: true));
    }

    private static bool IsRating(Setting setting) => setting.Field == "rating_kva";

    private static bool Fits(string field, double value) =>
        field switch
        {
            "tap" or "regulated_pu" or "voltage_pu" => value
                is >= ElectricalReader.LeastPerUnit
                    and <= ElectricalReader.MostPerUnit,
            "voltage_kv" or "to_kv" => value is > 1e-6 and <= ElectricalReader.MostKv,
            "tap_range" => value is > 0 and <= ElectricalReader.MostTapRange,
            "rating_a" or "rating_kva" => value is > 1e-6 and <= Quantities.Largest,
            ['r', '_', ..] or "no_load_kw" or "no_load_kvar" => value is > 0 and <= Quantities.Largest,
            _ => Math.Abs(value) <= Quantities.Largest,
        };

    private static double Rounded(double value) =>
        double.Parse(value.ToString("G8", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static Mapping Exchanged(Mapping fields, string first, string second) =>
        fields.With(first, fields[second]).With(second, fields[first]);
}
