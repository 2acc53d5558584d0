using MathNet.Numerics.Statistics;

namespace DistRel.Engine.Records;

/// <summary>The daily SAIDI above which a day of one year is a major event day.</summary>
/// <param name="Hours">Null where fewer than two days had interruptions.</param>
/// <param name="Days">The number of days that it rests on.</param>
/// <param name="IsFromOwnDays">There were no earlier years to go by.</param>
internal sealed record MajorEventThreshold(double? Hours, int Days, bool IsFromOwnDays);

/// <summary>The 2.5 beta method of IEEE Std 1366.</summary>
internal sealed class MajorEventDays
{
    /// <summary>A threshold that rests on fewer is not to be trusted.</summary>
    public const int FewDays = 30;

    private const int EarlierYears = 5;

    private readonly Dictionary<int, MajorEventThreshold> _thresholds = [];

    /// <param name="sustained">The sustained interruptions that were not planned.</param>
    /// <param name="customersIn">Those whom the system served in a year.</param>
    public MajorEventDays(IEnumerable<LogRow> sustained, IEnumerable<int> years, Func<int, double> customersIn)
    {
        var hours = sustained.AggregateBy(row => row.Day, 0.0, (sum, row) => sum + row.Customers * row.Hours);
        DailySaidi = [.. hours.Select(day => (day.Key, day.Value / customersIn(day.Key.Year))).Order()];
        var byYear = DailySaidi.ToLookup(day => day.Day.Year, day => Math.Log(day.Saidi));
        foreach (var year in years)
        {
            var logs = Enumerable.Range(year - EarlierYears, EarlierYears).SelectMany(each => byYear[each]).ToList();
            // A few stray rows before a log's true start are no earlier year.
            var isOwn =
                logs.Count < 2 || (logs.Count < FewDays && byYear[year].Count() > Math.Max(100, 10 * logs.Count));
            if (isOwn)
                logs = [.. byYear[year]];
            double? threshold = logs.Count < 2 ? null : Math.Exp(logs.Mean() + 2.5 * logs.StandardDeviation());
            _thresholds[year] = new MajorEventThreshold(threshold, logs.Count, isOwn);
        }

        // Where all days are alike, rounding alone must not put one above the threshold.
        Days = [.. DailySaidi.Where(day => day.Saidi > Of(day.Day.Year).Hours * (1 + 1e-12)).Select(day => day.Day)];
    }

    /// <summary>In hours, for each day that had interruptions, in their order.</summary>
    public IReadOnlyList<(DateOnly Day, double Saidi)> DailySaidi { get; }

    public HashSet<DateOnly> Days { get; }

    public MajorEventThreshold Of(int year) => _thresholds[year];
}
