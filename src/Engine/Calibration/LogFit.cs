using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DistRel.Engine.Calibration;

/// <summary>
/// Fits rates and times to the failures of a log. Failures are Poisson and times are gamma. Where the cause of a failure
/// is not known, it is shared among its suspects by the EM algorithm (Dempster, Laird and Rubin, 1977), and what is
/// lost by not knowing widens the ranges (Louis, 1982).
/// </summary>
internal sealed class LogFit
{
    private const int MostRounds = 400;

    // The density of a time's logarithm where a suspect does not explain it, and the least where it does.
    private const double UsualDensity = 0.3;
    private const double LeastDensity = 1e-4;

    // A type gets a switching time of its own where it is so many standard errors from the other types'.
    private const double LeastScoreApart = 3.5;

    private readonly IFittable _study;
    private readonly FailureCourses _courses;
    private readonly OrderedDictionary<string, TypeFit> _types = [];
    private readonly Candidate[][] _failures;
    private readonly double _dispersion;

    // The times of manual switching, by the type that failed, and those of remote devices.
    private Dictionary<Parameter, TimeSums> _switching;

    /// <param name="Repair">Null where it has no customers wait for a repair.</param>
    private readonly record struct Candidate(Suspect Suspect, FeederPart Part, TimeRatio? Repair);

    private LogFit(IFittable study, FailureCourses courses, LoggedFailures log, int untilYear)
    {
        _study = study;
        _courses = courses;
        var failures = log.All.Where(failure => failure.Day.Year < untilYear).ToList();
        var days = log.Years.Where(year => year < untilYear).Sum(log.DaysIn);
        _dispersion = Dispersion(failures, days);
        foreach (var course in courses.All)
        {
            var feeder = courses.FeederOf.GetValueOrDefault(course.Element);
            var part = TypeCalled(course.Type.Name).On(feeder);
            if (course.IsPermanent && (feeder is null || !log.Unlogged.Contains(feeder)))
                part.Expected += course.Rate * days / 365;
        }

        var endings = courses.All.SelectMany(course => course.Steps).Select(step => step.Ending).OfType<Parameter>();
        _switching = endings
            .Where(each => each.Quantity != Quantity.Repair)
            .Distinct()
            .ToDictionary(each => each, _ => new TimeSums());
        var suspects = new Suspects(courses, log);
        Candidate CandidateOf(Suspect suspect) =>
            new(
                suspect,
                _types[suspect.Type].On(suspect.Feeder),
                suspect.Times is [{ Parameter.Quantity: Quantity.Repair } repair, ..] ? repair : null
            );
        _failures = [.. failures.Select(failure => Array.ConvertAll(suspects.Of(failure), CandidateOf))];
    }

    /// <param name="untilYear">The first year that is left out.</param>
    public static Fit Of(IFittable study, FailureCourses courses, LoggedFailures log, int untilYear = int.MaxValue)
    {
        var fit = new LogFit(study, courses, log, untilYear);
        fit.Converge();
        var differing = fit._types.Values.Where(type => type.LetFeedersDiffer()).ToList();
        if (differing.Count > 0)
            fit.Converge();
        var variances = fit.Variances();
        var values = fit._types.Values.SelectMany(type =>
            type.Values(variances[2 * type.Number], variances[2 * type.Number + 1])
        );
        return new Fit([.. values.Where(fit.CanMatter), .. fit.SwitchingTimes()], courses.FeederOf);
    }

    // The variance of the failures in a day over their mean, where that is above 1 by more than chance.
    private static double Dispersion(List<LoggedFailure> failures, double days)
    {
        if (failures.Count == 0)
            return 1;
        var squares = failures.CountBy(failure => failure.Day).Sum(day => (double)day.Value * day.Value);
        var ratio = squares / failures.Count - failures.Count / days;
        return ratio > 1 + 4 * Math.Sqrt(2 / days + 1.0 / failures.Count) ? ratio : 1;
    }

    private TypeFit TypeCalled(string name)
    {
        _types.TryAdd(name, new TypeFit(name, _types.Count, _study, _dispersion));
        return _types[name];
    }

    private bool CanMatter(FittedValue value) =>
        value.Parameter.Feeder is not null
        || _courses.All.Any(course =>
            value.Parameter.Quantity == Quantity.Rate
                ? course.IsPermanent && course.Type.Name == value.Parameter.Type
                : Array.Exists(course.Steps, step => step.Ending == value.Parameter)
        );

    private void Converge()
    {
        var moved = 1.0;
        for (var round = 0; round < MostRounds && (moved > 1e-4 || round < 10); round++)
        {
            foreach (var part in _types.Values.SelectMany(type => type.Parts))
            {
                part.Seen = 0;
                part.Repairs = new TimeSums();
            }

            var switching = _switching.Keys.ToDictionary(each => each, _ => new TimeSums());
            ForEachShare(
                (candidate, share) =>
                {
                    candidate.Part.Seen += candidate.Suspect.IsPermanent ? share : 0;
                    foreach (var time in candidate.Suspect.Times)
                        switching.GetValueOrDefault(time.Parameter, candidate.Part.Repairs).Add(time, share);
                }
            );
            _switching = switching;
            moved = _types.Values.Sum(type => type.Update());
        }
    }

