namespace DistRel.Engine.Calibration;

/// <summary>A time in the log, over the one that the study has for it.</summary>
/// <param name="Variation">The variance of the study's time, over the square of its mean.</param>
internal readonly record struct TimeRatio(Parameter Parameter, double Ratio, double Variation);

/// <summary>What may have caused a logged failure, and what its steps then say of the study's times.</summary>
/// <param name="Feeder">That of the elements; null where they have none, or the log does not say.</param>
/// <param name="Weight">The rate at which the study has them fail so as to interrupt these customers.</param>
internal sealed record Suspect(string Type, string? Feeder, bool IsPermanent, double Weight, TimeRatio[] Times);

/// <summary>
/// Finds the suspects for each failure of a log: the element that it names, or else all of its feeder, each as far as
/// its failures interrupt as many customers. The customers also tell which step waited for the repair.
/// </summary>
internal sealed class Suspects
{
    // Where a log counts customers as the study does, a failure's match those of its cause but for this share. Where it
    // does not, the logarithm of their ratio has this scale.
    private const double Mismatched = 0.05;
    private const double CountScale = 0.4;

    private readonly LoggedFailures _failures;
    private readonly ILookup<string, Pattern> _ofElement;
    private readonly ILookup<string?, Pattern> _ofFeeder;
    private readonly Pattern[] _ofAll;
    private readonly bool _countsAgree;

    // The likelihood that a step of a failure's cause is not in the log. It tells nothing where the log has no steps.
    private readonly double _unmatchedStep;
    private readonly Dictionary<(string?, string?, string), Reading[]> _known = [];

    /// <summary>A course with its steps joined across feeders, and with its rate.</summary>
    private sealed record Pattern(string Type, string? Feeder, bool IsPermanent, double Rate, CourseStep[] Steps)
    {
        public double Customers { get; } = Steps.Sum(step => step.Customers);
    }

    /// <summary>A suspect for any failure with certain steps: which of them ends as which of its own.</summary>
    private sealed record Reading(Pattern Pattern, double Weight, (int Logged, CourseStep Own)[] Pairs);

    public Suspects(FailureCourses courses, LoggedFailures failures)
    {
        _failures = failures;
        var patterns = courses.All.Select(course => (course.Element, Pattern: PatternOf(course, courses))).ToList();
        _ofElement = patterns.ToLookup(each => each.Element, each => each.Pattern);
        var covered = patterns
            .Select(each => each.Pattern)
            .Where(each => each.Feeder is null || !failures.Unlogged.Contains(each.Feeder))
            .ToList();
        _ofFeeder = covered.ToLookup(pattern => pattern.Feeder);
        _ofAll = [.. covered.Select(pattern => pattern with { Feeder = null })];
        var counts = covered.Select(pattern => Math.Round(pattern.Customers)).ToHashSet();
        bool IsCounted(LoggedFailure failure) => counts.Contains(Math.Round(failure.Steps.Sum(step => step.Customers)));
        _countsAgree = failures.All.Count(IsCounted) >= 0.9 * failures.All.Count;
        _unmatchedStep = _countsAgree && failures.All.Any(failure => failure.Steps.Length > 1) ? 0.002 : 1;
    }

    public Suspect[] Of(LoggedFailure failure)
    {
        (double Hours, double Customers)[] steps =
        [
            .. failure
                .Steps.AggregateBy(step => step.Hours, 0.0, (sum, step) => sum + step.Customers)
                .Select(step => (step.Key, step.Value))
                .Order(),
        ];
        var sustained = failure.Steps.Where(step => !_failures.IsMomentary(step)).Sum(step => step.Customers);
        double[] customers = [.. steps.Select(step => step.Customers)];
        var key = (failure.Element, failure.Feeder, $"{sustained} {string.Join(' ', customers)}");
        if (!_known.TryGetValue(key, out var readings))
            _known[key] = readings = ReadingsOf(PatternsFor(failure), customers, sustained);
        TimeRatio RatioOf((int Logged, CourseStep Own) pair) =>
            new(pair.Own.Ending!.Value, steps[pair.Logged].Hours / pair.Own.Time.Mean, pair.Own.Time.SquareRatio - 1);
        Suspect SuspectOf(Reading reading) =>
            new(
                reading.Pattern.Type,
                reading.Pattern.Feeder,
                reading.Pattern.IsPermanent,
                reading.Weight,
                [.. reading.Pairs.Select(RatioOf).Where(time => time.Ratio > 0)]
            );
        return Array.ConvertAll(readings, SuspectOf);
    }

