using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Results;

namespace DistRel.Engine.Records;

/// <summary>The indices of IEEE Std 1366 that a log gives, year by year.</summary>
internal sealed class History
{
    /// <summary>The heading of the rows that name no feeder, or no cause, where others do.</summary>
    public const string Unnamed = "(not given)";

    private const double LongHours = 30 * 24;

    private readonly ILookup<string, CustomerCount> _counts;

    /// <param name="customers">With a count for the system, or else for its feeders.</param>
    public History(OutageLog log, IReadOnlyList<CustomerCount> customers, double momentaryLimitHours)
    {
        Log = log;
        MomentaryLimitHours = momentaryLimitHours;
        _counts = customers.ToLookup(count => count.Feeder ?? "", StringComparer.OrdinalIgnoreCase);
        Period = new LogPeriod(log);
        Interruptions = Records.Interruptions.Of(log.Rows);
        var served = Period.Years.ToDictionary(year => year, SystemCustomers);
        var sustained = Interruptions.Where(each => !each.IsPlanned && !each.IsMomentary(momentaryLimitHours));
        Major = new MajorEventDays(sustained, served.Keys, year => served[year]);
        Years = [.. served.Select(year => YearOf(year.Key, year.Value))];
        AddUp();
    }

    public OutageLog Log { get; }
    public double MomentaryLimitHours { get; }
    public LogPeriod Period { get; }
    public IReadOnlyList<LogRow> Interruptions { get; }
    public MajorEventDays Major { get; }
    public IReadOnlyList<HistoryYear> Years { get; }

    /// <summary>The customers of each of a study's feeders that has any.</summary>
    public static IEnumerable<CustomerCount> CustomersOf(Study study)
    {
        var grid = new Grid(study);
        var feeders = Feeders
            .OfLoads(grid)
            .Zip(grid.Loads)
            .AggregateBy(each => each.First, 0.0, (sum, each) => sum + each.Second.Customers);
        return feeders
            .Where(feeder => feeder.Value > 0)
            .Select(feeder => new CustomerCount(feeder.Key, null, feeder.Value));
    }

    /// <summary>What a reader of the figures should know.</summary>
    public IEnumerable<string> Notes()
    {
        foreach (var year in Years)
        {
            if (!year.IsWhole)
                yield return $"The log covers {Figures.Count(year.Days, "day")} of {year.Year}, whose indices are for those alone.";
            if (year.Threshold.Hours is null)
                yield return $"{year.Year} has too few days with interruptions for a T_MED, and so no major event days.";
            else if (year.Threshold.IsFromOwnDays)
                yield return $"T_MED for {year.Year} comes from its own days, since the log has too few earlier ones.";
        }
    }

    /// <summary>What may make the figures mislead.</summary>
    public IEnumerable<string> Warnings()
    {
        foreach (var (from, to) in Period.Gaps)
            yield return $"the log has no row from {from:O} to {to:O}, which is taken as a time with no records; "
                + "--from and --to leave stray rows out";
        bool IsAfterAShortStart(HistoryYear year) =>
            year.Threshold is { Hours: not null, IsFromOwnDays: false, Days: < MajorEventDays.FewDays }
            && !Period.IsWhole(year.Year - 1);
        foreach (var year in Years.Where(IsAfterAShortStart))
            yield return $"T_MED for {year.Year} rests on only {year.Threshold.Days} earlier days; "
                + $"with --from {year.Year}-01-01 it would come from that year's own";
        var longest = Log.Rows.Where(row => row.Hours > LongHours).ToList();
        if (longest.Count > 0)
        {
            var worst = longest.MaxBy(row => row.Hours * row.Customers);
            yield return $"{Figures.Count(longest.Count, "row")} of more than 30 days counted as written; line {worst.Line} "
                + $"weighs most, with {Figures.Count(worst.Customers, "customer")} for {worst.Hours / 24:N0} days";
        }

        var most = Years.Max(year => year.System.Customers);
        if (Log.Rows.MaxBy(row => row.Customers) is var largest && largest.Customers > most)
            yield return $"line {largest.Line} interrupts {largest.Customers:N0} customers, and only {most:N0} are served";
    }

    private HistoryYear YearOf(int year, double customers) =>
        new(year, Period.DaysIn(year), Period.IsWhole(year), Major.Of(year), new LogTotals(customers))
        {
            MajorDays = [.. Major.Days.Where(day => day.Year == year).Order()],
        };

    // A feeder with no row in some year had none to record, so every year lists all of them.
    private void AddUp()
    {
        var hasFeeders = Log.Rows.Any(row => row.Feeder is not null);
        var hasCauses = Log.Rows.Any(row => row.Cause is not null);
        var years = Years.ToDictionary(year => year.Year);
        var named = Log.Rows.Select(row => row.Feeder ?? Unnamed).Concat(_counts.Select(counts => counts.Key));
        string[] feeders = hasFeeders
            ?
            [
                .. named
                    .Distinct(StringComparer.OrdinalIgnoreCase)
                    .Except([""])
                    .OrderBy(name => name.Length)
                    .ThenBy(name => name, StringComparer.Ordinal),
            ]
            : [];
        if ((long)feeders.Length * Years.Count > 1_000_000)
            throw new StudyException(
                new Place(Log.Name, 0),
                $"the log names {feeders.Length:N0} feeders; check that column"
            );
        foreach (var (year, feeder) in Years.SelectMany(_ => feeders, (year, feeder) => (year, feeder)))
            year.Feeders[feeder] = new LogTotals(CustomersOf(feeder, year.Year));
        foreach (var interruption in Interruptions)
        {
            var year = years[interruption.Day.Year];
            var isMomentary = interruption.IsMomentary(MomentaryLimitHours);
            var isMajor = Major.Days.Contains(interruption.Day);
            year.System.Add(interruption, isMomentary, isMajor);
            if (hasFeeders)
                year.Feeders[interruption.Feeder ?? Unnamed].Add(interruption, isMomentary, isMajor);
            if (!hasCauses)
                continue;
            var cause = interruption.Cause ?? Unnamed;
            if (!year.Causes.TryGetValue(cause, out var totals))
                year.Causes[cause] = totals = new LogTotals(year.System.Customers);
            totals.Add(interruption, isMomentary, isMajor);
        }
    }

    private double SystemCustomers(int year) =>
        CustomersOf("", year) ?? _counts.Sum(counts => CustomersOf(counts.Key, year) ?? 0);

    // A year with no count of its own takes the one for every year, or else that of the nearest.
    private double? CustomersOf(string feeder, int year) =>
        _counts[feeder].MinBy(count => count.Year is { } own ? Math.Abs(own - year) : 0.5)?.Customers;
}
