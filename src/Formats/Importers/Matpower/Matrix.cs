using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Importers.Matpower;

/// <summary>
/// A table of a case. Columns go by their names where it has a header, and by MATPOWER's positions where it has none.
/// </summary>
internal sealed class Matrix
{
    private readonly string[]? _names;
    private readonly Sheet _sheet;
    private readonly Lazy<DecimalMarks> _marks;
    private readonly Problems _problems;

    /// <param name="hasHeader">False where the rows are known to be all data.</param>
    public Matrix(Sheet sheet, Problems problems, bool hasHeader = true)
    {
        _sheet = sheet;
        _problems = problems;
        static bool IsFigure(string cell) => Quantities.Number(cell.Replace(',', '.')) is not null;
        var headers = sheet.Rows.TakeWhile(row => hasHeader && !row.Cells.Any(IsFigure)).ToList();
        _names = headers.Count == 0 ? null : Array.ConvertAll(headers[^1].Cells, Key);
        // A table that stands in its file twice ends where its header comes again.
        Rows =
        [
            .. sheet
                .Rows.Skip(headers.Count)
                .TakeWhile(row => _names is null || !row.Cells.SequenceEqual(headers[^1].Cells)),
        ];
        Repeated = sheet.Rows.Count - headers.Count - Rows.Count;
        _marks = new Lazy<DecimalMarks>(() => new DecimalMarks(sheet, Rows.SelectMany(row => row.Cells)));
    }

    public string Name => _sheet.Name;
    public IReadOnlyList<SheetRow> Rows { get; }
    public int Repeated { get; }
    public bool HasHeader => _names is not null;

    public bool Has(params string[] names) => _names?.Intersect(names.Select(Key)).Any() == true;

    public Place At(SheetRow row) => _sheet.At(row);

    /// <param name="position">From 0; -1 for a column that exists only by name.</param>
    public string Text(SheetRow row, int position, params string[] names) =>
        row[_names is null ? position : Array.FindIndex(_names, names.Select(Key).Contains)];

    public double? Optional(SheetRow row, int position, params string[] names) =>
        Text(row, position, names) is { Length: > 0 } text
            ? Quantities.Number(_marks.Value.Plain(text, At(row), _problems))
                ?? throw new StudyException(At(row), $"'{names[0]}' must be a number, not '{Words.Shorten(text)}'")
            : null;

    /// <summary>A value that only a power flow needs: 0 where it is left out, and NaN where it is no number.</summary>
    public double Electrical(SheetRow row, int position, params string[] names) =>
        Text(row, position, names) switch
        {
            "" => 0,
            "Inf" or "inf" => double.PositiveInfinity,
            var text => Quantities.Number(_marks.Value.Plain(text, At(row), _problems)) ?? double.NaN,
        };

    public double Number(SheetRow row, int position, params string[] names) =>
        Optional(row, position, names) ?? throw new StudyException(At(row), $"this row has no '{names[0]}'");

    public bool Flag(SheetRow row, string name) =>
        Quantities.Flag(Text(row, -1, name))
        ?? throw new StudyException(
            At(row),
            $"'{name}' must be True or False, not '{Words.Shorten(Text(row, -1, name))}'"
        );

    public (string From, string To) Ends(SheetRow row) =>
        (Nodes.Text(Number(row, 0, "f_bus", "from_bus")), Nodes.Text(Number(row, 1, "t_bus", "to_bus")));

    public string Bus(SheetRow row) => Nodes.Text(Number(row, 0, "bus_i", "gen_bus", "bus"));

    private static string Key(string name) =>
        Words.Keyword(name.TrimStart('%', '#')).Replace("_", "", StringComparison.Ordinal);
}
