using System.Globalization;
using System.Text.RegularExpressions;

namespace DistRel.Formats.Tables;

/// <summary>What a worksheet's number format adds to the meaning of a number.</summary>
internal sealed partial class NumberFormat
{
    private readonly string? _zeros;
    private readonly bool _isPercentage;
    private readonly string _unit = "";
    private readonly double _scale = 1;

    /// <param name="id">The number of a built-in format, whose code is empty.</param>
    public NumberFormat(int id, string code)
    {
        var positive = code.Split(';')[0];
        var symbols = Decoration().Replace(positive, "").Trim().ToLowerInvariant();
        var hasClock = symbols.AsSpan().ContainsAny('h', 's') || symbols.Contains("[m", StringComparison.Ordinal);
        var hasDate = symbols.AsSpan().ContainsAny('y', '/') || symbols.Contains("mmm", StringComparison.Ordinal);
        IsDuration = id is (>= 18 and <= 21) or (>= 45 and <= 47) || (hasClock && !hasDate && !symbols.Contains('#'));
        _isPercentage = id is 9 or 10 || symbols.EndsWith('%');
        _zeros = code is ['0', '0', ..] && !code.AsSpan().ContainsAnyExcept('0') ? code : null;

        var literals = Decoration().Matches(positive).Select(match => match.Groups["text"].Value);
        var text = string.Concat(literals).Trim(' ', '(', ')', '[', ']');
        var isPrefix = positive.StartsWith('"') || positive.StartsWith('\\');
        if (!isPrefix && Units.IsUnit(text.ToLowerInvariant()))
        {
            _unit = text == "%" ? text : $" {text}";
            // Each comma after the digits shows the number in thousands.
            _scale = Math.Pow(1000, symbols.TrimEnd(',').Length - symbols.Length);
        }
    }

    /// <summary>Whether the number is days, shown as hours and minutes.</summary>
    public bool IsDuration { get; }

    /// <summary>
    /// A number shown as 007 is an id. One shown as 90% keeps its sign, or a header in per cent would divide it again.
    /// </summary>
    public string Show(double number)
    {
        if (_zeros is not null)
            return number.ToString(double.IsInteger(number) ? _zeros : "R", CultureInfo.InvariantCulture);
        if (_isPercentage)
            return $"{number * 100:G15}%";
        return (number * _scale).ToString(CultureInfo.InvariantCulture) + _unit;
    }

    // Text in quotes or after a backslash, padding, and colours and locales in brackets, but not [h], [m] or [s].
    [GeneratedRegex(
        """
            "(?<text>[^"]*)" | \\(?<text>.) | [_*]. | \[(?![hms]+\])[^\]]*\] | General
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase
    )]
    private static partial Regex Decoration();
}
