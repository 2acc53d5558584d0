using DistRel.Engine.Model;
using DistRel.Formats.Documents;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Studies;

/// <summary>
/// Reads times, bare or with a distribution. A type's time is fitted once, however many components inherit it.
/// </summary>
internal sealed class TimeReader
{
    private readonly Dictionary<(Node, string), TimeDistribution> _known = [];

    /// <summary>
    /// A bare repair or time to failure is exponential, and must be above zero. Any other bare time is fixed.
    /// </summary>
    public TimeDistribution? Read(Fields owner, string field)
    {
        if (owner[field] is not { } node)
            return null;
        if (_known.TryGetValue((node, field), out var known))
            return known;
        var isRandom = field is "repair" or "time_to_failure";
        var time =
            node is Mapping ? Distribution(new Fields(node, Schema.Distribution, owner.Problems, field), isRandom)
            : isRandom ? (owner.PositiveHours(field) is { } mean ? TimeDistribution.Exponential(mean) : null)
            : owner.Hours(field) is { } hours ? TimeDistribution.Fixed(hours)
            : null;
        // A stand-in for a bad time keeps the errors that would only follow from it out of the list.
        return _known[(node, field)] = time ?? TimeDistribution.Fixed(1);
    }

    private static TimeDistribution? Distribution(Fields fields, bool mustBePositive)
    {
        if (!fields.Require("distribution") || fields.Choice("distribution") is not { } name)
            return null;
        var kind = Enum.Parse<DistributionKind>(name, ignoreCase: true);
        var given = string.Join(' ', Schema.Distribution.Fields.Keys.Skip(1).Where(fields.Has));
        switch (kind, given)
        {
            case (DistributionKind.Fixed, "mean"):
                return (mustBePositive ? fields.PositiveHours("mean") : fields.Hours("mean")) is { } hours
                    ? TimeDistribution.Fixed(hours)
                    : null;
            case (DistributionKind.Exponential, "mean" or "scale"):
                return fields.PositiveHours(given) is { } mean ? TimeDistribution.Exponential(mean) : null;
            case (DistributionKind.Exponential, "mean variance_h2" or "mean std_dev"):
                fields.Problems.Warn(
                    fields.Place,
                    "an exponential's standard deviation always equals its mean, so the spread given here is not used"
                );
                return fields.PositiveHours("mean") is { } only ? TimeDistribution.Exponential(only) : null;
            case (
                DistributionKind.Weibull
                    or DistributionKind.Gamma
                    or DistributionKind.Lognormal,
                "mean variance_h2"
                    or "mean std_dev"
            ):
                return FromMoments(fields, kind);
            case (DistributionKind.Weibull or DistributionKind.Gamma, "shape scale" or "mean shape"):
            case (DistributionKind.Lognormal, "mu sigma"):
                return FromParameters(fields, kind);
            default:
                fields.Error(
                    $"is {name}, which takes "
                        + kind switch
                        {
                            DistributionKind.Fixed or DistributionKind.Exponential => "'mean' alone",
                            DistributionKind.Lognormal =>
                                "'mean' with 'variance_h2' or 'std_dev', or else 'mu' and 'sigma'",
                            _ => "'mean' with 'variance_h2', 'std_dev' or 'shape', or else 'shape' and 'scale'",
                        }
                );
                return null;
        }
    }

    private static TimeDistribution? FromMoments(Fields fields, DistributionKind kind)
    {
        var field = fields.Has("std_dev") ? "std_dev" : "variance_h2";
        var deviation =
            field == "std_dev" ? fields.Hours(field)
            : fields.Number(field) is { } variance ? Math.Sqrt(variance)
            : null;
        if (fields.PositiveHours("mean") is not { } mean || deviation is null)
            return null;
        if (deviation / mean is >= TimeDistribution.LeastSpread and <= TimeDistribution.MostSpread)
            return TimeDistribution.FromMoments(kind, mean, deviation.Value * deviation.Value);
        var tooNarrow =
            $"a {kind} distribution needs a variance above zero "
            + $"(a standard deviation of at least {TimeDistribution.LeastSpread} of the mean); "
            + "for a constant time use 'distribution: fixed'";
        var tooWide = $"the standard deviation is more than {TimeDistribution.MostSpread} times the mean";
        fields.Error(field, deviation < mean ? tooNarrow : $"{tooWide}; check its unit");
        return null;
    }

    private static TimeDistribution? FromParameters(Fields fields, DistributionKind kind)
    {
        // The shapes that give the same range of spreads as the moments allow.
        var (field, least, most) = kind switch
        {
            DistributionKind.Weibull => ("shape", 0.19, 1e4),
            DistributionKind.Gamma => ("shape", 0.0025, 1e8),
            _ => ("sigma", 1e-4, 2.45),
        };
        var shape = fields.Number(field);
        if (shape < least || shape > most)
            fields.Error(field, $"'{field}' must be from {least} to {most}");
        if (!(shape >= least && shape <= most))
            return null;
        var scale =
            fields.Has("mu") ? fields.Read("mu", Median, "a number from -20 to 20")
            : fields.Has("mean")
                ? fields.PositiveHours("mean") / TimeDistribution.FromParameters(kind, shape.Value, 1).Mean
            : fields.PositiveHours("scale");
        return scale is null ? null : TimeDistribution.FromParameters(kind, shape.Value, scale.Value);
    }

    private static double? Median(string mu) =>
        Quantities.Number(mu) is > -20 and < 20 and var log ? Math.Exp(log) : null;
}
