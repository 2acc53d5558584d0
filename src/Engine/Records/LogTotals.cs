namespace DistRel.Engine.Records;

/// <summary>What some interruptions add up to.</summary>
internal sealed class LogSums
{
    private int _lastFailure = -1;

    /// <summary>The failures, or the planned jobs, that caused a sustained interruption.</summary>
    public int Events { get; private set; }

    public double CustomersInterrupted { get; private set; }
    public double CustomerHours { get; private set; }
    public double MomentaryCustomers { get; private set; }

    /// <summary>The interruptions of one failure must come together.</summary>
    public void Add(LogRow interruption, bool isMomentary)
    {
        if (isMomentary)
        {
            MomentaryCustomers += interruption.Customers;
            return;
        }

        Events += interruption.Event == _lastFailure ? 0 : 1;
        _lastFailure = interruption.Event;
        CustomersInterrupted += interruption.Customers;
        CustomerHours += interruption.Customers * interruption.Hours;
    }
}

/// <summary>One year of the system, of a feeder or of a cause.</summary>
/// <param name="customers">Those served; null for a feeder whose customers are not known.</param>
internal sealed class LogTotals(double? customers)
{
    public double? Customers => customers;

    /// <summary>All that was not planned.</summary>
    public LogSums All { get; } = new();

    public LogSums WithoutMajorEvents { get; } = new();
    public LogSums Planned { get; } = new();

    public void Add(LogRow interruption, bool isMomentary, bool isOnMajorEventDay)
    {
        (interruption.IsPlanned ? Planned : All).Add(interruption, isMomentary);
        if (!interruption.IsPlanned && !isOnMajorEventDay)
            WithoutMajorEvents.Add(interruption, isMomentary);
    }
}

/// <param name="Days">How many of its days the log covers.</param>
internal sealed record HistoryYear(int Year, int Days, bool IsWhole, MajorEventThreshold Threshold, LogTotals System)
{
    public IReadOnlyList<DateOnly> MajorDays { get; init; } = [];
    public Dictionary<string, LogTotals> Feeders { get; } = [];
    public Dictionary<string, LogTotals> Causes { get; } = [];
}
