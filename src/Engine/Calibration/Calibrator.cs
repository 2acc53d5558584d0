using DistRel.Engine.Model;
using DistRel.Engine.Records;
using DistRel.Engine.Results;

namespace DistRel.Engine.Calibration;

/// <summary>Fits a study to a utility's records, and sets the outcome beside them.</summary>
internal sealed class Calibrator(IFittable study)
{
    private const int LeastYearsToHoldOneOut = 3;
    private const string IslandsAreLeftOut =
        "the fit takes islands that depend on the hour or on a battery to carry nothing, so if they kept failures out of "
        + "the log, the fitted rates are too low";
    private const string IndicesSayLittle =
        "Two indices cannot tell one type from another, nor repairs from switching, so the study's own values share the "
        + "change out. Each range is of one value alone, and so the indices' ranges will err on the wide side.";

    private readonly FeederIndices _before = new(study.Study, study);

    private FailureCourses Courses => _before.Courses;
    private string[] Feeders => field ??= [.. Courses.Feeders.Where(feeder => _before.CustomersOf(feeder) > 0)];

    /// <exception cref="StudyException">The log and the study have nothing in common to fit.</exception>
    public Calibrated To(OutageLog log, bool withMajorEvents)
    {
        if (Courses.All.Count == 0)
            throw new StudyException(
                study.Study.Place.WholeFile,
                "no single failure of this study interrupts a customer, so a log's failures cannot be put down to any; "
                    + "give its types a rate to start from, or use --measured"
            );
        var history = new History(log, [.. History.CustomersOf(study.Study)], study.Study.Settings.MomentaryLimitHours);
        var failures = new LoggedFailures(history, Courses, withMajorEvents);
        var indices = new LoggedIndices(failures, [.. Feeders.Except(failures.Unlogged)], _before.CustomersOf);
        var fit = LogFit.Of(study, Courses, failures);
        var after = new FeederIndices(study.With(fit), study);
        var measured = indices.Mean([.. failures.Years]);
        var whole = failures.Years.Where(history.Period.IsWhole).ToList();
        HeldOutYear HeldOut(int year) =>
            new(
                year,
                Compared(
                    new FeederIndices(study.With(LogFit.Of(study, Courses, failures, year)), study),
                    indices.Mean([year])
                )
            );
        var without = withMajorEvents ? "" : $"{Figures.Count(history.Major.Days.Count, "major event day")} and ";
        var basis =
            $"{Figures.Count(failures.All.Count, "failure")} from {history.Period.From:O} to {history.Period.To:O}, without {without}planned work";
        var years = whole.SelectMany(indices.Of).Where(year => year.Feeder is not null || failures.Unlogged.Count == 0);
        return new Calibrated(fit, basis, Compared(after, measured), [.. years])
        {
            HeldOut = whole.Count >= LeastYearsToHoldOneOut ? HeldOut(whole[^1]) : null,
            Notes = [.. NotesOn(fit), .. NotesOn(failures, history)],
            Warnings =
            [
                .. history.Warnings(),
                .. failures.Warnings(),
                .. _before.IsWithoutHourlyIslands ? [IslandsAreLeftOut] : (string[])[],
                .. Misfits(after, measured[^1], failures.Years.Sum(failures.DaysIn) / 365.0),
            ],
        };
    }