    private void ForEachShare(Action<Candidate, double> add)
    {
        foreach (var candidates in _failures)
        {
            var shares = SharesOf(candidates);
            for (var i = 0; i < shares.Length; i++)
                add(candidates[i], shares[i]);
        }
    }

    // The probability of each suspect, by the present fit.
    private double[] SharesOf(Candidate[] candidates)
    {
        if (candidates.Length == 1)
            return [1];
        var weights = Array.ConvertAll(candidates, candidate =>
        {
            var (suspect, part, _) = candidate;
            var weight = suspect.Weight * (suspect.IsPermanent ? Math.Exp(part.Type.Rate.Log) * part.RateFactor : 1);
            foreach (var time in suspect.Times)
            {
                if (!_switching.TryGetValue(time.Parameter, out var others))
                    weight *= Likelihood(Stretch(candidate)!.Value, part.Type.RepairShape);
                else if (others.Count >= 1)
                    weight *= Likelihood(time.Ratio * others.Count / others.Total, others.Shape);
            }

            return weight;
        });
        var total = weights.Sum();
        return Array.ConvertAll(weights, weight => weight / total);
    }

    // The density of the logarithm of a gamma time over its mean, against that of a time which nothing explains.
    private static double Likelihood(double stretch, double shape) =>
        (LeastDensity + Math.Exp(shape * (Math.Log(shape * stretch) - stretch) - SpecialFunctions.GammaLn(shape)))
        / UsualDensity;

    // The logged repair over the fitted mean.
    private static double? Stretch(Candidate candidate) =>
        candidate.Repair?.Ratio / (Math.Exp(candidate.Part.Type.Repair.Log) * candidate.Part.RepairFactor);

    // Each type's rate and then its repair. The information is that with all causes known, less the variance of the score.
    private Vector<double> Variances()
    {
        double[] known = [.. _types.Values.SelectMany(type => new[] { type.Rate.Precision, type.Repair.Precision })];
        var information = Matrix<double>.Build.DenseOfDiagonalArray(known);
        foreach (var candidates in _failures.Where(candidates => candidates.Length > 1))
        {
            var mean = new Dictionary<int, double>();
            foreach (var (candidate, share) in candidates.Zip(SharesOf(candidates)))
            {
                var type = candidate.Part.Type;
                (int At, double Value)[] score =
                [
                    (2 * type.Number, candidate.Suspect.IsPermanent ? 1 / Math.Sqrt(_dispersion) : 0),
                    (2 * type.Number + 1, type.RepairShape * (Math.Min(Stretch(candidate) ?? 1, 10) - 1)),
                ];
                foreach (var (a, b) in score.SelectMany(_ => score, (a, b) => (a, b)))
                    information[a.At, b.At] -= share * a.Value * b.Value;
                foreach (var (at, value) in score)
                    mean[at] = mean.GetValueOrDefault(at) + share * value;
            }

            foreach (var (a, b) in mean.SelectMany(_ => mean, (a, b) => (a, b)))
                information[a.Key, b.Key] += a.Value * b.Value;
        }

        // No data leaves a value in more doubt than it was before.
        var variances = information.Inverse().Diagonal();
        return variances.MapIndexed(
            (at, variance) =>
            {
                var parameter = new Parameter(at % 2 == 0 ? Quantity.Rate : Quantity.Repair, _types.GetAt(at / 2).Key);
                var most = Math.Pow(_study.SpreadOf(parameter), 2);
                return variance > 0 ? Math.Min(Math.Max(variance, 1 / known[at]), most) : most;
            }
        );
    }

    private IEnumerable<FittedValue> SwitchingTimes()
    {
        var times = _switching;
        var bySettings = _courses
            .All.Where(course => course.Type.Switching == WrittenIn.Settings)
            .Select(course => course.Type.Name)
            .ToHashSet();
        var common = times
            .Keys.Where(each => each.Quantity == Quantity.Switching && bySettings.Contains(each.Type!))
            .ToList();
        // The type with the most times stays with the study's own, and the others are judged against it.
        var main = common.OrderByDescending(each => times[each].Count).FirstOrDefault();
        common.RemoveAll(each => AreApart(times[each], times[main]));
        if (common.Count > 0)
            yield return TimeFrom(
                new Parameter(Quantity.Switching, null),
                TimeSums.Of(common.Select(each => times[each]))
            );
        foreach (var own in times.Keys.Except(common))
            yield return TimeFrom(own, times[own]);
    }

    private static bool AreApart(TimeSums a, TimeSums b) =>
        Math.Min(a.Count, b.Count) >= 3
        && Math.Abs(Math.Log(a.Total / a.Count / (b.Total / b.Count)))
            > LeastScoreApart * Math.Sqrt(1 / (a.Count * a.Shape) + 1 / (b.Count * b.Shape));

    private FittedValue TimeFrom(Parameter parameter, TimeSums times)
    {
        var (speed, precision) = times.OfSpeed(times.Shape).Update(_study.SpreadOf(parameter));
        return _study.Posterior(parameter, -speed, 1 / precision) with { Observations = times.Count };
    }
}
