using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Tables;

/// <summary>The rows of a user's own table that 'where' picks, and their cells after 'translate'.</summary>
internal sealed class MappedRows
{
    private readonly Problems _problems;
    private readonly Dictionary<int, Entry[]> _translations = [];
    private readonly Dictionary<(int Column, string Cell), Node?> _translated = [];
    private readonly Dictionary<int, bool> _isOfWholeNumbers = [];

    /// <param name="names">The columns that 'each' names.</param>
    public MappedRows(Mapping item, Sheet sheet, IEnumerable<string> names, Problems problems)
    {
        Sheet = sheet;
        _problems = problems;
        var translate = EntriesOf(
            item["translate"],
            "'translate' must give columns, as in {STATE: {O: true, C: false}}"
        );
        var where = EntriesOf(item["where"], "'where' must give columns with their values, as in {STATE: in use}");
        string[] all = [.. names, .. translate.Concat(where).Select(entry => entry.Key)];
        Header = item["header"] is { } number
            ? TableHeader.At(sheet, number)
            : TableHeader.Having(sheet, all, problems);
        foreach (var entry in translate)
            _translations[Header.ColumnOf(entry.Key, entry.Place)] = EntriesOf(
                entry.Value,
                "a column's values must each be given with what they stand for"
            );
        All = sheet.RowsUnder(Header.Position);
        if (sheet.Delimiter is not null && Header.Position >= 0)
            All.ForEach(row => sheet.CheckWidth(row, Header.Names.Length, problems));
        Taken = where.Aggregate(All, Where);
        if (Taken.Count == 0)
            problems.WarnOfOmission(item.Place, $"no row of {sheet.Name} is taken");
    }

    public Sheet Sheet { get; }
    public TableHeader Header { get; }
    public List<SheetRow> All { get; }
    public List<SheetRow> Taken { get; }

    public Place At(SheetRow row, int column) => new(Sheet.Name, row.Line, Header.NameOf(column));

    public bool IsTranslated(int column) => _translations.ContainsKey(column);

    public string Cell(SheetRow row, int column)
    {
        if (Sheet.Unreadable.Count > 0 && Sheet.Unreadable.TryGetValue((row.Line, column), out var reason))
            throw new StudyException(At(row, column), reason);
        return Cells.Text(row[column], Sheet);
    }

    /// <summary>A cell as a name. A column that is all like 12.0 holds codes that were saved as decimals.</summary>
    public string Name(SheetRow row, int column)
    {
        if (!_isOfWholeNumbers.TryGetValue(column, out var isWhole))
        {
            isWhole = All.TrueForAll(each => each[column] is "" or [.., '.' or ',', '0']);
            _isOfWholeNumbers[column] = isWhole;
        }

        return isWhole ? Cells.WithoutZeroDecimals(Cell(row, column)) : Cell(row, column);
    }

    /// <summary>What a cell stands for. An empty one is a field left out, unless it is listed too.</summary>
    public Node Translated(SheetRow row, int column)
    {
        var cell = Cell(row, column);
        if (!_translated.TryGetValue((column, cell), out var ours))
        {
            var listed = _translations[column];
            ours = Array.Find(listed, entry => entry.Key == cell).Value
                ?? Array.Find(listed, entry => AreAlike(entry.Key, cell)).Value;
            _translated[(column, cell)] = ours;
            if (ours is null && cell.Length > 0)
                _problems.Error(
                    At(row, column),
                    $"'{Words.Shorten(cell)}' is not listed under 'translate'"
                        + Words.Suggest(cell, listed.Select(entry => entry.Key))
                );
        }

        return ours ?? new Scalar("");
    }

    private static bool AreAlike(string a, string b) => Code(a).Equals(Code(b), StringComparison.OrdinalIgnoreCase);

    private static string Code(string cell) => Cells.WithoutZeroDecimals(cell).Replace('\u00A0', ' ');

    private static Entry[] EntriesOf(Node? node, string rule) =>
        node switch
        {
            null or Scalar { Text: "" } => [],
            Mapping map => map.Entries,
            _ => throw new StudyException(node.Place, $"{rule}, not {node.Description}"),
        };

    private List<SheetRow> Where(List<SheetRow> rows, Entry condition)
    {
        var column = Header.ColumnOf(condition.Key, condition.Place);
        var wanted = new List<string>();
        foreach (var node in (condition.Value as Sequence)?.Items ?? [condition.Value])
        {
            if (node is not Scalar value)
                throw new StudyException(
                    node.Place,
                    $"'where' takes a value or a list of values, not {node.Description}"
                );
            wanted.Add(value.Text);
            if (!All.Exists(row => AreAlike(Cells.Text(row[column], Sheet), value.Text)))
                _problems.WarnOfOmission(
                    node.Place,
                    $"no row of {Sheet.Name} has {value.Description} in its column '{Words.Shorten(condition.Key)}'"
                );
        }

        return rows.FindAll(row => wanted.Exists(value => AreAlike(Cell(row, column), value)));
    }
}
