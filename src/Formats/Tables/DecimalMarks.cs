using System.Text.RegularExpressions;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Tables;

/// <summary>
/// Tells how a table writes its numbers from those that can be read only one way, and rewrites all of them with a
/// decimal point. Where nothing settles whether 1,250 is a thousand and more or one and a quarter, that is an error.
/// </summary>
internal sealed partial class DecimalMarks
{
    private readonly char? _mark;
    private readonly bool _pointIsUsual;
    private readonly string? _conflict;

    /// <param name="cells">The cells that should hold numbers, with or without a unit.</param>
    public DecimalMarks(Sheet sheet, IEnumerable<string> cells)
    {
        string? withPoint = null;
        string? withComma = null;
        foreach (var cell in cells.Where(cell => cell.AsSpan().ContainsAny('.', ',')))
        {
            var digits = Figure().Match(cell).Groups[1].Value;
            var asPoint = WithPoint().IsMatch(digits);
            var asComma = WithComma().IsMatch(digits);
            withPoint ??= asPoint && !asComma ? cell : null;
            withComma ??= asComma && !asPoint ? cell : null;
        }

        _mark = (withPoint, withComma) switch
        {
            (not null, null) => '.',
            (null, not null) => ',',
            _ => null,
        };
        _conflict =
            withPoint is null || withComma is null ? null : $"the table has both '{withPoint}' and '{withComma}'";
        _pointIsUsual = sheet.Delimiter is null or ',' || (sheet.Delimiter != ';' && withComma is null);
        // A worksheet's own numbers always arrive with a point, whatever its text cells hold.
        if (sheet.Delimiter is null)
            _mark = null;
    }

    /// <summary>The cell with a plain number in it; any other text as it is.</summary>
    public string Plain(string cell, Place place, Problems problems)
    {
        if (!cell.AsSpan().ContainsAnyExceptInRange('0', '9') || Figure().Match(cell) is not { Success: true } match)
            return cell;
        var digits = match.Groups[1].Value;
        var unit = match.Groups[2].Value;
        var asPoint = WithPoint().IsMatch(digits);
        var asComma = WithComma().IsMatch(digits);
        if (asPoint && asComma && digits.AsSpan().ContainsAny('.', ','))
        {
            asPoint =
                _mark == '.' || (_mark is null && _pointIsUsual && digits.Contains('.', StringComparison.Ordinal));
            asComma = _mark == ',';
            if (!asPoint && !asComma)
            {
                problems.Error(
                    place,
                    $"'{Words.Shorten(cell)}' is ambiguous: its mark may be decimal or may separate thousands, and "
                        + $"{_conflict ?? "no other number in the table tells which"}; "
                        + "write it with no thousands separator, or with a fourth decimal"
                );
                return "1";
            }
        }

        if (!asPoint && !asComma)
            return cell;
        var mark = asPoint ? '.' : ',';
        var kept = string.Concat(digits.Where(c => c == mark || char.IsAsciiDigit(c) || c is '-' or '+'));
        return kept.Replace(mark, '.') + unit;
    }

    [GeneratedRegex(
        @"^([-+]?[0-9.,][0-9.,'’\u00A0\u202F ]{0,60}?)((?:[eE][-+]?[0-9]+)?\s*(?:[A-Za-z%/][A-Za-z0-9%/ ]{0,40})?)$"
    )]
    private static partial Regex Figure();

    [GeneratedRegex(@"^[-+]?([0-9]*|[1-9][0-9]{0,2}([,'’\u00A0\u202F ][0-9]{3})+)(\.[0-9]*)?$")]
    private static partial Regex WithPoint();

    [GeneratedRegex(@"^[-+]?([0-9]*|[1-9][0-9]{0,2}([.'’\u00A0\u202F ][0-9]{3})+)(,[0-9]*)?$")]
    private static partial Regex WithComma();
}
