using DistRel.Engine.Model;

namespace DistRel.Engine.Results;

/// <summary>Sets the years that the utility measured among the simulated ones.</summary>
internal static class MeasuredValues
{
    public static StudyResult WithMeasured(this StudyResult result, IReadOnlyList<MeasuredYear> years)
    {
        var feeders = result.Feeders.ToDictionary(feeder => feeder.Name);
        var values = new List<MeasuredValue>();
        var unknown = new List<string>();
        foreach (var (year, feeder, saifi, saidi) in years)
        {
            if ((feeder is null ? result.System : feeders.GetValueOrDefault(feeder)) is not { } group)
            {
                unknown.Add(feeder!);
                continue;
            }

            foreach (var (index, given) in new[] { ("saifi", saifi), ("saidi", saidi) })
            {
                if (given is { } value)
                    values.Add(new MeasuredValue(year, feeder, index, value, ShareAbove(group.Indices[index], value)));
            }
        }

        result = result with { Measured = values };
        return unknown is [var first, ..]
            ? result.Warned($"'measured' names '{Problem.Shorten(first)}', which is none of the study's feeders.")
            : result;
    }

    // Within a bin the years are taken to be spread evenly.
    private static double? ShareAbove(Estimate estimate, double value) =>
        estimate.Annual?.Distribution.Sum(bin =>
            bin.To <= value ? 0
            : bin.From >= value ? bin.Probability
            : bin.Probability * (1 - (value - bin.From) / (bin.To - bin.From))
        );
}
