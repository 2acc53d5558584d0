using System.Text.RegularExpressions;
using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Importers.Matpower;

/// <summary>
/// The matrices of a .m case file. Nothing in it is run; of its code only the usual rescaling of the loads is followed.
/// </summary>
internal sealed partial class MatpowerCase
{
    private readonly Dictionary<string, double> _variables = [];

    public MatpowerCase(string file, string text, Problems problems)
    {
        (string Name, int Line, List<SheetRow> Rows)? open = null;
        foreach (var (number, code) in Statements(text))
        {
            var body = code;
            if (open is null && MatrixStart().Match(code) is { Success: true } start)
            {
                open = (start.Groups[1].Value, number, []);
                body = code[start.Length..];
            }
            if (open is not var (name, _, rows))
            {
                Follow(code, new Place(file, number));
                continue;
            }

            rows.AddRange(
                body.Split(']')[0]
                    .Split(';')
                    .Select(row => new SheetRow(
                        number,
                        row.Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries)
                    ))
                    .Where(row => row.Filled > 0)
            );
            if (!body.Contains(']', StringComparison.Ordinal))
                continue;
            if (rows.FindIndex(row => row.Cells.Length != rows[0].Cells.Length) is >= 0 and var odd)
                throw new StudyException(
                    new Place(file, rows[odd].Line),
                    $"this row of '{name}' has {rows[odd].Cells.Length} values, and the first has {rows[0].Cells.Length}"
                );
            Matrices[name] = new Matrix(new Sheet(file, rows, ','), problems, hasHeader: false);
            open = null;
        }

        if (open is var (unclosed, line, _))
            throw new StudyException(new Place(file, line), $"the matrix '{unclosed}' has no closing bracket");
    }

    public Dictionary<string, Matrix> Matrices { get; } = [];

    /// <summary>What the file's code multiplies the loads by; distribution cases list kW and divide by 1,000.</summary>
    public double LoadScale { get; private set; } = 1;

    public static bool Recognises(string text) => text.Contains("mpc.bus", StringComparison.Ordinal);

    private static IEnumerable<(int Line, string Code)> Statements(string text)
    {
        var inBlock = false;
        var carried = "";
        foreach (var (index, line) in text.ReplaceLineEndings("\n").Split('\n').Index())
        {
            inBlock = line.Trim() == "%{" || (inBlock && line.Trim() != "%}");
            var parts = (inBlock ? "" : line.Split('%', '#')[0]).Split("...");
            carried += $" {parts[0]}";
            if (parts.Length > 1 && carried.Length < 100_000)
                continue;
            yield return (index + 1, carried.Trim());
            carried = "";
        }
    }

    private void Follow(string code, Place place)
    {
        if (
            Variable().Match(code) is { Success: true } variable
            && Quantities.Number(variable.Groups[2].Value) is { } value
        )
            _variables[variable.Groups[1].Value] = value;
        if (
            Change().Match(code) is not { Success: true } change
            || !Used().IsMatch($"{change.Groups[1].Value}({change.Groups[2].Value})")
        )
            return;
        var scaling = Scaling().Match(string.Concat(code.Where(c => !char.IsWhiteSpace(c))));
        var factor = Quantities.Number(scaling.Groups[3].Value)
            ?? _variables.GetValueOrDefault(scaling.Groups[3].Value);
        if (factor <= 0)
            throw new StudyException(
                place,
                "this line changes the case's data in a way that the importer cannot follow; save the case with MATPOWER's savecase and import that"
            );
        LoadScale *= scaling.Groups[2].Value == "*" ? factor : 1 / factor;
    }

    [GeneratedRegex(@"^(?:\w+\.)?(bus|branch|gen)\s*=\s*\[")]
    private static partial Regex MatrixStart();

    [GeneratedRegex(@"^(\w+)\s*=(?>\s*)([^;]+);?$")]
    private static partial Regex Variable();

    [GeneratedRegex(@"^\w+\.(bus|branch)\s*\(([^=]*)\)\s*=")]
    private static partial Regex Change();

    // The columns that the importer reads, by name or by number, or whole rows.
    [GeneratedRegex(
        @"^bus[^,]*,.*\b(PD|BUS_I|BUS_TYPE|[123])\b|^branch[^,]*,.*\b(BR_STATUS|F_BUS|T_BUS|1|2|11)\b|,\s*:\s*\)"
    )]
    private static partial Regex Used();

    [GeneratedRegex(@"^(\w+\.bus\(:,[^)]*\))=\1\.?([*/])([\w.+-]+);?$")]
    private static partial Regex Scaling();
}