    /// <exception cref="StudyException">A feeder is not one of the study's, or the study never fails.</exception>
    public Calibrated To(IReadOnlyList<MeasuredYear> table)
    {
        if (_before.IsWithoutHourlyIslands)
            throw new StudyException(
                study.Study.Place.WholeFile,
                "a fit to indices uses the analytic method, which cannot follow islands that depend on the hour or on a "
                    + "battery; fit to a log, or to the study as it was before those generators came"
            );
        var rows = Tied(table);
        var parameters = CommonParameters();
        Fit FitTo(IEnumerable<MeasuredYear> some) => MeasuredFit.Of(study, Courses, Means(some), parameters);
        Comparison[] ComparedWith(Fit fit, IEnumerable<MeasuredYear> some) =>
            Compared(new FeederIndices(study.With(fit), study), WithWhole(Means(some)));
        var fit = FitTo(rows);
        int[] years = [.. rows.Select(row => row.Year).OfType<int>().Distinct().Order()];
        var comparisons = ComparedWith(fit, rows);
        var isMatching = Means(rows).All(each => each.Years == 1);
        var how = isMatching
            ? "Each figure is matched as it stands. That is a fit, and no validation: one year may have been good or bad luck, which the ranges allow for."
            : "Feeders differ only as far as their years show more than chance, so the fit need not match each one's mean.";
        var unmeasured = rows.Exists(row => row.Feeder is not null)
            ? Feeders.Except(rows.Select(row => row.Feeder)).Count()
            : 0;
        string[] others =
            unmeasured > 0
                ? [$"The {Figures.Count(unmeasured, "feeder")} with no figures take the types' fitted values."]
                : [];
        var basis =
            "measured SAIFI and SAIDI"
            + (
                years.Length > 1 ? $" of {years[0]} to {years[^1]}" : string.Concat(years.Select(year => $" of {year}"))
            );
        return new Calibrated(fit, basis, comparisons, rows)
        {
            HeldOut =
                years.Length >= LeastYearsToHoldOneOut
                    ? new HeldOutYear(
                        years[^1],
                        ComparedWith(
                            FitTo(rows.Where(row => row.Year < years[^1])),
                            rows.Where(row => row.Year == years[^1])
                        )
                    )
                    : null,
            Notes = [how, IndicesSayLittle, .. others, .. NotesOn(fit)],
            Warnings = [.. isMatching ? Unmatched(comparisons) : []],
        };
    }

    private static IEnumerable<string> Unmatched(Comparison[] comparisons) =>
        from row in comparisons.Length > 1 ? comparisons[..^1] : comparisons
        from index in Enumerable.Range(0, 2)
        where Math.Abs(row.After[index] - row.Measured[index]) > 0.05 * row.Measured[index]
        select $"no rates and times give {(row.Feeder is null ? "the system" : $"feeder '{Problem.Shorten(row.Feeder)}'")} its measured "
            + $"{(index == 0 ? "SAIFI" : "SAIDI")} of {Figures.Of(row.Measured[index], 4)}; the fit has {Figures.Of(row.After[index], 4)}";

    private static IEnumerable<string> NotesOn(LoggedFailures failures, History history)
    {
        var unnamed = failures.All.Count(failure => failure.Element is null);
        if (unnamed > 0)
            yield return $"{Figures.Count(unnamed, "failure")} with no known component were shared among the types, by the customers and the times of each.";
        if (history.Years.Any(year => year.System.All.MomentaryCustomers + year.System.Planned.Events > 0))
            yield return "Momentary and planned interruptions are not fitted: temporary rates and maintenance stay as they were.";
    }

    private IEnumerable<string> NotesOn(Fit fit)
    {
        if (_before.Courses.Feeders.Count > 1 && fit.Values.All(value => value.Parameter.Feeder is null))
            yield return "The records show no difference between the feeders beyond chance, so all share their types' values.";
        if (fit.Values.Any(value => value.Parameter.Feeder is not null))
            yield return "A feeder's value is its type's times its own factor, and its doubt is that of both together.";
        if (study.Study.Weather is not null)
            yield return "The study has adverse weather, whose failures count in its indices; its rates were scaled with the others.";
        if (study.Study.Measured.Count > 0 && study.Study.Uncertainty.Count > 0)
            yield return "The study's own 'uncertainty' was the prior. If it came from these same records, they now count twice.";
    }

