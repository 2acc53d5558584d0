using DistRel.Engine.Model;
using DistRel.Engine.Records;
using DistRel.Engine.Results;
using DistRel.Formats.Documents;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Records;

/// <summary>What the user says of a log, beyond its columns.</summary>
internal sealed record LogChoices(TableChoices Table)
{
    public DateOrder? Order { get; init; }
    public double? DurationUnitHours { get; init; }
    public DateOnly? From { get; init; }
    public DateOnly? To { get; init; }

    /// <summary>The causes that mean planned work.</summary>
    public IReadOnlyList<string> PlannedCauses { get; init; } = [];
}

/// <summary>Reads an outage log. A row that cannot be used is listed with the reason, and the rest are still read.</summary>
internal sealed class LogReader
{
    private readonly RecordTable _table;
    private readonly LogChoices _choices;
    private readonly Problems _problems;
    private readonly List<LeftOutRow> _leftOut = [];
    private readonly Dictionary<string, string> _names = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, string> _components = [];
    private readonly Dictionary<string, int> _events = [];
    private readonly Dictionary<string, bool?> _planned = [];

    private LogReader(RecordTable table, LogChoices choices, Problems problems)
    {
        _table = table;
        _choices = choices;
        _problems = problems;
    }

    /// <exception cref="StudyException">The log as a whole cannot be read, or could be read in two ways.</exception>
    public static OutageLog Read(string path, LogChoices choices, TextFiles files)
    {
        var table = new RecordTable(path, LogColumns.Fields, choices.Table, files);
        table.Require(["start"], ["end", "duration", "end_time"], ["customers"]);
        return new LogReader(table, choices, files.Problems).Read();
    }

    private OutageLog Read()
    {
        var written = WrittenRows();
        var times = new LogTimes(_table, written, _choices, _problems);
        var hasDecimals = HasDecimals(written);
        var rows = new List<LogRow>(written.Count);
        var seen = new Dictionary<(ulong, int, long, long, double), int>(written.Count);
        foreach (var each in written)
        {
            var (row, fault) = RowOf(each, times, hasDecimals);
            var key = (each.Identity, row.Event, row.Start, row.End, row.Customers);
            if (fault is null && !seen.TryAdd(key, row.Line))
                fault = new LeftOutRow(row.Line, RowFault.Repeated, $"as line {seen[key]}");
            if (fault is { } found)
                _leftOut.Add(found);
            else
                rows.Add(row);
        }

        _leftOut.Sort((a, b) => a.Line.CompareTo(b.Line));
        RefuseIfMostlyUnusable(rows.Count);
        WarnOfLeftOut();
        WarnOfPlanned(rows);
        var fields = LogColumns.Fields.Select(field => field.Name).Where(_table.Has);
        return new OutageLog(_table.Sheet.Name, rows, _leftOut)
        {
            From = _choices.From,
            To = _choices.To,
            Columns = [.. fields.Select(field => (field, _table.HeaderOf(field)))],
        };
    }

    // Dates and numbers stay text until all have been seen, since only then is their spelling known.
    private List<WrittenRow> WrittenRows()
    {
        var rows = new List<WrittenRow>();
        foreach (var row in _table.Rows)
        {
            if (row.Cells.Length > _table.Width && row.Cells.Skip(_table.Width).Any(cell => cell.Length > 0))
            {
                _leftOut.Add(new LeftOutRow(row.Line, RowFault.Unreadable, "more cells than the header has columns"));
                continue;
            }

            string Cell(string field) => row[_table[field]];
            string? Name(string field) =>
                RecordCells.IsBlank(Cell(field))
                    ? null
                    : Cells.WithoutZeroDecimals(Cells.Text(Cell(field), _table.Sheet));
            var facts = new LogRow(row.Line, default, 0, 0, 0, Name("event") is { } id ? NumberOf(id) : -1)
            {
                Feeder = Shared(_names, Name("feeder")),
                Component = Shared(_components, Name("component")),
                Cause = Shared(_names, Name("cause")),
            };
            // Within an event, what is not read makes no other row of it. With no event, it may be all that tells two apart.
            var identity = facts.Event >= 0 ? Hash([facts.Feeder ?? "", facts.Component ?? ""]) : Hash(row.Cells);
            rows.Add(
                new WrittenRow(
                    facts with
                    {
                        IsPlanned = IsPlanned(Cell("planned"), facts.Cause),
                    },
                    identity,
                    (Cell("start"), Cell("start_time")),
                    (Cell("end"), Cell("end_time")),
                    Cell("duration"),
                    Cell("customers")
                )
            );
        }

        return rows;
    }

    private static (LogRow Row, LeftOutRow? Fault) RowOf(WrittenRow written, LogTimes times, bool hasDecimals)
    {
        var (row, fault) = times.Read(written);
        if (fault is not null)
            return (row, fault);
        var customers = RecordCells.IsBlank(written.Customers) ? 0 : RecordCells.Count(written.Customers, hasDecimals);
        if (customers > 0)
            return (row with { Customers = customers.Value }, null);
        var kind = customers is null ? RowFault.Unreadable : RowFault.NoCustomers;
        return (row, new LeftOutRow(row.Line, kind, $"customers '{Words.Shorten(written.Customers)}'"));
    }

