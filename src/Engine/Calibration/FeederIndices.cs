using DistRel.Engine.Analysis;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Results;

namespace DistRel.Engine.Calibration;

/// <summary>SAIFI, and SAIDI in hours. A measured one may lack either, which is then NaN.</summary>
internal readonly record struct IndexPair(double Saifi, double Saidi)
{
    public double this[int index] => index == 0 ? Saifi : Saidi;
}

/// <summary>What a study expects of each feeder's SAIFI and SAIDI, and how much single years vary about that.</summary>
internal sealed class FeederIndices
{
    private readonly CompiledStudy _study;
    private readonly IFittable _written;
    private readonly Dictionary<string, (double Customers, IndexPair Indices)> _feeders = [];

    public FeederIndices(Study study, IFittable written)
    {
        _study = new CompiledStudy(study);
        _written = written;
        try
        {
            foreach (var feeder in Analyzer.Unchecked(_study, ResultDetail.SystemOnly).Feeders)
                _feeders[feeder.Name] = (
                    feeder.Customers,
                    new IndexPair(feeder.Indices["saifi"].Mean, feeder.Indices["saidi"].Mean)
                );
        }
        catch (StudyException)
        {
            IsWithoutHourlyIslands = true;
            AddUpCourses();
        }
    }

    public FailureCourses Courses => field ??= new FailureCourses(_study, _written);

    /// <summary>The study has islands that only a simulation can follow, and they are taken to carry nothing.</summary>
    public bool IsWithoutHourlyIslands { get; }

    public double CustomersOf(string feeder) => _feeders[feeder].Customers;

    /// <summary>The indices of some feeders together.</summary>
    public IndexPair Of(IReadOnlyCollection<string> feeders) => Mean(feeders.Select(feeder => _feeders[feeder]));

    /// <summary>Weighted by customers.</summary>
    public static IndexPair Mean(IEnumerable<(double Customers, IndexPair Indices)> parts)
    {
        var all = parts.ToList();
        var customers = all.Sum(part => part.Customers);
        double Mean(int index) => customers > 0 ? all.Sum(part => part.Customers * part.Indices[index]) / customers : 0;
        return new IndexPair(Mean(0), Mean(1));
    }

    /// <summary>
    /// For each set of feeders, the covariance of one year's SAIFI and SAIDI over the products of their means: that of a
    /// compound Poisson sum, Σ λ·E[XY]. Null where no single failure interrupts them.
    /// </summary>
    public double[,]?[] YearlyNoise(IReadOnlyList<string[]> groups)
    {
        var groupOf = groups.SelectMany((feeders, group) => feeders.Select(feeder => (feeder, group))).ToDictionary();
        var sums = groups.Select(_ => new double[5]).ToArray();
        foreach (var course in Courses.All)
        {
            foreach (
                var steps in course
                    .Steps.GroupBy(step => groupOf.GetValueOrDefault(Courses.Feeders[step.Feeder], -1))
                    .Where(steps => steps.Key >= 0)
            )
            {
                var customers = steps.Sum(step => step.Customers);
                var hours = steps.Sum(step => step.Customers * step.Time.Mean);
                var scatter = steps.Sum(step =>
                    Math.Pow(step.Customers * step.Time.Mean, 2) * (step.Time.SquareRatio - 1)
                );
                double[] terms = [customers, hours, customers * customers, customers * hours, hours * hours + scatter];
                for (var i = 0; i < terms.Length; i++)
                    sums[steps.Key][i] += course.Rate * terms[i];
            }
        }

        static double[,]? Relative(double[] of) =>
            of[0] == 0
                ? null
                : new[,]
                {
                    { of[2] / (of[0] * of[0]), of[3] / (of[0] * of[1]) },
                    { of[3] / (of[0] * of[1]), of[4] / (of[1] * of[1]) },
                };
        return Array.ConvertAll(sums, Relative);
    }

    private void AddUpCourses()
    {
        var steps = Courses
            .All.SelectMany(course => course.Steps, (course, step) => (course.Rate, Step: step))
            .ToLookup(each => each.Step.Feeder);
        foreach (var (feeder, name) in Courses.Feeders.Index())
        {
            var customers = Courses.CustomersOf(feeder);
            double Sum(Func<CourseStep, double> each) =>
                steps[feeder].Sum(term => term.Rate * term.Step.Customers * each(term.Step) / customers);
            _feeders[name] = (customers, new IndexPair(Sum(_ => 1), Sum(step => step.Time.Mean)));
        }
    }
}
