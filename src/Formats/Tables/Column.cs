using System.Text.RegularExpressions;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Tables;

/// <summary>What a table's header says of a column.</summary>
/// <param name="Factor">
/// By which its numbers are multiplied; null where the header leaves the unit to each cell.
/// </param>
internal sealed partial record Column(Field Field, double? Factor)
{
    private static readonly Dictionary<string, string> Synonyms = new()
    {
        ["name"] = "id",
        ["path"] = "id",
        ["from_node"] = "from",
        ["from_bus"] = "from",
        ["to_node"] = "to",
        ["to_bus"] = "to",
        ["bus"] = "node",
        ["repair_time"] = "repair",
        ["switching_time"] = "switching",
        ["average_load"] = "average",
        ["number_of_customers"] = "customers",
        ["resistance"] = "r",
        ["reactance"] = "x",
        ["phase"] = "phases",
        ["note"] = "notes",
        ["comment"] = "notes",
        ["comments"] = "notes",
        ["remarks"] = "notes",
        ["description"] = "notes",
    };

    public bool IsNumeric =>
        Field.Kind
            is ValueKind.Number
                or ValueKind.Signed
                or ValueKind.Probability
                or ValueKind.Whole
                or ValueKind.Time;

    /// <summary>Reads a header such as "Length (m)", "length_miles" or "Failure rate [1/km/yr]".</summary>
    /// <param name="cause">Why it names no column, where that is more than an unknown word.</param>
    public static Column? Of(string header, IReadOnlyCollection<Field> fields, out string? cause)
    {
        var bracketed = Bracketed().Match(header);
        var words = Words
            .Keyword(Humps().Replace(bracketed.Success ? bracketed.Groups[1].Value : header, "_"))
            .Split('_');
        var stated = UnitIn(header);
        cause = null;
        // The longest start of the header that names a field; what follows it is a unit.
        for (var count = Math.Min(words.Length, 8); count > 0; count--)
        {
            var name = string.Join('_', words[..count]);
            name = Synonyms.GetValueOrDefault(name, name).Replace("_", "", StringComparison.Ordinal);
            bool Is(string? other) => other?.Replace("_", "", StringComparison.Ordinal) == name;
            var field = fields.FirstOrDefault(field => Is(field.Name))
                ?? fields.FirstOrDefault(field => Is(Units.Suffix(field.Name)?.Stem));
            if (field is null)
                continue;
            var trailing = string.Join(' ', words[count..].SkipWhile(word => word == "in" && words.Length > count + 1));
            var ownUnit = Units.Suffix(field.Name)?.Unit;
            var inName = Is(field.Name) ? ownUnit ?? "" : "";
            // In r_ohm_per_mile, the field's own unit and what follows it are one.
            string[] named = trailing.StartsWith("per ", StringComparison.Ordinal)
                ? [$"{inName} {trailing}".Trim(), stated]
                : [inName, trailing, stated];
            var units = Array.FindAll(named, unit => unit.Length > 0);
            var readings = units
                .Select(unit => WithUnit(field, unit, fields) ?? OfSameStem(field, unit, fields))
                .Distinct()
                .ToList();
            if (readings.Count == 0)
                return new Column(field, ownUnit is null ? 1 : null);
            if (readings is [{ } only])
                return only;
            if (!readings.Contains(null))
                cause = $"it names two units, {string.Join(" and ", units)}";
            else if (trailing.Length == 0)
                cause = $"'{Words.Shorten(stated)}' is no unit of '{field.Name}'";
            return null;
        }

        return null;
    }

    /// <summary>The unit that a header gives in brackets, in lower case; empty for none.</summary>
    public static string UnitIn(string header) => Bracketed().Match(header).Groups[2].Value.Trim().ToLowerInvariant();

    /// <summary>The column of a field's values in a unit; null where the unit does not fit the field.</summary>
    public static Column? InUnit(Field field, string unit, IReadOnlyCollection<Field> fields)
    {
        var isPerKm = field.Name.EndsWith("_rate_per_km", StringComparison.Ordinal);
        return isPerKm && Units.RateLength(unit) is { } km && km > 0
            ? new Column(field, 1 / km)
            : WithUnit(field, unit, fields);
    }

    // The unit tells which of several fields is meant, as in "Rating (A)" and "Rating (MVA)", or "R (ohm/km)".
    private static Column? OfSameStem(Field field, string unit, IReadOnlyCollection<Field> fields)
    {
        var stem = Units.Suffix(field.Name)?.Stem ?? field.Name;
        bool IsKin(Field other) => other.Name == $"{field.Name}_per_km" || Units.Suffix(other.Name)?.Stem == stem;
        return fields
            .Where(IsKin)
            .Select(other => WithUnit(other, unit, fields))
            .FirstOrDefault(column => column is not null);
    }

    private static Column? WithUnit(Field field, string unit, IReadOnlyCollection<Field> fields)
    {
        if (!field.Name.Contains("_rate", StringComparison.Ordinal))
            return Units.Factor(field, unit) is { } factor ? new Column(field, factor) : null;
        var isPerKm = field.Name.EndsWith("_per_km", StringComparison.Ordinal);
        return Units.RateLength(unit) switch
        {
            0 => new Column(field, 1),
            1 when isPerKm => new Column(field, 1),
            { } km when fields.FirstOrDefault(other => other.Name == $"{field.Name}_per_km") is { } perKm => new Column(
                perKm,
                1 / km
            ),
            _ => null,
        };
    }

    [GeneratedRegex(@"^([^(\[]*)[(\[](.*)[)\]]$", RegexOptions.Singleline)]
    private static partial Regex Bracketed();

    // The joints of FailureRate, but not that of kW or kWh.
    [GeneratedRegex("(?<=[a-z]{2})(?=[A-Z])")]
    private static partial Regex Humps();
}
