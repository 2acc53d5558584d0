namespace DistRel.Engine.Records;

/// <summary>Some customers' time without supply: a row of a log, or what the rows of one event add up to.</summary>
/// <param name="Day">The calendar day of its start, as written.</param>
/// <param name="Start">In seconds, on a clock without offsets, as is <paramref name="End"/>.</param>
/// <param name="Event">The same for the steps of one restoration; -1 where the log does not say.</param>
internal readonly record struct LogRow(int Line, DateOnly Day, long Start, long End, double Customers, int Event)
{
    public string? Feeder { get; init; }
    public string? Component { get; init; }
    public string? Cause { get; init; }
    public bool IsPlanned { get; init; }

    public double Hours => (End - Start) / 3600.0;

    public bool IsMomentary(double limitHours) => Hours <= limitHours * (1 + 1e-9);
}

internal enum RowFault
{
    Repeated,
    EndsBeforeStart,
    NeverEnds,
    NoCustomers,
    Unreadable,
    OutsidePeriod,
}

/// <param name="Detail">The cells that show the fault.</param>
internal readonly record struct LeftOutRow(int Line, RowFault Fault, string Detail);

/// <summary>A utility's record of its interruptions.</summary>
/// <param name="Name">The file that it came from.</param>
/// <param name="Rows">Never none.</param>
internal sealed record OutageLog(string Name, IReadOnlyList<LogRow> Rows, IReadOnlyList<LeftOutRow> LeftOut)
{
    /// <summary>The first day that it covers, where the user has said so, and likewise the last.</summary>
    public DateOnly? From { get; init; }
    public DateOnly? To { get; init; }

    /// <summary>For each field that was read, the header of its column.</summary>
    public IReadOnlyList<(string Field, string Header)> Columns { get; init; } = [];
}

/// <summary>The customers that the system or a feeder serves.</summary>
/// <param name="Feeder">Null for the system.</param>
/// <param name="Year">Null for every year.</param>
internal sealed record CustomerCount(string? Feeder, int? Year, double Customers);
