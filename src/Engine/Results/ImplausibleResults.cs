using DistRel.Engine.Model;

namespace DistRel.Engine.Results;

/// <summary>
/// Warns of a result that cannot be, or is far from what utilities report, and names what lies behind it.
/// </summary>
internal static class ImplausibleResults
{
    // Most utilities report a SAIFI under 3 and a SAIDI under 10 hours. Single feeders are often several times worse.
    private static readonly Limit[] OfSystem = [new("saifi", 20), new("saidi", 100)];
    private static readonly Limit[] OfFeeder = [new("saifi", 100), new("saidi", 500)];

    private const int MostNamed = 3;

    public static bool IsImplausible(Indices system) => Array.Exists(OfSystem, limit => limit.IsPassedBy(system));

    /// <summary>Null where the result is plausible.</summary>
    public static string? WarningFor(StudyResult result) => OfLoads(result) ?? OfWhole(result) ?? OfFeeders(result);

    /// <summary>The warning on the system's indices alone. It names components if the result has them.</summary>
    public static string? OfWhole(StudyResult result)
    {
        if (Array.Find(OfSystem, limit => limit.IsPassedBy(result.System.Indices)) is not { } passed)
            return null;
        var shares = result.Components.Select(part =>
            (part.Name, part.Shares(result.System)[passed.IsOnCount ? 0 : 1].Share)
        );
        return $"{passed.Describe(result.System.Indices)}. {Culprits(shares)}";
    }

    private static string? OfLoads(StudyResult result)
    {
        static double HoursOut(LoadResult load) => load.Indices["unavailability"].Mean;
        if (result.Loads.MaxBy(HoursOut) is not { } worst || HoursOut(worst) <= Study.HoursPerYear * (1 + 1e-9))
            return null;
        var shares = worst.Causes.Items.Select(cause => (cause.Component, cause.ByTime));
        return $"this result is impossible: load '{Problem.Shorten(worst.Load.Id)}' is out for {HoursOut(worst):N0} h "
            + $"in a year of 8,760. {Culprits(shares)}";
    }

    private static string? OfFeeders(StudyResult result)
    {
        foreach (var limit in OfFeeder)
        {
            var worst = result.Feeders.MaxBy(feeder => feeder.Indices[limit.Index].Mean);
            if (worst is null || !limit.IsPassedBy(worst.Indices))
                continue;
            var key = limit.IsOnCount ? "frequency" : "unavailability";
            var load = result.Loads.Where(each => each.Feeder == worst.Name).MaxBy(each => each.Indices[key].Mean)!;
            var shares = load.Causes.Items.Select(cause =>
                (cause.Component, limit.IsOnCount ? cause.ByCount : cause.ByTime)
            );
            var where = $"on feeder '{Problem.Shorten(worst.Name)}'";
            return $"{where}, {limit.Describe(worst.Indices)}. {Culprits(shares, " for its worst load")}";
        }

        return null;
    }

    private static string Culprits(IEnumerable<(string Id, double Share)> shares, string whose = "")
    {
        var largest = shares.Where(each => each.Share > 0).OrderByDescending(each => each.Share).Take(MostNamed);
        var names = largest.Select(each => $"'{Problem.Shorten(each.Id)}' ({Figures.Percent(each.Share)})").ToList();
        var causes = names.Count == 0 ? "" : $"The largest causes{whose}: {string.Join(", ", names)}. ";
        return $"{causes}Check the failure rates, lengths and repair times, and their units.";
    }

    private sealed record Limit(string Index, double Most)
    {
        public bool IsOnCount => Index == "saifi";

        public bool IsPassedBy(Indices indices) => indices[Index].Mean > Most;

        public string Describe(Indices indices) =>
            $"{Index.ToUpperInvariant()} is {Figures.Of(indices[Index].Mean, 3)} "
            + $"{(IsOnCount ? "interruptions" : "h")} a year, far above what utilities usually report";
    }
}
