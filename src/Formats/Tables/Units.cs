using System.Text.RegularExpressions;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Tables;

/// <summary>The units in which people head their columns, as multiples of the study's own.</summary>
internal static partial class Units
{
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

    /// <summary>The unit that a field's name ends in, such as km, and the rest of the name.</summary>
    public static (string Stem, string Unit)? Suffix(string field) =>
        field.LastIndexOf('_') is > 0 and var at
        && field[(at + 1)..] is "km" or "kw" or "kva" or "kwh"
        && !field.Contains("_per_", StringComparison.Ordinal)
            ? (field[..at], field[(at + 1)..])
            : null;

    /// <summary>What one of a unit is in a field's own unit; null where it does not fit the field.</summary>
    public static double? Factor(Field field, string unit) =>
        (field.Kind, Suffix(field.Name)?.Unit) switch
        {
            (ValueKind.Time, _) => unit.Length > 0 && unit.All(char.IsAsciiLetter)
                ? Quantities.Hours($"1{unit}")
                : null,
            (ValueKind.Probability, _) => unit is "%" or "percent" ? 0.01
            : unit is "pu" or "p.u." or "-" or "0-1" ? 1
            : null,
            (_, "km") => Kilometres(unit),
            (_, { } own) => unit == own ? 1
            : unit == own[1..] ? 1e-3
            : unit == $"m{own[1..]}" ? 1e3
            : unit == $"g{own[1..]}" ? 1e6
            : null,
            _ => unit is "-" or "#" or "no." or "count"
            || (field.Kind == ValueKind.Signed && (Kilometres(unit) is not null || unit is "deg" or "°"))
                ? 1
                : null,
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
            if (Quantities.Number(word) is > 0 and var number)
                count = number;
            else if (Kilometres(word) is { } length && km == 0)
            {
                km = length * count;
                count = 1;
            }
            else if (
                count != 1
                || word
                    is not (
                        "f"
                        or "failure"
                        or "failures"
                        or "fault"
                        or "faults"
                        or "occ"
                        or "per"
                        or "y"
                        or "yr"
                        or "year"
                        or "a"
                        or "annum"
                    )
            )
                return null;
        }

        return count == 1 ? km : null;
    }

    [GeneratedRegex(@"[0-9]+|[^\s0-9/._*·()-]+")]
    private static partial Regex RateWord();
}
