using System.Buffers;
using DistRel.Engine.Model;
using DistRel.Engine.Records;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;
using DistRel.Formats.Tables;

namespace DistRel.Formats.Records;

/// <summary>A row of a log whose times and customers are still text.</summary>
/// <param name="Facts">All else that it says.</param>
/// <param name="Identity">The same for rows that, with the same times and customers, repeat each other.</param>
internal readonly record struct WrittenRow(
    LogRow Facts,
    ulong Identity,
    (string Date, string Time) Start,
    (string Date, string Time) End,
    string Duration,
    string Customers
);

/// <summary>Reads when each row of a log starts and ends, in the spelling that the whole log shows.</summary>
internal sealed class LogTimes
{
    private const int SecondsPerDay = 86_400;

    // Databases write dates outside these for one that is not known.
    private const int FirstYear = 1971;
    private const int LastYear = 2098;

    private static readonly SearchValues<char> Separators = SearchValues.Create(".,' \u00A0\u202F");

    private readonly LogChoices _choices;
    private readonly string _file;
    private readonly DateOrder _order;
    private readonly DecimalMarks _marks;
    private readonly double _unitHours = 1;

    /// <exception cref="StudyException">The log's dates could be read in two ways, or give no durations.</exception>
    public LogTimes(RecordTable table, List<WrittenRow> rows, LogChoices choices, Problems problems)
    {
        _choices = choices;
        _file = table.Sheet.Name;
        var starts = rows.Select(row => (row.Facts.Line, row.Start.Date));
        _order = choices.Order
            ?? DateOrders.Of(starts.Concat(rows.Select(row => (row.Facts.Line, row.End.Date))), _file);
        _marks = new DecimalMarks(table.Sheet, rows.Select(row => row.Duration));
        var timed = rows.Where(row => !IsBlank(row.End)).Select(row => Stamp(row.End)).OfType<Timestamp>();
        if (timed.Any() && timed.All(end => end.Seconds is null))
            throw new StudyException(
                table.Place,
                "the ends have no time of day; name the columns of the times with --column start_time=HEADER "
                    + "--column end_time=HEADER, or go by the duration with --column end="
            );
        if (!table.Has("duration"))
            return;
        var unit = choices.DurationUnitHours ?? table.UnitHours("duration");
        _unitHours = unit ?? 1;
        if (
            unit is null
            && rows.Exists(row => IsBlank(row.End) && Quantities.Number(row.Duration.Replace(',', '.')) is not null)
        )
            problems.Warn(
                table.Place,
                $"the column '{Words.Shorten(table.HeaderOf("duration"))}' names no unit, so its numbers are read as hours; "
                    + "if they are minutes, give --duration-unit min"
            );
    }

    /// <summary>The row with its times, or else what is wrong with them.</summary>
    public (LogRow Row, LeftOutRow? Fault) Read(WrittenRow written)
    {
        (LogRow, LeftOutRow?) Fault(RowFault fault, string detail) =>
            (written.Facts, new LeftOutRow(written.Facts.Line, fault, detail));
        string Start() => $"start {Quoted(written.Start)}";
        string End() =>
            IsBlank(written.End) && written.Duration.Length > 0
                ? $"duration {Quoted((written.Duration, ""))}"
                : $"end {Quoted(written.End)}";

        if (
            Stamp(written.Start) is not { } start
            || start.DayIn(_order) is not { Year: >= FirstYear and <= LastYear } day
        )
            return Fault(RowFault.Unreadable, Start());
        var from = (long)day.DayNumber * SecondsPerDay + (start.Seconds ?? 0) - (start.Offset ?? 0);
        day = day.AddDays((start.Seconds ?? 0) / SecondsPerDay);
        if (day < _choices.From || day > _choices.To)
            return Fault(RowFault.OutsidePeriod, Start());
        if (IsBlank(written.End) && RecordCells.IsBlank(written.Duration))
            return Fault(RowFault.NeverEnds, End());
        var seconds = IsBlank(written.End)
            ? Math.Round(HoursOf(written) * 3600 ?? double.NaN)
            : SecondsFrom(start, written.End);
        return seconds switch
        {
            double.NaN when (written.End.Date + written.End.Time + written.Duration).Any(char.IsAsciiDigit) => Fault(
                RowFault.Unreadable,
                End()
            ),
            double.NaN or > 100.0 * 365 * SecondsPerDay => Fault(RowFault.NeverEnds, End()),
            < 0 => Fault(RowFault.EndsBeforeStart, $"{Start()}, {End()}"),
            _ => (written.Facts with { Day = day, Start = from, End = from + (long)seconds }, null),
        };
    }

    private static bool IsBlank((string Date, string Time) cells) =>
        RecordCells.IsBlank(cells.Date) && RecordCells.IsBlank(cells.Time);

    private static string Quoted((string Date, string Time) cells) =>
        $"'{Words.Shorten($"{cells.Date} {cells.Time}".Trim())}'";

    // A column of times adds to a date that has none of its own.
    private static Timestamp? Stamp((string Date, string Time) cells)
    {
        var date = Timestamp.Parse(cells.Date);
        if (RecordCells.IsBlank(cells.Time) || date is { Seconds: > 0 })
            return date;
        if (Timestamp.ParseTime(cells.Time) is not { } time)
            return null;
        if (RecordCells.IsBlank(cells.Date))
            return time;
        return date is { } day ? day with { Seconds = time.Seconds, Offset = time.Offset } : null;
    }

    // NaN for an end that cannot be read. Where only one of the two has an offset, it holds for both.
    private double SecondsFrom(Timestamp start, (string Date, string Time) cells)
    {
        if (Stamp(cells) is not { } end)
            return double.NaN;
        var seconds = (end.Seconds ?? 0) - (start.Seconds ?? 0) - (end.Offset - start.Offset ?? 0);
        if (!end.HasDate)
            return seconds < 0 ? seconds + SecondsPerDay : seconds;
        return end.DayIn(_order) switch
        {
            null => double.NaN,
            { Year: < FirstYear or > LastYear } => double.PositiveInfinity,
            { } day => (double)(day.DayNumber - start.DayIn(_order)!.Value.DayNumber) * SecondsPerDay + seconds,
        };
    }

    private double? HoursOf(WrittenRow row)
    {
        if (!row.Duration.AsSpan().ContainsAny(Separators))
            return RecordCells.Hours(row.Duration, _unitHours);
        var problems = new Problems();
        var plain = _marks.Plain(row.Duration, new Place(_file, row.Facts.Line), problems);
        problems.ThrowIfAny();
        return RecordCells.Hours(plain, _unitHours);
    }
}
