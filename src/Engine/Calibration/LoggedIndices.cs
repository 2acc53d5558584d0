using DistRel.Engine.Model;

namespace DistRel.Engine.Calibration;

/// <summary>The SAIFI and SAIDI of the failures that a fit goes by, with the study's customers.</summary>
internal sealed class LoggedIndices
{
    // Beyond this share of the customers interrupted on no known feeder, the feeders' own figures would mislead.
    private const double MostUnplaced = 0.05;

    private readonly LoggedFailures _failures;
    private readonly string[] _covered;
    private readonly Func<string, double> _customersOf;
    private readonly string?[] _rows;
    private readonly Dictionary<(int Year, string? Feeder), (double Customers, double Hours)> _sums = [];

    /// <param name="covered">The feeders that the log covers.</param>
    public LoggedIndices(LoggedFailures failures, string[] covered, Func<string, double> customersOf)
    {
        _failures = failures;
        _covered = covered;
        _customersOf = customersOf;
        var steps = failures.All.SelectMany(failure => failure.Steps).Where(step => !failures.IsMomentary(step));
        foreach (var step in steps)
        {
            foreach (var feeder in new[] { step.Feeder, null }.Distinct())
            {
                var (customers, hours) = _sums.GetValueOrDefault((step.Day.Year, feeder));
                _sums[(step.Day.Year, feeder)] = (customers + step.Customers, hours + step.Customers * step.Hours);
            }
        }

        var unplaced = steps.Where(step => step.Feeder is null).Sum(step => step.Customers);
        _rows = unplaced > MostUnplaced * steps.Sum(step => step.Customers) ? [null] : [.. covered, null];
    }

    /// <summary>For a year of 365 days like these years', of each feeder and last of the whole.</summary>
    public Measurement[] Mean(int[] years) =>
        Array.ConvertAll(_rows, feeder => new Measurement(
            feeder,
            FeedersOf(feeder),
            Indices(feeder, years, years.Sum(_failures.DaysIn) / 365.0),
            years.Length
        ));

    /// <summary>As the utility would report them, the whole first.</summary>
    public IEnumerable<MeasuredYear> Of(int year) =>
        from feeder in _rows.OrderBy(feeder => feeder is not null).Take(_covered.Length > 1 ? _rows.Length : 1)
        let indices = Indices(feeder, [year], 1)
        select new MeasuredYear(year, feeder, indices.Saifi, indices.Saidi);

    private string[] FeedersOf(string? feeder) => feeder is null ? _covered : [feeder];

    private IndexPair Indices(string? feeder, int[] years, double length)
    {
        var size = FeedersOf(feeder).Sum(_customersOf) * length;
        var sums = Array.ConvertAll(years, year => _sums.GetValueOrDefault((year, feeder)));
        return new IndexPair(sums.Sum(sum => sum.Customers) / size, sums.Sum(sum => sum.Hours) / size);
    }
}
