using System.Globalization;
using System.Text.RegularExpressions;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Records;

/// <summary>The cells of a utility's records, other than dates. Each gives null for text that it cannot read.</summary>
internal static partial class RecordCells
{
    /// <summary>Whether the cell is empty, or holds what programs write for nothing.</summary>
    public static bool IsBlank(string cell) =>
        cell.Length == 0
        || (
            cell.Length <= 6
            && cell.ToLowerInvariant()
                is "-"
                    or "--"
                    or "?"
                    or "na"
                    or "n/a"
                    or "#n/a"
                    or "nan"
                    or "nat"
                    or "null"
                    or "(null)"
                    or "none"
                    or "\\n"
        );

    /// <summary>A count is whole, so three digits after a mark are thousands.</summary>
    /// <param name="hasDecimals">Its column writes every count with decimals, as in 169.000.</param>
    public static double? Count(string cell, bool hasDecimals = false)
    {
        if (!cell.AsSpan().ContainsAnyExceptInRange('0', '9'))
            return Quantities.Number(cell);
        var grouped = hasDecimals ? Match.Empty : Grouped().Match(cell);
        return Quantities.Number(
            grouped.Success ? string.Concat(grouped.Groups[1].Value.Where(char.IsAsciiDigit)) : cell.Replace(',', '.')
        );
    }

    /// <summary>Reads 90, 90 min, 1:30, 1h 30m, 0 days 01:30:00 and PT1H30M.</summary>
    /// <param name="cell">With a decimal point.</param>
    /// <param name="unitHours">The unit of a bare number.</param>
    public static double? Hours(string cell, double unitHours)
    {
        if (Quantities.Number(cell) is { } bare)
            return bare * unitHours;
        if (Parts().Match(cell) is not { Success: true } match || !cell.Any(char.IsAsciiDigit))
            return null;
        double Part(string name) =>
            match.Groups[name].Success ? double.Parse(match.Groups[name].ValueSpan, CultureInfo.InvariantCulture) : 0;
        var hours = 24 * Part("d") + Part("h") + Part("m") / 60 + Part("s") / 3600;
        return cell.StartsWith('-') ? -hours : hours;
    }

    /// <summary>The hours in a unit of time, such as min; null for another word.</summary>
    public static double? UnitHours(string word) =>
        word.ToLowerInvariant() switch
        {
            "m" or "mn" or "minuten" or "minutos" => 1.0 / 60,
            "std" or "stunden" or "horas" => 1,
            var other => other.Length > 0 && other.All(char.IsAsciiLetter) ? Quantities.Hours($"1{other}") : null,
        };

    /// <summary>Whether a flag, or a text such as a cause, says that the work was planned.</summary>
    public static bool? IsPlanned(string cell) =>
        IsBlank(cell) ? false
        : Quantities.Flag(Tables.Cells.WithoutZeroDecimals(cell)) is { } flag ? flag
        : cell.ToLowerInvariant()
            is "x"
                or "t"
                or "p"
                or "-1"
                or "ja"
                or "j"
                or "oui"
                or "si"
                or "sí"
                or "sim"
                or "wahr"
                or "vrai"
            ? true
        : cell.ToLowerInvariant() is "f" or "u" or "nein" or "non" or "não" or "nao" or "falsch" or "faux" ? false
        : Unplanned().IsMatch(cell) ? false
        : SaysPlanned(cell) ? true
        : null;

    public static bool SaysPlanned(string text) => Planned().IsMatch(text) && !Unplanned().IsMatch(text);

    [GeneratedRegex(@"^([1-9][0-9]{0,2}(?:[,.'’\u00A0\u202F ][0-9]{3})+)(?:[.,]00?)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex(
        """
            ^-?p?(?:(?<d>[0-9]{1,9}(?:\.[0-9]+)?)\s*d(?:ays?)?[\s,]* | (?<d>[0-9]{1,9})[.\ ](?=[0-9]+:))?t?
            (?: (?<h>[0-9]{1,9}):(?<m>[0-5][0-9])(?::(?<s>[0-5][0-9](?:\.[0-9]+)?))?
              | (?:(?<h>[0-9]{1,9}(?:\.[0-9]+)?)\s*h(?:rs?|ours?)?[\s,]*(?:(?<m>[0-5][0-9])$)?)?
                (?:(?<m>[0-9]{1,9}(?:\.[0-9]+)?)\s*m(?:ins?|inutes?)?[\s,]*)?
                (?:(?<s>[0-9]{1,9}(?:\.[0-9]+)?)\s*s(?:ecs?|econds?)?)? )$
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase
    )]
    private static partial Regex Parts();

    [GeneratedRegex(
        @"(\b|_)(planned|scheduled|pre-?arranged|geplant|programad|programm[ée]|planifi)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Planned();

    [GeneratedRegex(
        @"\b(un|non|not|no|nicht|n[aã]o)[-_ ]?(planned|scheduled|geplant|programad|programm[ée]|planifi)|^(forced|fault|emergency)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Unplanned();
}
