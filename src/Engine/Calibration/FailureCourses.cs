using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Rules;
using DistRel.Engine.Tallies;

namespace DistRel.Engine.Calibration;

/// <summary>Customers of one feeder whom a failure interrupts for the same sustained time.</summary>
/// <param name="Ending">What ends it, if that can be fitted. For manual switching, the type is that of what failed.</param>
internal readonly record struct CourseStep(int Feeder, double Customers, TimeDistribution Time, Parameter? Ending);

/// <summary>One way in which a single failure interrupts customers, as a log would show it.</summary>
/// <param name="IsPermanent">Else it is a temporary fault, whose rate is not fitted.</param>
internal sealed record Course(string Element, ElementType Type, bool IsPermanent, double Rate, CourseStep[] Steps);

/// <summary>All that a study expects to find in a log.</summary>
internal sealed class FailureCourses
{
    // An element belongs to a feeder that has this share of the customers whom it interrupts.
    private const double MainShare = 0.7;

    private readonly CompiledStudy _study;
    private readonly Dictionary<TimeDistribution, Parameter?> _operatingTimes;

    public FailureCourses(CompiledStudy study, IFittable written)
    {
        _study = study;
        _operatingTimes = study
            .Grid.Edges.Where(edge => edge.Device?.OperatingTime is not null)
            .GroupBy(edge => edge.Device!.OperatingTime!, edge => written.TypeOf(edge.Element))
            .ToDictionary(
                same => same.Key,
                same =>
                    same.Distinct().ToList() is [{ OperatingTime: WrittenIn.Type } only]
                        ? new Parameter(Quantity.OperatingTime, only.Name)
                        : (Parameter?)null
            );
        var modes = study.EffectTable.Modes.Zip(study.EffectTable.Effects);
        All =
        [
            .. modes
                .Where(each => each.First.Kind != FaultKind.Maintenance)
                .SelectMany(each => each.Second, (each, effect) => CourseOf(each.First, effect, written))
                .Where(course => course.Steps.Length > 0 && course.Rate > 0),
        ];
        foreach (var element in All.GroupBy(course => course.Element))
        {
            var steps = element.SelectMany(
                course => course.Steps,
                (course, step) => (step.Feeder, Weight: course.Rate * step.Customers)
            );
            var weights = steps.AggregateBy(step => step.Feeder, 0.0, (sum, step) => sum + step.Weight).ToList();
            var (feeder, weight) = weights.MaxBy(each => each.Value);
            if (weight >= MainShare * weights.Sum(each => each.Value))
                FeederOf[element.Key] = Feeders[feeder];
        }
    }

    public IReadOnlyList<Course> All { get; }
    public IReadOnlyList<string> Feeders => _study.Layout.FeederNames;

    /// <summary>By its id, the feeder of each element whose failures interrupt mainly one.</summary>
    public Dictionary<string, string> FeederOf { get; } = [];

    public double CustomersOf(int feeder) => _study.Layout.GroupSizes[feeder].Customers;

    private Course CourseOf(FailureMode mode, Effect effect, IFittable written)
    {
        var element = _study.Grid.Element(mode.Element);
        var type = written.TypeOf(element);
        var weather = _study.Study.Weather;
        Parameter? EndingOf(TimeDistribution time) =>
            time != mode.Switching ? _operatingTimes.GetValueOrDefault(time)
            : type.Switching == WrittenIn.Element ? null
            : new Parameter(Quantity.Switching, type.Name);
        var steps = effect
            .Response.Stages.Where(stage => !stage.IsMomentary && stage.Time.Mean > 0)
            .SelectMany(stage => StepsOf(stage.Loads, stage.Time, EndingOf(stage.Time)));
        if (mode.Downtime.Mean > 0)
        {
            var repair = mode.Downtime.Times(mode.MeanDowntime(weather) / mode.Downtime.Mean);
            steps = steps.Concat(StepsOf(effect.Response.Waiting, repair, new Parameter(Quantity.Repair, type.Name)));
        }

        var rate = mode.MeanRate(weather) * effect.Probability;
        return new Course(element.Id, type, mode.Kind != FaultKind.Temporary, rate, [.. steps]);
    }

    private IEnumerable<CourseStep> StepsOf(RangeSet loads, TimeDistribution time, Parameter? ending)
    {
        var layout = _study.Layout;
        double Add(double sum, SlotRange slots) => sum + layout.SizeOf(slots).Customers;
        var byFeeder = layout.Slots(loads, []).AggregateBy(slots => layout.FeederOf[slots.From], 0.0, Add);
        return byFeeder
            .Where(each => each.Value > 0)
            .Select(each => new CourseStep(each.Key, each.Value, time, ending));
    }
}
