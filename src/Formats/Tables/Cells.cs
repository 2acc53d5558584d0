using System.Text.RegularExpressions;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Tables;

/// <summary>Gives the text of a table's cell its meaning as the value of a field.</summary>
internal static partial class Cells
{
    /// <summary>A cell that holds a list or a set of fields, in YAML.</summary>
    public static Node? Structured(string cell, Place place) =>
        cell is ['{', .., '}'] or ['[', .., ']'] ? YamlReader.Read(cell, place.ToString(), hasLines: false) : null;

    /// <summary>The same, for a field that can take such a value. A name may have brackets of its own.</summary>
    public static Node? Structured(string cell, Field field, Place place)
    {
        var isName = field.Kind == ValueKind.Text || (field.Kind == ValueKind.Device && cell.StartsWith('['));
        return isName ? null : Structured(cell, place);
    }

    /// <summary>Takes off the apostrophe that keeps a CSV file's text from becoming a formula.</summary>
    public static string Text(string cell, Sheet sheet) =>
        sheet.Delimiter is not null && cell.StartsWith('\'') && Table.LooksLikeFormula(cell) ? cell[1..] : cell;

    /// <summary>
    /// A number in its field's own unit. A unit in the cell goes before that of the column, and one such as
    /// "per km" changes the field. Text that is no number stays as it is, for the study's reader to report.
    /// </summary>
    /// <param name="text">With a decimal point.</param>
    public static Entry Number(
        string text,
        Column column,
        IReadOnlyCollection<Field> fields,
        Place place,
        Problems problems
    )
    {
        var field = column.Field;
        var digits = Quantities.Number(text) is null ? Digits().Match(text).Value : text;
        var unit = text[digits.Length..].Trim().ToLowerInvariant();
        var keepsItsUnit = unit == "%" || (unit.Length > 0 && field.Kind == ValueKind.Time);
        if (Quantities.Number(digits) is not { } number || keepsItsUnit)
            return new Entry(field.Name, new Scalar(text, place));
        var reading = unit.Length == 0 ? column : Column.InUnit(field, unit, fields);
        if (reading?.Factor is { } factor)
            return new Entry(reading.Field.Name, new Scalar(factor == 1 ? digits : Nodes.Text(number * factor), place));
        if (unit.Length == 0 && Units.Suffix(field.Name) is var (stem, usual))
            problems.Error(
                place.WholeFile,
                $"the column of '{field.Name}' is ambiguous, since it names no unit: "
                    + $"head it such as '{stem} ({usual})'"
            );
        return new Entry(field.Name, new Scalar(text, place));
    }

    /// <summary>Programs save the code 19 as 19.0 or 19,00. Any other text stays as it is.</summary>
    public static string WithoutZeroDecimals(string cell)
    {
        var mark = cell.AsSpan().IndexOfAny('.', ',');
        var isWhole = mark > 0 && mark < cell.Length - 1 && !cell.AsSpan(mark + 1).ContainsAnyExcept('0');
        return isWhole && !cell.AsSpan(0, mark).TrimStart('-').ContainsAnyExceptInRange('0', '9') ? cell[..mark] : cell;
    }

    [GeneratedRegex("^[-+]?[0-9.]+([eE][-+]?[0-9]+)?")]
    private static partial Regex Digits();
}
