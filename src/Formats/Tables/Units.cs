using System.Text.RegularExpressions;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Tables;

/// <summary>The units in which people head their columns, as multiples of the study's own.</summary>
internal static partial class Units
{
    private static readonly string[] BaseUnits = ["w", "va", "wh", "var"];
    private static readonly string[] WordsOfARate =
    [
        "f",
        "failure",
        "failures",
        "fault",
        "faults",
        "occ",
        "per",
        "y",
        "yr",
        "year",
        "a",
        "annum",
    ];

    /// <summary>Null for a word that is no unit of length.</summary>
    public static double? Kilometres(string unit) =>
        unit switch
        {
            "km" or "kilometer" or "kilometers" or "kilometre" or "kilometres" => 1,
            "m" or "meter" or "meters" or "metre" or "metres" => 1e-3,
            "cm" => 1e-5,
            "mm" => 1e-6,
            "mi" or "mile" or "miles" => 1.609344,
            "kft" => 0.3048,
            "ft" or "foot" or "feet" => 0.0003048,
            "in" => 0.0000254,
            _ => null,
        };

    /// <summary>
    /// Whether the text is a unit of any field. kV and A are left out: they need no conversion, and often end a code.
    /// </summary>
    public static bool IsUnit(string text) =>
        text == "%"
        || Hours(text) is not null
        || RateLength(text) > 0
        || text is "v" or "ka"
        || (Ohms(text) ?? ForEachKm(text, Ohms) ?? ForEachKm(text, Microsiemens)) is not null
        || BaseUnits.Any(unit => Thousands(unit, text) is not null);

    /// <summary>The unit that a field's name ends in, such as km, and the rest of the name.</summary>
    public static (string Stem, string Unit)? Suffix(string field)
    {
        var at = field.LastIndexOf('_');
        if (at <= 0 || field.Contains("_per_", StringComparison.Ordinal))
            return null;
        var unit = field[(at + 1)..];
        return unit is "km" or "kw" or "kva" or "kwh" or "kvar" or "kv" or "a" or "ohm" or "us" or "pu" or "percent"
            ? (field[..at], unit)
            : null;
    }

    /// <summary>What one of a unit is in a field's own unit; null where it does not fit the field.</summary>
    public static double? Factor(Field field, string unit) =>
        (field.Kind, Suffix(field.Name)?.Unit) switch
        {
            (ValueKind.Time, _) => Hours(unit),
            (ValueKind.Probability, _) => Share(unit),
            (_, "km") => Kilometres(unit),
            (_, "a") => Amps(unit),
            (_, "ohm") => Ohms(unit),
            (_, "us") => Microsiemens(unit),
            (_, "pu") => Share(unit),
            (_, "percent") => Share(unit) * 100,
            _ when field.Name is "r_ohm_per_km" or "x_ohm_per_km" => ForEachKm(unit, Ohms),
            _ when field.Name is "b_us_per_km" => ForEachKm(unit, Microsiemens),
            _ when field.Name is "kvar" => Thousands("var", unit),
            (_, { } own) => Thousands(own[1..], unit),
            _ when field.Name is "x" or "y" && Kilometres(unit) is not null => 1,
            _ when field.Name is "x" or "y" && unit is "deg" or "°" => 1,
            _ => unit is "-" or "#" or "no." or "count" ? 1 : null,
        };

    /// <summary>Reads a rate's unit, such as 1/yr, f/yr/km or per 100 km per year.</summary>
    /// <returns>
    /// Null for any other; else the kilometres that the rate is for, or 0 if it is for the whole component.
    /// </returns>
    public static double? RateLength(string unit)
    {
        var km = 0.0;
        var count = 1.0;
        foreach (var word in RateWord().Matches(unit).Select(match => match.Value))
        {
            if (Quantities.Number(word) is { } number && number > 0)
            {
                count = number;
            }
            else if (Kilometres(word) is { } length && km == 0)
            {
                km = length * count;
                count = 1;
            }
            else if (count != 1 || !WordsOfARate.Contains(word))
            {
                return null;
            }
        }

        return count == 1 ? km : null;
    }

    private static double? Hours(string unit) =>
        unit.Length > 0 && unit.All(char.IsAsciiLetter) ? Quantities.Hours($"1{unit}") : null;

    private static double? Share(string unit) =>
        unit switch
        {
            "%" or "percent" => 0.01,
            "pu" or "p.u." or "-" or "0-1" => 1,
            _ => null,
        };

    private static double? Amps(string unit) =>
        unit switch
        {
            "a" or "amp" or "amps" or "amperes" => 1,
            "ka" => 1e3,
            _ => null,
        };

    // Units come in lower case, so an m before an ohm or a siemens is milli.
    private static double? Ohms(string unit) =>
        unit switch
        {
            "ohm" or "ohms" or "ω" => 1,
            "mohm" or "mohms" or "mω" => 1e-3,
            _ => null,
        };

    private static double? Microsiemens(string unit) =>
        unit switch
        {
            "us" or "µs" or "μs" => 1,
            "ms" => 1e3,
            "s" => 1e6,
            _ => null,
        };

    // Such as ohm/km, ohms per mile or ohm/1000 ft.
    private static double? ForEachKm(string unit, Func<string, double?> factorOf) =>
        unit.Replace(" per ", "/", StringComparison.Ordinal).Split('/', StringSplitOptions.TrimEntries)
            is [var amount, var length]
        && RateLength(length) is > 0 and var km
            ? factorOf(amount) / km
            : null;

    // How many kW there are in a W, kW, MW or GW, and likewise for other base units.
    private static double? Thousands(string baseUnit, string unit)
    {
        if (!unit.EndsWith(baseUnit, StringComparison.Ordinal))
            return null;
        return unit[..^baseUnit.Length] switch
        {
            "" => 1e-3,
            "k" => 1,
            "m" => 1e3,
            "g" => 1e6,
            _ => null,
        };
    }

    [GeneratedRegex(@"[0-9]+|[^\s0-9/._*·()-]+")]
    private static partial Regex RateWord();
}
