namespace DistRel.Engine.Records;

/// <summary>
/// The days that a log covers. A log does not say, so they are judged by its silences: one that is far longer than chance
/// allows is taken as a time with no records.
/// </summary>
internal sealed class LogPeriod
{
    // As multiples of the mean gap between days with interruptions: chance gives e^-8 and e^-15 of such silences.
    private const double LongestAtAnEnd = 8;
    private const double LongestWithin = 15;
    private const int LeastMissingDays = 45;

    public LogPeriod(OutageLog log)
    {
        int[] days = [.. log.Rows.Select(row => row.Day.DayNumber).Distinct().Order()];
        var gaps = days.Skip(1).Zip(days, (later, earlier) => later - earlier).Order().ToList();
        // The longest gap may be the very one that is to be judged.
        var usual = gaps.Count > 1 ? gaps.SkipLast(1).Average() : 365;
        var first = DateOnly.FromDayNumber(days[0]);
        var last = DateOnly.FromDayNumber(days[^1]);
        DateOnly Widened(DateOnly day, DateOnly edge) =>
            Math.Abs(edge.DayNumber - day.DayNumber) <= LongestAtAnEnd * usual ? edge : day;
        From = log.From ?? Widened(first, new DateOnly(first.Year, 1, 1));
        To = log.To ?? Widened(last, new DateOnly(last.Year, 12, 31));
        Gaps =
        [
            .. days.Zip(days.Skip(1))
                .Where(pair => pair.Second - pair.First > Math.Max(LeastMissingDays, LongestWithin * usual))
                .Select(pair => (DateOnly.FromDayNumber(pair.First + 1), DateOnly.FromDayNumber(pair.Second - 1))),
        ];
    }

    public DateOnly From { get; }
    public DateOnly To { get; }

    /// <summary>The first and last day of each time with no records.</summary>
    public IReadOnlyList<(DateOnly From, DateOnly To)> Gaps { get; }

    /// <summary>The years of which it covers a day or more.</summary>
    public IEnumerable<int> Years =>
        Enumerable.Range(From.Year, To.Year - From.Year + 1).Where(year => DaysIn(year) > 0);

    public int DaysIn(int year)
    {
        int Within(DateOnly from, DateOnly to)
        {
            var first = Math.Max(from.DayNumber, new DateOnly(year, 1, 1).DayNumber);
            return Math.Max(0, Math.Min(to.DayNumber, new DateOnly(year, 12, 31).DayNumber) - first + 1);
        }

        return Within(From, To) - Gaps.Sum(gap => Within(gap.From, gap.To));
    }

    public bool IsWhole(int year) => DaysIn(year) >= 360;
}
