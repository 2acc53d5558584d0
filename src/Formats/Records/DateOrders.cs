using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Records;

/// <summary>Settles from all of a log's dates whether 01/02/2024 is in January or in February.</summary>
internal static class DateOrders
{
    private const string HowToSettle = "give --date-order dmy, mdy or ymd";

    // So few dates against the rest are slips, and their rows are listed as unreadable.
    private const double MostSlips = 0.02;

    /// <exception cref="StudyException">The dates could be read in two ways, or are written in two.</exception>
    public static DateOrder Of(IEnumerable<(int Line, string Cell)> cells, string file)
    {
        var dayFirst = (Count: 0, Line: 0, Cell: "");
        var monthFirst = dayFirst;
        var either = dayFirst;
        var shortYears = dayFirst;
        HashSet<int> firsts = [];
        HashSet<int> lasts = [];
        foreach (var (line, cell) in cells)
        {
            if (Timestamp.Parse(cell) is not { HasDate: true, Order: null } stamp)
                continue;
            void Note(ref (int Count, int Line, string Cell) seen) =>
                seen = seen.Count == 0 ? (1, line, Words.Shorten(cell)) : seen with { Count = seen.Count + 1 };
            var (dmy, mdy) = (stamp.DayIn(DateOrder.Dmy), stamp.DayIn(DateOrder.Mdy));
            if (dmy != mdy)
                Note(ref mdy is null ? ref dayFirst : ref dmy is null ? ref monthFirst : ref either);
            if (stamp.Date.C >= 100 || stamp.DayIn(DateOrder.Ymd) is null)
                continue;
            Note(ref shortYears);
            firsts.Add(stamp.Date.A);
            lasts.Add(stamp.Date.C);
        }

        // A log has more days than years, so the number that varies less may well be the year.
        if (firsts.Count < lasts.Count)
            throw new StudyException(
                new Place(file, shortYears.Line),
                $"'{shortYears.Cell}' could start with its year or end with it; {HowToSettle}"
            );
        if (Math.Min(dayFirst.Count, monthFirst.Count) > MostSlips * (dayFirst.Count + monthFirst.Count))
            throw new StudyException(
                new Place(file, dayFirst.Line),
                $"'{dayFirst.Cell}' has its day first, but '{monthFirst.Cell}' in line {monthFirst.Line} has its month "
                    + $"first; export the log again with one order, or {HowToSettle} to leave out the dates that do not fit"
            );
        if (dayFirst.Count + monthFirst.Count == 0 && either.Count > 0)
            throw new StudyException(
                new Place(file, either.Line),
                $"'{either.Cell}' is ambiguous: its day and month could be either way round, and no other date in the "
                    + "log tells which; give --date-order dmy or --date-order mdy"
            );
        return monthFirst.Count > dayFirst.Count ? DateOrder.Mdy : DateOrder.Dmy;
    }
}