    // Rates and times cannot mend a network whose failures interrupt other customers than the log's do.
    private static IEnumerable<string> Misfits(FeederIndices after, Measurement whole, double years)
    {
        var noise = after.YearlyNoise([whole.Feeders])[0];
        var model = after.Of(whole.Feeders);
        for (var index = 0; index < 2 && noise is not null; index++)
        {
            var miss = whole.Mean[index] / model[index] - 1;
            if (Math.Abs(miss) > Math.Max(0.1, 2.5 * Math.Sqrt(noise[index, index] / years)))
                yield return $"the log's {(index == 0 ? "SAIFI" : "SAIDI")} is {Math.Abs(miss) * 100:0}% {(miss > 0 ? "above" : "below")} the fitted study's, "
                    + "so its failures interrupt other customers than the study's do; check the devices and the customers, "
                    + "or match the indices with --measured and the measured.csv of 'distrel history'";
        }
    }

    private Comparison[] Compared(FeederIndices after, IEnumerable<Measurement> measured) =>
        [
            .. measured.Select(each => new Comparison(
                each.Feeder,
                _before.Of(each.Feeders),
                after.Of(each.Feeders),
                each.Mean
            )),
        ];

    // Rows with no year beside some that have one are their averages.
    private List<MeasuredYear> Tied(IReadOnlyList<MeasuredYear> table)
    {
        var called = LoggedFailures.Matcher(Feeders);
        var unknown = table
            .Where(row => row.Feeder is not null && called(row.Feeder) is null)
            .DistinctBy(row => row.Feeder)
            .ToList();
        var known = string.Join(", ", Feeders.Take(10).Select(Problem.Shorten)) + (Feeders.Length > 10 ? ", ..." : "");
        if (unknown.Count > 0)
            throw new StudyException([
                .. unknown
                    .Take(20)
                    .Select(row => new Problem(
                        row.Place,
                        $"the study has no customers on a feeder '{Problem.Shorten(row.Feeder!)}'; its feeders are {known}"
                    )),
            ]);
        if (table.Count == 0)
            throw new StudyException(default, "the table has no measured values");
        var dated = table.Where(row => row.Year is not null).Select(row => row.Feeder).ToHashSet();
        return
        [
            .. table
                .Where(row => row.Year is not null || !dated.Contains(row.Feeder))
                .Select(row => row with { Feeder = called(row.Feeder) }),
        ];
    }

    // The system's own rows are used only where there are none of feeders.
    private Measurement[] Means(IEnumerable<MeasuredYear> rows)
    {
        var groups = rows.GroupBy(row => row.Feeder).OrderBy(group => Array.IndexOf(Feeders, group.Key)).ToList();
        Measurement MeanOf(IGrouping<string?, MeasuredYear> years) =>
            new(
                years.Key,
                years.Key is null ? Feeders : [years.Key],
                new IndexPair(
                    years.Average(year => year.Saifi) ?? double.NaN,
                    years.Average(year => year.Saidi) ?? double.NaN
                ),
                years.Count()
            );
        return [.. groups.Where(group => group.Key is not null || groups.Count == 1).Select(MeanOf)];
    }

    private Measurement[] WithWhole(Measurement[] parts)
    {
        if (parts is [{ Feeder: null }])
            return parts;
        var mean = FeederIndices.Mean(parts.Select(part => (_before.CustomersOf(part.Feeder!), part.Mean)));
        return [.. parts, new Measurement(null, [.. parts.Select(part => part.Feeder!)], mean, 0)];
    }

    private Parameter[] CommonParameters()
    {
        var model = study.Study;
        var ends = model.Components.SelectMany(component =>
            new[] { component, component.FromDevice, component.ToDevice }
        );
        var failing = ends.OfType<Element>().Concat(model.Sources).Where(element => element.Failure.FailsPermanently);
        var parameters = failing
            .Select(study.TypeOf)
            .Distinct()
            .SelectMany(type =>
                new[]
                {
                    new Parameter(Quantity.Rate, type.Name),
                    new Parameter(Quantity.Repair, type.Name),
                    new Parameter(Quantity.Switching, type.Switching == WrittenIn.Type ? type.Name : null),
                }
            );
        return parameters.Distinct().OrderBy(parameter => parameter.Type is null).ToArray() is [_, ..] some
            ? some
            : throw new StudyException(
                model.Place.WholeFile,
                "nothing in this study fails; give its types a rate to start from"
            );
    }
}
