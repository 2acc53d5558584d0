namespace DistRel.Engine.Records;

/// <summary>Turns a log's rows into interruptions, in which each customer of a restoration counts once.</summary>
internal static class Interruptions
{
    // Some logs number their events afresh each year or month.
    private const long MostSecondsWithinEvent = 24 * 3600;

    /// <summary>
    /// The interruptions of one failure stand together, and have an <see cref="LogRow.Event"/> of their own. Where the
    /// log names no event, the rows of a failure are those with the same start, feeder and component.
    /// </summary>
    public static List<LogRow> Of(IReadOnlyList<LogRow> log)
    {
        LogRow[] rows = [.. log];
        Array.Sort(rows, InOrder);
        var interruptions = new List<LogRow>(rows.Length);
        var failure = 0;
        for (int first = 0, next; first < rows.Length; first = next)
        {
            var end = rows[first].End;
            for (next = first + 1; next < rows.Length && Belongs(rows[next], rows[first], end); next++)
                end = Math.Max(end, rows[next].End);
            AddSteps(interruptions, rows.AsSpan(first..next), failure++);
        }

        return interruptions;
    }

    private static int InOrder(LogRow a, LogRow b)
    {
        var order = (a.Event, a.Start).CompareTo((b.Event, b.Start));
        if (order == 0)
            order = string.CompareOrdinal(a.Feeder, b.Feeder);
        if (order == 0)
            order = string.CompareOrdinal(a.Component, b.Component);
        return order == 0 ? a.Line.CompareTo(b.Line) : order;
    }

    private static bool Belongs(LogRow row, LogRow first, long end) =>
        row.Event == first.Event
        && (
            row.Event >= 0
                ? row.Start <= end + MostSecondsWithinEvent
                : (row.Start, row.Feeder, row.Component) == (first.Start, first.Feeder, first.Component)
        );

    // Rows that start together each hold the customers that one step restores. A row that starts just as another ends
    // holds those who are still out, so it lengthens their interruption, and only any beyond them are new. After a gap,
    // customers are interrupted again, as IEEE Std 1366 counts them.
    private static void AddSteps(List<LogRow> interruptions, ReadOnlySpan<LogRow> rows, int failure)
    {
        var endingAt = rows[0].Start == rows[^1].Start ? null : new Dictionary<(long, string?), Queue<int>>();
        void Add(LogRow interruption)
        {
            interruptions.Add(interruption with { Event = failure });
            if (endingAt is null)
                return;
            endingAt.TryAdd((interruption.End, interruption.Feeder), []);
            endingAt[(interruption.End, interruption.Feeder)].Enqueue(interruptions.Count - 1);
        }

        var first = interruptions.Count;
        foreach (var row in rows)
        {
            var left = row.Customers;
            var ending = row.End > row.Start ? endingAt?.GetValueOrDefault((row.Start, row.Feeder)) : null;
            while (left > 0 && ending?.TryPeek(out var index) == true)
            {
                var earlier = interruptions[index];
                var stillOut = Math.Min(left, earlier.Customers);
                interruptions[index] = earlier with { Customers = earlier.Customers - stillOut };
                if (stillOut == earlier.Customers)
                    ending.Dequeue();
                Add(earlier with { End = row.End, Customers = stillOut });
                left -= stillOut;
            }

            if (left > 0)
                Add(row with { Customers = left });
        }

        if (endingAt is null)
            return;
        var kept = interruptions[first..].FindAll(interruption => interruption.Customers > 0);
        interruptions.RemoveRange(first, interruptions.Count - first);
        interruptions.AddRange(kept);
    }
}
