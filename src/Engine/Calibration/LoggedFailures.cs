using DistRel.Engine.Model;
using DistRel.Engine.Records;
using DistRel.Engine.Results;

namespace DistRel.Engine.Calibration;

/// <summary>A failure that caused a sustained interruption.</summary>
/// <param name="Element">The id of what failed, if the study has it and expects it to interrupt customers.</param>
/// <param name="Feeder">Null where it is not known, or where it interrupted several.</param>
/// <param name="Steps">Its interruptions, with their feeders as the study names them. Some may be momentary.</param>
internal sealed record LoggedFailure(DateOnly Day, string? Element, string? Feeder, LogRow[] Steps);

/// <summary>The failures of a log that a fit goes by, tied to a study's elements and feeders.</summary>
internal sealed class LoggedFailures
{
    // A feeder on which so many failures were to be expected, and which has none, is not in the log.
    private const double MostUnseen = 8;

    private readonly History _history;
    private readonly FailureCourses _courses;
    private readonly HashSet<DateOnly> _majorDays;
    private readonly List<string> _unknownFeeders = [];
    private readonly List<string> _unknownComponents = [];

    /// <exception cref="StudyException">The log has no failure that can be used.</exception>
    public LoggedFailures(History history, FailureCourses courses, bool withMajorEvents)
    {
        _history = history;
        _courses = courses;
        _majorDays = withMajorEvents ? [] : history.Major.Days;
        var feederCalled = Matcher(courses.Feeders);
        var elementCalled = Matcher(courses.All.Select(course => course.Element));
        var ordinary = history.Interruptions.Where(each => !each.IsPlanned && !_majorDays.Contains(each.Day));
        var failures = ordinary.GroupBy(each => each.Event).Where(steps => !steps.All(IsMomentary));
        All = [.. failures.Select(steps => Tied([.. steps], feederCalled, elementCalled)).OfType<LoggedFailure>()];
        if (All.Count == 0)
            throw new StudyException(new Place(history.Log.Name, 0), WhyNone());
        Unlogged = FindUnlogged();
    }

    public IReadOnlyList<LoggedFailure> All { get; }

    /// <summary>The feeders of the study that the log does not cover.</summary>
    public HashSet<string> Unlogged { get; }

    public IEnumerable<int> Years => _history.Period.Years;

    public bool IsMomentary(LogRow step) => step.IsMomentary(_history.MomentaryLimitHours);

    /// <summary>The days on which a failure would have counted.</summary>
    public int DaysIn(int year) => _history.Period.DaysIn(year) - _majorDays.Count(day => day.Year == year);

    public IEnumerable<string> Warnings()
    {
        static string Some(IEnumerable<string> names) =>
            string.Join(", ", names.Distinct().Take(3).Select(name => $"'{Problem.Shorten(name)}'"));
        if (_unknownFeeders.Count > 0)
            yield return $"{Figures.Count(_unknownFeeders.Count, "failure")} left out, on feeders that the study does not have, "
                + $"such as {Some(_unknownFeeders)}";
        if (_unknownComponents.Count > 0)
            yield return $"{Figures.Count(_unknownComponents.Count, "failure")} shared among the others of their feeder, since "
                + $"the study lacks their components or has them interrupt no one, such as {Some(_unknownComponents)}";
        if (Unlogged.Count > 0)
            yield return $"the log is taken not to cover {Figures.Count(Unlogged.Count, "feeder")} of the study, such as "
                + $"{Some(Unlogged)}, since it has no failure there and many were to be expected";
    }

    /// <summary>Finds the study's name for one in the records: the same, or else the only one like it.</summary>
    public static Func<string?, string?> Matcher(IEnumerable<string> names)
    {
        static string Loose(string name) =>
            name.Replace(" ", "", StringComparison.Ordinal).TrimStart('0').ToUpperInvariant();
        var exact = names.ToHashSet();
        var loose = exact
            .GroupBy(Loose)
            .Where(alike => alike.Count() == 1)
            .ToDictionary(alike => alike.Key, alike => alike.First());
        return name => name is null || exact.Contains(name) ? name : loose.GetValueOrDefault(Loose(name));
    }

    private LoggedFailure? Tied(
        LogRow[] steps,
        Func<string?, string?> feederCalled,
        Func<string?, string?> elementCalled
    )
    {
        var element = steps.Select(step => elementCalled(step.Component)).FirstOrDefault(id => id is not null);
        var home = element is null ? null : _courses.FeederOf.GetValueOrDefault(element);
        var first = steps[0];
        LogRow[] known =
        [
            .. steps
                .Where(step => element is not null || step.Feeder is null || feederCalled(step.Feeder) is not null)
                .Select(step => step with { Feeder = feederCalled(step.Feeder) ?? home }),
        ];
        if (known.All(IsMomentary))
        {
            _unknownFeeders.Add(steps.First(step => !IsMomentary(step)).Feeder!);
            return null;
        }

        if (element is null && first.Component is not null)
            _unknownComponents.Add(first.Component);
        var feeder = known.DistinctBy(step => step.Feeder).ToList() is [var only] ? only.Feeder : null;
        return new LoggedFailure(first.Day, element, feeder, known);
    }

    private string WhyNone() =>
        _unknownFeeders is [var first, ..]
            ? $"none of the log's feeders, such as '{Problem.Shorten(first)}', is one of the study's, such as "
                + $"'{Problem.Shorten(_courses.Feeders[0])}'; give each load its 'feeder', or ignore them with --column feeder="
            : "the log has no sustained interruption that was not planned and not on a major event day";

    private HashSet<string> FindUnlogged()
    {
        var named = All.SelectMany(failure => failure.Steps).Select(step => step.Feeder).ToList();
        if (named.Count(feeder => feeder is null) > 0.05 * named.Count)
            return [];
        var seen = named.OfType<string>().ToHashSet();
        var rates = _courses
            .All.AggregateBy(
                course => _courses.FeederOf.GetValueOrDefault(course.Element, ""),
                0.0,
                (sum, course) => sum + course.Rate
            )
            .ToDictionary();
        var ofSeen = seen.Sum(rates.GetValueOrDefault);
        return
        [
            .. _courses
                .Feeders.Except(seen)
                .Where(feeder => rates.GetValueOrDefault(feeder) * All.Count > MostUnseen * ofSeen),
        ];
    }
}