    // Where every count ends in .000, those are decimals, unless the counts are so few that they could all be thousands.
    private static bool HasDecimals(List<WrittenRow> rows)
    {
        var counts = rows.Select(row => row.Customers).Where(cell => !RecordCells.IsBlank(cell));
        return counts.All(cell => cell is [.., '.' or ',', '0', '0', '0']) && counts.Count() >= 5;
    }

    private static string? Shared(Dictionary<string, string> known, string? name) =>
        name is null || known.TryAdd(name, name) ? name : known[name];

    // FNV-1a. Among a million rows, two that differ share their times and this by a chance of less than 1 in 10⁷.
    private static ulong Hash(ReadOnlySpan<string> cells)
    {
        var hash = 0xCBF29CE484222325;
        foreach (var cell in cells)
        {
            foreach (var letter in cell)
                hash = (hash ^ letter) * 0x100000001B3;
            hash = (hash ^ 0xFFFF) * 0x100000001B3;
        }

        return hash;
    }

    private int NumberOf(string id) => _events.TryAdd(id, _events.Count) ? _events.Count - 1 : _events[id];

    private bool IsPlanned(string cell, string? cause)
    {
        if (!_planned.TryGetValue(cell, out var isPlanned))
            _planned[cell] = isPlanned = RecordCells.IsPlanned(cell);
        return isPlanned == true || _choices.PlannedCauses.Contains(cause, StringComparer.OrdinalIgnoreCase);
    }

    private void RefuseIfMostlyUnusable(int used)
    {
        var unreadable = _leftOut.FindAll(row => row.Fault == RowFault.Unreadable);
        if (used > 0 && (unreadable.Count <= used || unreadable.Count < 10))
            return;
        if (_leftOut.Count == 0)
            throw new StudyException(_table.Place, "the log has no rows");
        var first = unreadable.Count > used ? unreadable[0] : _leftOut[0];
        throw new StudyException(
            new Place(_table.Sheet.Name, first.Line),
            $"{(used == 0 ? "no row of the log can be used" : "most rows of the log cannot be read")}; "
                + $"this one {RowFaults.Text(first.Fault)}: {first.Detail}"
        );
    }

    private void WarnOfLeftOut()
    {
        foreach (var rows in _leftOut.GroupBy(row => row.Fault).Where(rows => rows.Key != RowFault.OutsidePeriod))
        {
            var (first, count) = (rows.First(), rows.Count());
            var lines = string.Join(", ", rows.Skip(1).Take(10).Select(row => row.Line)) + (count > 11 ? ", ..." : "");
            _problems.Warn(
                new Place(_table.Sheet.Name, first.Line),
                $"this row {RowFaults.Text(rows.Key)} ({first.Detail}), and is left out"
                    + (
                        count > 1
                            ? $"; {count:N0} such rows in all, also in {(count > 2 ? "lines" : "line")} {lines}"
                            : ""
                    )
            );
        }
    }

    private void WarnOfPlanned(List<LogRow> rows)
    {
        var causes = rows.Select(row => row.Cause).OfType<string>().Distinct().ToList();
        foreach (var cause in _choices.PlannedCauses.Except(causes, StringComparer.OrdinalIgnoreCase))
            _problems.Warn(
                new Place($"--planned-cause {Words.Shorten(cause)}", 0),
                $"no row has this cause{Words.Suggest(cause, causes)}"
            );
        var unknown = _planned.Where(each => each.Value is null).Select(each => Words.Shorten(each.Key)).ToList();
        if (unknown.Count > 0 && _table["planned"] != _table["cause"])
            _problems.Warn(
                _table.Place,
                $"under '{Words.Shorten(_table.HeaderOf("planned"))}', values such as '{unknown[0]}' are taken as not planned"
            );
        if (
            _table.Has("planned")
            || _choices.PlannedCauses.Count > 0
            || causes.Find(RecordCells.SaysPlanned) is not { } said
        )
            return;
        _problems.Warn(
            _table.Place,
            $"the cause '{Words.Shorten(said)}' of {Figures.Count(rows.Count(row => row.Cause == said), "row")} is counted as not "
                + $"planned, since no column says so; give --column \"planned={Words.Shorten(_table.HeaderOf("cause"))}\" to keep it apart"
        );
    }
}

/// <summary>What the reasons for leaving a row out are called.</summary>
internal static class RowFaults
{
    public static string Key(RowFault fault) => Names(fault).Key;

    /// <summary>What follows "this row".</summary>
    public static string Text(RowFault fault) => Names(fault).Text;

    private static (string Key, string Text) Names(RowFault fault) =>
        fault switch
        {
            RowFault.Repeated => ("repeated", "is repeated"),
            RowFault.EndsBeforeStart => ("ends_before_start", "ends before it starts"),
            RowFault.NeverEnds => ("never_ends", "never ends"),
            RowFault.NoCustomers => ("no_customers", "has no customers"),
            RowFault.Unreadable => ("unreadable", "cannot be read"),
            _ => ("outside_period", "is outside the period"),
        };
}