    private static Pattern PatternOf(Course course, FailureCourses courses)
    {
        var joined = course
            .Steps.GroupBy(step => (step.Time, step.Ending))
            .Select(same => same.First() with { Customers = same.Sum(step => step.Customers) });
        var feeder = courses.FeederOf.GetValueOrDefault(course.Element);
        return new Pattern(course.Type.Name, feeder, course.IsPermanent, course.Rate, [.. joined]);
    }

    private IEnumerable<Pattern> PatternsFor(LoggedFailure failure) =>
        failure.Element is not null ? _ofElement[failure.Element]
        : failure.Feeder is not null && _ofFeeder.Contains(failure.Feeder) ? _ofFeeder[failure.Feeder]
        : _ofAll;

    // Patterns of one type that read the steps alike are one suspect, with the times of the likeliest.
    private Reading[] ReadingsOf(IEnumerable<Pattern> patterns, double[] steps, double sustained)
    {
        var readings = new Dictionary<(string, bool, int), (Reading Likeliest, double Weight)>();
        var all = steps.Sum();
        foreach (var pattern in patterns)
        {
            var pairs = Pairs(pattern, steps, out var unmatched);
            var weight =
                pattern.Rate
                * Math.Max(Likelihood(sustained, pattern), Likelihood(all, pattern))
                * Math.Pow(_unmatchedStep, unmatched);
            var repairStep = pairs is [{ Own.Ending.Quantity: Quantity.Repair } repair, ..] ? repair.Logged : -1;
            var key = (pattern.Type, pattern.IsPermanent, repairStep);
            var (likeliest, sum) = readings.GetValueOrDefault(key);
            readings[key] = (
                likeliest?.Weight >= weight ? likeliest : new Reading(pattern, weight, pairs),
                sum + weight
            );
        }

        return [.. readings.Values.Select(each => each.Likeliest with { Weight = each.Weight })];
    }

    // Student's t with three degrees of freedom, whose tails leave no failure without a suspect.
    private double Likelihood(double customers, Pattern pattern)
    {
        var score = Math.Log(customers / pattern.Customers) / CountScale;
        var loose = 0.3676 / Math.Pow(1 + score * score / 3, 2) / (CountScale * customers);
        return _countsAgree && AreSame(customers, pattern.Customers) ? 1 : Mismatched * loose;
    }

    private static bool AreSame(double customers, double others) => Math.Abs(customers - others) <= 0.5;

    // The repair comes first. It is the step with just its customers, or else the last; so may be the manual switching,
    // which is else the step before the repair. A remote device's time is taken only from a step that matches.
    private static (int Logged, CourseStep Own)[] Pairs(Pattern pattern, double[] steps, out int unmatched)
    {
        var pairs = new List<(int Logged, CourseStep Own)>(pattern.Steps.Length);
        var before = steps.Length;
        unmatched = 0;
        foreach (
            var own in pattern.Steps.Where(step => step.Ending is not null).OrderBy(step => step.Ending!.Value.Quantity)
        )
        {
            var logged = steps.Length - 1;
            while (
                logged >= 0 && !(AreSame(steps[logged], own.Customers) && !pairs.Exists(pair => pair.Logged == logged))
            )
                logged--;
            if (logged < 0)
            {
                unmatched++;
                logged = own.Ending!.Value.Quantity == Quantity.OperatingTime ? -1 : before - 1;
            }

            if (logged < 0 || pairs.Exists(pair => pair.Logged == logged))
                continue;
            pairs.Add((logged, own));
            before = logged;
        }

        return [.. pairs];
    }
}
