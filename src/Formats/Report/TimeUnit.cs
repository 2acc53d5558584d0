using DistRel.Engine.Results;
using DistRel.Formats.Results;

namespace DistRel.Formats.Report;

/// <summary>
/// The unit in which a report shows SAIDI and the other indices of time. Results hold hours; regulators publish
/// minutes.
/// </summary>
internal sealed record TimeUnit(string Symbol, double InOneHour)
{
    public static readonly TimeUnit Hours = new("h", 1);
    public static readonly TimeUnit Minutes = new("min", 60);

    public static bool AppliesTo(string key) => IndexNames.Unit(key).StartsWith("h/", StringComparison.Ordinal);

    public string UnitOf(string key) => AppliesTo(key) ? Symbol + IndexNames.Unit(key)[1..] : IndexNames.Unit(key);

    /// <summary>The result with the indices of its system, feeders, sectors and scenarios in this unit.</summary>
    public StudyResult Convert(StudyResult result) =>
        result with
        {
            System = Convert(result.System),
            Feeders = [.. result.Feeders.Select(Convert)],
            Sectors = [.. result.Sectors.Select(Convert)],
            Scenarios = Convert(result.Scenarios),
        };

    public ScenarioResult[] Convert(IEnumerable<ScenarioResult> scenarios) =>
        [
            .. scenarios.Select(each =>
                each with
                {
                    System = Convert(each.System),
                    Difference = Convert(each.Difference),
                }
            ),
        ];

    private GroupResult Convert(GroupResult group) => group with { Indices = Convert(group.Indices) };

    private Indices Convert(Indices indices)
    {
        var converted = new Indices();
        foreach (var (key, estimate) in indices)
            converted[key] = AppliesTo(key) ? estimate.Times(InOneHour) : estimate;
        return converted;
    }
}
