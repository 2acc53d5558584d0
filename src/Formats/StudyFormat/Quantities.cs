using System.Globalization;
using System.Text.RegularExpressions;
using DistRel.Engine.Model;

namespace DistRel.Formats.StudyFormat;

/// <summary>Numbers, shares and times as users write them. Each gives null for text that it cannot read.</summary>
internal static partial class Quantities
{
    /// <summary>Far above any real quantity, and low enough that no product of two overflows.</summary>
    public const double Largest = 1e15;

    public static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        && Math.Abs(value) <= Largest
            ? value + 0.0
            : null;

    /// <summary>Also 1e6, 1_000_000 and 1,000,000.</summary>
    public static long? Whole(string text)
    {
        if (long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var exact))
            return exact;
        var plain = Grouped().IsMatch(text) ? string.Concat(text.Where(char.IsAsciiDigit)) : text;
        return Number(plain) is { } value && double.IsInteger(value) ? (long)value : null;
    }

    /// <summary>0.005 or 0.5%.</summary>
    public static double? Share(string text) => text.EndsWith('%') ? Number(text[..^1]) / 100 : Number(text);

    public static bool? Flag(string text) =>
        text.ToLowerInvariant() switch
        {
            "true" or "yes" or "y" or "on" or "1" => true,
            "false" or "no" or "n" or "off" or "0" => false,
            _ => null,
        };

    /// <summary>In hours, which is also the unit of a bare number.</summary>
    public static double? Hours(string text)
    {
        var digits = text.Length;
        while (digits > 0 && char.IsAsciiLetter(text[digits - 1]))
            digits--;
        var value = Number(text[..digits]);
        return text[digits..].ToLowerInvariant() switch
        {
            "ms" => value / 3_600_000,
            "s" or "sec" or "secs" or "second" or "seconds" => value / 3600,
            "min" or "mins" or "minute" or "minutes" => value / 60,
            "" or "h" or "hr" or "hrs" or "hour" or "hours" => value,
            "d" or "day" or "days" => value * 24,
            "y" or "yr" or "yrs" or "year" or "years" => value * Study.HoursPerYear,
            _ => null,
        };
    }

    [GeneratedRegex(@"^[0-9]{1,3}((_[0-9]{3})+|(,[0-9]{3})+)$")]
    private static partial Regex Grouped();
}
